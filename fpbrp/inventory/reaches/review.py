"""Where each barrier went, and which placings a person should look at."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from fpbrp.config.river_settings import Rivers
from fpbrp.geometry import lines as ops
from fpbrp.geometry.space import Shapes, Space
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.reaches.river import NO_OUTLET, SIDE
from fpbrp.inventory.reaches.snapping import Places
from fpbrp.inventory.reaches.stream_names import compare
from fpbrp.inventory.validate.plausibility import CULVERT
from fpbrp.model.problem import MOUTH, Bools, Floats

PLACED, NOT_SNAPPED = "placed", "not snapped"
_SAME_SPOT, _NEAR_CONFLUENCE = 5.0, 25.0  # metres
FLAGS = {
    "swapped": "Longitude and latitude look swapped",
    "side_channel": "The barrier is on a side channel, and holds back only that,",
    "same_spot": "The barrier is at one spot with another, and both count,",
    "near_confluence": "The barrier is near a confluence, and may be on the wrong branch,",
    "culvert_on_large_river": "The culvert is on a large river, and may belong on a side stream,",
    "other_stream_name": "The barrier's line, or a nearer one, has another stream's name,",
}


def review_table(
    barriers: Sheet,
    names: pd.Series,
    places: Places,
    pieces: pd.DataFrame,
    lines: Shapes | None,
    space: Space | None,
    settings: Rivers,
) -> pd.DataFrame:
    """`names` are those of the barriers' streams."""
    piece, at, moved = places.piece, places.at, places.moved
    on_river, cells = piece >= 0, barriers.cells
    described = pieces.drop(columns="geometry", errors="ignore")
    own, nearer, namesake = (
        described.reindex(rows).reset_index(drop=True)
        for rows in (piece, places.nearer, places.namesake)
    )
    other_name = compare(names, own["stream_name"])[1] | compare(names, nearer["stream_name"])[1]
    spot = pd.DataFrame({"piece": piece, "at": at}).duplicated(keep=False).to_numpy() & on_river
    snapped, confluence = np.full((len(piece), 2), np.nan), np.zeros(len(piece), dtype=bool)
    if space and on_river.any():
        xy = ops.point_at(lines[piece[on_river]], at[on_river])  # type: ignore[index]
        snapped[on_river], scale = space.to_lon_lat(xy), space.units_per_metre(xy)
        spot[on_river] |= KDTree(xy).query(xy, k=[2])[0][:, 0] / scale <= _SAME_SPOT
        if len(junctions := _confluences(pieces, lines)):
            reach = np.fmax(_NEAR_CONFLUENCE, moved[on_river])
            confluence[on_river] = KDTree(junctions).query(xy)[0] / scale <= reach
    culvert = cells["type"].str.contains(CULVERT).to_numpy(dtype=bool) if "type" in cells else False
    return pd.DataFrame(
        {
            "barrier_id": cells["barrier_id"],
            "status": np.where(
                on_river, np.where(own["channel"] == NO_OUTLET, NO_OUTLET, PLACED), NOT_SNAPPED
            ),
            "distance_m": moved,
            "reach_id": own["reach_id"],
            "position": own["foot"] + at * (own["head"] - own["foot"]),
            "stream_order": own["stream_order"],
            "swapped": places.swapped,
            "side_channel": own["channel"] == SIDE,
            "same_spot": spot,
            "near_confluence": confluence,
            "culvert_on_large_river": culvert & (own["stream_order"] >= settings.large_river),
            "longitude": cells["longitude"],
            "latitude": cells["latitude"],
            "snapped_longitude": snapped[:, 0],
            "snapped_latitude": snapped[:, 1],
            "nearer_reach_id": nearer["reach_id"],
            "other_stream_name": other_name | (places.namesake >= 0),
            "stream_name": names,
            "reach_stream_name": own["stream_name"],
            "same_name_reach_id": namesake["reach_id"],
            "outlet_id": own["outlet_id"],
            "inland_outlet": own["inland"].notna(),
        }
    )


def _confluences(pieces: pd.DataFrame, lines: Shapes) -> Floats:
    downstream, at_head = pieces["downstream"].to_numpy(), pieces["joins_at"].to_numpy() == 1
    inflows = np.bincount(downstream[at_head] + 1, minlength=len(downstream) + 1)[downstream + 1]
    joining = (downstream != MOUTH) & ((inflows > 1) | ~at_head)
    return np.unique(ops.ends(lines)[0][joining], axis=0)


def warn(
    barriers: Sheet, table: pd.DataFrame, on_own_reach: Bools, on_dropped: Bools, tolerance: float
) -> None:
    left_out = "so the barrier is left out, and stops no fish,"
    mend = "See review.csv."
    far = table["status"] == NOT_SNAPPED
    barriers.warn(far & ~on_own_reach, "", f"No line is within {tolerance:g} m, {left_out}", mend)
    what = f"Its reach is not within {tolerance:g} m, {left_out}"
    barriers.warn(far & on_own_reach, "reach_id", what, f"Correct or clear the id. {mend}")
    cut_off = (table["status"] == NO_OUTLET) & ~on_dropped
    barriers.warn(cut_off, "", f"Its river reaches no outlet, {left_out}", mend)
    barriers.warn(on_dropped, "", f"A rule drops its reach, {left_out}", mend)
    for flag, what in FLAGS.items():
        barriers.warn(table[flag], "", what, mend)
