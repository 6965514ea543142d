"""The study area. Barriers outside it stay in the network, so a dam below it still counts."""

from dataclasses import dataclass

import numpy as np

from fpbrp.config import columns
from fpbrp.config.inventory_settings import Scope
from fpbrp.inventory.clean import AS_IGNORED, AS_IGNORED_ABOVE
from fpbrp.inventory.prepare.conditions import meeting
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.validate import links
from fpbrp.model import topology
from fpbrp.model.problem import Bools
from fpbrp.util.errors import Finding


@dataclass(frozen=True, eq=False)
class Roles:
    """For each barrier."""

    habitat_counts: Bools
    may_get_project: Bools
    passability_counts: Bools


def apply_scope(barriers: Sheet, scope: Scope) -> Roles:
    if scope.where is None:
        return Roles(*np.ones((3, len(barriers)), dtype=bool))
    inside = meeting(barriers, scope.where, "the scope")
    for name, wanted in scope.where.items():
        for word in wanted if isinstance(wanted, list) and barriers.find(name) else []:
            if not meeting(barriers, {name: word}, "the scope").any():
                finding = Finding(f"No barrier has {word!r} for '{name}'.", "Correct the scope.")
                barriers.change_log.errors.append(finding)
    if not inside.any():
        barriers.change_log.errors.append(Finding("No barrier is in the scope.", "Correct it."))

    downstream = links.rows_of(barriers.cells["downstream_id"], barriers.cells["barrier_id"])
    below = ~inside & (topology.sum_upstream(downstream, inside.astype(np.float64)) > 0)
    above = ~inside & (topology.path_sums(downstream, inside.astype(np.float64)) > 0)
    above &= scope.above != "uncounted"
    only_above = above & ~below  # `below` rules a barrier that is both
    for rows, what in (
        (below, f"Barriers below the study area are {scope.below}"),
        (only_above, f"Barriers above the study area are {scope.above}, and their habitat counts,"),
        (~inside & ~below & ~above, "Barriers outside the study area are left aside"),
    ):
        barriers.warn(rows, "", what, is_doubt=False)
    for column in filter(barriers.is_ours, list(barriers.cells)):
        if columns.split(column)[0] in ("passability", "downstream_passability"):
            barriers.change(below & (scope.below == "ignored"), column, 1.0, AS_IGNORED)
            barriers.change(only_above & (scope.above == "ignored"), column, 1.0, AS_IGNORED_ABOVE)
    adjustable = inside | (below & (scope.below == "adjustable"))
    fixed = (below & (scope.below == "fixed")) | (only_above & (scope.above == "fixed"))
    return Roles(inside | above, adjustable, adjustable | fixed)
