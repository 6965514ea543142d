"""`numbered`: ids for barriers that have none."""

from collections.abc import Iterator, Sequence

from fpbrp.inventory.prepare.naming import find_header, name_columns
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.util.errors import Finding
from fpbrp.util.text import fold


def number_barriers(tables: Sequence[RawTable]) -> Iterator[Finding]:
    """The numbers run on from one barrier file to the next. Gives the errors."""
    numbered, last = [], 0
    for table in tables:
        source = table.source
        if not source.numbered or "barrier_id" in map(fold, table.cells):
            continue
        mapped = find_header(table, source.columns.get("barrier_id", ""))
        runs_on = source.table == "barriers" and not mapped
        first = last + 1 if runs_on else 1
        table.cells.insert(0, "barrier_id", [str(first + n) for n in range(len(table.cells))])
        if runs_on:
            numbered.append(table)
            last += len(table.cells)
        if first > 1:
            table.reading.form += f", numbered from {first}"
        if first > 1 and "downstream_id" in name_columns(table, ()):
            problem = f"'numbered' runs on from the file before, so its first barrier is {first}."
            fix = "Check that its links count in that way, or add a column of ids."
            table.reading.warnings.append(Finding(problem, fix, source.name))
    others = (t for t in tables if not any(t is table for table in numbered))
    for table in (t for t in others if numbered and t.source.table == "barriers"):
        if header := name_columns(table, ()).get("barrier_id"):
            ids = table.cells[header].str.strip()
            for row, taken in ids[ids.isin(map(str, range(1, last + 1)))][:1].items():
                problem = "'numbered' gives this id to a barrier of another file too."
                fix = "Add a column of ids to the file that has none."
                yield Finding(problem, fix, table.source.name, row, header, taken)
