"""The world's land, lakes and borders, from Natural Earth 1:10m (public domain).

`tests/report/natural_earth.py` writes the file: for each layer, the steps from each vertex to the
next, and the offsets of shapely's ragged arrays.
"""

from functools import cache
from pathlib import Path

import numpy as np
import shapely

from fpbrp.report.backdrop import Shapes

FILE = Path(__file__).with_name("natural_earth.npz")
DEGREES_PER_STEP = 0.001
CREDIT = "Made with Natural Earth"


@cache
def read_world() -> dict[str, Shapes]:
    """In degrees, and in the order of drawing. Land on the date line runs on past 180°."""
    polygon, line = shapely.GeometryType.POLYGON, shapely.GeometryType.LINESTRING
    kinds = {"land": polygon, "lakes": polygon, "states": line, "countries": line}
    with np.load(FILE) as stored:
        return {
            name: shapely.from_ragged_array(
                kind,
                np.ascontiguousarray(stored[name].cumsum(axis=1).T * DEGREES_PER_STEP),
                [stored[f"{name}_{level}"] for level in range(1 + (kind == polygon))],
            )
            for name, kind in kinds.items()
        }
