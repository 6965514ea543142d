"""Warnings: input that is allowed, but that the planner should know was taken at its word."""

import numpy as np

from fpbrp import columns
from fpbrp.inventory.clean import both_directions
from fpbrp.inventory.links import rows_of
from fpbrp.inventory.sheet import Sheet

_NATURAL = r"(?i)natural|waterfall|\bfalls\b|cascade"


def warn_of_missing_costs(barriers: Sheet, projects: Sheet | None) -> None:
    cells = barriers.cells
    no_cost = ~barriers.given("cost")
    bare = no_cost.copy()
    if projects is not None:
        bare &= ~cells["barrier_id"].isin(projects.cells["barrier_id"]).to_numpy()
    if "type" in cells:
        bare &= ~cells["type"].str.contains(_NATURAL).to_numpy(dtype=bool)
    mend = "That is right for a natural barrier; give any other a cost."
    barriers.warn(bare, "cost", "There is no cost, and so no project,", mend)


def warn_of_defaults(sheet: Sheet) -> None:
    """Count the blanks read as 1, in files that give the quantity for other rows or targets."""
    for base in ("quality", "downstream_passability", *columns.POST):
        names = [f"{base}_{ending}" for ending in sheet.endings]
        in_use = np.any([sheet.has(name) for name in (base, *names)], axis=0)
        if base in columns.POST:
            if base == "post_downstream_passability":
                in_use |= np.any([sheet.has(n.removeprefix("post_")) for n in (base, *names)], 0)
            in_use &= sheet.given("cost")
        for name in names if any(name in sheet.cells for name in names) else [base]:
            if base == "quality" and name not in sheet.cells:
                continue  # a target with no quality column at all is plainly meant to have none
            sheet.warn(in_use & ~sheet.given(base) & ~sheet.given(name), name, "1 is assumed")


def warn_of_odd_projects(sheet: Sheet, barriers: Sheet, targets: tuple[str, ...]) -> None:
    if "cost" not in sheet.cells:
        return
    free = sheet.cells["cost"] == 0
    sheet.warn(free, "cost", "The project is free", "If the cost is unknown, leave it blank.")
    at = rows_of(sheet.cells["barrier_id"], barriers.cells["barrier_id"])
    before = both_directions(barriers.cells, targets)[at]
    lowers = np.any(both_directions(sheet.cells, targets, "post_") < before, axis=1)
    sheet.warn(
        lowers & sheet.given("cost"),
        "post_passability",
        "The project lowers passability for some target",
        "If that is not meant, give the passability after the project, not the increase.",
    )
