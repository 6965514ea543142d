"""CSV files that are safe to open in a spreadsheet."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from fpbrp.util.amounts import plain
from fpbrp.util.errors import Finding

# Of the corrections that `fpbrp start` writes.
CORRECTIONS_HEADER = ["barrier_id", "reason", "column", "value", "project_id"]
# Leading apostrophes are matched too, so that the guard can always be taken off again.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def is_ours(header: Sequence[str]) -> bool:
    """Whether fpbrp wrote the table. In any other, a leading apostrophe is part of the text."""
    names = list(header)
    is_result = names[:1] == ["weighting"] or names[:3] == ["barrier_id", "status", "distance_m"]
    return is_result or names == CORRECTIONS_HEADER


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    path.write_bytes(csv_bytes(header, rows))


def csv_bytes(header: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(map(guard, header))
    writer.writerows(map(cell_text, row) for row in rows)
    text = buffer.getvalue()
    # Excel needs the mark to show accents; plain ASCII goes without, for simpler readers.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def write_findings(path: Path, errors: Iterable[Finding], warnings: Iterable[Finding]) -> None:
    rows = (
        (f.file, f.row, f.column, f.value, f.problem, f.mend, severity)
        for severity, findings in (("error", errors), ("warning", warnings))
        for f in findings
    )
    write_csv(path, ["file", "row", "column", "value", "problem", "mend", "severity"], rows)


def cell_text(value: object) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else plain(value)
    return "" if value is None else guard(str(value))
