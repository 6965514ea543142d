"""Put the barriers on the river, and give them their links and habitat from it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapely

from fpbrp.config import columns
from fpbrp.config.river_settings import Rivers
from fpbrp.config.study import Preparation
from fpbrp.geometry import lines as ops
from fpbrp.geometry.pieces import Tree
from fpbrp.geometry.segments import Segments, cut_at_barriers
from fpbrp.geometry.space import Shapes, Space
from fpbrp.inventory.clean import River, by_target
from fpbrp.inventory.compare.replaced_columns import compare_replaced
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.reaches import review, snapping
from fpbrp.inventory.reaches.barrier_places import choose_places
from fpbrp.inventory.reaches.outlets import outlet_table
from fpbrp.inventory.reaches.reach_codes import match_reaches
from fpbrp.inventory.reaches.reach_rules import with_filled_columns
from fpbrp.inventory.reaches.river import NO_OUTLET
from fpbrp.inventory.reaches.river_points import point_table
from fpbrp.inventory.reaches.river_tree import tree_table
from fpbrp.inventory.reaches.stream_names import stream_names
from fpbrp.inventory.validate import links
from fpbrp.inventory.validate.input_schemas import mend_for
from fpbrp.model.problem import MOUTH, Bools, Floats, Ints
from fpbrp.util.errors import Finding
from fpbrp.util.text import fold

FROM_THE_RIVER = ("downstream_id", "habitat", "outlet_id", "downstream_habitat")


def place_barriers(
    barriers: Sheet,
    projects: Sheet | None,
    river: River,
    targets: Sequence[str],
    preparation: Preparation,
) -> dict[str, pd.DataFrame]:
    """Barriers that cannot be placed leave the sheet. Gives no tables if there are errors."""
    tables = None
    if "barrier_id" in barriers.cells and len(barriers):
        links.check_repeats(barriers, ["barrier_id"], preparation.repeats)
        tables = _place(barriers, projects, river, targets, preparation.rivers)
    habitat = [f"habitat_{fold(target)}" for target in targets]
    if tables is None:  # so that the remaining checks can still run
        barriers.cells["downstream_id"] = pd.Series(index=barriers.cells.index, dtype="str")
        barriers.cells[habitat] = 0.0
    barriers.supplied |= {"downstream_id", *habitat}
    return tables or {}


def _place(
    barriers: Sheet, projects: Sheet | None, river: River, targets: Sequence[str], settings: Rivers
) -> dict[str, pd.DataFrame] | None:
    pieces = river.pieces
    lines = shapely.from_wkb(pieces["geometry"].to_numpy()) if river.crs else None
    space = Space(river.crs) if river.crs else None
    barriers.keep(barriers.cells["barrier_id"].fillna("").argsort(kind="stable").to_numpy())
    for name in ("longitude", "latitude", "position"):
        barriers.cells[name] = barriers.cells.get(name, np.nan)
    by_position = barriers.given("position")
    piece, at = _by_position(barriers, pieces, by_position)
    if space:
        by_position = choose_places(barriers, piece, at, pieces, lines, space, settings)
    places = snapping.Places.given(np.where(by_position, piece, -1), at)
    piece, at, names = places.piece, places.at, stream_names(barriers, settings)
    loose = _with_coordinates(barriers, ~by_position, space is not None)
    tolerance = settings.snap_tolerance
    if space and loose.any():
        snapping.snap(barriers, loose, places, pieces, lines, space, tolerance)
        snapping.find_namesakes(barriers, names, places, pieces, lines, space, tolerance)
    if barriers.change_log.errors:
        return None

    table = review.review_table(barriers, names, places, pieces, lines, space, settings)
    kept = (table["status"] == review.PLACED).to_numpy()
    on_dropped = (piece >= 0) & pieces["dropped"].to_numpy()[piece]
    review.warn(barriers, table, places.on_own_reach, on_dropped, tolerance)
    for status in (review.NOT_SNAPPED, NO_OUTLET):
        gone = (table["status"] == status).to_numpy()
        before = barriers.cells["barrier_id"].array[gone]
        barriers.record(gone, "barrier_id", before, None, f"left out: {status}")
    _leave_out(barriers, projects, kept)
    given = _set_aside(barriers)
    if barriers.change_log.errors:
        return None
    tree = Tree(pieces["downstream"].to_numpy())
    below, segments = cut_at_barriers(tree, pieces["joins_at"].to_numpy(), piece[kept], at[kept])
    ids = barriers.cells["barrier_id"].array
    basins = _give_habitat(barriers, pieces, segments, tuple(targets))
    cells = barriers.cells
    cells["downstream_id"] = ids.take(below, allow_fill=True)
    cells["outlet_id"] = pieces["basin"].array.take(piece[kept])
    cells["reach_id"], cells["position"] = (table[n].array[kept] for n in ("reach_id", "position"))
    _record_replaced(barriers, given)
    compare_replaced(barriers, given.drop(columns="reach_id", errors="ignore"))
    for name in ("longitude", "latitude"):
        cells[name] = cells[name].fillna(pd.Series(table[f"snapped_{name}"].array[kept]))
    cut = _segment_table(pieces, lines, space, segments, ids)
    above, lost = cut["barrier_below"].notna(), cut["channel"] == NO_OUTLET
    parts = {"Above barriers": above, "Below the first barriers": ~above & ~lost, "Left out": lost}
    length = pd.DataFrame(
        {"part": list(parts), "km": [cut["km"][own].sum() for own in parts.values()]}
    )
    tables = {"basins": basins, "review": table, "segments": cut, "river_length": length}
    points = point_table(pieces, segments, targets)
    tables["river_points"] = points.assign(barrier_below=cut["barrier_below"])
    tables["river_tree"] = tree_table(pieces, segments, piece[kept], at[kept], ids, targets)
    return tables | {"outlets": outlet_table(pieces, lines, space, table)}


def _by_position(barriers: Sheet, pieces: pd.DataFrame, given: Bools) -> tuple[Ints, Floats]:
    """The piece, and the fraction up it, of the barriers that have `reach_id` and `position`."""
    piece, at = np.full(len(barriers), -1), np.zeros(len(barriers))
    position = barriers.cells["position"]
    mend = mend_for("barriers", "position")
    barriers.error(given & ~position.between(0, 1), "position", "This is out of range.", mend)
    barriers.error(
        given & ~barriers.given("reach_id"), "reach_id", "A position needs it.", "Give it."
    )
    if not (given & barriers.given("reach_id")).any():
        return piece, at
    match_reaches(barriers, pieces["reach_id"])
    own = barriers.cells.loc[given, ["reach_id", "position"]].reset_index(names="barrier")
    found = own.merge(
        pieces[["reach_id", "foot", "head"]].reset_index(names="piece"), on="reach_id"
    )
    found["at"] = ((found["position"] - found["foot"]) / (found["head"] - found["foot"])).fillna(0)
    # At a confluence within the reach, the lower piece has it.
    found = (
        found[found["at"].between(-1e-9, 1 + 1e-9)]
        .sort_values("at")
        .drop_duplicates("barrier", keep="last")
    )
    piece[found["barrier"]], at[found["barrier"]] = found["piece"], found["at"].clip(0, 1)
    lost = given & position.between(0, 1) & (piece < 0)
    barriers.error(
        lost, "reach_id", "No reach has this id.", "Correct it, or give coordinates instead."
    )
    return piece, at


def _with_coordinates(barriers: Sheet, wanted: Bools, has_lines: bool) -> Bools:
    """Of the rows that need them, those with sound coordinates."""
    lon, lat = barriers.cells["longitude"], barriers.cells["latitude"]
    for name, bad in (("longitude", lon.abs() > 180), ("latitude", lat.abs() > 90)):
        barriers.error(bad, name, "This is out of range.", mend_for("barriers", name))
    mend = "Give longitude and latitude, or reach_id and position."
    if not has_lines:
        mend = "The reaches have no lines to snap to, so give reach_id and position."
    absent: Bools = wanted & ~(barriers.given("longitude") & barriers.given("latitude") & has_lines)
    for table, _, rows in barriers.by_file():
        if rows.any() and absent[rows].all():
            why = (
                " Its CRS is missing or wrong: name it with the setting 'crs'."
                * table.reading.unplaced
            )
            barriers.change_log.errors.append(
                Finding("Nothing places its barriers.", why.strip() or mend, table.source.name)
            )
        else:
            barriers.error(absent & rows, "barrier_id", "Nothing places this barrier.", mend)
    return np.asarray(wanted & ~absent & (lon.abs() <= 180) & (lat.abs() <= 90))


def _leave_out(barriers: Sheet, projects: Sheet | None, kept: Bools) -> None:
    if "force" in barriers.cells:
        forced = barriers.given("force") & (barriers.cells["force"].str.casefold() != "out")
        barriers.error(
            ~kept & forced, "force", "This barrier is not on the river.", "Place it first."
        )
    if not kept.any():
        mend = "Check the outlets and any reach_id, or raise rivers.join_tolerance."
        barriers.change_log.errors.append(
            Finding("No barrier is on a river that reaches an outlet.", mend)
        )
    if projects is not None and "barrier_id" in projects.cells:
        gone = projects.cells["barrier_id"].isin(barriers.cells["barrier_id"][~kept]).to_numpy()
        projects.warn(gone, "barrier_id", "The barrier is left out, and so is its project,")
        before = projects.cells["barrier_id"].array[gone]
        projects.record(gone, "barrier_id", before, None, "left out with its barrier")
        projects.keep(~gone)
    barriers.keep(kept)


def _set_aside(barriers: Sheet) -> pd.DataFrame:
    """Take out the user's columns that the river replaces, and give them with any `reach_id`."""
    replaced = [
        n for n in barriers.cells if barriers.is_ours(n) and columns.split(n)[0] in FROM_THE_RIVER
    ]
    given = barriers.cells.filter([*replaced, "reach_id"])
    barriers.cells = barriers.cells.drop(columns=replaced)
    return given


