"""A second opinion on a proved result: HiGHS solves the presolved MILP, with no start or cutoff.

Presolve is dominance, contraction, and reduced-cost fixing against the objective to be confirmed.
It keeps every plan that is at least as good, or one that dominates it. Presolve is trusted. The
search that found the plan is not.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from fpbrp.model import evaluation, tolerance
from fpbrp.model.commitments import Commitments
from fpbrp.model.problem import BARRED, REQUIRED, Ints, Problem
from fpbrp.model.solution import Solution
from fpbrp.model.sparse_task import SparseTask
from fpbrp.model.status import Status
from fpbrp.model.task import Measure, Task
from fpbrp.solvers import local_search
from fpbrp.solvers.column_generation import solve_dual
from fpbrp.solvers.core import Core
from fpbrp.solvers.effort import Effort, OutOfTimeError, TooLargeError
from fpbrp.solvers.milp.highs import Stop, check_size, solve_program
from fpbrp.solvers.milp.models import tight_program
from fpbrp.solvers.presolve import useful_under_rows
from fpbrp.solvers.result import UNKNOWN, Incumbent, Result
from fpbrp.solvers.row_generation import binding_rows, with_generated_rows
from fpbrp.solvers.search.budget import SeaRunAuto
from fpbrp.solvers.search.fixing import Fixing
from fpbrp.solvers.search.graph_search import RelaxedBudget
from fpbrp.solvers.settings import SolverSettings
from fpbrp.solvers.solve import refusal

MOST_SECONDS = 10.0  # for one cell
_MOST_PROJECTS_FOR_FEASIBILITY = 20_000
_REOPENED = 5  # projects fixed to 0, and as many fixed to 1

NOT_PROVED = "The result is not proved, so there is nothing to confirm."
NO_CHOICE = "There is no project to choose, so there is nothing to confirm."
INVALID = "The plan breaks the budget, a limit or what is forced, or its objective is misstated."
NO_MILP = "This objective has no MILP for HiGHS to solve."
BEATEN = "A better plan was found."
TOO_LARGE = "The presolved MILP is too large."
OUT_OF_TIME = "Time ran out."
INCONCLUSIVE = "HiGHS did not reach the same result within the gap."


@dataclass(frozen=True)
class Confirmation:
    reason: str = ""  # why the result is not confirmed; empty if it is
    better: Result | None = None  # a feasible plan that is better by more than the gap

    @property
    def invalid(self) -> bool:
        return self.reason == INVALID


class Confirmer:
    """Confirms the cells of one weighting, which share their set-up. `base` has no rows."""

    def __init__(self, base: Task, settings: SolverSettings, effort: Effort | None = None) -> None:
        self.base, self.settings, self.effort = base, settings, effort or Effort()

    def confirm(self, task: Task, claim: Solution) -> Confirmation:
        if claim.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            return Confirmation(NOT_PROVED)
        value, slack = -math.inf, 0.0
        if claim.has_plan:
            value = task.value(claim.plan)
            slack = max(self.settings.gap * abs(value), task.rounding(claim.plan))
            if not (task.allows(claim.plan) and abs(value - claim.objective) <= slack):
                return Confirmation(INVALID)
        if refusal(task.problem, "confirmation"):
            return Confirmation(NO_MILP)
        if not _has_choice(task.problem):
            return Confirmation(NO_CHOICE)

        effort = self.effort.lasting(min(MOST_SECONDS, self.settings.time_limit))
        effort = effort.for_graphs(task.problem)
        rows = binding_rows(task, claim.plan if claim.has_plan else None, effort)
        try:
            solve = partial(self._second_opinion, value, effort)
            found = with_generated_rows(task, rows, solve, None)
        except TooLargeError:
            return Confirmation(TOO_LARGE)
        reached = -math.inf
        if found.plan is not None and task.allows(found.plan):
            reached = task.value(found.plan)
        if reached > value + slack:
            bound = reached if found.closed(0) else max(found.bound, reached)
            return Confirmation(BEATEN, replace(found, value=reached, bound=bound))
        # A bound below a feasible plan would prove only that presolve or HiGHS went wrong.
        if value - slack <= reached and found.bound <= value + slack:
            return Confirmation()
        return Confirmation(OUT_OF_TIME if found.stopped else INCONCLUSIVE)

    @cached_property
    def _forced(self) -> Commitments:
        return Commitments(self.base.problem)

    @cached_property
    def _auto(self) -> SeaRunAuto | None:
        """For its presolve under a budget alone, which is the quicker."""
        free, objective = self._forced.free, self.base.objective
        weighted = free.weighted(objective.per_target)
        applies = weighted.habitat.size and not (free.basins or objective.per_project.any())
        return SeaRunAuto(weighted, 0.0) if applies else None

    def _second_opinion(self, value: float, effort: Effort, task: Task, hint: object) -> Result:
        """The best plan, found with no hint. Presolve may rule out plans below `value`, which is
        minus infinity if no plan is known."""
        whole, found = SparseTask.of(task, self._forced), None
        try:
            if value == -math.inf:
                found = self._any_plan(task, effort)
                if found.plan is None:
                    return found
                value = whole.figures(found.plan)[0]
                found = Result(found.plan, value, whole.objective_range[1])
            core = Core.whole(whole.problem)
            if whole.problem.n_projects > effort.tuning.confirmed_whole:
                core = _reopened(whole, *self._fix(task, whole, value - whole.noise, effort))
            best = self._solve(whole, core, effort, effort.tuning.small_milp)
            if found is None or best.value >= value - self.settings.gap * abs(value) - whole.noise:
                found = best
        except OutOfTimeError:
            found = replace(found or UNKNOWN, stopped=True)
        except TooLargeError:
            if found is None:
                raise
        if found.plan is None:
            return found
        plan = self._forced.whole_plan(found.plan)
        return replace(found, plan=plan, bound=min(found.bound, whole.objective_range[1]))

    def _any_plan(self, task: Task, effort: Effort) -> Result:
        """With no objective to fix against, only dominance applies."""
        nothing = Measure(0 * task.objective.per_project, 0 * task.objective.per_target)
        whole = SparseTask.of(replace(task, objective=nothing), self._forced)
        core = Core.whole(whole.problem)
        if whole.problem.n_projects > effort.tuning.confirmed_whole:
            core = _reopened(whole, useful_under_rows(whole), evaluation.NO_PROJECTS)
        return self._solve(whole, core, effort, _MOST_PROJECTS_FOR_FEASIBILITY)

    def _fix(
        self, task: Task, whole: SparseTask, value: float, effort: Effort
    ) -> tuple[Ints, Ints]:
        """Reduced-cost fixing against a value: the projects not fixed to 0, and those at 1."""
        incumbent = Incumbent(whole.value_if_allowed, 0.0, at_least=value)
        if self._auto and not task.limits:
            spare = self._forced.spare(task.budget)
            root = self._auto.root(spare)
            if not (core := root.make()).problem.n_projects:
                return core.projects, core.projects
            limit = tolerance.working_limit(spare)
            fixing: Fixing = RelaxedBudget(root, core, limit, incumbent, effort)
        else:
            core = Core.whole(whole.problem).contract(useful_under_rows(whole))
            inner = core.part_of(whole)
            if not core.problem.n_projects:
                return core.projects, core.projects
            scale = local_search.likely_multipliers(inner, None)
            start = scale * (np.arange(len(scale)) == 0)
            best, _ = solve_dual(inner, start, scale, 1e-8, effort)
            fixing = Fixing(core, best.bound, best.relaxed.reduced_costs, incumbent)
        offered, built = fixing.fix(max(fixing.bound - value, 0.0))
        return core.projects[offered], core.projects[built]

    def _solve(self, whole: SparseTask, core: Core, effort: Effort, most_projects: int) -> Result:
        inner = core.part_of(whole)
        if inner.problem.n_projects > most_projects:
            raise TooLargeError
        check_size(inner.problem, effort)
        # A proved plan may already have used most of the gap.
        small = inner.problem.n_projects <= effort.tuning.small_milp
        stop = Stop(self.settings.gap / 20, small=small)
        found = solve_program(inner, tight_program(inner), stop, effort)
        return replace(found, plan=None if found.plan is None else core.whole_plan(found.plan))


def _reopened(task: SparseTask, offered: Ints, built: Ints) -> Core:
    """Where presolve has fixed every project, the cheapest are freed again. A larger core loses no
    plan, and HiGHS then always has a choice to make."""
    if len(offered) == len(built):
        by_cost = np.argsort(task.problem.cost, kind="stable")
        unbuilt = by_cost[~np.isin(by_cost, built)]
        offered = np.union1d(offered, unbuilt[:_REOPENED])
        built = by_cost[np.isin(by_cost, built)][_REOPENED:]
    return Core.whole(task.problem).contract(np.sort(offered), built)


def _has_choice(problem: Problem) -> bool:
    forced_barriers = np.unique(problem.project_barrier[problem.force == REQUIRED])
    return int(np.sum(problem.force != BARRED)) > len(forced_barriers)
