"""Ordered rules. They fill only what is blank, so the first that applies to a cell wins."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from fpbrp import columns
from fpbrp.errors import Finding, suggestion
from fpbrp.inventory.clean import OWN_PROJECT
from fpbrp.inventory.conditions import measure, meeting, named_column
from fpbrp.inventory.sheet import Sheet
from fpbrp.problem import Bools, Floats


def apply_rules(
    barriers: Sheet, projects: Sheet | None, rules: Sequence[dict[str, Any]]
) -> list[pd.DataFrame]:
    """Fill the barriers, and give the projects that the rules add."""
    added: list[pd.DataFrame] = []
    for rule in rules:
        name = rule["name"]
        for column in (c for c in [*rule["set"], *rule["project"]] if columns.split(c)[1]):
            if not barriers.is_ours(column):
                mend = f"{suggestion(columns.split(column)[1], barriers.endings)}Name a target."
                barriers.ledger.errors.append(Finding(f"{name} fills '{column}'.", mend))
        met = meeting(barriers, rule["when"], name)
        if not met.any():
            barriers.ledger.warnings.append(Finding(f"No barrier meets the conditions of {name}."))
        for column, filling in rule["set"].items():
            _fill(barriers, met, column, filling, name)
        if rule["project"] and "barrier_id" in barriers.cells:
            listed = [*added, *([projects.cells] if projects else [])]
            added.append(_project(barriers, met, rule["project"], listed, name))
    return added


def _fill(barriers: Sheet, met: Bools, column: str, filling: Any, name: str) -> None:
    where = met & barriers.fillable(column)
    if column in columns.PER_TARGET:  # of no use where each target has a value of its own
        where &= ~np.all([barriers.given(f"{column}_{e}") for e in barriers.endings], axis=0)
    if column not in barriers.cells:
        dtype = "float64" if columns.holds_numbers(column) else "str"
        barriers.cells[column] = pd.Series(index=barriers.cells.index, dtype=dtype)
    barriers.supplied.add(column)
    if columns.holds_numbers(column):
        values = _amounts(barriers, where, filling, name)
        where &= ~np.isnan(values)
        filling = values[where]
    barriers.change(where, column, filling, f"filled by {name}")


def _project(
    barriers: Sheet, met: Bools, project: dict[str, Any], listed: list[pd.DataFrame], name: str
) -> pd.DataFrame:
    project_id, ids = project["project_id"], barriers.cells["barrier_id"]
    where = met & ~(barriers.given("cost") & (project_id == OWN_PROJECT))
    for table in (table for table in listed if {"barrier_id", "project_id"} <= set(table)):
        where &= ~ids.isin(table["barrier_id"][table["project_id"] == project_id]).to_numpy()
    values = {
        c: _amounts(barriers, where, v, name) for c, v in project.items() if c != "project_id"
    }
    where &= ~np.isnan(values["cost"])
    for column, own in values.items():
        barriers.record(where, column, None, own[where], f"project '{project_id}' added by {name}")
    rows = barriers.with_origin().loc[where, ["barrier_id", columns.FILE, columns.ROW]]
    return rows.assign(project_id=project_id, **{c: own[where] for c, own in values.items()})


def _amounts(barriers: Sheet, where: Bools, filling: Any, name: str) -> Floats:
    if not isinstance(filling, dict):
        return np.full(len(barriers), float(filling))
    if (column := named_column(barriers, filling["per"], name)) is None:
        return np.full(len(barriers), np.nan)
    quantity = measure(barriers, column)
    barriers.warn(
        where & np.isnan(quantity), column, f"There is no number, so {name} fills nothing,"
    )
    mend = "Correct it. If it marks a blank, list it under 'missing'."
    barriers.error(where & (quantity < 0), column, f"{name} needs a number of 0 or more.", mend)
    return np.asarray(filling.get("plus", 0) + filling["rate"] * np.maximum(quantity, 0))
