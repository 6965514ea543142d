"""The cheapest plan that reaches a habitat goal."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

from fpbrp import evaluation
from fpbrp.amounts import figure
from fpbrp.budgets import Budget
from fpbrp.problem import Ints
from fpbrp.questions.planner import NO_PLAN_IN_TIME, Planner
from fpbrp.questions.rows import Row, plan_row
from fpbrp.solvers.idle import drop_idle
from fpbrp.solvers.interface import INFEASIBLE, Solution
from fpbrp.solvers.limited.task import Limit, Outcome
from fpbrp.solvers.sweep import Solver


def least_cost(planner: Planner, goals: Sequence[Budget]) -> Iterator[Row]:
    planner = planner.exact()
    free = Solver(planner.problem, planner.weights, replace(planner.settings, method="auto"))
    start = time.perf_counter()
    most = free.solve(math.inf)
    for given in goals:
        goal = most.objective * float(given[:-1]) / 100 if isinstance(given, str) else given
        limits = [*planner.limits(math.inf), Limit("goal", -planner.objective, -goal, floor=True)]
        note = ""
        if most.bound < -limits[-1].lenient:
            found = Outcome(None, -math.inf, -math.inf)
            highest = figure(most.objective, -1)
            note = f"The goal is above the maximum. The highest that can be reached is {highest}."
        elif (
            planner.rules or planner.settings.method == "milp" or planner.broken(limits, most.plan)
        ):
            found = planner.optimise(-planner.spending, limits, start)
        else:
            found = _search_budgets(free, -limits[-1].lenient, most.plan, start)
        status = planner.status(found, start)
        if found.plan is None:
            note = note or (planner.why_not(limits) if status == INFEASIBLE else NO_PLAN_IN_TIME)
            solution = Solution.without_plan(math.nan, status, note=note)
        else:
            value = evaluation.objective(free.weighted, found.plan)
            gap = 0.0 if found.closed(0) else evaluation.relative_gap(found.value, found.bound)
            solution = Solution(math.nan, found.plan, status, value, math.nan, gap, math.nan)
        yield {"goal": goal, **plan_row(planner, solution)}
        start = time.perf_counter()


def _search_budgets(solver: Solver, goal: float, plan: Ints, start: float) -> Outcome:
    """Close in on the least budget whose best plan reaches the goal. `plan` is one that does."""
    deadline, tolerance = start + solver.settings.time_limit, max(0.9 * solver.settings.gap, 1e-12)
    weighted, forced = solver.weighted, solver.forced
    if solver.method and (likely := solver.method.cheap_plan(goal, deadline)) is not None:
        likely = forced.whole_plan(drop_idle(forced.free, likely))
        if evaluation.objective(weighted, likely) >= goal:
            plan = min(plan, likely, key=lambda own: evaluation.spent(weighted, own))
    low, high = forced.cost, evaluation.spent(weighted, plan)  # the least cost is between them
    for turn in count():
        if high - low <= 1.01 * tolerance * high:
            break
        # A failure just below the best cost so far is the proof, and is usually all that is needed.
        budget = (low + high) / 2 if turn % 2 else high * (1 - tolerance)
        found = solver.solve(budget, at_least=goal, deadline=deadline)
        if found.objective >= goal:
            plan, high = found.plan, evaluation.spent(weighted, found.plan)
        elif found.bound <= goal + 1e-11 * abs(goal):
            low = budget
        else:
            break  # out of time
    return Outcome(plan, -high, -min(low, high))
