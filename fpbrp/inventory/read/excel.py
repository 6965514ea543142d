"""Excel workbooks.

openpyxl and xlrd are used because they show an error cell as an error. Faster readers give a blank,
which would pass for "no project" or for a quality of 1.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any, Protocol

import openpyxl
import xlrd

from fpbrp.config.study import Source
from fpbrp.inventory.read import grid
from fpbrp.inventory.read.raw_table import RawTable, Reading, column_names
from fpbrp.inventory.read.typed import cell_text
from fpbrp.util import sizes
from fpbrp.util.errors import Finding, InputError, count

XLS_MARK = b"\xd0\xcf\x11\xe0"
_TAGS = re.compile(rb"<(?:\w+:)?(f|mergeCell)[ >/]")


class _Book(Protocol):
    names: list[str]

    def rows(self, name: str) -> Iterator[list[Any]]: ...

    def merged(self, name: str) -> list[tuple[int, range]]:
        """For each block of merged cells, its first column and its rows, counted from 0."""


@contextmanager
def _opened(source: Source, data: bytes) -> Iterator[_Book]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles, never values
            yield _Xls(data) if data.startswith(XLS_MARK) else _Xlsx(source, data)
    except InputError:
        raise
    except Exception as error:  # each library has many kinds of its own for a damaged file
        mend = "Open it in Excel, take off any password, and save it again."
        problem = f"This workbook cannot be read ({error})."
        raise InputError([Finding(problem, mend, source.name)]) from None


def filled_sheets(source: Source, data: bytes) -> list[str]:
    with _opened(source, data) as book:
        return [name for name in book.names if _top_rows(book, name)]


def read_workbook(source: Source, data: bytes) -> RawTable:
    with _opened(source, data) as book:
        name = _sheet_name(source, book)
        values, merged = list(map(_trimmed, book.rows(name))), book.merged(name)
    reading = Reading(f"workbook (sheet '{name}')", point_by_default=False)
    if source.sheet is None and len(book.names) > 1:
        problem = f"Of {count(len(book.names), 'sheet')}, only '{name}' is read."
        reading.warnings.append(Finding(problem, "The setting 'sheet' chooses.", source.name))
    table, header = grid.grid_table(source, _as_text(values), reading, ragged=True)
    names = column_names(header)
    for position, column in enumerate(names):
        if column not in table.cells:
            continue
        cells = ((n, values[n - 1][position : position + 1]) for n in table.cells.index)
        reading.typed[column] = [
            n for n, c in cells if c and isinstance(c[0], str) and _marked(c[0])
        ]
    for position, rows in merged:
        if len(rows) > 1 and rows.start + 1 in table.cells.index and position < len(header):
            _spread(table, names[position], rows)
    return table


def _trimmed(row: list[Any]) -> list[Any]:
    """Without the blank cells at its end, which formatting or a stray space can make thousands."""
    while row and (row[-1] is None or (isinstance(row[-1], str) and not row[-1].strip())):
        row.pop()
    return row


def _marked(text: str) -> bool:
    """Whether text, if it is a number, has a mark that can be read two ways."""
    return len(text) < 40 and bool(re.search(r"\d[.,]\d", text))


def _spread(table: RawTable, column: str, rows: range) -> None:
    """A merged cell shows its value in each of its rows, so each gets it."""
    if column in table.cells:
        first, text_rows = rows.start + 1, table.reading.typed[column]
        table.cells.loc[first : rows.stop, column] = table.cells.at[first, column]
        if first in text_rows:
            text_rows += range(first + 1, rows.stop + 1)
        problem = f"This cell is merged down to row {rows.stop}, and is read in each of the rows."
        table.reading.warnings.append(Finding(problem, "", table.source.name, first, column))


def _as_text(values: Any) -> Iterator[grid.Row]:
    return ((number, list(map(cell_text, row))) for number, row in enumerate(values, 1))


def _top_rows(book: _Book, name: str) -> list[grid.Row]:
    return list(islice(grid.filled(_as_text(map(_trimmed, book.rows(name)))), grid.LOOK_AHEAD))


def _sheet_name(source: Source, book: _Book) -> str:
    tops = {name: _top_rows(book, name) for name in book.names}
    if source.sheet is None:
        book.names = [name for name in book.names if tops[name]] or book.names[:1]

    def score(name: str) -> int:
        return max(grid.recognised(source, cells) for _, cells in tops[name])

    return grid.choose_part(source, "sheet", book.names, score)


class _Xlsx:
    def __init__(self, source: Source, data: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            sizes.check_bytes(sum(part.file_size for part in archive.infolist()), source.name)
            # Formulas and merged cells each take another, slow reading, which few workbooks need.
            parts = (part for part in archive.namelist() if part.lower().endswith(".xml"))
            tags = {tag for part in parts for tag in _TAGS.findall(archive.read(part))}
        self._data, self._has_formulas, self._has_merged = data, b"f" in tags, b"mergeCell" in tags
        self._formulas, self._values = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results)
            for results in (False, True)
        )
        self.names = [sheet.title for sheet in self._values.worksheets]

    def rows(self, name: str) -> Iterator[list[Any]]:
        sheets = self._formulas[name], self._values[name]
        for sheet in sheets:
            sheet.reset_dimensions()  # some programs state a size that is too small
        if not self._has_formulas:
            yield from map(list, sheets[1].iter_rows(values_only=True))
            return
        for formulas, results in zip(*(sheet.iter_rows() for sheet in sheets), strict=True):
            # A formula that was never calculated stays as text, and so is no number.
            yield [
                formula.value if result.value is None and result.data_type == "n" else result.value
                for formula, result in zip(formulas, results, strict=True)
            ]

    def merged(self, name: str) -> list[tuple[int, range]]:
        if not self._has_merged:
            return []
        book = openpyxl.load_workbook(io.BytesIO(self._data), keep_links=False)  # not read-only
        blocks = sorted(block.bounds for block in book[name].merged_cells.ranges)
        return [(left - 1, range(top - 1, bottom)) for left, top, _, bottom in blocks]


class _Xls:
    def __init__(self, data: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, logfile=io.StringIO()
        )
        self.names = self._book.sheet_names()

    def rows(self, name: str) -> Iterator[list[Any]]:
        return (list(map(self._value, row)) for row in self._book.sheet_by_name(name).get_rows())

    def merged(self, name: str) -> list[tuple[int, range]]:
        blocks = self._book.sheet_by_name(name).merged_cells
        return [(left, range(top, bottom)) for top, bottom, left, _ in blocks]

    def _value(self, cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, self._book.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
