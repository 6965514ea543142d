"""The study area. Barriers outside it stay in the network, so a dam below it still counts."""

import numpy as np

from fpbrp.config import columns
from fpbrp.config.inventory_settings import Scope
from fpbrp.inventory.clean import AS_IGNORED
from fpbrp.inventory.prepare.conditions import meeting
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.validate import links
from fpbrp.model import topology
from fpbrp.model.problem import Bools
from fpbrp.util.errors import Finding


def apply_scope(barriers: Sheet, scope: Scope) -> tuple[Bools, Bools]:
    """The barriers whose habitat counts, and those that may get a project."""
    if scope.where is None:
        return np.ones(len(barriers), dtype=bool), np.ones(len(barriers), dtype=bool)
    inside = meeting(barriers, scope.where, "the scope")
    for name, wanted in scope.where.items():
        for word in wanted if isinstance(wanted, list) and barriers.find(name) else []:
            if not meeting(barriers, {name: word}, "the scope").any():
                finding = Finding(f"No barrier has {word!r} for '{name}'.", "Correct the scope.")
                barriers.change_log.errors.append(finding)
    if not inside.any():
        barriers.change_log.errors.append(Finding("No barrier is in the scope.", "Correct it."))

    downstream = links.rows_of(barriers.cells["downstream_id"], barriers.cells["barrier_id"])
    reached = topology.sum_upstream(downstream, inside.astype(np.float64)) > 0
    below, treatment = reached & ~inside, scope.below
    barriers.warn(below, "", f"Barriers below the study area are {treatment}", is_doubt=False)
    barriers.warn(
        ~inside & ~below, "", "Barriers outside the study area are left aside", is_doubt=False
    )
    if treatment == "ignored":
        for column in filter(barriers.is_ours, list(barriers.cells)):
            if columns.split(column)[0] in ("passability", "downstream_passability"):
                barriers.change(below, column, 1.0, AS_IGNORED)
    return inside, inside | (below & (treatment == "adjustable"))
