"""The config's rules, on barriers and on reaches, with their values typed and checked."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import pairwise

from fpbrp.config import columns
from fpbrp.config.budgets import parse_budget
from fpbrp.config.formula import Formula, parse_formula
from fpbrp.config.inventory_settings import InventorySettings
from fpbrp.config.river_settings import Rivers
from fpbrp.config.rule_models import Calculation, Curve, Fillings, FromColumn, ReachRule, Rule
from fpbrp.config.study import CheckedRule, Filling, Rate
from fpbrp.util.errors import Finding, InputError, suggestion
from fpbrp.util.numerals import read_numeral
from fpbrp.util.text import fold

Fault = tuple[str, str]  # the problem, after "In rule 1, ", and its remedy

SETTABLE = (*columns.PER_TARGET, "cost", "type", "force", "built", "name", "region")
_OF_PROJECTS = ("project_id", "cost", *columns.AFTER_PROJECT)
_FIXED_IN_BARRIERS = {*columns.KNOWN["barriers"], "project_id"} - {*SETTABLE}
# The network is built before the rules run.
_FIXED_IN_REACHES = ("reach_id", "downstream_reach_id", "length", "stream_order")
_TEXT = ("project_id", "type", "force", "built", "name", "region")


def read_rules(
    inventory: InventorySettings, rivers: Rivers
) -> tuple[list[CheckedRule], list[CheckedRule], list[Finding]]:
    """Those on barriers, those on reaches, and what is wrong with them."""
    measured = {"width", *map(fold, rivers.habitat_columns)}
    only_in_reaches = measured - set(columns.KNOWN["barriers"]) if inventory.reaches else set()
    on_barriers: list[CheckedRule] = []
    on_reaches: list[CheckedRule] = []
    findings: list[Finding] = []
    for number, given in enumerate(inventory.rules, 1):
        of_reaches = bool(given.set) and set(map(fold, given.set)) <= only_in_reaches
        of_reaches &= not given.model_fields_set & {"project", "drop"}
        rule = _rule(given, f"rule {number}", of_reaches, findings)
        (on_reaches if of_reaches else on_barriers).append(rule)
    for number, of_river in enumerate(rivers.rules, 1):
        on_reaches.append(_rule(of_river, f"river rule {number}", True, findings))
    on_barriers, on_reaches = _one_type_a_column(on_barriers), _one_type_a_column(on_reaches)
    read = {fold(name) for rule in on_barriers for name in rule.columns_read}
    faults = [(rule, fault) for rule in on_barriers for fault in _faults(rule, read)]
    faults += [(rule, fault) for rule in on_reaches for fault in _reach_faults(rule)]
    findings += (Finding(f"In {rule.name}, {problem}", mend) for rule, (problem, mend) in faults)
    return on_barriers, on_reaches, findings


def _rule(given: ReachRule, name: str, of_reaches: bool, findings: list[Finding]) -> CheckedRule:
    name = name if given.name is None else str(given.name)

    def typed(fillings: Fillings) -> dict[str, Filling]:
        read: dict[str, Filling] = {}
        for written, value in fillings.items():
            is_known = columns.split(written)[0] in columns.ALL_KNOWN
            column = fold(written) if is_known else written.strip()
            try:
                read[column] = _filling(column, value, of_reaches)
            except InputError as error:
                (found,) = error.findings
                findings.append(replace(found, problem=f"In {name}, {found.problem}"))
                read[column] = 0.0
        return read

    project = typed(given.project) if isinstance(given, Rule) else {}
    return CheckedRule(name, given.when, typed(given.set), project, given.override, given.drop)


def _filling(column: str, value: str | float | Calculation, of_reaches: bool) -> Filling:
    if isinstance(value, Calculation):
        return _calculation(column, value)
    if of_reaches:
        return _plain_number(value)
    if columns.holds_numbers(column):
        return _amount(column, value)
    return str(value) if isinstance(value, str) or column in _TEXT else float(value)


def _calculation(column: str, given: Calculation) -> Formula | Curve | Rate:
    keys = given.model_fields_set
    if keys == {"formula"}:
        try:
            return parse_formula(str(given.formula))
        except InputError as error:
            (found,) = error.findings
            problem = f"the formula for '{column}' {found.problem}"
            raise InputError([replace(found, problem=problem)]) from None
    if given.curve and keys == {"curve"}:
        return given.curve
    if given.per is None or given.rate is None or keys & {"formula", "curve"}:
        problem = f"'{column}' has {' and '.join(map(repr, sorted(keys))) or 'nothing'}."
        raise InputError([Finding(problem, "Give 'formula', or 'curve', or 'per' with 'rate'.")])
    rate, plus = (
        part if isinstance(part, FromColumn) else _amount(column, part)
        for part in (given.rate, given.plus or 0)
    )
    return Rate(given.per, rate, plus)


def _plain_number(value: str | float) -> str | float:
    """Any of the user's own columns may hold numbers, so the value tells."""
    numeral = read_numeral(value) if isinstance(value, str) else None
    if numeral and not (numeral.scaled or numeral.currency or numeral.ambiguous):
        return min(numeral.values.values())
    return value if isinstance(value, str) else float(value)


