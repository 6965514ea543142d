"""Why a cell has no plan, and the one changes that would give it one.

Each value offered comes with a plan that was found to meet it, and all the other limits.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from fpbrp.model.funds import Funds
from fpbrp.model.task import Limit, Task
from fpbrp.solvers.effort import Effort
from fpbrp.solvers.result import Result
from fpbrp.solvers.solve import Solver
from fpbrp.util.amounts import figure

_MOST_EXPLAINED, _SECONDS_EACH = 4, 20
_MOST_STEPS = 24
_NEAR = 1e-3  # the gap within which a value is called the nearest
_ANY_PLAN = 10.0  # a gap that the first plan found closes

Offer = tuple[float, bool]  # a level, and whether none nearer would do


def why_not(
    solver: Solver, task: Task, effort: Effort, at_budget: Callable[[float], Task] | None = None
) -> str:
    """For the first few rows: the nearest level at which all the others could stay. `at_budget`
    gives the task with another budget. Without it, the first limit stands in the budget's place."""
    limits, broken = task.rows if at_budget else list(task.limits), []
    if at_budget and solver.settings.method == "auto":
        plain = solver.solve(task.under(task.budget), effort.lasting(_SECONDS_EACH), polish=False)
        broken = [] if plain.plan is None else task.broken(plain.plan)
    budget = limits[0] if at_budget else None
    suspects = sorted(limits[1:], key=lambda limit: limit not in broken)[: _MOST_EXPLAINED - 1]
    suspects = [each for each in (*suspects, limits[0]) if each.most < math.inf and each.n_rows]
    ways = []
    for number, limit in enumerate(suspects):
        if effort.out_of_time:
            break
        share = effort.lasting(min(effort.seconds_left / (len(suspects) - number), _SECONDS_EACH))
        others = replace(task, limits=[other for other in task.limits if other is not limit])
        if isinstance(limit, Funds):  # which have no one level
            if _any_plan(solver, others, share).plan is not None:
                ways.append("the funds held more, or had looser rules")
            continue
        if at_budget and limit is budget:
            offer = _least_budget(solver, task, at_budget, share)
        else:
            offer = (_group_level if limit.groups else _level)(solver, others, limit, share)
        if offer:
            sign = -1 if limit.floor else 1
            what = "the budget" if limit is budget else f"'{limit.name}'"
            nearest, given = figure(sign * offer[0], sign), figure(sign * limit.most)
            caveat = "" if offer[1] else " (or perhaps nearer)"
            ways.append(f"{what} were {nearest} and not {given}{caveat}")
    if not ways:
        names = ", ".join(dict.fromkeys(limit.name for limit in limits))
        return f"No plan meets all of these, and no one change was found to do: {names}."
    return f"No plan meets all that is asked. One would if {'; or if '.join(ways)}."


def _any_plan(solver: Solver, task: Task, effort: Effort) -> Result:
    solver = Solver(replace(solver.settings, gap=_ANY_PLAN), solver.effort)
    return solver.solve(replace(task, objective=-task.spending), effort)


def _level(solver: Solver, others: Task, limit: Limit, effort: Effort) -> Offer | None:
    found = solver.solve(replace(others, objective=-limit.measure), effort)
    return None if found.plan is None else (others.used(limit, found.plan), found.closed(_NEAR))


def _least_budget(
    solver: Solver, task: Task, at_budget: Callable[[float], Task], effort: Effort
) -> Offer | None:
    """Limits that are shares of the budget move with it, so repeat until the plan meets them."""
    for _ in range(_MOST_STEPS):
        found = solver.solve(replace(task, objective=-task.spending, budget=math.inf), effort)
        if found.plan is None:
            break
        task = at_budget(float(figure(0.0 - found.value, 1).replace(",", "")))
        if not task.broken(found.plan):
            return task.budget, found.closed(_NEAR)
        if effort.out_of_time:
            break
    return None


def _group_level(solver: Solver, others: Task, limit: Limit, effort: Effort) -> Offer | None:
    """One level for all the groups, by bisection."""
    low, high, level = limit.most, math.inf, math.inf
    for step in range(_MOST_STEPS):
        limits = [*others.limits, replace(limit, most=level)]
        found = _any_plan(solver, replace(others, limits=limits), effort)
        if found.plan is not None:
            high = others.used(limit, found.plan)
        elif high < math.inf and found.closed(0):
            low = level
        else:
            break
        close = _NEAR * max(abs(high), abs(limit.most))
        if high - low <= close:
            return high, True
        if effort.out_of_time:
            break
        level = (low + high) / 2 if step % 2 else high - close / 2
    return (high, False) if high < math.inf else None
