"""From the rows of a text file or worksheet to a table: find the header, skip what is empty."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice, zip_longest
from typing import Any

import pyarrow as pa

from fpbrp.config import columns
from fpbrp.config.study import Source
from fpbrp.inventory.read.raw_table import RawTable, Reading, column_names, raw_table
from fpbrp.util import sizes
from fpbrp.util.errors import Finding, InputError, count, suggestion
from fpbrp.util.text import fold

Row = tuple[int, list[str]]  # its number, and its cells
LOOK_AHEAD = 50  # rows in which the header is sought
_BATCH = 50_000
_TEXT = pa.large_string()


def recognised(source: Source, names: Iterable[str]) -> int:
    """How many of these column names mean something to fpbrp."""
    aliases = chain.from_iterable(source.aliases.values())
    theirs = set(map(fold, [*source.columns.values(), *aliases, *source.on]))
    known = columns.KNOWN[source.table]
    return sum(fold(name) in theirs or columns.split(name)[0] in known for name in set(names))


def choose_part(
    source: Source, kind: str, parts: Sequence[str], score: Callable[[str], int]
) -> str:
    """The sheet or layer that the config names, or else the only one that looks like a table."""
    listed = f"The {kind}s are {', '.join(parts)}."
    if source.sheet is not None:
        if named := [part for part in parts if fold(part) == fold(source.sheet)]:
            return source.sheet if source.sheet in named else named[0]
        problem, mend = f"There is no {kind} '{source.sheet}'.", suggestion(source.sheet, parts)
        raise InputError([Finding(problem, mend + listed, source.name)])
    likely = parts if len(parts) == 1 else [part for part in parts if score(part) >= 2]
    if len(likely) != 1:
        mend = (
            f"Name it with the setting 'sheet'; to read several, list the file for each. {listed}"
        )
        raise InputError([Finding(f"It is not clear which {kind} to read.", mend, source.name)])
    return likely[0]


def filled(rows: Iterable[Row]) -> Iterator[Row]:
    return (row for row in rows if "".join(row[1]).strip())


def header_position(source: Source, top: Sequence[Row]) -> int:
    """Of the first filled rows, the one with the most known names, or else the first full one."""
    if source.header_row is not None:
        return 0
    scores = [recognised(source, cells) for _, cells in top]
    if max(scores, default=0) >= 2:
        return scores.index(max(scores))
    widths = [sum(bool(cell.strip()) for cell in cells) for _, cells in top]
    return next((i for i, width in enumerate(widths) if width >= 0.6 * max(widths)), 0)


def grid_table(
    source: Source, rows: Iterable[Row], reading: Reading, ragged: bool
) -> tuple[RawTable, list[str]]:
    """The table and its whole header. `ragged` rows may end early, as in a worksheet."""
    first_row = source.header_row if isinstance(source.header_row, int) else 1
    rows = filled(row for row in rows if row[0] >= first_row)
    top = list(islice(rows, LOOK_AHEAD))
    if not top:
        return raw_table(source, [], [], [], reading), []
    reading.untyped = True
    if source.header_row == "none":
        width = max(max(i for i, c in enumerate(cells, 1) if c.strip()) for _, cells in top)
        top.insert(0, (0, column_names([""] * width)))
    position = header_position(source, top)
    number, header = top[position]
    if not (ragged or reading.commas) and _has_row_names(header, top[position + 1 :]):
        header = ["", *header]
    if position:
        first = " ".join(filter(None, top[0][1]))[:60]
        problem = (
            f"The header is taken to be row {number}, below {count(position, 'row')} ({first!r})."
        )
        reading.warnings.append(Finding(problem, "If not, set 'header_row'.", source.name))
    body: Iterable[Row] = chain(top[position + 1 :], rows)
    by_name = "barrier_id" in source.columns or source.format == "table"
    if list(map(fold, header[:2])) == ["", "barid"] and not (ragged or by_name):
        # R's row numbers, which would shift the columns of a file that is read by position.
        header, body = header[1:], ((number, cells[1:]) for number, cells in body)
    reading.optipass = source.format == "optipass" or (fold(header[0]) == "barid" and not by_name)
    if reading.optipass or ragged:
        body = list(body)
        header = header + [""] * (max((len(c) for _, c in body), default=0) - len(header))
        if reading.optipass:  # read by position, so its names may repeat
            times = Counter(map(fold, header))
            header = [
                f"{h} ({i})" if h and times[fold(h)] > 1 else h for i, h in enumerate(header, 1)
            ]
    numbers, cells = _columns(source, body, header, reading.optipass or ragged)
    return raw_table(source, header, cells, numbers, reading), header


def _has_row_names(header: list[str], body: Sequence[Row]) -> bool:
    """R's write.table starts each row with its number, and gives that column no header cell."""
    if not body or any(len(cells) != len(header) + 1 for _, cells in body):
        return False
    names = {cells[0] for _, cells in body}
    numbered = len(names) == len(body) > 1 and all(map(str.isdecimal, names))
    return numbered and all(cells[-1].strip() for _, cells in body) and "1" in names


def _columns(
    source: Source, body: Iterable[Row], header: list[str], ragged: bool
) -> tuple[list[int], list[Any]]:
    width = len(header)
    named = {i for i, name in enumerate(header) if name.strip()}
    least = max(named) + 1
    numbers: list[int] = []
    batches: list[tuple[int, dict[int, Any]]] = []  # the number of rows, and their columns
    findings = []
    rows = iter(body)
    while batch := list(islice(rows, _BATCH)):  # Arrow holds text far more tightly than Python
        numbers += (number for number, _ in batch)
        sizes.check_rows(len(numbers), source.name)
        for number, cells in batch:
            if ragged or len(cells) == width:
                continue
            if len(cells) < least or "".join(cells[width:]).strip():
                problem = f"The row has {count(len(cells), 'cell')}, but the header has {least}."
                mend = (
                    "Give one cell a column, quote text that holds the separator, and delete notes."
                )
                findings.append(Finding(problem, mend, source.name, number))
        batches.append((len(batch), _transposed([cells for _, cells in batch], named)))
    if findings:
        raise InputError(findings)
    columns: list[Any] = [None] * width
    for i in named.union(*(batch for _, batch in batches)):
        chunks = [b[i] if i in b else pa.array([""] * size, _TEXT) for size, b in batches]
        columns[i] = pa.chunked_array(chunks, _TEXT)
    return numbers, columns


def _transposed(rows: list[list[str]], named: set[int]) -> dict[int, Any]:
    """The columns that have a name or some text. A stray cell far out pads no other row."""
    usual = sorted(map(len, rows))[len(rows) // 2]
    long = [cells for cells in rows if len(cells) > usual]
    cut = [cells[:usual] for cells in rows] if long else rows
    found = dict(enumerate(zip_longest(*cut, fillvalue="")))
    for i in {i for cells in long for i in range(usual, len(cells)) if cells[i]}:
        found[i] = tuple(cells[i] if i < len(cells) else "" for cells in rows)
    return {
        i: pa.array(cells, _TEXT)
        for i, cells in found.items()
        if i in named or "".join(cells).strip()
    }
