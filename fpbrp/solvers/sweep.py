"""Run a method over budgets, and hold each answer to the evaluator."""

import time
from collections.abc import Iterator, Sequence
from importlib import import_module

from fpbrp import evaluation
from fpbrp.config.study import SolverSettings
from fpbrp.problem import Floats, Problem
from fpbrp.solvers.commitments import Commitments
from fpbrp.solvers.idle import drop_idle
from fpbrp.solvers.interface import INFEASIBLE, Attempt, Method, Solution

# Named, not imported: cvxpy takes longer to import than most solves take to run.
_METHODS = {
    "auto": ("auto.method", "Auto"),
    "milp": ("milp", "Milp"),
    "paper": ("paper", "Paper"),
    "dp": ("dp", "Dp"),
    "greedy": ("greedy", "Greedy"),
    "rank": ("rank", "Rank"),
}


def sweep(
    problem: Problem,
    weights: Floats,
    budgets: Sequence[float],
    settings: SolverSettings,
    log_file: str | None = None,
) -> Iterator[Solution]:
    """A solution for each budget. Shared set-up is timed with the first budget."""
    module, name = _METHODS[settings.method]
    make: type[Method] = getattr(import_module(f"fpbrp.solvers.{module}"), name)
    start = time.perf_counter()
    weighted = problem.weighted(weights)
    forced = Commitments(weighted)
    free = forced.free
    method = make(free, settings.gap, log_file) if free.habitat.size else None
    for budget in budgets:
        deadline, spare = start + settings.time_limit, forced.spare(budget)
        if spare < 0:
            yield Solution.without_plan(budget, INFEASIBLE, time.perf_counter() - start)
            start = time.perf_counter()
            continue
        attempt = method(spare, deadline) if method else Attempt(evaluation.NO_PROJECTS, 0.0)
        stopped = time.perf_counter() >= deadline

        plan = forced.whole_plan(drop_idle(free, attempt.plan))
        if evaluation.spent(problem, plan) > evaluation.spending_limit(budget):
            raise RuntimeError(f"method {settings.method} overspent the budget of {budget}")
        value = evaluation.objective(weighted, plan)
        closed = attempt.bound - value <= evaluation.rounding(weighted, plan)
        bound = value if closed else attempt.bound
        gap = evaluation.relative_gap(value, bound)
        proved = gap <= settings.gap and not attempt.heuristic
        status = "optimal" if proved else "time_limit" if stopped else "heuristic"
        yield Solution(budget, plan, status, value, bound, gap, time.perf_counter() - start)
        start = time.perf_counter()
