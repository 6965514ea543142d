"""A point for each barrier that is drawn, be it as a point, a line or an outline."""

import numpy as np
import pandas as pd
import shapely

from fpbrp.geometry.crossings import river_places
from fpbrp.geometry.pieces import Tree
from fpbrp.geometry.space import Shapes, Space
from fpbrp.inventory.prepare import coordinates
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.model.problem import Bools, Floats


def drawn_places(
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
        size = Tree(downstream).totals(pieces["km"].to_numpy() + 1e-9)
        size[pieces["basin"].notna().to_numpy()] += size.max()  # before any that is left out
        xy, several[rows] = river_places(flat[on_map], lines, downstream, size, space)
        lon_lat[rows] = space.to_lon_lat(xy)
    return lon_lat, is_centre, several
