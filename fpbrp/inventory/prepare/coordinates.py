"""The positions and lines in the user's tables."""

import numpy as np
import pyproj
import shapely

from fpbrp.geometry.space import Shapes, transformer
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.inventory.read.shapes import from_text, from_wkb
from fpbrp.util.errors import Finding
from fpbrp.util.text import fold

_NAME_IT = "Name it with the file's setting 'crs', as in EPSG:32198."


def to_degrees(sheet: Sheet) -> None:
    """In a plain table with a `crs`, `longitude` and `latitude` hold its x and y."""
    if not {"longitude", "latitude"} <= set(sheet.cells):
        return
    for table, _, rows in sheet.by_file():
        if (
            table.source.crs
            and not table.reading.in_degrees
            and _known_crs(sheet, table, table.source.crs)
        ):
            project = transformer(table.source.crs)
            x, y = (
                sheet.cells.loc[rows, name].to_numpy(copy=True)
                for name in ("longitude", "latitude")
            )
            degrees = np.where(np.isnan(x + y), np.nan, project.transform(x, y))
            sheet.cells.loc[rows, ["longitude", "latitude"]] = degrees.T


def read_lines(reaches: Sheet) -> tuple[Shapes, str] | None:
    """Each reach's line, in the first file's CRS; None if there is no geometry or it is faulty."""
    lines, first_crs = np.full(len(reaches), None, dtype=object), None
    for table, _, rows in reaches.by_file():
        if (own := _shapes(table)) is None:
            continue
        own = own[table.cells.index.get_indexer(reaches.rows[rows])]
        if (crs := table.source.crs or table.reading.crs) is None:
            reaches.change_log.errors.append(
                Finding("Its CRS is missing.", _NAME_IT, table.source.name)
            )
        if crs is None or not _known_crs(reaches, table, crs):
            return None
        if not _on_earth(own, crs):
            mend = f"Are longitude and latitude swapped, or is the CRS another? {_NAME_IT}"
            problem = "Its coordinates do not fit its CRS."
            reaches.change_log.errors.append(Finding(problem, mend, table.source.name))
            return None
        first_crs = first_crs or crs
        if crs != first_crs:
            project = transformer(crs, first_crs).transform
            own = shapely.transform(own, project, interleaved=False)
        lines[rows] = own
    if first_crs is None:
        return None
    kinds = (shapely.GeometryType.LINESTRING, shapely.GeometryType.MULTILINESTRING)
    bad = ~np.isin(shapely.get_type_id(lines), kinds) | shapely.is_empty(lines)
    reaches.error(bad, "geometry", "This is no line.", "Repair its geometry, or delete the row.")
    return None if bad.any() else (lines, first_crs)


def _shapes(table: RawTable) -> Shapes | None:
    if table.geometry is not None:
        return from_wkb(table.geometry)
    header = next((h for h in table.cells if fold(h) in ("geometry", "wkt")), None)
    return None if header is None else from_text(table.cells[header])


def _known_crs(sheet: Sheet, table: RawTable, crs: str) -> bool:
    try:
        transformer(crs)
    except pyproj.exceptions.ProjError:
        problem = f"Its CRS is unknown, or not tied to the earth: {crs[:60]}."
        sheet.change_log.errors.append(Finding(problem, _NAME_IT, table.source.name))
        return False
    return True


def _on_earth(lines: Shapes, crs: str) -> bool:
    if not shapely.get_num_coordinates(lines).any():
        return True
    corners = shapely.total_bounds(lines).reshape(2, 2).T
    lon, lat = transformer(crs).transform(*corners.tolist())
    return bool(np.all(np.abs(lon) <= 360) and np.all(np.abs(lat) <= 90))
