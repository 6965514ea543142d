"""`auto` under limits: relax them all, fix by reduced cost, and solve the core that is left. Where
one large project leaves a large duality gap, branch on it first."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice

import numpy as np

from fpbrp.model import evaluation
from fpbrp.model.problem import Bools, Floats, Ints
from fpbrp.model.sparse_task import SparseTask
from fpbrp.solvers import local_search
from fpbrp.solvers.column_generation import Lagrangian, solve_dual
from fpbrp.solvers.core import Core
from fpbrp.solvers.effort import Effort, OutOfTimeError, TooLargeError
from fpbrp.solvers.result import INFEASIBLE, Result
from fpbrp.solvers.search.blocks import solve_blocks
from fpbrp.solvers.search.branch_and_bound import Search
from fpbrp.solvers.search.cores import RelaxedRows, incumbent_for, solve_unrelaxed


@dataclass(eq=False)
class _Node:
    """The plans of one core, which is made only when the node's turn comes."""

    make: Callable[[], Core]
    bound: float
    multipliers: Floats  # a guess


class _MissingRowError(Exception):
    """The best plan so far breaks a row that is yet to be generated, so a proof would be wasted."""


def solve_under_limits(
    task: SparseTask,
    hint: Ints | None,
    gap: float,
    effort: Effort,
    needs_row: Callable[[Ints], bool] = lambda _: False,
) -> Result:
    """`hint` is a good plan that may ignore the limits. The first row is the likeliest to bind.
    The search may end early with a plan that `needs_row`."""
    search = LimitsSearch(task, hint, gap, effort.for_graphs(task.problem), needs_row)
    with suppress(OutOfTimeError, _MissingRowError):
        search.run()
    below_all = (search.incumbent.value + task.objective_range[0]) / 2  # clear of any rounding
    if not search.incumbent.found and search.bound < below_all:
        return INFEASIBLE
    found = search.incumbent.result(search.bound, stopped=not search.finished)
    is_best = found.bound < found.value + 0.999 * task.objective_step
    return replace(found, bound=found.value) if is_best else found


