"""The worth of a survey at each of some barriers, for one budget."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fpbrp.model import evaluation, tolerance
from fpbrp.model.commitments import Commitments
from fpbrp.model.evaluation import loose_bound
from fpbrp.model.problem import Floats, Ints, Problem
from fpbrp.model.solution import Solution
from fpbrp.model.status import Status
from fpbrp.model.task import Task
from fpbrp.solvers.budget_dual import HullDual
from fpbrp.solvers.core import Core
from fpbrp.solvers.effort import Effort, OutOfTimeError, TooLargeError
from fpbrp.solvers.information import KnownPlan, SurveyValue, Unknowns
from fpbrp.solvers.relaxation import BestRelaxation, load_hulls
from fpbrp.solvers.relaxation.options import ReducedCosts, Relaxed
from fpbrp.solvers.relaxation.tree import Tree
from fpbrp.solvers.result import Incumbent, Result
from fpbrp.solvers.search.fixing import Fixing
from fpbrp.solvers.settings import SolverSettings
from fpbrp.solvers.solve import Solver

_MOST_KEPT = 20  # plans, from one barrier of a basin to the next


def survey_values(
    unknowns: Unknowns,
    barriers: Ints,
    values: Sequence[float],
    today: Solution,
    solve: Callable[[int, float], Solution],
    settings: SolverSettings,
    effort: Effort,
) -> Iterator[tuple[int, SurveyValue]]:
    """`today` is the best plan as things stand. `solve` gives that with a value at a barrier, under
    limits that no passability can change. The barriers come back basin by basin."""
    forced = Commitments(unknowns.problem)
    # A forced barrier gets a project whatever a survey finds.
    settled = unknowns.problem.project_barrier[forced.built]
    closed, opened = unknowns.closed.copy(), unknowns.open.copy()
    closed[settled] = opened[settled] = forced.free.passability[settled]
    free = replace(unknowns, problem=forced.free, closed=closed, open=opened)

    def without_forced(plan: Ints) -> Ints:
        return np.flatnonzero(np.isin(forced.offered, plan))

    first = KnownPlan(forced.free, without_forced(today.plan), today.bound - today.objective)
    screen, task = None, Task.of(forced.free).under(forced.spare(today.budget))
    is_large = forced.free.n_barriers >= effort.tuning.least_screened
    if is_large and not today.limited and forced.free.habitat.size and forced.free.n_projects:
        with suppress(OutOfTimeError, TooLargeError):
            screen = _Screen(task, barriers, first.plan, settings, effort)

    def best(barrier: int, value: float, known: Sequence[KnownPlan]) -> Result:
        with suppress(TooLargeError):
            if screen:
                return screen.solve(barrier, free.passability(barrier, value), known)
        stopped = (found := solve(barrier, value)).status == Status.TIME_LIMIT
        if not found.has_plan:  # for want of time, since one is known
            return Result(None, -math.inf, math.inf, stopped)
        return Result(without_forced(found.plan), found.objective, found.bound, stopped)

    basin = forced.free.basin[barriers]
    for number in np.unique(basin):
        known = [first]
        for barrier in barriers[basin == number].tolist():
            yield barrier, free.survey_value(barrier, values, known, best, settings.gap)
            del known[1:-_MOST_KEPT]


@dataclass(frozen=True, eq=False)
class _Part:
    """Whole basins, with the numbers that their barriers and projects have in the problem."""

    problem: Problem
    barriers: Ints
    projects: Ints

    def put(self, relaxed: Relaxed, whole: ReducedCosts) -> None:
        costs = relaxed.reduced_costs(math.inf)
        whole.built[self.projects], whole.unbuilt[self.barriers] = costs.built, costs.unbuilt


class _Screen:
    """The best plan after a change at one barrier, by reduced-cost fixing.

    Under one multiplier on the budget the basins are independent, so only the barrier's own basin
    is relaxed again. Mostly that shows a known plan to be the best still. If not, few choices stay
    open. It uses hulls, which give every reduced cost at once.
    """

    def __init__(
        self,
        task: Task,
        barriers: Ints,
        best: Ints,
        settings: SolverSettings,
        effort: Effort,
    ) -> None:
        """The task is weighted, with nothing forced. `barriers` are those that may change, and
        `best` is today's best plan."""
        load_hulls(set_up := effort.lasting(settings.time_limit))
        from fpbrp.solvers.relaxation.hull_relaxation import Pool, TreeRelaxation  # brings Numba

        self.task, self.settings, problem = task, replace(settings, method="auto"), task.problem
        self.effort = replace(
            effort, tuning=replace(effort.tuning, averaging_progress=1e-9), hulls=True
        )
        self._noise = 1e-13 * float(np.abs(evaluation.accessible_range(problem)).sum())
        limit, value = tolerance.spending_limit(task.budget), task.value(best)
        dual = HullDual(limit, 0.0, None, loose_bound(problem))
        relaxation = TreeRelaxation(Tree.of(problem), Pool(effort.tuning), set_up)
        dual.solve(relaxation, self._noise, lambda _: value)
        self._multiplier, basin = dual.multiplier, problem.basin
        self._part_of = np.where(np.isin(basin, basin[barriers]), basin, -1)  # the rest are one
        self._parts, self._bounds = dict[int, _Part](), dict[int, float]()
        self._costs = ReducedCosts(np.zeros(problem.n_projects), np.zeros(problem.n_barriers))
        # With habitat that is in no part, as in a basin with no barrier.
        self._bound = self._multiplier * limit + _today(problem)
        for number in np.unique(self._part_of).tolist():
            set_up.check_time()
            inside = self._part_of == number
            rows, projects = np.flatnonzero(inside), np.flatnonzero(inside[problem.project_barrier])
            part = self._parts[number] = _Part(problem.with_basins(rows), rows, projects)
            relaxed = self._relax(part.problem)
            self._bounds[number] = relaxed.bound
            self._bound += relaxed.bound - _today(part.problem)
            part.put(relaxed, self._costs)

    def solve(self, barrier: int, passability: Floats, known: Sequence[KnownPlan]) -> Result:
        """Each known plan must have been the best for some change within this barrier's basin, or
        for none. It is then the best of all plans that agree with it in that basin."""
        part = self._parts[number := int(self._part_of[barrier])]
        place = int(part.barriers.searchsorted(barrier))
        relaxed = self._relax(_changed(part.problem, place, passability))
        bound = self._bound - self._bounds[number] + relaxed.bound + self._noise
        best = max(known, key=lambda each: each.objective(barrier, passability))
        problem = _changed(self.task.problem, barrier, passability)
        value = best.objective(barrier, passability)
        incumbent = Incumbent(
            partial(evaluation.objective, problem), 0.9 * self.settings.gap, 2 * self._noise
        )
        incumbent.offer(value, lambda: best.plan)
        costs, at = relaxed.reduced_costs(math.inf), part.problem.project_barrier
        agrees = best.chosen[part.barriers[at]] == part.projects
        other = np.where(agrees, costs.unbuilt[at], costs.built).min(initial=math.inf)
        if (least := min(bound, max(bound - other, value + best.slack))) <= incumbent.cutoff:
            return incumbent.result(least)
        # A small core finds a good plan. A second holds every plan that could beat that one.
        part.put(
            relaxed, costs := ReducedCosts(self._costs.built.copy(), self._costs.unbuilt.copy())
        )
        fixing = Fixing(Core.whole(problem), bound, lambda _: costs, incumbent)
        effort = self.effort.lasting(self.settings.time_limit)
        thresholds = (costs.threshold_for(effort.tuning.first_core), math.inf)
        bounds = fixing.widen(thresholds, lambda core, _: self._solve_core(core, incumbent, effort))
        return incumbent.result(max(min(bound, *bounds), incumbent.value), effort.out_of_time)

    def _solve_core(self, core: Core, incumbent: Incumbent, effort: Effort) -> float:
        spare, value = tolerance.spending_limit(self.task.budget) - core.spent, incumbent.value
        if spare < 0:
            return -math.inf
        found = Result(evaluation.NO_PROJECTS, today := _today(core.problem), today)
        if core.problem.n_projects:
            # The core's objective lacks the constant, and its gap must be that of the whole.
            size = max(abs(value - core.constant), abs(value))
            solver = Solver(
                replace(self.settings, gap=self.settings.gap * abs(value) / (size or 1))
            )
            task = Task.of(core.problem).under(spare / tolerance.spending_limit(1.0))
            found = solver.solve(task, effort, at_least=value - core.constant, polish=False)
        incumbent.offer_plan(None if found.plan is None else core.whole_plan(found.plan))
        return core.constant + found.bound

    def _relax(self, problem: Problem) -> Relaxed:
        weights, charges = np.ones(problem.habitat.shape[1]), self._multiplier * problem.cost
        return BestRelaxation(problem, self.effort).solve(weights, charges)


def _today(problem: Problem) -> float:
    return evaluation.objective(problem, evaluation.NO_PROJECTS)


def _changed(problem: Problem, barrier: int, passability: Floats) -> Problem:
    changed = problem.passability.copy()
    changed[barrier] = passability
    return replace(problem, passability=changed)
