"""Ordered rules. Unless it overrides, a rule fills only blanks, so the first that applies wins."""

from collections.abc import Sequence
from difflib import get_close_matches

import numpy as np
import pandas as pd

from fpbrp.config import columns
from fpbrp.config.rule_settings import SETTABLE
from fpbrp.config.study import CheckedRule, Filling, Rate
from fpbrp.inventory.clean import OWN_PROJECT
from fpbrp.inventory.prepare.calculations import calculate, check_range
from fpbrp.inventory.prepare.conditions import meeting
from fpbrp.inventory.prepare.dropping import Drops
from fpbrp.inventory.prepare.sheet import MEASURE, Sheet
from fpbrp.inventory.prepare.targets import names_target
from fpbrp.model.problem import Bools
from fpbrp.util.errors import Finding, suggestion
from fpbrp.util.text import fold


def apply_rules(
    barriers: Sheet,
    projects: Sheet | None,
    rules: Sequence[CheckedRule],
    drops: Drops,
    added: list[pd.DataFrame],
) -> None:
    """Fill the barriers, and put the rows to drop in `drops` and the new projects in `added`."""
    read = {fold(name) for rule in rules for name in rule.columns_read}
    for rule in rules:
        name = rule.name
        check_endings(barriers, rule)
        met = meeting(barriers, rule.when, name, ~drops.rows)
        if not met.any():
            barriers.change_log.warnings.append(
                Finding(f"No barrier meets the conditions of {name}.")
            )
        if rule.drop:
            drops.add(barriers, met, name)
        for column, filling in rule.set.items():
            if _may_be_set(barriers, column, rule, read):
                set_column(barriers, met, column, filling, rule)
        if rule.project and "barrier_id" in barriers.cells:
            listed = [*added, *([projects.cells] if projects else [])]
            added.append(_project(barriers, met, rule, listed))


def _may_be_set(barriers: Sheet, name: str, rule: CheckedRule, read: set[str]) -> bool:
    """`read` are the columns that the rules read."""
    column, log = barriers.find(name), barriers.change_log
    if column and barriers.is_ours(column) and column != name:
        problem = f"{rule.name} fills '{name}', which is your name for '{column}'."
        log.errors.append(Finding(problem, f"Under 'set', call it '{column}'."))
        return False
    is_unused = not (column or barriers.is_ours(name) or fold(name) in read)
    if is_unused and (close := get_close_matches(fold(name), SETTABLE, n=1, cutoff=0.8)):
        problem = f"{rule.name} makes a new column '{name}', which the model does not use."
        log.warnings.append(Finding(problem, f"Did you mean '{close[0]}'?"))
    return True


def check_endings(sheet: Sheet, rule: CheckedRule) -> None:
    of_projects = (column for column in rule.project if columns.split(column)[1])
    for column in (*filter(names_target, rule.set), *of_projects):
        if not sheet.is_ours(column):
            mend = f"{suggestion(columns.split(column)[1], sheet.endings)}Name a target."
            sheet.change_log.errors.append(Finding(f"{rule.name} fills '{column}'.", mend))