class LimitsSearch(Search[_Node]):
    def __init__(
        self,
        task: SparseTask,
        hint: Ints | None,
        gap: float,
        effort: Effort,
        needs_row: Callable[[Ints], bool],
    ) -> None:
        self.task, self._explored, self._needs_row = task, 0, needs_row
        self.scale = local_search.likely_multipliers(task, hint)
        first = self.scale * (np.arange(len(self.scale)) == 0)
        root = _Node(lambda: Core.whole(task.problem), task.objective_range[1], first)
        super().__init__(root, incumbent_for(task, gap, progress=effort.progress), effort)
        self.incumbent.offer_plan(hint)

    def explore(self, node: _Node) -> list[_Node]:
        core = node.make()
        task = core.part_of(self.task)
        if (fitting := task.fitting()) is None:
            node.bound = -math.inf
            return []
        if len(fitting) < core.problem.n_projects:
            task = (core := core.contract(fitting)).part_of(self.task)
        self._explored += 1
        with suppress(TooLargeError):
            if core.problem.n_projects > self.tuning.tiny_core:
                return self._relax_and_split(node, core, task)
        with suppress(TooLargeError):  # the node then keeps the bound that it has
            self.tighten(node, [solve_unrelaxed(self.task, core, self.incumbent, self.effort)])
        return []

    def _relax_and_split(self, node: _Node, core: Core, task: SparseTask) -> list[_Node]:
        incumbent, tuning, resident = self.incumbent, self.tuning, bool(task.problem.basins)

        def prunes(lagrangian: Lagrangian) -> bool:
            node.bound = min(node.bound, lagrangian.bound)
            incumbent.offer_plan(core.whole_plan(lagrangian.plan))
            incumbent.report(self.bound)
            return self.prunes(node)

        gap = max(incumbent.gap / 50, 1e-9)
        scale = self.scale if node is self.root else np.maximum(node.multipliers, self.scale / 10)
        lagrangian, shares = solve_dual(task, node.multipliers, scale, gap, self.effort, prunes)
        if self.prunes(node):
            return []
        fractional = np.abs(shares - 0.5) < 0.5 - 1e-6
        relaxed = RelaxedRows(self.task, core, lagrangian, incumbent, self.effort)
        n_binding = int(np.count_nonzero(lagrangian.multipliers))
        in_blocks = n_binding > tuning.few_rows and solve_blocks(relaxed, fractional)
        node.bound = min(node.bound, relaxed.bound)
        thresholds = relaxed.thresholds(max(n_binding // 2, 1))
        # Residents take many nodes, so only those numbered by a power of two look for a plan.
        if not (resident and self._explored & (self._explored - 1)):
            first = (t for t in islice(thresholds, 1) if not self._crowded(core, *relaxed.fix(t)))
            self.tighten(node, relaxed.widen(first, relaxed.solve))
            if (resident or not incumbent.found) and not self.prunes(node):
                found = local_search.improve(task, lagrangian.plan, scale, self.effort)
                incumbent.offer_plan(None if found is None else core.whole_plan(found))
        if self.prunes(node):
            return []
        if incumbent.plan is not None and self._needs_row(incumbent.plan):
            raise _MissingRowError
        # Each branch would have to solve the blocks again.
        most_nodes = tuning.resident_nodes if resident else tuning.nodes
        may_branch = self._explored <= most_nodes and not in_blocks
        if may_branch and (children := self._branch(node, relaxed, fractional)):
            return children
        self.tighten(node, relaxed.widen(chain(thresholds, [math.inf]), relaxed.solve))
        return []

    def _branch(self, node: _Node, relaxed: RelaxedRows, fractional: Bools) -> list[_Node]:
        """One child fixes the largest fractional project to 1, and the other to 0. There are none
        if that would close little of the gap, or the core is small enough to solve."""
        lagrangian, core, tuning = relaxed.lagrangian, relaxed.core, self.tuning
        task, problem, multipliers = lagrangian.task, core.problem, lagrangian.multipliers
        offered, fixed = np.arange(problem.n_projects), evaluation.NO_PROJECTS
        if problem.basins or relaxed.duality_gap < 4 * relaxed.typical_charge:  # or little is fixed
            with suppress(TooLargeError):
                offered, fixed = relaxed.fix(relaxed.duality_gap)
        among = np.setdiff1d(offered[fractional[offered]], fixed)
        small = tuning.small_resident_core if problem.basins else tuning.small_core
        if len(offered) - len(fixed) <= min(small, tuning.small_core) or not len(among):
            return []
        at = problem.project_barrier
        habitat = evaluation.changes(problem, lagrangian.plan, among)
        uses = abs(task.per_project[:, among]) + np.abs(task.per_target) @ np.abs(habitat.T)
        size, gap, typical = multipliers @ uses, relaxed.duality_gap, relaxed.typical_charge
        is_fine = size.max() < tuning.costly * typical and gap < typical / 2
        many_bind = np.count_nonzero(multipliers) > tuning.few_rows
        one_of_many = many_bind and size.max() < size.sum() / 5
        if (is_fine or one_of_many) and not self._crowded(core, offered, fixed):
            return []
        # One that takes much of a row is hard to make up for, even where that row is cheap.
        share = (np.sign(multipliers) / task.row_units) @ uses
        self.effort.counts["branchings"] += 1
        self.close(self.incumbent.cutoff)
        project = among[(size * share).argmax()]
        rest, fixed = offered[offered != project], fixed[at[fixed] != at[project]]
        builds = (np.union1d(fixed, project), fixed)
        return [_Node(partial(core.contract, rest, b), node.bound, multipliers) for b in builds]

    def _crowded(self, core: Core, offered: Ints, fixed: Ints) -> bool:
        """Whether a basin with resident targets has more open projects than HiGHS takes well."""
        if not (basins := core.problem.basins):
            return False
        at = core.problem.project_barrier[np.setdiff1d(offered, fixed)]
        most = np.bincount(basins.of_barrier[at]).max(initial=0)
        return bool(most > self.tuning.small_resident_core)
