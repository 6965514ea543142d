"""Rules that fill the reaches' blanks, such as a missing width, or drop reaches."""

from collections.abc import Sequence

import numpy as np

from fpbrp.config import columns
from fpbrp.config.river_settings import Rivers
from fpbrp.config.study import CheckedRule
from fpbrp.inventory.prepare.conditions import measured_by_rules as measured_by_rules
from fpbrp.inventory.prepare.conditions import meeting
from fpbrp.inventory.prepare.rules import check_endings, set_column
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.model.problem import Bools
from fpbrp.util.errors import Finding, suggestion
from fpbrp.util.text import fold


def read_by_rules(rules: Sequence[CheckedRule]) -> list[str]:
    return [name for rule in rules for name in rule.columns_read]


def early_rules(rules: Sequence[CheckedRule]) -> Sequence[CheckedRule]:
    """Those up to the last that drops, which run before the network is built."""
    return rules[: max((n for n, rule in enumerate(rules, 1) if rule.drop), default=0)]


def apply_early_rules(reaches: Sheet, rules: Sequence[CheckedRule], settings: Rivers) -> Bools:
    """Gives the dropped reaches."""
    everywhere = np.ones(len(reaches), dtype=bool)
    return ~_apply(reaches, early_rules(rules), _used(reaches, rules, settings), everywhere)


def apply_reach_rules(
    reaches: Sheet, rules: Sequence[CheckedRule], settings: Rivers, counted: Bools
) -> None:
    """Those after the early rules. Only the `counted` reaches, which lead to an outlet, need
    values."""
    _apply(reaches, rules[len(early_rules(rules)) :], _used(reaches, rules, settings), counted)


def _used(reaches: Sheet, rules: Sequence[CheckedRule], settings: Rivers) -> set[str]:
    read = [*settings.habitat_columns, *read_by_rules(rules)]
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
            column = reaches.find(name) or name
            if fold(column) not in used and columns.split(column)[0] not in ("habitat", "quality"):
                problem = f"{rule.name} changes no habitat: nothing uses '{name}'."
                mend = f"{suggestion(name, used)}Name it in a curve or a limit, or measure by area."
                reaches.change_log.warnings.append(Finding(problem, mend))
            set_column(reaches, met, name, filling, rule)
    return among
