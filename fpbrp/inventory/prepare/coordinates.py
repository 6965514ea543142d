"""The positions and lines in the user's tables."""

from contextlib import suppress

import numpy as np
import pyproj
import shapely

from fpbrp.geometry.space import LON_LAT, Shapes, transformer
from fpbrp.inventory.compare.place import compare_axes
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.inventory.read.shapes import centres, from_text, from_wkb
from fpbrp.model.problem import Bools, Floats
from fpbrp.util.errors import Finding
from fpbrp.util.text import fold

_NAME_IT = "Name it with the file's setting 'crs', as in EPSG:32198."
_MARGIN = 10  # degrees by which a CRS is used beyond its own region


def to_degrees(sheet: Sheet) -> None:
    """In a plain table with a `crs`, `longitude` and `latitude` hold its x and y."""
    if not {"longitude", "latitude"} <= set(sheet.cells):
        return
    for table, _, rows in sheet.by_file():
        crs = table.source.crs
        if crs and not table.reading.in_degrees and _known_crs(sheet, table, crs):
            x, y = sheet.cells.loc[rows, ["longitude", "latitude"]].to_numpy().T.copy()
            degrees = np.where(np.isnan(x + y), np.nan, transformer(crs).transform(x, y))
            sheet.cells.loc[rows, ["longitude", "latitude"]] = degrees.T
            if _look_swapped(x, y, crs):
                nowhere = bool(np.isinf(degrees).any())
                compare_axes(sheet, rows & sheet.given("longitude"), "in its CRS's area", nowhere)


def _look_swapped(x: Floats, y: Floats, crs: str) -> bool:
    """Whether most points lie in the region for which the CRS is made only the other way round."""
    if (area := pyproj.CRS(crs).area_of_use) is None:
        return False

    def n_within(x: Floats, y: Floats) -> int:
        lon, lat = np.nan_to_num(transformer(crs).transform(x, y), nan=999, posinf=999)
        width = (area.east - area.west) % 360 or 360
        by_lon = (lon - area.west + _MARGIN) % 360 <= width + 2 * _MARGIN
        return int(np.sum(by_lon & (lat >= area.south - _MARGIN) & (lat <= area.north + _MARGIN)))

    half = int(np.sum(~np.isnan(x + y))) / 2
    return n_within(x, y) < half < n_within(y, x)


def swapped_places(sheet: Sheet, rows: Bools) -> Floats:
    """Where these rows would be if x and y changed places, in the CRS of their file."""
    lon_lat = sheet.cells[["longitude", "latitude"]].to_numpy()
    swapped = lon_lat[:, ::-1].copy()
    for table, _, in_file in sheet.by_file():
        crs = table.source.crs or table.reading.crs
        if crs and not table.reading.unplaced and (chosen := rows & in_file).any():
            with suppress(pyproj.exceptions.ProjError):
                x, y = transformer(LON_LAT, crs).transform(*lon_lat[chosen].T.copy())
                swapped[chosen] = np.column_stack(transformer(crs).transform(y, x))
    return np.asarray(swapped[rows])


def shapes_in_degrees(sheet: Sheet) -> tuple[Shapes, Floats]:
    """The shapes that barriers or outlets have kept, and their centres; None and NaN for others."""
    shapes, lon_lat = np.full(len(sheet), None, dtype=object), np.full((len(sheet), 2), np.nan)
    for table, _, rows in sheet.by_file():
        crs = table.source.crs or table.reading.crs
        if table.geometry is None or not rows.any():
            continue
        drawn = from_wkb(table.geometry[table.cells.index.get_indexer(sheet.rows[rows])])
        if crs and (middle := centres(drawn, crs)) is not None:
            lon_lat[rows] = middle
            shapes[rows] = shapely.transform(drawn, transformer(crs).transform, interleaved=False)
    return shapes, lon_lat


def read_shapes(reaches: Sheet) -> tuple[Shapes, str] | None:
    """Each reach's shape, in the first file's CRS; None if there are none or a CRS is faulty."""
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
    return None if first_crs is None else (lines, first_crs)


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
