"""Run a method over budgets, and hold each answer to the evaluator."""

import time
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from fpbrp.model import evaluation, tolerance
from fpbrp.model.problem import Floats, Problem
from fpbrp.model.status import Status
from fpbrp.solvers import registry
from fpbrp.solvers.commitments import Commitments
from fpbrp.solvers.interface import Attempt, Method, Solution, grace
from fpbrp.solvers.progress import searching
from fpbrp.solvers.settings import SolverSettings
from fpbrp.util.amounts import figure


class Solver:
    """One method on one weighted problem. Its set-up is timed with the first budget."""

    def __init__(
        self,
        problem: Problem,
        weights: Floats,
        settings: SolverSettings,
        log_file: str | None = None,
    ) -> None:
        self.weighted = problem.weighted(weights)
        self._make: type[Method] = registry.load(self.weighted, settings.method)
        self.settings, self._log_file = settings, log_file

    @cached_property
    def forced(self) -> Commitments:
        return Commitments(self.weighted)

    @cached_property
    def method(self) -> Any:
        """None where no plan can move the objective."""
        free = self.forced.free
        return self._make(free, self.settings.gap, self._log_file) if free.habitat.size else None

    def solve(
        self,
        budget: float,
        at_least: float | None = None,
        deadline: float | None = None,
        polish: bool = True,
    ) -> Solution:
        """`at_least` lets `auto` pass over all plans with a lower objective. With `polish`,
        heuristics improve a plan that is not proved."""
        start, settings = time.perf_counter(), self.settings
        deadline = deadline or start + settings.time_limit
        weighted, forced = self.weighted, self.forced
        if (spare := forced.spare(budget)) < 0:
            least = figure(forced.cost, 1)
            note = f"The forced projects cost {least}, the least budget that would do."
            return Solution.without_plan(
                budget, Status.INFEASIBLE, time.perf_counter() - start, note
            )
        floor = () if at_least is None else (at_least,)
        attempt = Attempt(evaluation.NO_PROJECTS, 0.0)
        if self.method:
            with searching(forced.free, forced.whole_plan):
                attempt = self.method(spare, deadline, *floor)
        stopped = attempt.stopped or time.perf_counter() >= deadline
        found, value = attempt.plan, evaluation.objective(forced.free, attempt.plan)
        unproved = evaluation.relative_gap(value, attempt.bound) > max(settings.gap, 1e-9)
        polish = polish and registry.supports(weighted, registry.POLISH)
        if polish and unproved and not attempt.heuristic:
            improve = registry.load(weighted, registry.POLISH)
            found = improve(forced.free, spare, found, grace(deadline, settings.time_limit))
        if registry.supports(weighted, registry.DROP_IDLE):
            found = registry.load(weighted, registry.DROP_IDLE)(forced.free, found)

        plan = forced.whole_plan(found)
        if evaluation.spent(weighted, plan) > tolerance.spending_limit(budget):
            raise RuntimeError(f"method {settings.method} overspent the budget of {budget}")
        value = evaluation.objective(weighted, plan)
        closed = attempt.bound - value <= evaluation.rounding(weighted, plan)
        bound = value if closed else attempt.bound
        gap = evaluation.relative_gap(value, bound)
        proved = gap <= settings.gap and not attempt.heuristic
        status = Status.OPTIMAL if proved else Status.TIME_LIMIT if stopped else Status.HEURISTIC
        return Solution(budget, plan, status, value, bound, gap, time.perf_counter() - start)


def sweep(
    problem: Problem, weights: Floats, budgets: Sequence[float], settings: SolverSettings
) -> Iterator[Solution]:
    return map(Solver(problem, weights, settings).solve, budgets)
