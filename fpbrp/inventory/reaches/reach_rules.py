"""Rules that fill the reaches' blanks, such as a missing width, or drop reaches."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from fpbrp.config import columns, units
from fpbrp.config.formula import Formula
from fpbrp.config.river_settings import Rivers
from fpbrp.config.rule_models import Curve
from fpbrp.config.study import CheckedRule
from fpbrp.inventory.prepare.conditions import measured_by_rules as measured_by_rules
from fpbrp.inventory.prepare.conditions import meeting
from fpbrp.inventory.prepare.rules import check_endings, set_column
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.model.problem import Bools, Floats, Ints
from fpbrp.util.errors import Finding, suggestion
from fpbrp.util.text import fold

_FILLED = "filled:"  # before a column's name, in the table of pieces
_MODELLED = ("habitat", "quality", *columns.UNRECORDED)
_OF_MAPS = ("geometry", "geom", "fid", "weighting", "budget")  # which the map layers add


def read_by_rules(rules: Sequence[CheckedRule]) -> list[str]:
    return [name for rule in rules for name in rule.columns_read]


def give_lengths(reaches: Sheet, rules: Sequence[CheckedRule], metres: Floats, unit: str) -> None:
    """A rule may use `length` even if it is only measured on the lines."""
    if "length" not in reaches.cells and "length" in map(fold, read_by_rules(rules)):
        reaches.cells["length"] = metres / units.metres(units.length_unit(unit))


def early_rules(rules: Sequence[CheckedRule], settings: Rivers) -> Sequence[CheckedRule]:
    """Those up to the last that drops reaches or fills a column of `main_path`. They run before the
    network is built."""
    of_path = set(map(fold, settings.main_path or {}))
    early = (n for n, rule in enumerate(rules, 1) if rule.drop or of_path & {*map(fold, rule.set)})
    return rules[: max(early, default=0)]


def apply_early_rules(reaches: Sheet, rules: Sequence[CheckedRule], settings: Rivers) -> Bools:
    """Gives the dropped reaches."""
    used, everywhere = _used(reaches, rules, settings), np.ones(len(reaches), dtype=bool)
    return ~_apply(reaches, early_rules(rules, settings), used, everywhere)


def apply_reach_rules(
    reaches: Sheet, rules: Sequence[CheckedRule], settings: Rivers, counted: Bools
) -> None:
    """Those after the early rules. Only the `counted` reaches, which lead to an outlet, need
    values."""
    later = rules[len(early_rules(rules, settings)) :]
    _apply(reaches, later, _used(reaches, rules, settings), counted)


def filled_by_rules(reaches: Sheet, rules: Sequence[CheckedRule], at: Ints) -> dict[str, Any]:
    """For the river's pieces, whose reaches are `at`."""
    filled = filter(None, (reaches.find(name) for rule in rules for name in rule.set))
    shown = (column for column in filled if not _is_modelled(reaches, column))
    return {_FILLED + column: reaches.cells[column].array.take(at) for column in shown}


def with_filled_columns(segments: pd.DataFrame, pieces: pd.DataFrame) -> pd.DataFrame:
    """Adds those of `filled_by_rules`, from the piece of each segment."""
    for column in (column for column in pieces if column.startswith(_FILLED)):
        name = column.removeprefix(_FILLED)
        taken = [*segments, *_OF_MAPS, *([name] if fold(name).startswith("access_") else [])]
        segments[columns.unclaimed(name, taken)] = pieces[column]
    return segments


def _is_modelled(reaches: Sheet, column: str) -> bool:
    return reaches.is_ours(column) and columns.split(column)[0] in _MODELLED


def _used(reaches: Sheet, rules: Sequence[CheckedRule], settings: Rivers) -> set[str]:
    read = [*settings.habitat_columns, *(settings.main_path or {}), *read_by_rules(rules)]
    if settings.habitat == "area":
        read.append("width")
    return {fold(reaches.find(name) or name) for name in read}


def _apply(reaches: Sheet, rules: Sequence[CheckedRule], used: set[str], among: Bools) -> Bools:
    """Gives the reaches of `among` that no rule drops."""
    for rule in rules:
        check_endings(reaches, rule)
        met = meeting(reaches, rule.when, rule.name, among)
        if not met.any():
            problem = f"No reach meets the conditions of {rule.name}."
            reaches.change_log.warnings.append(Finding(problem))
        if rule.drop:
            ids = reaches.cells["reach_id"].array[met]
            reaches.record(met, "reach_id", ids, None, f"dropped by {rule.name}")
            among = among & ~met
        for name, filling in rule.set.items():
            _warn_if_unused(reaches, name, used, rule)
            set_column(reaches, met, name, filling, rule)
    return among


def _warn_if_unused(reaches: Sheet, name: str, used: set[str], rule: CheckedRule) -> None:
    """A calculated column may be meant only for the results, unless its name looks like a slip."""
    column = reaches.find(name) or name
    if fold(column) in used or _is_modelled(reaches, column):
        return
    hint = suggestion(name, [*used, *_MODELLED])
    if hint or fold(column) == "width" or not isinstance(rule.set[name], Formula | Curve):
        problem = f"{rule.name} changes no habitat: nothing uses '{name}'."
        mend = f"{hint}Name it in a curve or a limit, or measure by area."
        reaches.change_log.warnings.append(Finding(problem, mend))
