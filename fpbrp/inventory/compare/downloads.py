"""The records in a downloaded file, against the server's word on how many there are."""

from collections.abc import Iterator, Sequence

from fpbrp.inventory.compare.step import Disagreement, Statement, compare_sources
from fpbrp.inventory.prepare.change_log import ChangeLog
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.model.problem import Bools
from fpbrp.util.errors import count


def compare_downloads(
    tables: Sequence[RawTable], targets: Sequence[str], change_log: ChangeLog
) -> None:
    downloads = [t for t in tables if t.reading.cut_short or t.reading.records_matched]
    for kind in dict.fromkeys(table.source.table for table in downloads):
        sheet = Sheet([t for t in downloads if t.source.table == kind], targets, change_log)
        compare_sources(sheet, [records_against_server])


def records_against_server(sheet: Sheet) -> Iterator[Disagreement]:
    """A download in several pages is whole if they add up to the count that each gives."""
    for table, _, rows in sheet.by_file():
        matched = table.reading.records_matched
        pages = (t for t in sheet.tables if t.reading.records_matched == matched)
        if (
            table.reading.cut_short
            if matched is None
            else sum(len(t.cells) for t in pages) < matched
        ):
            yield _incomplete(sheet, table, rows)


def _incomplete(sheet: Sheet, table: RawTable, rows: Bools) -> Disagreement:
    matched = table.reading.records_matched
    return Disagreement(
        sheet,
        rows,
        "",
        "part",
        Statement("the file", lambda row: count(len(table.cells), "record")),
        Statement("the server", lambda row: f"{matched:,} in all" if matched else "more to come"),
        "Unless another file of the study has the rest, download it in pages and list each file.",
        summary="The download is incomplete: the file says that the server stopped at its limit",
        of_whole_file=True,
    )
