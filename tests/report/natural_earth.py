"""Rewrites the map's coasts, lakes and borders from Natural Earth's 1:10m shapefiles.

Run `python -m tests.report.natural_earth FOLDER`. The files may be anywhere under FOLDER.
"""

import sys
from pathlib import Path

import numpy as np
import pyogrio.raw
import shapely

from fpbrp.report.world import DEGREES_PER_STEP, FILE


def read(folder, name, columns=()):
    (path,) = folder.rglob(f"ne_10m_{name}.shp")
    _, _, wkb, fields = pyogrio.raw.read(path, columns=list(columns))
    return shapely.make_valid(shapely.from_wkb(wkb), method="structure"), *fields


def land(folder):
    """Land that the date line cuts is joined east of it, so that the cut is not drawn as coast."""
    parts = shapely.get_parts(read(folder, "land")[0])
    parts = shapely.set_precision(parts, DEGREES_PER_STEP)
    west, _, east, _ = shapely.bounds(parts).T
    moved = (west <= -180) & (east < 0)
    parts[moved] = shapely.transform(parts[moved], lambda xy: xy + np.array([360, 0]))
    cut = moved | (east >= 180)
    null_island = shapely.intersects_xy(parts, 0, 0)  # a marker, and not land
    joined = shapely.union_all(parts[cut], grid_size=DEGREES_PER_STEP)
    return [*parts[~cut & ~null_island], joined]


def state_borders(folder):
    """The edges that two states of one country share."""
    states, countries = read(folder, "admin_1_states_provinces_lakes", ["adm0_a3"])
    edges = shapely.boundary(states)
    one, other = shapely.STRtree(states).query(states, "intersects")
    pairs = (one < other) & (countries[one] == countries[other])
    shared = shapely.line_merge(shapely.intersection(edges[one[pairs]], edges[other[pairs]]))
    return shapely.simplify(shared, 2 * DEGREES_PER_STEP)


def main(folder):
    layers = {
        "land": land(folder),
        "lakes": read(folder, "lakes")[0],
        "states": state_borders(folder),
        "countries": read(folder, "admin_0_boundary_lines_land")[0],
    }
    arrays = {}
    for name, shapes in layers.items():
        parts = shapely.get_parts(shapely.set_precision(shapes, DEGREES_PER_STEP))
        _, xy, offsets = shapely.to_ragged_array(parts[~shapely.is_empty(parts)])
        steps = np.diff((xy / DEGREES_PER_STEP).round().astype(np.int32), axis=0, prepend=0)
        arrays[name] = steps.T.astype("<i4")
        arrays |= {f"{name}_{level}": starts for level, starts in enumerate(offsets)}
    np.savez_compressed(FILE, **arrays)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
