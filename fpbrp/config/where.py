"""The one language of conditions, for rules, the study area, limits and uncertainty ranges."""

import operator
from collections.abc import Iterator
from typing import Protocol

import numpy as np
from pydantic import model_validator

from fpbrp.config.section import Scalar, Section, key
from fpbrp.model import tolerance
from fpbrp.model.problem import Bools, Floats
from fpbrp.util.errors import InputError

Word = Scalar | bool
Words = Word | list[Word]
_COMPARISONS = {
    "over": operator.gt,
    "at_least": operator.ge,
    "under": operator.lt,
    "at_most": operator.le,
}


class Condition(Section):
    over: float | None = None
    at_least: float | None = None
    under: float | None = None
    at_most: float | None = None
    other_than: Words | None = key("Words that the cell must not be.", alias="not")
    contains: str | None = None

    @model_validator(mode="after")
    def _says_something(self) -> "Condition":
        if not self.model_fields_set:
            raise InputError("A condition is empty. Give a word, or a test such as {over: 2}.")
        return self

    @property
    def comparisons(self) -> dict[str, float]:
        return {name: v for name in _COMPARISONS if (v := getattr(self, name)) is not None}


Where = dict[str, Words | Condition]  # by column; a row must meet all of them


class Cells(Protocol):
    """A table, as conditions see it. Each method takes the name of a column."""

    def numbers(self, name: str) -> Floats: ...

    def is_one_of(self, name: str, words: Words) -> Bools: ...

    def contains(self, name: str, text: str) -> Bools: ...


def rows_meeting(where: Where, cells: Cells, among: Bools) -> tuple[Bools, dict[str, Bools]]:
    """Also gives, by column, the rows that fail only for want of a number to compare."""
    met, blanks = among.copy(), {}
    for name, test in where.items():
        if not isinstance(test, Condition):
            met &= cells.is_one_of(name, test)
            continue
        if test.other_than is not None:
            met &= ~cells.is_one_of(name, test.other_than)
        if test.contains is not None:
            met &= cells.contains(name, test.contains)
        for comparison, level in test.comparisons.items():
            blanks[name] = np.isnan(numbers := cells.numbers(name))
            met &= _COMPARISONS[comparison](tolerance.snapped(numbers, level), level) | blanks[name]
    undecided = {}
    for name, blank in blanks.items():
        undecided[name], met = met & blank, met & ~blank
    return met, undecided


def compared_columns(where: Where) -> list[str]:
    return [name for name, t in where.items() if isinstance(t, Condition) and t.comparisons]


def in_words(where: Where) -> Iterator[str]:
    for name, test in where.items():
        if isinstance(test, Condition):
            for kind, wanted in test.model_dump(by_alias=True, exclude_none=True).items():
                verb = kind if kind == "contains" else f"is {kind.replace('_', ' ')}"
                yield f"{name} {verb} {_either(wanted)}"
        else:
            yield f"{name} is {_either(test)}"


def _either(words: Words) -> str:
    return " or ".join(str(word) or "blank" for word in word_list(words))


def word_list(words: Words) -> list[Word]:
    return words if isinstance(words, list) else [words]
