"""The one step that runs the comparisons, and words what they find."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.model.problem import Bools
from fpbrp.util.errors import Finding, count

ROWS_SHOWN = 3


@dataclass(frozen=True)
class Statement:
    """What one source says of a fact."""

    source: str  # as in "the column 'length'", or "the line"
    value: Callable[[int], str]  # for a row of the sheet, with its unit


@dataclass(frozen=True)
class Disagreement:
    """The rows of a sheet in which two sources of one fact differ."""

    sheet: Sheet
    rows: Bools
    column: str  # fpbrp's name, or empty
    fact: str  # as in "length"
    used: Statement
    other: Statement
    remedy: str  # a sentence, with the setting that chooses the other source
    is_error: bool = False  # where neither source can safely be used


Evidence = TypeVar("Evidence")


def compare_sources(
    evidence: Evidence, comparisons: Iterable[Callable[[Evidence], Iterable[Disagreement]]]
) -> None:
    """Adds one finding for each disagreement and file to the sheet's change log."""
    for comparison in comparisons:
        for found in comparison(evidence):
            log = found.sheet.change_log
            findings = log.errors if found.is_error else log.warnings
            for table, headers, in_file in found.sheet.by_file():
                if len(rows := np.flatnonzero(found.rows & in_file)):
                    header = headers.get(found.column, found.column)
                    problem = _problem(found, rows.tolist())
                    findings.append(Finding(problem, found.remedy, table.source.name, None, header))


def _problem(found: Disagreement, rows: list[int]) -> str:
    used, other = found.used, found.other
    shown = [
        f"row {found.sheet.rows[row]}: {used.value(row)} against {other.value(row)}"
        for row in rows[:ROWS_SHOWN]
    ]
    if len(rows) > ROWS_SHOWN:
        shown.append("...")
    problem = (
        f"The {found.fact} from {used.source} differs from that from {other.source} in"
        f" {count(len(rows), 'row')} ({'; '.join(shown)})."
    )
    return problem if found.is_error else f"{problem} That from {used.source} is used."
