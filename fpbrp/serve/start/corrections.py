"""The cells that the user has mended in the page, and the barriers moved, as a corrections file."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from pyproj.exceptions import ProjError

from fpbrp.geometry.space import LON_LAT, transformer
from fpbrp.inventory.prepare.naming import name_columns
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.study.draft.draft_file import DraftFile
from fpbrp.util.errors import Finding, InputError
from fpbrp.util.spreadsheet import CORRECTIONS_HEADER, csv_bytes

_MOVED, _MENDED = "Moved to its stream in fpbrp start", "Corrected in fpbrp start"


def has_corrections(files: Sequence[DraftFile]) -> bool:
    return any(file.chosen.moves or file.chosen.corrections for file in files)


def corrections_file(files: Sequence[DraftFile], tables: Sequence[RawTable]) -> bytes:
    """`tables` are the files as the study reads them."""
    rows = (row for file, table in zip(files, tables, strict=True) for row in _rows(file, table))
    return csv_bytes(CORRECTIONS_HEADER, rows)


def _rows(file: DraftFile, table: RawTable) -> Iterator[list[object]]:
    headers, chosen = name_columns(table, ()), file.chosen
    cells: list[tuple[int, str, object, str]] = []
    for move in chosen.moves if file.role == "barriers" else ():
        x, y = move.longitude, move.latitude
        if table.source.crs and not table.reading.in_degrees:  # a correction is in the file's units
            with suppress(ProjError):  # the check names a CRS that is unknown
                x, y = transformer(LON_LAT, table.source.crs).transform(x, y)
        cells += [(move.row, "longitude", x, _MOVED), (move.row, "latitude", y, _MOVED)]
        for name in ("reach_id", "position"):  # which would hold it on its old reach
            if name in headers and table.cells[headers[name]].get(move.row):
                cells.append((move.row, name, "", _MOVED))
    cells += ((fix.row, fix.column, fix.value, _MENDED) for fix in chosen.corrections)
    for row, column, value, reason in cells:
        if "barrier_id" not in headers or row not in table.cells.index:
            problem = "A correction needs this row to have a barrier's id."
            raise InputError([Finding(problem, "Take the correction back.", chosen.name, row)])
        is_project = file.role == "projects" and "project_id" in headers
        project = table.cells.at[row, headers["project_id"]] if is_project else ""
        yield [table.cells.at[row, headers["barrier_id"]], reason, column, value, project]