def _record_replaced(barriers: Sheet, given: pd.DataFrame) -> None:
    for name, before in given.items():
        after = barriers.cells.get(name, pd.Series(index=given.index, dtype=before.dtype))
        changed = (before.notna() & (before != after)).to_numpy()
        how = "replaced by the river's own"
        barriers.record(changed, name, before.array[changed], after.array[changed], how)


def _give_habitat(
    barriers: Sheet, pieces: pd.DataFrame, segments: Segments, targets: tuple[str, ...]
) -> pd.DataFrame:
    """Sum the segments above each barrier, and give those below the first barriers by basin."""
    share = (segments.stop - segments.start) * (pieces["channel"] != NO_OUTLET).to_numpy()[
        segments.piece
    ]
    basin, names = pd.factorize(pieces["basin"], sort=True)
    first = (segments.barrier == MOUTH) & (share > 0)
    own_quality = by_target(barriers.cells, "quality", targets, 1.0)
    basins = []
    for t, target in enumerate(targets):
        habitat = pieces[f"habitat_{fold(target)}"].to_numpy()[segments.piece] * share
        adjusted = habitat * pieces[f"quality_{fold(target)}"].to_numpy()[segments.piece]
        net, good = (
            np.bincount(segments.barrier + 1, h, len(barriers) + 1)[1:] for h in (habitat, adjusted)
        )
        barriers.cells[f"habitat_{fold(target)}"] = net
        quality = np.divide(good, net, out=np.ones(len(net)), where=net > 0)
        barriers.cells[f"quality_{fold(target)}"] = quality * own_quality[:, t]
        below = (
            np.bincount(basin[segments.piece[first]], h[first], len(names))
            for h in (habitat, adjusted)
        )
        figures = dict(zip(("habitat_below", "adjusted_habitat_below"), below, strict=True))
        basins.append(pd.DataFrame({"basin": names, "target": target, **figures}))
    return pd.concat(basins).sort_values("basin", kind="stable", ignore_index=True)


def _segment_table(
    pieces: pd.DataFrame, lines: Shapes | None, space: Space | None, segments: Segments, ids: Any
) -> pd.DataFrame:
    own = pieces.iloc[segments.piece].reset_index(drop=True)
    table = own[["reach_id", "basin", "channel", "stream_order"]].assign(
        from_position=own["foot"] + segments.start * (own["head"] - own["foot"]),
        to_position=own["foot"] + segments.stop * (own["head"] - own["foot"]),
        km=own["km"] * (segments.stop - segments.start),
        barrier_below=ids.take(segments.barrier, allow_fill=True),
    )
    table = with_filled_columns(table, own)
    if space:
        cut = ops.stretches(lines, segments.piece, segments.start, segments.stop)
        table["geometry"] = shapely.to_wkb(shapely.transform(cut, space.to_lon_lat))
    return table
