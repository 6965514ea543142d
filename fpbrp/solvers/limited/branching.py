"""`auto` under limits: relax them all, fix by reduced cost, and give the rest to HiGHS. Where one
large project leaves a large duality gap, branch on it first."""

import heapq
import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count, islice

import numpy as np

from fpbrp.model import evaluation, passage
from fpbrp.model.problem import Bools, Floats, Ints
from fpbrp.solvers.auto.effort import Caps, Effort
from fpbrp.solvers.core import Core
from fpbrp.solvers.interface import OutOfTimeError, TooLargeError
from fpbrp.solvers.limited import local_search
from fpbrp.solvers.limited.blocks import solve_blocks
from fpbrp.solvers.limited.column_generation import solve_dual
from fpbrp.solvers.limited.fixing import CoreSolver, Fixing
from fpbrp.solvers.limited.lagrangian import Lagrangian
from fpbrp.solvers.limited.limit import Outcome
from fpbrp.solvers.limited.task import Task
from fpbrp.solvers.limited.task_incumbent import TaskIncumbent
from fpbrp.solvers.progress import report_bound

TINY_CORE = 12  # projects, which HiGHS solves sooner than the dual is solved
SMALL_CORE = 300  # open projects, which HiGHS solves sooner than branching would
MOST_NODES = 150  # after which HiGHS gets all that is left
# The MILP of a resident target has a weak relaxation, so branching pays for much longer.
SMALL_RESIDENT_CORE, MOST_RESIDENT_NODES = 40, 5_000


@dataclass(order=True)
class _Node:
    priority: tuple[float, int]
    bound: float = field(compare=False)
    core: Core = field(compare=False)
    multipliers: Floats = field(compare=False)  # a guess


def solve_by_relaxation(
    task: Task, hint: Ints | None, gap: float, deadline: float, log_file: str | None
) -> Outcome:
    """`hint` is a good plan that ignores the limits. The first row is the likeliest to bind."""
    search = _Search(task, hint, gap, deadline, log_file)
    with suppress(OutOfTimeError):
        search.run()
    return replace(search.incumbent.outcome(search.bound), stopped=bool(search.waiting))


