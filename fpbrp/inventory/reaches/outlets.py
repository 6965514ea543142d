"""Where the rivers end: which outlets seem to lie inland, and which are left out."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from fpbrp.config.river_settings import Rivers
from fpbrp.geometry import lines as ops
from fpbrp.geometry.pieces import Pieces, Tree
from fpbrp.geometry.space import Shapes, Space
from fpbrp.inventory.compare import place
from fpbrp.inventory.prepare import coordinates
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.reaches.reach_codes import national_column
from fpbrp.inventory.reaches.reach_links import ReachLinks
from fpbrp.model.problem import MOUTH, Bools, Floats, Ints
from fpbrp.util.errors import Finding, suggestion

KEPT, LEFT_OUT = "kept", "left out"


def outlet_points(outlets: Sheet, space: Space, settings: Rivers) -> Floats:
    """Where the given outlets are, in the lines' plane."""
    lon_lat = {
        "coordinates": outlets.cells[["longitude", "latitude"]].to_numpy(),
        "geometry": coordinates.shapes_in_degrees(outlets)[1],
    }
    has = {name: ~np.isnan(points).any(axis=1) for name, points in lon_lat.items()}
    used = place.choose_sources(outlets, has, settings.place_by)
    place.compare_places(place.Whereabouts(outlets, lon_lat, used, settings.snap_tolerance))
    drawn = used["geometry"][:, None]
    return space.from_lon_lat(np.where(drawn, lon_lat["geometry"], lon_lat["coordinates"]))


def inland_reasons(
    reaches: Sheet,
    links: ReachLinks,
    pieces: Pieces,
    tree: Tree,
    space: Space | None,
    settings: Rivers,
) -> pd.Series:
    """For each reach that ends a river, why that seems not to be at the sea; otherwise missing."""
    last = links.last
    unexplained = last & links.drains & ~links.to_coast & ~links.flows_on
    on_river = np.zeros(len(reaches), dtype=bool)
    shows_coast = bool((links.to_coast & ~links.coast).any())
    if space and unexplained.any():
        on_river, on_coast = neighbours(pieces, tree, space, unexplained, links.coast, settings)
        unexplained &= ~on_coast
        shows_coast = bool(links.coast.any())
    # NHDPlus gives level 1 to a river that ends at the sea, and 4 to one that ends in a sink.
    column = national_column(reaches, "StreamLeve") or national_column(reaches, "StreamLevel")
    level = np.full(len(reaches), np.nan)
    if column:
        level = pd.to_numeric(reaches.cells[column], errors="coerce").to_numpy(dtype=np.float64)
    open_question = unexplained & (level != 1)
    reasons = {
        "it is marked as endorheic": last & links.endorheic,
        "its stream level is above 1": unexplained & (level > 1),
        "it does not end on a coastline": open_question & shows_coast,
        "it ends on another river, with no link to it": open_question & on_river,
    }
    found = pd.Series(np.select(list(reasons.values()), list(reasons), ""), dtype="str")
    return found.mask(found == "")


def neighbours(
    pieces: Pieces,
    tree: Tree,
    space: Space,
    wanted: Bools,
    coast: Bools,
    settings: Rivers,
    either_end: bool = False,
) -> tuple[Bools, Bools]:
    """Which of the `wanted` reaches end on another river, above its outlet; and on a coastline."""
    lines: Shapes = pieces.lines
    last = np.flatnonzero(wanted[pieces.reach] & (pieces.downstream == MOUTH))
    xy, root = ops.ends(lines[last])[0], tree.root
    if either_end:
        xy, last = np.concatenate(ops.ends(lines[last])), np.tile(last, 2)
    tolerances = [settings.join_tolerance, settings.snap_tolerance]
    join, snap = np.outer(np.fmax(tolerances, 0.01), space.units_per_metre(xy))
    points, index = shapely.points(xy), shapely.STRtree(lines)
    on_river, on_coast = np.zeros((2, len(wanted)), dtype=bool)
    end, line = index.query(points, "dwithin", snap)
    on_coast[pieces.reach[last[end[coast[pieces.reach[line]]]]]] = True
    end, line = index.query(points, "dwithin", join)
    other = (root[line] != last[end]) & pieces.drains[root[line]]
    end, mouth = end[other], shapely.get_coordinates(shapely.get_point(lines[root[line[other]]], 0))
    on_river[pieces.reach[last[end[np.hypot(*(xy[end] - mouth).T) > snap[end]]]]] = True
    return on_river, on_coast


