"""The columns of the barriers and projects, as limits and ranges use them."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fpbrp.config.columns import ALIAS, ALL_KNOWN, TOPOLOGY, WORD, is_internal, split
from fpbrp.config.where import Where, Words, compared_columns, rows_meeting, word_list
from fpbrp.model import tolerance
from fpbrp.model.problem import Bools, Floats
from fpbrp.util.amounts import plain
from fpbrp.util.errors import Finding, InputError, count, suggestion
from fpbrp.util.missing_codes import possible_codes
from fpbrp.util.numerals import COMMA, POINT, read_numeral
from fpbrp.util.table_spec import Frame
from fpbrp.util.text import fold, fold_word


@dataclass(frozen=True, eq=False)
class Attributes:
    table: Frame
    user: str  # for messages: what needs the columns
    others: Callable[[], Iterable[Frame]] = tuple  # the rest of the inventory, for spelling

    def column(self, name: str) -> Frame:
        """A project's own value comes before its barrier's."""
        own, plain, renamed = (self._header(prefix + name) for prefix in ("project_", "", "input_"))
        found = [self.table[header] for header in (own, plain or renamed) if header]
        if not found:
            shown = list(self._names.values())
            hint = f"{suggestion(name, shown)}The columns are {', '.join(shown)}."
            raise InputError(f"{self.user} uses '{name}', which is no column. {hint}")
        return found[0] if len(found) == 1 else found[0].fillna(found[1].astype(found[0].dtype))

    @cached_property
    def _names(self) -> dict[str, str]:
        """By column, the name that the user knows."""
        return {c: c.removeprefix(ALIAS) for c in self.table if not is_internal(c)}

    def _header(self, name: str) -> str | None:
        return {fold(known): column for column, known in self._names.items()}.get(fold(name))

    def _hidden(self, name: str) -> str:
        """Advice, if the user has a column of this name and it means one of fpbrp's here."""
        theirs = fold(name) in TOPOLOGY and self._header(name) and self._header(f"input_{name}")
        return f"Write '{self._names[theirs]}' for your own column of that name." if theirs else ""

    def words(self, name: str) -> NDArray[Any]:
        """A blank is the empty word."""
        codes, cells = self.column(name).astype("str").factorize()
        return np.array([*map(fold_word, cells), ""], dtype=object)[np.array(codes, dtype=np.int64)]

    def is_one_of(self, name: str, words: Words) -> Bools:
        """The file's own words still match, as they do in rules, and so does `33%` for 0.33."""
        cells, originals = self.words(name), self._originals(name)
        column, met = self.column(name), np.zeros(len(cells), dtype=bool)
        for word in map(fold_word, word_list(words)):
            rows, original = cells == word, originals == word
            if column.dtype.kind == "f" and (numeral := read_numeral(word)):
                number = next(iter(numeral.values.values()))
                rows |= tolerance.snapped(column.to_numpy(), number) == number
                if split(self._names[column.name])[0] in ALL_KNOWN:
                    original &= not 0 <= number <= 1  # a share is a value, even if it is a code too
                else:  # under the file's own header, a translated cell is its word alone
                    rows &= [not was for was in originals]
            if word and not (rows | original).any() and not self._is_elsewhere(name, word):
                known = dict.fromkeys([*cells, *filter(None, originals)])
                hint = self._hidden(name) or suggestion(word, known) or "Correct it."
                raise InputError(
                    f"{self.user} looks for '{word}' in '{name}', and finds none. {hint}"
                )
            met |= rows | original
        return met

    def _is_elsewhere(self, name: str, word: str) -> bool:
        for table in self.others():
            with suppress(InputError):
                return bool(Attributes(table, self.user).is_one_of(name, word).any())
        return False

    def _originals(self, name: str) -> NDArray[Any]:
        """The word that each cell was translated from, or None."""
        words = self.table.get(f"{WORD}{self.column(name).name}")
        if words is None:
            return np.full(len(self.table), None)
        return np.asarray(words.to_numpy(dtype=object, na_value=None))

    def contains(self, name: str, text: str) -> Bools:
        part = fold_word(text)
        pairs = zip(self.words(name), self._originals(name), strict=True)
        return np.array([part in word or part in (was or "") for word, was in pairs], dtype=bool)

    def numbers(self, name: str, rows: Bools | None = None) -> Floats:
        """NaN for a blank. Text need be a number only in `rows`."""
        cells = self.column(name)
        if cells.dtype.kind not in "fiu":
            texts = (cells if rows is None else cells[rows]).dropna().unique()
            numerals = {text: read_numeral(text) for text in texts}
            shown = {m for n in numerals.values() if n and len(n.values) == 1 for m in n.values}
            mark, numbers = COMMA if shown == {COMMA} else POINT, {}
            for text, numeral in numerals.items():
                unclear = numeral and numeral.ambiguous and "," in text and not shown
                if numeral is None or unclear or mark not in numeral.values:
                    raise InputError(
                        f"{self.user} needs numbers in '{name}', but '{text}' is no clear number,"
                        f" for {self.some(cells == text)}. Correct it."
                    )
                numbers[text] = numeral.values[mark]
            cells = cells.map(numbers)
        return np.asarray(cells.astype(float), dtype=np.float64)

    def amounts(self, column: str, rows: Bools, for_blank: float | None) -> Floats:
        """Numbers to add up, which `rows` must have unless there is one for a blank."""
        amounts = self.numbers(column, rows)
        if for_blank is None and (blank := rows & np.isnan(amounts)).any():
            raise InputError(
                f"{self.user} adds up '{column}', which is blank for {self.some(blank)}."
                " Fill it, or say what a blank counts as, with 'blank: 0'."
            )
        return np.nan_to_num(amounts, nan=for_blank or 0.0)

    def meeting(self, where: Where) -> Bools:
        return rows_meeting(where, self, np.ones(len(self.table), dtype=bool))[0]

    def warnings(self, where: Where, *others: str | None) -> Iterator[Finding]:
        """About the conditions, and the other columns that are used."""
        for name in filter(None, [*where, *others]):
            if advice := self._hidden(name):
                yield Finding(f"{self.user} uses the '{name}' that fpbrp works out.", advice)
        yield from self._possible_codes([*compared_columns(where), *filter(None, others)])
        _, undecided = rows_meeting(where, self, np.ones(len(self.table), dtype=bool))
        for name, rows in undecided.items():
            if rows.any():
                problem = f"{self.user} leaves out {self.some(rows)} with no number in '{name}'."
                yield Finding(problem, "Fill it, if they should count.")

    def _possible_codes(self, names: list[str]) -> Iterator[Finding]:
        for name in (name for name in names if split(name)[0] not in ALL_KNOWN):
            try:
                numbers = self.numbers(name)
            except InputError:  # a column of words
                continue
            for code in possible_codes(numbers):
                yield Finding(
                    f"{self.user} takes {plain(code)} in '{name}' as a number, for"
                    f" {self.some(numbers == code)}, but it looks like a code for a missing value.",
                    "If it is a code, list it under 'inventory.missing'.",
                )

    def some(self, rows: Any) -> str:
        ids = self.table["barrier_id"][np.asarray(rows)]
        things = count(len(ids), "project" if "project_id" in self.table else "barrier")
        return f"{things} (at {', '.join(ids.iloc[:3])}{', ...' * (len(ids) > 3)})"
