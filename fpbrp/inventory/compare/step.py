"""The one step that runs the comparisons, and words what they find."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.model.problem import Bools, Ints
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
    summary: str = ""  # plainer words for "The fact from one differs from that from the other"
    of_whole_file: bool = False  # the statements are of the file, and `rows` only says which files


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
                    problem = _problem(found, rows)
                    findings.append(Finding(problem, found.remedy, table.source.name, None, header))
                    found.sheet.doubt(
                        findings[-1], found.rows & in_file, found.column, _summary(found)
                    )


def _summary(found: Disagreement) -> str:
    return found.summary or (
        f"The {found.fact} from {found.used.source} differs from that from {found.other.source}"
    )


def _problem(found: Disagreement, rows: Ints) -> str:
    used, other, numbers = found.used, found.other, found.sheet.rows
    first = rows[numbers[rows].argsort()[:ROWS_SHOWN]].tolist()  # the sheet may have been sorted
    shown = [f"row {numbers[row]}: {used.value(row)} against {other.value(row)}" for row in first]
    if len(rows) > ROWS_SHOWN:
        shown.append("...")
    summary = _summary(found)
    problem = f"{summary} in {count(len(rows), 'row')} ({'; '.join(shown)})."
    if found.of_whole_file:
        problem = f"{summary} ({used.value(first[0])} against {other.value(first[0])})."
    if found.is_error:
        return problem
    subject = f"The {found.fact}" if found.summary else "That"
    return f"{problem} {subject} from {used.source} is used."
