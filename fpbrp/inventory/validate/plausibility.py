"""Warnings: input that is allowed, but that the planner should know was taken at its word."""

import numpy as np
import pandas as pd

from fpbrp.config import columns
from fpbrp.config.columns import NATURAL_TYPES
from fpbrp.inventory.clean import both_directions, by_target
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.validate.links import rows_of
from fpbrp.model import tolerance
from fpbrp.util.errors import Finding, count

CULVERT = r"(?i)culvert|crossing"


def warn_of_missing_costs(barriers: Sheet, offered: pd.DataFrame) -> None:
    cells = barriers.cells
    bare = rows_of(cells["barrier_id"], offered["barrier_id"]) < 0
    bare &= ~barriers.corrected["funded"]
    if "type" in cells:
        bare &= ~cells["type"].str.contains(NATURAL_TYPES).to_numpy(dtype=bool)
    mend = "That is right for a natural barrier; give any other a cost."
    barriers.warn(bare, "cost", "There is no cost, and so no project,", mend)


def warn_of_defaults(sheet: Sheet) -> None:
    """Count the blanks read as 1, in files that give the quantity for other rows or targets."""
    for base in ("quality", "downstream_passability", "post_passability"):
        names = [f"{base}_{ending}" for ending in sheet.endings]
        in_use = np.any([sheet.has(name) for name in (base, *names)], axis=0)
        if base in columns.POST:
            in_use &= sheet.given("cost")
        for name in names if any(name in sheet.cells for name in names) else [base]:
            if base == "quality" and name not in sheet.cells:
                continue  # a target with no quality column at all is plainly meant to have none
            assumed = in_use & ~sheet.given(base) & ~sheet.given(name)
            sheet.warn(assumed, name, "1 is assumed")
            sheet.record(assumed, name, None, "1", "the default")


def warn_of_downstream_default(
    barriers: Sheet, offered: pd.DataFrame, targets: tuple[str, ...]
) -> None:
    """A fish ladder does nothing for turbines, but a blank says that all fish get down after it."""
    column = "post_downstream_passability"
    at = rows_of(offered["barrier_id"], barriers.cells["barrier_id"])
    today = by_target(barriers.cells, "downstream_passability", targets, 1.0)[at]
    blank = np.isnan(by_target(offered, column, targets, np.nan))
    raised = offered[np.any(blank & (today < 1), axis=1) & (at >= 0)]
    for file, own in raised.groupby(columns.FILE, sort=False):
        rows = sorted(set(own[columns.ROW]))
        first = ", ".join(map(str, rows[:3])) + (", ..." if len(rows) > 3 else "")
        problem = (
            f"1 is assumed in {count(len(rows), 'row')} ({first}), so the project also makes the"
            " barrier fully passable downstream."
        )
        mend = "If it does nothing for fish going down, give today's downstream passability."
        barriers.change_log.warnings.append(warning := Finding(problem, mend, file, None, column))
        doubted = barriers.cells["barrier_id"].isin(own["barrier_id"]).to_numpy()
        barriers.doubt(warning, doubted, column, "Its project is taken to let all fish down")
    if len(raised):
        change = {"file": raised[columns.FILE], "row": raised[columns.ROW], "column": column}
        change |= {"barrier_id": raised["barrier_id"], "before": None, "after": "1"}
        barriers.change_log.changes.append(
            pd.DataFrame(change | {"how": "the default", "reason": None})
        )


def warn_of_odd_projects(sheet: Sheet, barriers: Sheet, targets: tuple[str, ...]) -> None:
    if "cost" not in sheet.cells:
        return
    free = sheet.cells["cost"] == 0
    sheet.warn(free, "cost", "The project is free", "If the cost is unknown, leave it blank.")
    at = rows_of(sheet.cells["barrier_id"], barriers.cells["barrier_id"])
    before = both_directions(barriers.cells, targets)[at]
    after = tolerance.snapped(both_directions(sheet.cells, targets, "post_"), before)
    lowers = np.any(after < before, axis=1)
    sheet.warn(
        lowers & sheet.given("cost"),
        "post_passability",
        "The project lowers passability for some target",
        "If that is not meant, give the passability after the project, not the increase.",
    )
