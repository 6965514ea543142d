"""Tables as the formatted sheets of an Excel workbook. No cell ever holds a formula.

XlsxWriter makes the workbook, with its styles and empty sheets. A call to it for each cell would
take longer than a state's solves, so the rows are then put in. That step reads the workbook as any
other program would, by its standard (ECMA-376), and assumes nothing of how XlsxWriter spells it.
"""

import io
import posixpath
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from xml.dom import minidom
from zipfile import ZIP_DEFLATED, ZipFile

import pandas as pd
import xlsxwriter
from xlsxwriter.utility import xl_range

from fpbrp.report.sheet_rows import rows_as_xml

_SPREADSHEET = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_HEADER = {"bold": True, "bottom": 1, "bg_color": "#DCE9F2"}
_MONEY = (
    *("budget", "spent", "cost", "new_cost", "first_budget"),
    *("total_cost", "present_benefit", "net_benefit"),
)


@dataclass(frozen=True, eq=False)
class Sheet:
    title: str
    table: pd.DataFrame
    has_filter: bool = True
    count_rows: Collection[int] = ()  # rows whose numbers are shown with no decimals


def write_sheets(path: Path, title: str, sheets: list[Sheet]) -> None:
    empty = io.BytesIO()
    with xlsxwriter.Workbook(empty, {"in_memory": True}) as book:
        book.set_properties({"title": title})
        for sheet in sheets:
            _add_empty_sheet(book, sheet)
    with ZipFile(empty) as parts, ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as packed:
        by_part = dict(zip(_sheet_parts(parts), sheets, strict=True))
        for name in parts.namelist():
            with packed.open(name, "w") as part:
                content = parts.read(name)
                part.writelines(_filled(content, by_part[name]) if name in by_part else [content])


def _add_empty_sheet(book: xlsxwriter.Workbook, sheet: Sheet) -> None:
    """Three rows of blank cells carry the styles of the header, of a row, and of a count row."""
    table, worksheet = sheet.table, book.add_worksheet(sheet.title)
    for place, (name, column) in enumerate(table.items()):
        number_format = _number_format(name, column)
        is_text = number_format == "@"
        texts = map(str if is_text else "{:,.2f}".format, column.head(200).dropna().tolist())
        width = min(max([len(name), *map(len, texts)]) + 5, 90)
        side = {"align": "left" if is_text else "right", "indent": 2}  # clear of the filter button
        body = side | {"num_format": number_format}
        styles = (side | _HEADER, body, body if is_text else side | {"num_format": "#,##0"})
        worksheet.set_column(place, place, width, book.add_format(body))
        for row, style in enumerate(styles):
            worksheet.write_blank(row, place, None, book.add_format(style))
    worksheet.freeze_panes(1, 0)
    if sheet.has_filter:
        worksheet.autofilter(0, 0, len(table), table.shape[1] - 1)
    worksheet.set_landscape()
    worksheet.fit_to_pages(1, 0)
    worksheet.repeat_rows(0)


def _number_format(name: str, column: pd.Series) -> str:
    if column.dtype.kind not in "fiu":
        return "@"
    if name == "gap":
        return "0.0000%"
    numbers = column.dropna().to_numpy(float)
    largest = abs(numbers).max(initial=0)
    if (numbers.round() == numbers).all() or (name in _MONEY and largest >= 10_000):
        return "#,##0"
    return "#,##0.00" if largest >= 1 else "0.0000"


def _sheet_parts(package: ZipFile) -> list[str]:
    """The name of each sheet's part, in the workbook's order."""
    (workbook,) = _related(package, "", "officeDocument").values()
    parts = _related(package, workbook, "worksheet")
    sheets = minidom.parseString(package.read(workbook)).getElementsByTagNameNS("*", "sheet")
    return [parts[sheet.getAttributeNS(_RELATIONS, "id")] for sheet in sheets]


def _related(package: ZipFile, part: str, kind: str) -> dict[str, str]:
    """The parts of this kind to which a part points, by the id of the relationship."""
    folder, name = posixpath.split(part)
    listed = minidom.parseString(package.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    return {
        link.getAttribute("Id"): posixpath.join(folder, link.getAttribute("Target")).lstrip("/")
        for link in listed.getElementsByTagNameNS("*", "Relationship")
        if link.getAttribute("Type") == f"{_RELATIONS}/{kind}"
    }


def _filled(xml: bytes, sheet: Sheet) -> Iterator[bytes]:
    """An empty sheet, with the table in place of its blank rows."""
    document, table = minidom.parseString(xml), sheet.table
    for extent in document.getElementsByTagNameNS(_SPREADSHEET, "dimension"):
        extent.setAttribute("ref", xl_range(0, 0, len(table), table.shape[1] - 1))
    (blank,) = document.getElementsByTagNameNS(_SPREADSHEET, "sheetData")
    styles = [
        [cell.getAttribute("s") for cell in row.getElementsByTagNameNS(_SPREADSHEET, "c")]
        for row in blank.getElementsByTagNameNS(_SPREADSHEET, "row")
    ]
    assert blank.parentNode
    blank.parentNode.replaceChild(document.createComment("rows"), blank)
    before, after = document.toxml("UTF-8", standalone=True).split(b"<!--rows-->")
    yield before + f'<sheetData xmlns="{_SPREADSHEET}">'.encode()
    yield from rows_as_xml(table, styles, sheet.count_rows)
    yield b"</sheetData>" + after
