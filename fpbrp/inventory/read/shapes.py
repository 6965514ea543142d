"""The geometry of a GIS layer, a GeoParquet file or a GeoDataFrame."""

import tempfile
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyogrio.raw
import pyproj
import shapely

from fpbrp.geometry.space import Shapes, transformer
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.util.errors import Finding
from fpbrp.util.gis_paths import readable
from fpbrp.util.text import fold


def as_wkb(column: pd.Series) -> Any:
    shapes = column.to_numpy(dtype=object, na_value=None)
    return shapely.to_wkb(shapes if shapely.is_geometry(shapes).any() else from_text(column))


def from_text(column: pd.Series) -> Shapes:
    """From WKT, or WKB in hexadecimal. What is neither gives None."""
    text = column.astype("str").str.replace("\xa0", " ").str.strip()
    read = shapely.from_wkb if text.str.match("0[01]").any() else shapely.from_wkt
    return _parse(read, text.to_numpy(dtype=object, na_value=None))


def from_wkb(wkb: Any) -> Shapes:
    return _parse(shapely.from_wkb, wkb)


def _parse(read: Callable[..., Shapes], written: Any) -> Shapes:
    """Shapely refuses curves, or with an older GEOS gives None for them."""
    try:
        shapes = read(written, on_invalid="ignore")
    except NotImplementedError:
        shapes = np.full(len(written), None, dtype=object)
    unread = shapely.is_missing(shapes) & written.astype(bool)
    if unread.any():
        shapes[unread] = shapely.from_wkb(_linearised(written[unread]), on_invalid="ignore")
    return shapes


def _linearised(written: Any) -> Any:
    """WKB with arcs as short straight steps. GDAL makes it, from a CSV file of either form."""
    text = [shape.hex() if isinstance(shape, bytes) else shape for shape in written]
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        file = Path(folder, "shapes.csv")
        pd.DataFrame({"shape": text}).to_csv(file, index_label="row")
        with readable(file) as path:
            options = {"GEOM_POSSIBLE_NAMES": "shape", "MAX_LINE_SIZE": -1}
            return pyogrio.raw.read(path, columns=[], force_2d=True, **options)[2]


def with_geometry(table: RawTable, wkb: Any, crs: str | None) -> RawTable:
    """Reaches keep their lines. Barriers and outlets gain longitude and latitude, unless the
    table has its own."""
    source, reading = table.source, table.reading
    reading.crs, reading.in_degrees = crs, True
    if source.table == "reaches":
        return replace(table, geometry=wkb)
    own = {"longitude", "latitude"} & set(map(fold, table.cells))
    if own or source.table not in ("barriers", "outlets"):
        return table
    points = shapely.centroid(from_wkb(wkb))
    points[shapely.is_empty(points)] = None
    x, y = shapely.get_x(points), shapely.get_y(points)
    if np.isnan(x).all():
        return table
    try:
        project = transformer(source.crs or crs)
        x, y = np.where(np.isnan(x), np.nan, project.transform(x, y))
        reading.unplaced = bool(np.any((np.abs(x) > 180) | (np.abs(y) > 90)))
    except pyproj.exceptions.ProjError:
        reading.unplaced = True
    if reading.unplaced:
        problem = (
            "Its CRS is missing or wrong, or x and y are swapped, so its positions are not used."
        )
        reading.warnings.append(Finding(problem, "Name it with the setting 'crs'.", source.name))
        return table
    degrees = {"longitude": x, "latitude": y}
    reading.typed |= {name: [] for name in degrees}
    text = {n: pd.Series(v, table.cells.index).astype("str").fillna("") for n, v in degrees.items()}
    return replace(table, cells=table.cells.assign(**text))