def _amount(column: str, value: str | float) -> str | float:
    """A number, if the value is one; otherwise text."""
    if column != "cost" and re.search(r"\d ?m$", str(value)):  # metres, and not millions
        return str(value)
    numeral = read_numeral(str(value))
    if numeral and numeral.percent and column != "cost":
        return min(numeral.values.values())
    try:
        return parse_budget(value, signed=columns.split(column)[0] == columns.ADDED)
    except InputError:
        return str(value)


def _one_type_a_column(rules: Sequence[CheckedRule]) -> list[CheckedRule]:
    """A column of the user's own holds numbers if a rule calculates it or with it. Otherwise it
    holds text if any rule gives it text."""
    fillings = [(fold(column), value) for rule in rules for column, value in rule.set.items()]
    numbers = {fold(name) for rule in rules for name in rule.columns_measured}
    numbers |= {column for column, value in fillings if not isinstance(value, str | float)}
    texts = {column for column, value in fillings if isinstance(value, str) and value} - numbers

    def typed(column: str, value: Filling) -> Filling:
        if columns.split(column)[0] in columns.ALL_KNOWN:
            return value
        if isinstance(value, str) and fold(column) in numbers:
            return _amount(column, value) if value[:1] != "-" else _plain_number(value)
        return f"{value:.15g}" if isinstance(value, float) and fold(column) in texts else value

    return [replace(rule, set={c: typed(c, v) for c, v in rule.set.items()}) for rule in rules]


def _action_faults(rule: CheckedRule, actions: str) -> Iterator[Fault]:
    if rule.drop and (rule.set or rule.project):
        yield "rows are both dropped and filled.", "Make it two rules."
    elif rule.drop and not rule.when:
        yield "every row is dropped.", "Say which under 'when'."
    elif not (rule.set or rule.project or rule.drop):
        yield "nothing is filled.", f"Give it {actions} or 'drop: true'."
    for column in rule.set:
        if not (column[:1].isprintable() and fold(column)[:1].strip("_")):
            yield f"'{column}' cannot be filled.", "Start the name with a letter."


def _reach_faults(rule: CheckedRule) -> Iterator[Fault]:
    yield from _action_faults(rule, "'set'")
    for column, value in rule.set.items():
        if column in _FIXED_IN_REACHES:
            yield f"'{column}' cannot be filled.", "Give it in a table under 'reach_attributes'."
        elif not (value == "" and rule.override):
            yield from _value_faults(column, value)


def _faults(rule: CheckedRule, read: set[str]) -> Iterator[Fault]:
    """`read` are the columns that any rule reads."""
    yield from _action_faults(rule, "'set', 'project'")
    if rule.project and not {"project_id", "cost"} <= set(rule.project):
        yield "the project is not whole.", "Give it a project_id and a cost."
    for column, value in rule.set.items():
        if column in _FIXED_IN_BARRIERS:
            yield f"'{column}' cannot be filled.", "Give it in a correction or a joined table."
        elif fold(column) not in read and (meant := _misspelt(column)):
            remedy = (
                f"Did you mean '{meant}'? If it is a new column, give it a name less like that."
            )
            yield f"'{column}' is not one of fpbrp's columns.", remedy
        elif not (value == "" and rule.override):  # which clears the cells
            yield from _value_faults(column, value)
    for column, value in rule.project.items():
        if columns.split(column)[0] in _OF_PROJECTS:
            yield from _value_faults(column, value)
        else:
            known = f"Under 'project' go {', '.join(_OF_PROJECTS)}."
            yield f"'{column}' cannot be filled.", suggestion(column, _OF_PROJECTS) + known


def _misspelt(column: str) -> str | None:
    """The column of fpbrp's that this is, but for swapped letters or one slip in a long name."""
    name = fold(column)
    if columns.split(name)[0] in columns.ALL_KNOWN:
        return None
    stems = (name, name.rpartition("_")[0])  # with and without a target's ending
    for known in (*columns.PER_TARGET, "cost"):
        alike = (SequenceMatcher(None, stem, known).ratio() for stem in stems if stem != known)
        if sorted(name) == sorted(known) or max(alike) > 0.92:
            return known
    return None


def _value_faults(column: str, value: Filling) -> Iterator[Fault]:
    if column in _TEXT and not isinstance(value, str | float):
        yield f"'{column}' is calculated, but holds text.", "Give it a word."
    if isinstance(value, Curve) and any(a[0] >= b[0] for a, b in pairwise(value.points)):
        remedy = "Give points [value, result], each with a higher value than the one before."
        yield f"the curve for '{column}' is {value.points}.", remedy
    if isinstance(value, Rate):
        for part in (value.rate, value.plus):
            if isinstance(part, str):
                yield (
                    f"'{column}' has '{part}' for a rate or a plus.",
                    "Give a number of 0 or more.",
                )
    elif isinstance(value, str | float) and columns.holds_numbers(column):
        least, most, wanted = columns.number_range(column)
        if isinstance(value, str) or not least <= value <= most:
            yield f"'{column}' is {value}.", f"Give {wanted}."