class _Search:
    def __init__(
        self, task: Task, hint: Ints | None, gap: float, deadline: float, log_file: str | None
    ) -> None:
        self.task, self.hint, self.incumbent = task, hint, TaskIncumbent(task, gap)
        self.effort = Effort(deadline, Caps().most_arcs(task.problem))
        self.solver = CoreSolver(self.incumbent, self.effort, log_file)
        self.closed = -math.inf  # the greatest bound of a closed node
        self.waiting: list[_Node] = []
        self._numbers = count()
        self.scale = local_search.likely_multipliers(task, hint)
        first = self.scale * (np.arange(len(self.scale)) == 0)
        self._add(task.objective_range[1], Core.whole(task.problem), first)

    @property
    def bound(self) -> float:
        return max([self.closed, *(node.bound for node in self.waiting)])

    def run(self) -> None:
        if self.task.problem.n_projects > TINY_CORE:
            start = evaluation.NO_PROJECTS if self.hint is None else self.hint
            self.incumbent.offer(
                local_search.improve(self.task, start, self.scale, self.effort.deadline)
            )
        for explored in count():
            if not self.waiting:
                return
            node, children = self.waiting[0], []
            if node.bound > self.incumbent.cutoff:
                try:
                    children = self._explore(node, explored)
                except TooLargeError:
                    with suppress(TooLargeError):  # the node then keeps the bound that it has
                        self._solve_whole(node)
            heapq.heappop(self.waiting)  # only now, so that the bound holds if time runs out
            self.closed = max(self.closed, self.incumbent.cutoff if children else node.bound)
            for child in children:
                self._add(node.bound, child, node.multipliers)

    def _add(self, bound: float, core: Core, multipliers: Floats) -> None:
        heapq.heappush(self.waiting, _Node((-bound, next(self._numbers)), bound, core, multipliers))

    def _solve_whole(self, node: _Node) -> None:
        unfixed = np.full(self.task.problem.n_projects, math.inf)
        bound = self.solver.solve(node.core, 0 * self.scale, unfixed, node.bound)
        node.bound = min(node.bound, bound)

    def _explore(self, node: _Node, explored: int) -> list[Core]:
        """Lowers the node's bound. Gives the parts into which it is split, if it is."""
        core, incumbent, task = node.core, self.incumbent, self.task.within(node.core)
        if np.any(task.use_range()[0] > task.most + 1e-9 * task.row_units):
            node.bound = -math.inf
            return []
        if core.problem.n_projects <= TINY_CORE or not len(task.most):
            self._solve_whole(node)
            return []

        def pruned(relaxation: Lagrangian) -> bool:
            node.bound = min(node.bound, relaxation.bound)
            incumbent.offer(core.whole_plan(relaxation.plan))
            report_bound(self.task, lambda: max(self.bound, incumbent.value))
            return node.bound <= incumbent.cutoff

        scale = np.maximum(node.multipliers, self.scale / 10) if explored else self.scale
        gap = max(incumbent.gap / 50, 1e-9)
        dual = solve_dual(task, node.multipliers, scale, gap, self.effort, pruned)
        if node.bound <= incumbent.cutoff:
            return []
        node.multipliers = dual.relaxation.multipliers
        fixing = Fixing.of(self.solver, core, dual.relaxation)
        fixing, barriers, plan = solve_blocks(fixing, dual.fractional)
        node.bound = min(node.bound, fixing.bound)
        thresholds = fixing.narrow_thresholds()
        resident = bool(task.problem.basins)
        # Residents take many nodes, so only those numbered by a power of two look for a plan.
        if not (resident and explored & (explored - 1)):
            for threshold in islice(thresholds, 1):
                if resident and _crowds_a_basin(core, *fixing.fix_by_reduced_cost(threshold)):
                    start, until = dual.relaxation.plan, self.effort.deadline
                    if (found := local_search.improve(task, start, scale, until)) is not None:
                        incumbent.offer(core.whole_plan(found))
                else:
                    fixing.search(threshold, (barriers, plan))
        if node.bound <= incumbent.cutoff:
            return []
        # Each branch would have to solve the blocks again.
        most_nodes = MOST_RESIDENT_NODES if resident else MOST_NODES
        may_branch = explored < most_nodes and not len(barriers)
        if may_branch and (children := _branch(fixing, dual.fractional)):
            return children
        node.bound = min(node.bound, fixing.prove(thresholds))
        return []


def _branch(fixing: Fixing, fractional: Bools) -> list[Core]:
    """One child fixes the largest fractional project to 1, and the other to 0. There are none
    if that would close little of the gap, or HiGHS would be quicker."""
    relaxation, core = fixing.relaxation, fixing.core
    offered, fixed = np.arange(core.problem.n_projects), evaluation.NO_PROJECTS
    with suppress(TooLargeError):
        offered, fixed = fixing.fix_by_reduced_cost(fixing.duality_gap)
    among = np.setdiff1d(offered[fractional[offered]], fixed)
    small = min(SMALL_RESIDENT_CORE, SMALL_CORE) if core.problem.basins else SMALL_CORE
    if len(offered) - len(fixed) <= small or not len(among):
        return []
    task, problem, at = relaxation.task, core.problem, core.problem.project_barrier[among]
    passability = passage.passability_after(problem, relaxation.plan)
    stake = evaluation.gradient(problem, passability)
    rise = stake[at] * (problem.post_passability[among] - problem.passability[at])
    multipliers = relaxation.multipliers
    size = multipliers @ abs(task.per_project[:, among])
    size += np.abs(rise) @ (multipliers @ np.abs(task.per_target))
    if size.max() < min(fixing.duality_gap, size.sum() / 5) and not _crowds_a_basin(
        core, offered, fixed
    ):
        return []
    project = among[size.argmax()]
    rest = offered[offered != project]
    return [core.contract(rest, build) for build in (np.union1d(fixed, [project]), fixed)]


def _crowds_a_basin(core: Core, offered: Ints, fixed: Ints) -> bool:
    """Whether a basin with resident targets has more open projects than HiGHS takes well."""
    if not (basins := core.problem.basins):
        return False
    at = core.problem.project_barrier[np.setdiff1d(offered, fixed)]
    return bool(np.bincount(basins.of_barrier[at]).max(initial=0) > SMALL_RESIDENT_CORE)
