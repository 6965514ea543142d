"""Which barriers meet the conditions of a rule or of the study's scope."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile

import numpy as np
import pandas as pd

from fpbrp.config import columns
from fpbrp.config.study import CheckedRule, Preparation, Rate
from fpbrp.config.where import Where, Words, compared_columns, rows_meeting, word_list
from fpbrp.inventory.prepare.sheet import MEASURE, Sheet
from fpbrp.inventory.prepare.words import is_one_of
from fpbrp.model import tolerance
from fpbrp.model.problem import Bools, Floats
from fpbrp.util.errors import Finding, suggestion
from fpbrp.util.numerals import read_numeral
from fpbrp.util.text import fold_word


def measured_columns(preparation: Preparation) -> list[str]:
    """The barriers' columns that must hold numbers for the rules and the study area."""
    return [*measured_by_rules(preparation.rules), *compared_columns(preparation.scope.where or {})]


def measured_by_rules(rules: Sequence[CheckedRule]) -> Iterator[str]:
    """The columns that the rules compare, calculate with, or fill with numbers."""
    for rule in rules:
        yield from rule.columns_measured
        yield from (name for name, value in rule.set.items() if not isinstance(value, str))


def price_columns(preparation: Preparation) -> Iterator[str]:
    """The columns that hold the rate or the fixed part of a cost."""
    for rule in preparation.rules:
        for cost in (rule.set.get("cost"), rule.project.get("cost")):
            yield from cost.price_columns if isinstance(cost, Rate) else ()


def named_column(barriers: Sheet, name: str, user: str) -> str | None:
    """The column, or None and an error. `user` names what needs it."""
    if (column := barriers.find(name)) is None:
        shown = [c for c in barriers.cells if not (c.startswith(MEASURE) or columns.is_internal(c))]
        mend = f"{suggestion(name, shown)}The columns are {', '.join(shown)}."
        barriers.change_log.errors.append(
            Finding(f"No column is '{name}', which {user} uses.", mend)
        )
    return column


def measure(barriers: Sheet, column: str) -> Floats:
    own = barriers.cells.get(MEASURE + column, barriers.cells[column])
    return np.asarray(pd.to_numeric(own, errors="coerce"), dtype=np.float64)


def meeting(barriers: Sheet, when: Where, user: str, among: Bools | None = None) -> Bools:
    among = np.ones(len(barriers), dtype=bool) if among is None else among
    found = {name: column for name in when if (column := barriers.find(name)) is not None}
    testable = {name: when[name] for name in takewhile(found.__contains__, when)}
    met, undecided = rows_meeting(testable, _Cells(barriers, found, user), among)
    if any(named_column(barriers, name, user) is None for name in when):
        return np.zeros(len(barriers), dtype=bool)
    for name, blank in undecided.items():
        barriers.warn(blank, found[name], f"There is no number to compare, so {user} is not met,")
    return met


@dataclass(frozen=True)
class _Cells:
    sheet: Sheet
    found: dict[str, str]  # the column for each name in the conditions
    user: str

    def numbers(self, name: str) -> Floats:
        return measure(self.sheet, self.found[name])

    def is_one_of(self, name: str, words: Words) -> Bools:
        return _equal(self.sheet, self.found[name], words, self.user)

    def contains(self, name: str, text: str) -> Bools:
        cells = self.sheet.cells[self.found[name]].astype("str").str.casefold()
        rows = cells.str.contains(text.casefold(), regex=False).to_numpy(dtype=bool)
        held = self.sheet.words.get(self.found[name], {}).items()
        return np.asarray(np.any([rows, *(r for w, r in held if fold_word(text) in w)], axis=0))


def _equal(barriers: Sheet, column: str, wanted: Words, user: str) -> Bools:
    cells = barriers.cells[column]
    words = [fold_word(word) for word in word_list(wanted)]
    if cells.dtype != np.float64:
        for table, headers, _ in barriers.by_file():
            synonyms = table.reading.synonyms.get(headers.get(column, column), {})
            words += [synonyms[word] for word in words if word in synonyms]
        held = barriers.rows_with_word(column)  # a code that has been read as blank still matches
        blanked = [held[word] & cells.isna().to_numpy() for word in words if word in held]
        return np.asarray(np.any([is_one_of(cells, words), *blanked], axis=0))
    # The file's own words and codes still match, though the cells now hold what they stand for.
    codes = [word for word in words if _is_code(barriers, column, word)]
    numerals = [read_numeral(word) for word in words if word and word not in codes]
    if not all(numerals):
        problem = f"'{column}' holds numbers, but {user} compares it with {wanted!r}."
        barriers.change_log.errors.append(
            Finding(problem, "Use the number that the word is read as.")
        )
    numbers = [next(iter(numeral.values.values())) for numeral in numerals if numeral]
    equal = cells.isna().to_numpy() & ("" in words)
    for number in numbers:
        equal |= tolerance.snapped(cells.to_numpy(), number) == number
    return np.asarray(np.any([equal, *(barriers.rows_with_word(column)[w] for w in codes)], axis=0))


def _is_code(barriers: Sheet, column: str, word: str) -> bool:
    base = columns.split(column)[0]
    maps = [t.source.values.get(name, {}) for t in barriers.tables for name in (base, column)]
    mapped = any(word in own for own in (*maps, barriers.words.get(column, {})))
    numeral = read_numeral(word)
    could_be_value = numeral and (base != "passability" or 0 <= min(numeral.values.values()) <= 1)
    return bool(word) and mapped and not could_be_value
