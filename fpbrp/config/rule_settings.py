"""The config's rules, on barriers and on reaches, with their values typed and checked."""

import re
from collections.abc import Iterator

from fpbrp.config import columns
from fpbrp.config.budgets import parse_budget
from fpbrp.config.inventory_settings import InventorySettings
from fpbrp.config.river_settings import Rivers
from fpbrp.config.rule_models import Fillings, Formula, ReachRule, Rule
from fpbrp.config.study import CheckedRule, Filling
from fpbrp.util.errors import Finding, InputError, suggestion
from fpbrp.util.numerals import read_numeral
from fpbrp.util.text import fold

_SETTABLE = {
    "set": (*columns.PER_TARGET, "cost", "type", "force"),
    "project": ("project_id", "cost", *columns.POST),
}
# The network is built before the rules run.
_FIXED_IN_REACHES = ("reach_id", "downstream_reach_id", "length", "stream_order")


def read_rules(
    inventory: InventorySettings, rivers: Rivers
) -> tuple[list[CheckedRule], list[CheckedRule], list[Finding]]:
    """Those on barriers, those on reaches, and what is wrong with them."""
    measured = {"width", *map(fold, rivers.habitat_columns)}
    only_in_reaches = measured - set(columns.KNOWN["barriers"]) if inventory.reaches else set()
    on_barriers: list[CheckedRule] = []
    on_reaches: list[CheckedRule] = []
    for number, given in enumerate(inventory.rules, 1):
        of_reaches = bool(given.set) and set(map(fold, given.set)) <= only_in_reaches
        of_reaches &= not given.model_fields_set & {"project", "drop"}
        rule = _rule(given, f"rule {number}", of_reaches)
        (on_reaches if of_reaches else on_barriers).append(rule)
    on_reaches += (_rule(r, f"river rule {n}", True) for n, r in enumerate(rivers.rules, 1))
    findings = [
        Finding(f"In {rule.name}, {problem}", mend)
        for rules, faults in ((on_barriers, _faults), (on_reaches, _reach_faults))
        for rule in rules
        for problem, mend in faults(rule)
    ]
    return on_barriers, on_reaches, findings


def _rule(given: ReachRule, name: str, of_reaches: bool) -> CheckedRule:
    def typed(fillings: Fillings) -> dict[str, Filling]:
        read = _plain_number if of_reaches else _typed
        return {fold(column): read(fold(column), value) for column, value in fillings.items()}

    name = name if given.name is None else str(given.name)
    project = typed(given.project) if isinstance(given, Rule) else {}
    return CheckedRule(name, given.when, typed(given.set), project, given.override, given.drop)


def _plain_number(column: str, value: Filling) -> Filling:
    """Any column of the reaches may hold numbers, so the value tells."""
    if isinstance(value, Formula):
        return _typed("width", value)
    numeral = read_numeral(value) if isinstance(value, str) else None
    if numeral and not (numeral.scaled or numeral.currency or numeral.ambiguous):
        return min(numeral.values.values())
    return value if isinstance(value, str) else float(value)


def _action_faults(rule: CheckedRule, actions: str) -> Iterator[tuple[str, str]]:
    if rule.drop and (rule.set or rule.project):
        yield "rows are both dropped and filled.", "Make it two rules."
    elif rule.drop and not rule.when:
        yield "every row is dropped.", "Say which under 'when'."
    elif not (rule.set or rule.project or rule.drop):
        yield "nothing is filled.", f"Give it {actions} or 'drop: true'."


def _reach_faults(rule: CheckedRule) -> Iterator[tuple[str, str]]:
    yield from _action_faults(rule, "'set'")
    for column, value in rule.set.items():
        if column in _FIXED_IN_REACHES:
            yield f"'{column}' cannot be filled.", "Give it in a table under 'reach_attributes'."
        elif columns.holds_numbers(column) or isinstance(value, Formula):
            yield from _number_faults(column, value)


def _figures(formula: Formula) -> dict[str, str | float]:
    """Its parts that are written out, and not taken from a column."""
    parts = {"rate": formula.rate, "plus": formula.plus}
    return {key: part for key, part in parts.items() if isinstance(part, str | int | float)}


def _typed(column: str, value: Filling) -> Filling:
    """A number where the column holds numbers and the value is one; otherwise text."""
    if isinstance(value, Formula):
        return value.model_copy(update={k: _typed(column, v) for k, v in _figures(value).items()})
    in_metres = column != "cost" and re.search(r"\d ?m$", str(value))  # and not in millions
    if not columns.holds_numbers(column) or in_metres:
        return str(value)
    numeral = read_numeral(str(value))
    if numeral and numeral.percent and column != "cost":
        return min(numeral.values.values())
    try:
        return parse_budget(value)
    except InputError:
        return str(value)


def _faults(rule: CheckedRule) -> Iterator[tuple[str, str]]:
    yield from _action_faults(rule, "'set', 'project'")
    if rule.project and not {"project_id", "cost"} <= set(rule.project):
        yield "the project is not whole.", "Give it a project_id and a cost."
    for part, fillings in (("set", rule.set), ("project", rule.project)):
        known = _SETTABLE[part]
        for column, value in fillings.items():
            base = columns.split(column)[0]
            if base not in known:
                mend = f"{suggestion(column, known)}Under '{part}' go {', '.join(known)}."
                mend += " Rules on reaches go under 'rivers.rules'." * (part == "set")
                yield f"'{column}' cannot be filled.", mend
            elif isinstance(value, Formula) and base not in ("cost", "habitat", "quality"):
                yield f"'{column}' is a formula.", "Only cost, habitat and quality take one."
            elif value == "" and rule.override and part == "set":
                continue  # it clears the cells
            elif columns.holds_numbers(column):
                yield from _number_faults(column, value)


def _number_faults(column: str, value: Filling) -> Iterator[tuple[str, str]]:
    numbers = _figures(value).values() if isinstance(value, Formula) else [value]
    most = 1 if columns.split(column)[0].endswith("passability") else 1e18
    if any(isinstance(number, str) or not 0 <= number <= most for number in numbers):
        limit = "from 0 to 1" if most == 1 else "of 0 or more"
        shown = value.model_dump(exclude_none=True) if isinstance(value, Formula) else value
        yield f"'{column}' is {shown}.", f"Give a number {limit}."
