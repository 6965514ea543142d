"""GeoPackage, shapefile, file geodatabase and GeoJSON."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyogrio
import pyproj
import shapely

from fpbrp import limits
from fpbrp.config.study import Source
from fpbrp.errors import Finding, InputError, count
from fpbrp.inventory.formats import grid
from fpbrp.inventory.formats.typed import typed_table
from fpbrp.inventory.raw import RawTable, Reading
from fpbrp.text import fold

_SHAPEFILE_NAME_LENGTH = 10


def read_layer(source: Source) -> RawTable:
    path = Path(source.path).absolute()
    try:
        with warnings.catch_warnings(record=True) as complaints:
            warnings.simplefilter("always", RuntimeWarning)  # how GDAL says that it changed a value
            layers = [name for name, _ in pyogrio.list_layers(path)]

            def score(name: str) -> int:
                return grid.recognised(source, pyogrio.read_info(path, layer=name)["fields"])

            layer = grid.choose_part(source, "layer", layers, score)
            info = pyogrio.read_info(path, layer=layer)
            limits.check_rows(info["features"], source.name)
            shapefile = info["driver"] == "ESRI Shapefile"
            about, table = pyogrio.read_arrow(
                path,
                layer=layer,
                encoding=source.encoding if shapefile else None,
                return_fids=bool(info["fid_column"]) and info["fid_column"] not in info["fields"],
            )
            table.validate(full=True)
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, OSError) as error:
        mend = "Export it again. A shapefile needs its .shx and .dbf beside it."
        raise InputError([Finding(f"This cannot be read ({error}).", mend, source.name)]) from None
    except (pa.ArrowInvalid, UnicodeDecodeError):
        mend = "Name its code page with the setting 'encoding', such as cp1252."
        raise InputError([Finding("Its text is not UTF-8.", mend, source.name)]) from None

    reading = Reading(f"{info['driver']} (layer '{layer}')")
    reading.name_length = _SHAPEFILE_NAME_LENGTH if shapefile else None
    notes = [str(c.message) for c in complaints if c.category is RuntimeWarning]
    if source.sheet is None and len(layers) > 1:
        notes.append(f"Of {count(len(layers), 'layer')}, only '{layer}' is read.")
    columns = dict(zip(table.column_names, table.columns, strict=True))
    if (geometry := columns.pop(about["geometry_name"] or "wkb_geometry", None)) is not None:
        columns |= _positions(source, columns, geometry, about["crs"], notes)
    reading.warnings += (Finding(note, file=source.name) for note in dict.fromkeys(notes))
    return typed_table(source, list(columns), list(columns.values()), reading)


def _positions(
    source: Source, columns: dict[str, Any], geometry: Any, crs: str | None, notes: list[str]
) -> dict[str, Any]:
    """Longitude and latitude from the geometry, unless the table has its own."""
    if source.table != "barriers" or {"longitude", "latitude"} & set(map(fold, columns)):
        return {}
    shapes = shapely.from_wkb(np.array(geometry.to_pylist(), dtype=object), on_invalid="ignore")
    points = shapely.centroid(shapes)
    points[shapely.is_empty(points)] = None
    x, y = shapely.get_x(points), shapely.get_y(points)
    if np.isnan(x).all():
        return {}
    try:
        x, y = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(x, y)
        placed = not np.any((np.abs(x) > 180) | (np.abs(y) > 90))
    except pyproj.exceptions.ProjError:
        placed = False
    if not placed:
        notes.append("The layer's CRS is missing or wrong, so its positions are not carried along.")
        return {}
    return {"longitude": pa.array(x), "latitude": pa.array(y)}
