"""The geometry of a GIS layer, a GeoParquet file or a GeoDataFrame."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyproj
import shapely

from fpbrp.errors import Finding
from fpbrp.inventory.raw import RawTable
from fpbrp.text import fold


def as_wkb(column: pd.Series) -> Any:
    shapes = column.to_numpy(dtype=object, na_value=None)
    return shapely.to_wkb(shapes if shapely.is_geometry(shapes).any() else shapely.from_wkt(shapes))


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
    points = shapely.centroid(shapely.from_wkb(wkb, on_invalid="ignore"))
    points[shapely.is_empty(points)] = None
    x, y = shapely.get_x(points), shapely.get_y(points)
    if np.isnan(x).all():
        return table
    try:
        project = pyproj.Transformer.from_crs(source.crs or crs, "EPSG:4326", always_xy=True)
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
