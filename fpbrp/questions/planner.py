"""Best plans for one weighting, under the study's forced projects and limits."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import import_module
from typing import Any

import numpy as np

from fpbrp.model import evaluation
from fpbrp.model.problem import BARRED, FREE, REQUIRED, Floats, Ints, Problem
from fpbrp.model.status import Status
from fpbrp.questions.limits import Rule
from fpbrp.questions.remedies import BUDGET, why_not
from fpbrp.solvers.interface import Solution
from fpbrp.solvers.limited.limit import Limit, Measure, Outcome
from fpbrp.solvers.settings import SolverSettings
from fpbrp.solvers.sweep import Solver

NO_PLAN_FOUND = "No plan within the limits was found, though one may exist."
_MOST_NAMED = 3  # groups


@dataclass(frozen=True, eq=False)
class Planner:
    problem: Problem
    weights: Floats
    settings: SolverSettings
    rules: Sequence[Rule] = ()
    log_file: str | None = None

    @cached_property
    def solver(self) -> Solver:
        """For plans with no limit but the budget."""
        return Solver(self.problem, self.weights, self.settings, self.log_file)

    @cached_property
    def relaxation(self) -> Solver:
        """For plans with no limit but the budget and the caps of 0."""
        barred = np.any([rule.forbidden(self.problem) for rule in self.rules], axis=0)
        if not np.any(barred := barred & (self.problem.force == FREE)):
            return self.solver
        return self.forcing(np.where(barred, BARRED, self.problem.force)).solver

    @cached_property
    def objective(self) -> Measure:
        return Measure(np.zeros(self.problem.n_projects), self.weights)

    @cached_property
    def spending(self) -> Measure:
        return Measure(self.problem.cost, np.zeros(len(self.weights)))

    def forcing(self, force: Ints) -> "Planner":
        return replace(self, problem=replace(self.problem, force=force))

    def reversing(self, barrier: int, plan: Ints) -> "Planner":
        """With the barrier forced out if the plan has a project there, and else forced in."""
        at = self.problem.project_barrier
        opposite = BARRED if barrier in at[plan] else REQUIRED
        return self.forcing(np.where(at == barrier, opposite, self.problem.force))

    def exact(self) -> "Planner":
        """With `auto` in place of a method that takes no limits."""
        method = "milp" if self.settings.method == "milp" else "auto"
        return replace(self, settings=replace(self.settings, method=method))

    def limits(self, budget: float) -> list[Limit]:
        return [rule.limit(self.problem, budget) for rule in self.rules]

    def measure(self, measure: Measure, plan: Ints) -> float:
        return measure.of(plan, evaluation.accessible(self.problem, plan))

    def used(self, limit: Limit, plan: Ints) -> float:
        """The measure of the group that comes closest to the limit; NaN if it has no group."""
        used = limit.used(plan, evaluation.accessible(self.problem, plan))
        return float(used.max()) if len(used) else math.nan

    def broken(self, limits: Sequence[Limit], plan: Ints) -> list[Limit]:
        accessible = evaluation.accessible(self.problem, plan)
        return [limit for limit in limits if limit.broken(plan, accessible).any()]

    def faults(self, plan: Ints, budget: float) -> list[str]:
        """What a plan breaks, in words."""
        problem, at = self.problem, self.problem.project_barrier
        accessible, faults = evaluation.accessible(problem, plan), list[str]()
        for limit in self.limits(budget):
            rows = np.flatnonzero(limit.broken(plan, accessible))
            groups = [f" ({limit.groups.names[row]})" if limit.groups else "" for row in rows]
            faults += (f"the limit '{limit.name}{group}'" for group in groups[:_MOST_NAMED])
            if len(rows) > _MOST_NAMED:
                faults[-1] += f" with {len(rows) - _MOST_NAMED:,} more of its groups"
        built = np.isin(at[problem.force == REQUIRED], at[plan]).all()
        return faults + ["what is forced"] * bool(
            np.any(problem.force[plan] == BARRED) or not built
        )

    def noted(self, solution: Solution) -> Solution:
        """With the notes of the limits."""
        notes = dict.fromkeys([*(rule.note for rule in self.rules), solution.note])
        return replace(solution, note=" ".join(filter(None, notes)))

    def best(self, budget: float, more: Sequence[Limit] = (), explain: bool = True) -> Solution:
        """`more` are limits that hold whatever the budget."""
        if not (self.rules or more):
            return self.solver.solve(budget)
        self.limited  # noqa: B018  imports are not solver time
        limits = [Limit(BUDGET, self.spending, budget), *self.limits(budget), *more]
        start, hint = time.perf_counter(), None
        deadline = start + self.settings.time_limit
        if self.settings.method == "auto":
            plain = self.relaxation.solve(budget, deadline=(start + deadline) / 2, polish=False)
            hint = plain.plan
            if plain.status == Status.OPTIMAL and not self.broken(limits, hint):
                return self.noted(replace(plain, limited=True))
        found = self.optimise(self.objective, limits, deadline, hint)
        if hint is not None and plain.has_plan:
            found = replace(found, bound=max(min(found.bound, plain.bound), found.value))
        status, seconds = self.status(found), time.perf_counter() - start
        if found.plan is None:
            note = "" if status == Status.INFEASIBLE else NO_PLAN_FOUND
            if status == Status.INFEASIBLE and explain:
                note = why_not(self, limits, deadline, hint)
            return self.noted(Solution.without_plan(budget, status, seconds, note))
        value = evaluation.objective(self.solver.weighted, found.plan)
        bound = value if found.closed(0) else found.bound
        gap = evaluation.relative_gap(value, bound)
        return self.noted(
            Solution(budget, found.plan, status, value, bound, gap, seconds, "", True)
        )

    @cached_property
    def limited(self) -> Any:
        from fpbrp.solvers.limited.solve_limited import solve_limited  # brings SciPy and HiGHS

        if self.settings.method == "milp" or self.problem.basins:
            import_module("fpbrp.solvers.limited.chains")
        if self.problem.basins:
            import_module("fpbrp.solvers.hull.search")
        return solve_limited

    def optimise(
        self,
        objective: Measure,
        limits: Sequence[Limit],
        deadline: float,
        hint: Ints | None = None,
        gap: float | None = None,
    ) -> Outcome:
        settings = self.settings if gap is None else replace(self.settings, gap=gap)
        found: Outcome = self.limited(
            self.problem, objective, limits, settings, deadline, self.log_file, hint
        )
        return found

    def status(self, found: Outcome) -> Status:
        if found.closed(self.settings.gap):
            return Status.INFEASIBLE if found.plan is None else Status.OPTIMAL
        return Status.TIME_LIMIT if found.stopped else Status.HEURISTIC