def drop_outlets(
    reaches: Sheet, pieces: Pieces, root: Ints, inland: Bools, settings: Rivers
) -> Pieces:
    """Apply `drop_outlets` and `inland_outlets`. `inland` marks reaches."""
    ids, ends = reaches.cells["reach_id"], pieces.drains & (pieces.downstream == MOUTH)
    outlet = np.isin(np.arange(len(reaches)), pieces.reach[ends])
    wanted = [name.strip() for name in settings.drop_outlets]
    last = ids.iloc[np.unique(pieces.reach[root])]
    for name in sorted(set(wanted) - set(last)):
        own = pieces.reach[root[(ids == name).to_numpy()[pieces.reach]]]
        hint = f"Its river ends in '{ids[own[0]]}'. " if len(own) else suggestion(name, last)
        problem = f"'rivers.drop_outlets' names '{name}', which is not the last reach of a river."
        reaches.change_log.errors.append(Finding(problem, f"{hint}The review lists the outlets."))
    dropped = outlet & ids.isin(wanted).to_numpy()
    reaches.record(dropped, "outlet", ids.array[dropped], None, "left out by drop_outlets")
    inland = inland & outlet
    if settings.inland_outlets != "drop":
        mend = (
            "See the layer 'outlets' of review.gpkg. If no fish comes from there, set"
            " 'rivers.inland_outlets: drop', or list the reach under 'rivers.drop_outlets'."
        )
        what = "The river seems to end inland, but is taken to reach the sea,"
        reaches.warn(inland & ~dropped, "", what, mend)
    elif inland.any():
        new = inland & ~dropped
        reaches.warn(new, "", "The river seems to end inland, and is left out,", "See review.gpkg.")
        reaches.record(new, "outlet", ids.array[new], None, "left out by inland_outlets")
        dropped |= inland
    else:
        problem = "'rivers.inland_outlets: drop' changes nothing: no outlet seems to be inland."
        mend = "To leave a river out, list its last reach under 'rivers.drop_outlets'."
        reaches.change_log.warnings.append(Finding(problem, mend))
    return replace(pieces, drains=pieces.drains & ~dropped[pieces.reach])


def outlet_table(
    pieces: pd.DataFrame, lines: Shapes | None, space: Space | None, review: pd.DataFrame
) -> pd.DataFrame:
    """A row for each outlet, with the size of its river."""
    last = pieces[(pieces["downstream"] == MOUTH) & pieces["outlet_id"].notna()]
    last = last.drop_duplicates("outlet_id")
    ids, lon_lat = last["outlet_id"], np.full((len(last), 2), np.nan)
    if space and lines is not None:
        lon_lat = space.to_lon_lat(ops.ends(lines[last.index])[0])
    table = {
        "outlet_id": ids,
        "stream_name": last["stream_name"],
        "status": np.where(last["basin"].isna(), LEFT_OUT, KEPT),
        "seems_inland": last["inland"].notna(),
        "reason": last["inland"],
        "km": ids.map(pieces.groupby("outlet_id")["km"].sum()),
        "n_barriers": review["outlet_id"].value_counts().reindex(ids, fill_value=0).to_numpy(),
        "longitude": lon_lat[:, 0],
        "latitude": lon_lat[:, 1],
    }
    return pd.DataFrame(table).reset_index(drop=True)
