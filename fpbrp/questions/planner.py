"""Best plans for one weighting, under the study's forced projects and limits."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fpbrp import evaluation
from fpbrp.amounts import figure
from fpbrp.config.study import SolverSettings
from fpbrp.problem import BARRED, REQUIRED, Floats, Ints, Problem
from fpbrp.questions.limits import Rule
from fpbrp.solvers.interface import INFEASIBLE, Solution
from fpbrp.solvers.limited.task import Limit, Measure, Outcome
from fpbrp.solvers.sweep import Solver

NO_PLAN_IN_TIME = "No plan within the limits was found in time, though one may exist."
_MOST_EXPLAINED, _SECONDS_TO_EXPLAIN = 4, 20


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
    def objective(self) -> Measure:
        return Measure(np.zeros(self.problem.n_projects), self.weights)

    @cached_property
    def spending(self) -> Measure:
        return Measure(self.problem.cost, np.zeros(len(self.weights)))

    def forcing(self, force: Ints) -> "Planner":
        return replace(self, problem=replace(self.problem, force=force))

    def exact(self) -> "Planner":
        """With `auto` in place of a method that takes no limits."""
        method = "milp" if self.settings.method == "milp" else "auto"
        return replace(self, settings=replace(self.settings, method=method))

    def limits(self, budget: float) -> list[Limit]:
        return [rule.limit(self.problem, budget) for rule in self.rules]

    def measure(self, measure: Measure, plan: Ints) -> float:
        return measure.of(plan, evaluation.accessible(self.problem, plan))

    def broken(self, limits: Sequence[Limit], plan: Ints) -> list[Limit]:
        accessible = evaluation.accessible(self.problem, plan)
        return [limit for limit in limits if limit.measure.of(plan, accessible) > limit.lenient]

    def faults(self, plan: Ints, budget: float) -> list[str]:
        """What a plan breaks, in words."""
        problem, at = self.problem, self.problem.project_barrier
        faults = [f"the limit '{limit.name}'" for limit in self.broken(self.limits(budget), plan)]
        built = np.isin(at[problem.force == REQUIRED], at[plan]).all()
        return faults + ["what is forced"] * bool(
            np.any(problem.force[plan] == BARRED) or not built
        )

    def best(self, budget: float, more: Sequence[Limit] = (), explain: bool = True) -> Solution:
        limits = [*self.limits(budget), *more]
        if not limits:
            return self.solver.solve(budget)
        self.limited  # noqa: B018  imports are not solver time
        start, hint = time.perf_counter(), None
        if self.settings.method == "auto":
            plain = self.solver.solve(budget)
            if plain.has_plan and not self.broken(limits, plain.plan):
                return replace(plain, limited=True)
            hint = plain.plan
        limits.insert(0, Limit("budget", self.spending, budget))
        found = self.optimise(self.objective, limits, start, hint)
        status, seconds = self.status(found, start), time.perf_counter() - start
        if found.plan is None:
            note = (
                self.why_not(limits, hint)
                if status == INFEASIBLE and explain
                else NO_PLAN_IN_TIME * (status != INFEASIBLE)
            )
            return Solution.without_plan(budget, status, seconds, note)
        value = evaluation.objective(self.solver.weighted, found.plan)
        bound = value if found.closed(0) else found.bound
        return Solution(
            budget,
            found.plan,
            status,
            value,
            bound,
            evaluation.relative_gap(value, bound),
            seconds,
            limited=True,
        )

    @cached_property
    def limited(self) -> Any:
        from fpbrp.solvers.limited.solve import solve_limited  # brings cvxpy

        return solve_limited

    def optimise(
        self, objective: Measure, limits: Sequence[Limit], start: float, hint: Ints | None = None
    ) -> Outcome:
        deadline = start + self.settings.time_limit
        found: Outcome = self.limited(
            self.problem, objective, limits, self.settings, deadline, self.log_file, hint
        )
        return found

    def status(self, found: Outcome, start: float) -> str:
        if found.closed(self.settings.gap):
            return INFEASIBLE if found.plan is None else "optimal"
        return (
            "time_limit" if time.perf_counter() - start >= self.settings.time_limit else "heuristic"
        )

    def why_not(self, limits: Sequence[Limit], hint: Ints | None = None) -> str:
        """For the first few limits: the nearest level at which all the others could stay."""
        brief = min(self.settings.time_limit / _MOST_EXPLAINED, _SECONDS_TO_EXPLAIN)
        quick = replace(self, settings=replace(self.settings, time_limit=brief))
        broken = [] if hint is None else self.broken(limits, hint)
        suspects = sorted(limits, key=lambda limit: (limit not in broken, limit.name == "budget"))
        ways = []
        for limit in (limit for limit in suspects[:_MOST_EXPLAINED] if limit.most < math.inf):
            others = [other for other in limits if other is not limit]
            found = quick.optimise(-limit.measure, others, time.perf_counter())
            if found.plan is not None:
                used = self.measure(limit.measure, found.plan)
                nearest, given = (
                    (figure(-used, -1), figure(-limit.most))
                    if limit.floor
                    else (figure(used, 1), figure(limit.most))
                )
                subject = "the budget" if limit.name == "budget" else f"'{limit.name}'"
                ways.append(
                    f"{subject} were {nearest} and not {given}"
                    + " (or perhaps nearer)" * (not found.closed(1e-3))
                )
        if not ways:
            names = ", ".join(limit.name for limit in limits)
            return f"No plan meets all of these, and no one change was found to do: {names}."
        return f"No plan meets all that is asked. One would if {'; or if '.join(ways)}."
