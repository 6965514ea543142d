"""The main path at a fork: the shortest way, against a column that ranks the channels."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import pandas as pd

from fpbrp.inventory.compare.step import Disagreement, Statement, compare_sources
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.model.problem import Bools
from fpbrp.util.text import fold, fold_word

_MOST_RANKS = 30
_MAIN = r"primary|principale?|major|main([ _]?(stem|stream|channel|path|flow))?"
_MINOR = (
    r"secondary|secondaire|minor|side([ _]?(stream|channel))?|ana_?branch|braid(ed)?|mill[ _]?race"
    r"|canal([ /]?ditch)?|ditch|drain|pipeline|336|428"  # the numbers are NHD's FType
)
# Columns of numbers or flags tell by their names: the name, and the words of a minor channel.
_BY_NAME = {
    r"(flowpath_?)?rank(_?(code|type))?": r"[2-9]",
    r"divergence": r"2",
    r"(is_?)?(main(_?(stem|channel|path))?|primary)": r"0|false|no|n",
    r"(is_?)?(side_?channel|secondary)": r"1|true|yes|y",
}


@dataclass(frozen=True)
class Forks:
    reaches: Sheet
    cut_off: Bools  # the reaches that fish do not take at a fork
    cut_off_with: Callable[[Bools], Bools]  # the same, if they kept to the given reaches


def compare_ranks(forks: Forks) -> None:
    compare_sources(forks, [_shortest_way_against_ranks])


def _shortest_way_against_ranks(forks: Forks) -> Iterator[Disagreement]:
    """Only the first column that would change the way is named."""
    for column, cells in forks.reaches.cells.select_dtypes("str").items():
        if not (ranks := _ranks(column, cells)):
            continue
        is_main, condition = ranks
        if (rows := forks.cut_off & is_main).any() and (
            rows := rows & ~forks.cut_off_with(is_main)
        ).any():
            header = forks.reaches.headers[0].get(column, column)
            yield Disagreement(
                forks.reaches,
                rows,
                column,
                "main path",
                Statement("the shortest way", lambda row: "a side channel"),
                Statement(f"the column '{header}'", cells.map(repr).iloc.__getitem__),
                f"To follow the column, set 'rivers.main_path: {{{header}: {condition}}}'.",
            )
            return


def _ranks(column: str, cells: pd.Series) -> tuple[Bools, str] | None:
    """The reaches that the column ranks as main, and the condition that says so."""
    spellings = cells.dropna().unique()
    if len(spellings) > _MOST_RANKS:
        return None

    def matching(pattern: str) -> list[str]:
        return sorted(word for word in spellings if re.fullmatch(pattern, fold_word(word)))

    def listed(words: list[str]) -> str:
        return words[0] if len(words) == 1 else f"[{', '.join(words)}]"

    if main := matching(_MAIN):
        return cells.isin(main).to_numpy(), listed(main)
    by_name = (words for name, words in _BY_NAME.items() if re.fullmatch(name, fold(column)))
    # Any column of codes or counts might hold one of NHD's numbers.
    by_words = _MINOR if fold(column) == "ftype" else _MINOR.removesuffix("|336|428")
    if minor := matching(next(by_name, by_words)) or matching(by_words):
        return ~cells.isin(minor).to_numpy(), f"{{not: {listed(minor)}}}"
    if len(spellings) > 1 and re.search(r"(^|_)(rank|rang|hierarchy)", fold(column)):
        usual = cells.mode()[0]  # whatever the language, most lines are main ones
        return (cells == usual).to_numpy(), usual
    return None
