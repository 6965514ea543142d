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

from fpbrp.geometry.space import LON_LAT, Shapes, transformer
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.model.problem import Floats
from fpbrp.util.errors import Finding
from fpbrp.util.gis_paths import readable
from fpbrp.util.text import fold

_SRID = r"(?i)^SRID=([0-9]+);"  # as PostGIS starts its WKT
_COORDINATES = {"longitude", "latitude"}


def as_wkb(column: pd.Series) -> Any:
    shapes = column.to_numpy(dtype=object, na_value=None)
    return shapely.to_wkb(shapes if shapely.is_geometry(shapes).any() else from_text(column))


def from_text(column: pd.Series) -> Shapes:
    """From WKT, or WKB in hexadecimal. What is neither gives None."""
    text = column.astype("str").str.replace("\xa0", " ").str.strip()
    text = text.str.replace(_SRID, "", regex=True)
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
    table has its own, and keep their shapes where those say more."""
    source, reading = table.source, table.reading
    reading.crs, reading.in_degrees = crs, True
    if source.table == "reaches":
        return replace(table, geometry=wkb)
    if source.table not in ("barriers", "outlets"):
        return table
    if _COORDINATES & set(map(fold, table.cells)):
        return replace(table, geometry=wkb)
    shapes = from_wkb(wkb)
    if not shapely.get_num_coordinates(shapes).any():
        return table
    lon_lat = centres(shapes, source.crs or crs)
    if lon_lat is None:
        reading.unplaced = True
        problem = (
            "Its CRS is missing or wrong, or x and y are swapped, so its positions are not used."
        )
        reading.warnings.append(Finding(problem, "Name it with the setting 'crs'.", source.name))
        return table
    degrees = dict(zip(("longitude", "latitude"), lon_lat.T, strict=True))
    reading.typed |= {name: [] for name in degrees}
    text = {n: pd.Series(v, table.cells.index).astype("str").fillna("") for n, v in degrees.items()}
    says_more = (shapely.get_num_coordinates(shapes) > 1).any() or _maps_coordinates(table)
    return replace(table, cells=table.cells.assign(**text), geometry=wkb if says_more else None)


def with_text_geometry(table: RawTable, header: str) -> RawTable:
    """For a plain table with shapes in the column `header`."""
    source, reading, text = table.source, table.reading, table.cells[header]
    shapes = from_text(text)
    codes = text.str.strip().str.extract(_SRID)[0].dropna().unique()
    crs = f"EPSG:{codes[0]}" if len(codes) == 1 else None
    has_lengths = any(fold(name).startswith("length") for name in [*table.cells, *source.columns])
    if source.table == "reaches" and has_lengths and not (source.crs or crs):
        return table  # which can do without lines
    has_coordinates = _COORDINATES & set(map(fold, table.cells)) or _maps_coordinates(table)
    if source.table != "reaches" and not (source.crs or len(codes)):
        crs = LON_LAT
        if not has_coordinates and centres(shapes, crs) is not None:
            problem = "No CRS is named, so the shapes are read as longitude and latitude."
            mend = "The setting 'crs' decides."
            reading.warnings.append(Finding(problem, mend, source.name, None, header))
    if has_coordinates:  # which may be in the file's CRS
        reading.crs = crs
        return replace(table, geometry=shapely.to_wkb(shapes))
    return with_geometry(table, shapely.to_wkb(shapes), crs)


def _maps_coordinates(table: RawTable) -> bool:
    source, headers = table.source, set(map(fold, table.cells))
    return any(fold(source.columns.get(name, "")) in headers for name in _COORDINATES)


def centres(shapes: Shapes, crs: str | None) -> Floats | None:
    """The longitude and latitude of each centroid. None if the CRS is missing or does not fit."""
    points = shapely.centroid(shapes)
    points[shapely.is_empty(points)] = None
    x, y = shapely.get_x(points), shapely.get_y(points)
    try:
        lon, lat = np.where(np.isnan(x), np.nan, transformer(crs).transform(x, y))
    except pyproj.exceptions.ProjError:
        return None
    return None if np.any((np.abs(lon) > 180) | (np.abs(lat) > 90)) else np.column_stack([lon, lat])
