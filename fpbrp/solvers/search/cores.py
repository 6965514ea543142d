"""Solve a core under limits: by beam search where few rows bind, and otherwise by HiGHS."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fpbrp.model import evaluation
from fpbrp.model.problem import Floats
from fpbrp.model.sparse_task import SparseTask
from fpbrp.solvers.column_generation import Lagrangian
from fpbrp.solvers.core import Core
from fpbrp.solvers.effort import Effort, TooLargeError
from fpbrp.solvers.milp.arc_flow import Arcs, arcs_within
from fpbrp.solvers.milp.highs import Stop, check_size, solve_program
from fpbrp.solvers.relaxation.options import ReducedCosts
from fpbrp.solvers.result import Incumbent, Progress, Result
from fpbrp.solvers.search.beam import beam_search
from fpbrp.solvers.search.fixing import Fixing

_OF_GAP = 0.9  # leaves room for rounding


def incumbent_for(
    task: SparseTask,
    gap: float,
    absolute_gap: float = 0.0,
    at_least: float = -math.inf,
    progress: Progress | None = None,
) -> Incumbent:
    """With no plan yet, its cutoff is a value that no plan can fall to."""
    low, high = task.objective_range
    at_least = max(at_least, low - (1e-6 * max(high - low, abs(low)) or 1.0))
    absolute_gap = max(absolute_gap, task.noise / 2, 0.99 * task.objective_step)
    return Incumbent(task.value_if_allowed, _OF_GAP * gap, absolute_gap, at_least, progress)


class RelaxedRows(Fixing):
    """A core of `whole` at its best multipliers."""

    def __init__(
        self,
        whole: SparseTask,
        core: Core,
        lagrangian: Lagrangian,
        incumbent: Incumbent,
        effort: Effort,
    ) -> None:
        super().__init__(core, lagrangian.bound, self._less_losses, incumbent)
        self.whole, self.lagrangian, self.effort = whole, lagrangian, effort
        self.losses = np.zeros(core.problem.n_barriers)  # the least that each one's block can lose
        charges = np.abs(lagrangian.charges)
        self.typical_charge = float(np.median(charges[charges > 0])) if charges.any() else math.inf

    def thresholds(self, times: int = 1) -> Iterator[float]:
        return self.narrow_thresholds(
            times * self.effort.tuning.first_core, self.typical_charge / 16
        )

    def _less_losses(self, threshold: float) -> ReducedCosts:
        costs = self.lagrangian.relaxed.reduced_costs(threshold + self.losses.max())
        at = self.core.problem.project_barrier
        return ReducedCosts(
            (costs.built - self.losses[at]).clip(0), (costs.unbuilt - self.losses).clip(0)
        )

    def solve(self, core: Core, threshold: float) -> float:
        """A `SolveCore`. Below the duality gap it is only a quick search for a good plan."""
        noise = 2 * self.lagrangian.relaxed.noise
        thresholds = np.zeros(self.whole.problem.n_projects)
        thresholds[self.core.projects] = self.losses[self.core.problem.project_barrier] + threshold
        given = (self.lagrangian.multipliers, thresholds[core.projects] + noise, self.bound)
        quick = threshold < self.duality_gap
        return _solve(self.whole, core, self.incumbent, self.effort, *given, quick)


def solve_unrelaxed(whole: SparseTask, core: Core, incumbent: Incumbent, effort: Effort) -> float:
    """Offers the incumbent the core's best plan, and gives a bound on its plans."""
    thresholds = np.full(core.problem.n_projects, math.inf)
    return _solve(whole, core, incumbent, effort, 0 * whole.most, thresholds, math.inf, False)


def _solve(
    whole: SparseTask,
    core: Core,
    incumbent: Incumbent,
    effort: Effort,
    multipliers: Floats,
    thresholds: Floats,
    bound: float,
    quick: bool,
) -> float:
    effort.check_time()
    task, tuning = core.part_of(whole), effort.tuning
    if not task.problem.n_projects:
        incumbent.offer_plan(core.whole_plan(evaluation.NO_PROJECTS))
        return task.value_if_allowed(evaluation.NO_PROJECTS)

    def offer(found: Result) -> float:
        incumbent.offer_plan(None if found.plan is None else core.whole_plan(found.plan))
        return found.bound

    arcs, rows = _arcs(task, multipliers, thresholds, effort), task.use_range[1] > task.most
    few_bind = np.count_nonzero(multipliers[rows]) <= tuning.beam_binding
    fits = rows.sum() <= tuning.beam_rows and task.problem.n_projects <= tuning.beam_projects
    if arcs and fits and (few_bind or quick):
        effort.counts["beam searches"] += 1
        width = tuning.first_beam if quick else tuning.beam
        found = beam_search(task, arcs, multipliers, incumbent.cutoff, width, effort)
        bound = min(bound, offer(found))
        if bound <= incumbent.cutoff or (quick and few_bind and incumbent.found):
            return bound
    check_size(task.problem, effort, through_cvxpy=not arcs)
    if arcs:
        program = arcs.program(task)
    else:
        from fpbrp.solvers.milp.models import tight_program  # brings cvxpy

        program = tight_program(task)
    small = task.problem.n_projects <= tuning.small_milp
    stop = Stop(incumbent.gap, incumbent.absolute_gap, small=small)
    if bound < math.inf:
        stop = replace(stop, target=bound - incumbent.slack(bound) / (1.01 + incumbent.gap))
    if quick:
        stop = replace(stop, gap=0.3 * stop.gap, absolute_gap=0.3 * stop.absolute_gap, most_nodes=1)
    elif (best := incumbent.plan) is not None:
        start = np.flatnonzero(np.isin(core.projects, best))
        inside = few_bind and np.array_equal(core.whole_plan(start), best)
        stop = replace(stop, cutoff=incumbent.cutoff, start=start if inside else None)
    return min(bound, offer(solve_program(task, program, stop, effort)))


def _arcs(task: SparseTask, multipliers: Floats, thresholds: Floats, effort: Effort) -> Arcs | None:
    """None for resident targets, and where there would be too many."""
    problem = task.problem
    most_arcs = effort.tuning.arcs_per_project * max(problem.n_projects, 50)
    with suppress(TooLargeError):
        if not problem.basins:
            at_barriers = thresholds[problem.first_project[:-1]]
            return arcs_within(task, multipliers, at_barriers, replace(effort, most_arcs=most_arcs))
    return None
