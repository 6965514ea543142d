"""What is wrong with the user's input, said so that they can mend it."""

import difflib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

SHOWN_PER_KIND, ROWS_SHOWN = 25, 5
_PARTICULARS = re.compile(r"(?<!\w)'.*?'(?!\w)|\d[\d,.]*")  # names in quotes, and numbers


@dataclass(frozen=True)
class Finding:
    """One error or warning. Rows count as in a spreadsheet: the header is row 1."""

    problem: str
    mend: str = ""
    file: str = ""
    row: int | None = None
    column: str = ""
    value: str | None = None

    def __str__(self) -> str:
        place = [
            self.file,
            f"row {self.row}" if self.row is not None else "",
            f"column {self.column}" if self.column else "",
            "" if self.value is None else f"value {_quoted(self.value)}",
        ]
        where = ", ".join(filter(None, place))
        return " ".join(filter(None, [where and f"{where}:", self.problem, self.mend]))


class InputError(ValueError):
    """The input cannot be used. `findings` holds every problem found."""

    def __init__(self, findings: Iterable[Finding] | str, warnings: Iterable[Finding] = ()) -> None:
        self.warnings = tuple(warnings)
        self.findings = (Finding(findings),) if isinstance(findings, str) else tuple(findings)
        super().__init__(self.findings)

    def __str__(self) -> str:
        lines = "".join(f"\n  {line}" for line in summarise(self.findings))
        return f"{count(len(self.findings), 'problem')} in the input:{lines}"


def summarise(findings: Sequence[Finding]) -> list[str]:
    """A line a finding, with long runs of one kind cut short."""
    kinds: dict[tuple[str, str, str], list[Finding]] = {}
    for finding in findings:
        kind = finding.mend if finding.row is not None else str(finding)
        kinds.setdefault((finding.file, finding.column, kind), []).append(finding)
    lines: list[str] = []
    for alike in kinds.values():
        lines += map(str, alike[:SHOWN_PER_KIND])
        if len(alike) > SHOWN_PER_KIND:
            lines.append(f"... and {len(alike) - SHOWN_PER_KIND:,} more like these.")
    return lines


def summarise_warnings(warnings: Sequence[Finding]) -> list[str]:
    """A line for each kind. One that repeats has a count, some rows, and its first in full."""
    kinds: dict[object, list[Finding]] = {}
    for warning in dict.fromkeys(warnings):
        kind: object = warning
        if warning.row is not None:
            kind = (warning.file, warning.column, without_particulars(warning.problem))
        elif warning.column:
            kind = (warning.problem, warning.mend)
        kinds.setdefault(kind, []).append(warning)
    return [_repeated(alike) if alike[1:] else str(alike[0]) for alike in kinds.values()]


def without_particulars(problem: str) -> str:
    return _PARTICULARS.sub("", problem)


def _repeated(alike: Sequence[Finding]) -> str:
    noun, places = "row", [str(warning.row) for warning in alike]
    if alike[0].row is None:
        noun, places = "column", [f"{warning.column} in {warning.file}" for warning in alike]
    shown = [*places[:ROWS_SHOWN], *(["..."] if places[ROWS_SHOWN:] else [])]
    return f"{count(len(places), noun)} alike ({', '.join(shown)}). The first is {alike[0]}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def suggestion(word: str, known: Iterable[str]) -> str:
    """`Did you mean ...? `, ready to go before another sentence; empty if nothing is close."""
    by_fold = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(word.casefold(), by_fold, n=1)
    return f"Did you mean '{by_fold[close[0]]}'? " if close else ""


def _quoted(value: str) -> str:
    return repr(value if len(value) <= 60 else f"{value[:60]}...") if value else "blank"