def set_column(sheet: Sheet, met: Bools, written: str, filling: Filling, rule: CheckedRule) -> None:
    name, column = rule.name, sheet.find(written) or written
    if MEASURE + column in sheet.cells:  # so that one column holds the old and the new numbers
        sheet.cells[column] = sheet.cells.pop(MEASURE + column)
    holds_numbers = column in sheet.cells and sheet.cells[column].dtype.kind == "f"
    numeric = not isinstance(filling, str) or (filling == "" and holds_numbers)
    if numeric != holds_numbers and (holds_numbers or sheet.given(column).any()):
        problem = f"In {name}, '{written}' is {filling if holds_numbers else 'a number'}."
        mend = "Give a plain number." if holds_numbers else "An earlier rule has given it text."
        sheet.change_log.errors.append(Finding(problem, mend))
        return
    if column not in sheet.cells or numeric != holds_numbers:
        is_float = numeric or columns.holds_numbers(column)
        sheet.cells[column] = pd.Series(index=sheet.cells.index, dtype=float if is_float else "str")
    own = (
        [f"{column}_{e}" for e in sheet.endings]
        if column in (*columns.PER_TARGET, *columns.UNRECORDED)
        else []
    )
    sheet.supplied.add(column)
    if rule.override:
        # A target's own value would hide the new one.
        places = {c: met & sheet.given(c) & ~sheet.corrected[c] for c in own if c in sheet.cells}
        places = {column: met & ~sheet.corrected[column]} | places
        sheet.warn(met & sheet.corrected[column], column, f"A correction holds against {name}")
    else:
        places = {column: met & (sheet.fillable(column) | _outranked(sheet, column, rule))}
        if own:  # of no use where each target has a value of its own
            places[column] &= ~np.all([sheet.given(c) for c in own], axis=0)
    wanted = np.any(list(places.values()), axis=0)
    if filling == "":
        values = pd.Series(index=sheet.cells.index, dtype=sheet.cells[column].dtype)
    elif numeric:
        values = pd.Series(calculate(sheet, wanted, column, filling, name))
    else:
        values = pd.Series(filling, index=sheet.cells.index, dtype="str")
    unknown = values.isna().to_numpy() & (filling != "")
    # A rate with no number fills nothing, but the blank of a formula or a curve is its result.
    usable = ~unknown if isinstance(filling, Rate) else np.ones(len(sheet), dtype=bool)
    changed = [_write(sheet, where & usable, c, values, name) for c, where in places.items()]
    for place, where in places.items() if numeric else ():
        # So that a later rule that overrides the cell takes the error back.
        sheet.faulty[place] |= check_range(sheet, where, place, values.to_numpy(float), name)
    if met.any() and not any(changed) and not (wanted & unknown).any():
        held = "the same value" if rule.override else "a value"
        problem = f"{name} changes nothing in '{column}': each row that it meets has {held}."
        mend = "" if rule.override else "To replace values, add 'override: true' to it."
        sheet.change_log.warnings.append(Finding(problem, mend))


def _outranked(sheet: Sheet, column: str, rule: CheckedRule) -> Bools:
    """A rule on an agency's words comes before the numbers that a preset gives them."""
    tested = [sheet.find(name) or "" for name in rule.when if column == "passability"]
    return np.asarray(np.any([sheet.stands_in[name] for name in ("", *tested)], axis=0))


def _write(sheet: Sheet, where: Bools, column: str, values: pd.Series, name: str) -> bool:
    """Whether any cell has changed."""
    before, given, faulty = sheet.cells[column], sheet.given(column), sheet.faulty[column]
    same = ((before == values) | (before.isna() & values.isna())).to_numpy() & ~faulty
    sheet.forgive(where & faulty, only=column)
    for own, how in ((where & ~same & ~given, "filled"), (where & ~same & given, "replaced")):
        sheet.change(own, column, values.array[own], f"{how} by {name}")
    for marks in sheet.stands_in.values() if column == "passability" else ():
        marks &= ~where
    return bool((where & ~same).any())


def _project(
    barriers: Sheet, met: Bools, rule: CheckedRule, listed: list[pd.DataFrame]
) -> pd.DataFrame:
    project, name = rule.project, rule.name
    project_id, ids = project["project_id"], barriers.cells["barrier_id"]
    taken = barriers.given("cost") & (project_id == OWN_PROJECT)
    for table in (table for table in listed if {"barrier_id", "project_id"} <= set(table)):
        taken |= ids.isin(table["barrier_id"][table["project_id"] == project_id]).to_numpy()
    where = met & (~taken | rule.override)
    if met.any() and not where.any():
        problem = (
            f"{name} changes nothing: each barrier that it meets has a project '{project_id}'."
        )
        barriers.change_log.warnings.append(
            Finding(problem, "To replace it, add 'override: true'.")
        )
    values = {
        column: calculate(barriers, where, column, filling, name)
        for column, filling in project.items()
        if column != "project_id"
    }
    # A blank passability would be read as 1, which is not what the rule says.
    where &= ~np.isnan(list(values.values())).any(axis=0)
    for column, figures in values.items():
        check_range(barriers, where, column, figures, name)
    for own, how in ((where & ~taken, "added"), (where & taken, "replaced")):
        for column, figures in values.items():
            barriers.record(
                own, column, None, figures[own], f"project '{project_id}' {how} by {name}"
            )
    rows = barriers.with_origin().loc[where, ["barrier_id", columns.FILE, columns.ROW]]
    return rows.assign(project_id=project_id, **{c: own[where] for c, own in values.items()})
