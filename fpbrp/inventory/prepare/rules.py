"""Ordered rules. Unless it overrides, a rule fills only blanks, so the first that applies wins."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fpbrp.config import columns
from fpbrp.config.rule_models import Formula, FromColumn
from fpbrp.config.study import CheckedRule, Filling
from fpbrp.inventory.clean import OWN_PROJECT
from fpbrp.inventory.prepare.conditions import measure, meeting, named_column
from fpbrp.inventory.prepare.dropping import Drops
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.model.problem import Bools, Floats
from fpbrp.util.errors import Finding, suggestion


def apply_rules(
    barriers: Sheet,
    projects: Sheet | None,
    rules: Sequence[CheckedRule],
    drops: Drops,
    added: list[pd.DataFrame],
) -> None:
    """Fill the barriers, and put the rows to drop in `drops` and the new projects in `added`."""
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
            set_column(barriers, met, column, filling, rule)
        if rule.project and "barrier_id" in barriers.cells:
            listed = [*added, *([projects.cells] if projects else [])]
            added.append(_project(barriers, met, rule, listed))


def check_endings(sheet: Sheet, rule: CheckedRule) -> None:
    for column in (c for c in [*rule.set, *rule.project] if columns.split(c)[1]):
        if not sheet.is_ours(column):
            mend = f"{suggestion(columns.split(column)[1], sheet.endings)}Name a target."
            sheet.change_log.errors.append(Finding(f"{rule.name} fills '{column}'.", mend))


def set_column(sheet: Sheet, met: Bools, column: str, filling: Filling, rule: CheckedRule) -> None:
    name = rule.name
    own = [f"{column}_{e}" for e in sheet.endings] if column in columns.PER_TARGET else []
    numeric = not isinstance(filling, str) or columns.holds_numbers(column)
    if column not in sheet.cells:
        sheet.cells[column] = pd.Series(
            index=sheet.cells.index, dtype="float64" if numeric else "str"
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
        values = pd.Series(_amounts(sheet, wanted, filling, name))
    else:
        values = pd.Series(filling, index=sheet.cells.index, dtype="str")
    usable = values.notna().to_numpy() | (filling == "")
    changed = [_write(sheet, where & usable, c, values, name) for c, where in places.items()]
    if met.any() and not any(changed) and not (wanted & ~usable).any():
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
        c: _amounts(barriers, where, v, name) for c, v in project.items() if c != "project_id"
    }
    where &= ~np.isnan(values["cost"])
    for own, how in ((where & ~taken, "added"), (where & taken, "replaced")):
        for column, figures in values.items():
            barriers.record(
                own, column, None, figures[own], f"project '{project_id}' {how} by {name}"
            )
    rows = barriers.with_origin().loc[where, ["barrier_id", columns.FILE, columns.ROW]]
    return rows.assign(project_id=project_id, **{c: own[where] for c, own in values.items()})


def _amounts(sheet: Sheet, where: Bools, filling: Filling | FromColumn, name: str) -> Floats:
    if isinstance(filling, Formula):
        parts = (FromColumn(column=filling.per), filling.rate, filling.plus or 0)
        quantity, rate, plus = (_amounts(sheet, where, part, name) for part in parts)
        return plus + rate * quantity
    if not isinstance(filling, FromColumn):
        return np.full(len(sheet), float(filling))
    if (column := named_column(sheet, filling.column, name)) is None:
        return np.full(len(sheet), np.nan)
    figures = measure(sheet, column)
    sheet.warn(where & np.isnan(figures), column, f"There is no number, so {name} fills nothing,")
    mend = "Correct it. If it marks a blank, list it under 'missing'."
    sheet.error(where & (figures < 0), column, f"{name} needs a number of 0 or more.", mend)
    return np.asarray(np.maximum(figures, 0))
