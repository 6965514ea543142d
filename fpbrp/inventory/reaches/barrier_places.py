"""What places each barrier: its position, its coordinates, or a point, line or outline."""

import numpy as np
import pandas as pd
import shapely

from fpbrp.config.river_settings import Rivers
from fpbrp.geometry import lines as ops
from fpbrp.geometry.crossings import river_places
from fpbrp.geometry.space import Shapes, Space
from fpbrp.inventory.compare import place
from fpbrp.inventory.prepare import coordinates
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.model import topology
from fpbrp.model.problem import Bools, Floats, Ints


def choose_places(
    barriers: Sheet,
    piece: Ints,
    at: Floats,
    pieces: pd.DataFrame,
    lines: Shapes,
    space: Space,
    settings: Rivers,
) -> Bools:
    """The barriers that their position places. Those that their geometry places get its point as
    their coordinates."""
    drawn, is_centre, several = _drawn_places(barriers, pieces, lines, space)
    given = barriers.cells[["longitude", "latitude"]].to_numpy()
    lon_lat = {
        "position": np.full((len(barriers), 2), np.nan),
        "coordinates": np.where(is_centre[:, None], np.nan, given),
        "geometry": drawn,
    }
    from_the_head = lon_lat["position"].copy()
    if (rows := (piece >= 0) & ~np.isnan(np.fmax(given, drawn)).any(axis=1)).any():
        for result, fraction in ((lon_lat["position"], at), (from_the_head, 1 - at)):
            result[rows] = space.to_lon_lat(ops.point_at(lines[piece[rows]], fraction[rows]))
    has = {name: ~np.isnan(points).any(axis=1) for name, points in lon_lat.items()}
    used = place.choose_sources(
        barriers, has | {"position": barriers.given("position")}, settings.place_by
    )
    place.compare_places(
        place.Whereabouts(barriers, lon_lat, used, settings.snap_tolerance, from_the_head)
    )
    for column in ("position", "reach_id"):
        barriers.forgive(barriers.given("position") & ~used["position"], only=column)
    moved = used["geometry"] & ~(np.abs(given - drawn) < 1e-7).all(axis=1)
    for name, values in zip(("longitude", "latitude"), drawn[moved].T, strict=True):
        barriers.change(moved, name, values, "from the geometry, where it meets the river")
    what = "Several streams pass the barrier's shape, and it is put on the largest alone,"
    barriers.warn(several & used["geometry"], "", what, "See review.gpkg.")
    return used["position"]


def _drawn_places(
    barriers: Sheet, pieces: pd.DataFrame, lines: Shapes, space: Space
) -> tuple[Floats, Bools, Bools]:
    """Longitude and latitude from the geometry, or NaN. Also gives the rows whose coordinates are
    only the centre of their shape, and those whose shape several streams leave."""
    shapes, lon_lat = coordinates.shapes_in_degrees(barriers)
    given = barriers.cells[["longitude", "latitude"]].to_numpy()
    is_centre = (np.abs(given - lon_lat) < 1e-7).all(axis=1)
    several = np.zeros(len(barriers), dtype=bool)
    rows = np.flatnonzero(shapely.get_num_coordinates(shapes) > 1)
    flat = shapely.transform(shapes[rows], space.from_lon_lat)
    on_map = np.isfinite(shapely.bounds(flat)).all(axis=1)
    if len(rows := rows[on_map]):
        downstream = pieces["downstream"].to_numpy()
        size = topology.sum_upstream(downstream, pieces["km"].to_numpy() + 1e-9)
        size[pieces["basin"].notna().to_numpy()] += size.max()  # before any that is left out
        xy, several[rows] = river_places(flat[on_map], lines, downstream, size, space)
        lon_lat[rows] = space.to_lon_lat(xy)
    return lon_lat, is_centre, several
