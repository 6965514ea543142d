"""From a problem with forced projects and limits to its best plan."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fpbrp import evaluation
from fpbrp.config.study import SolverSettings
from fpbrp.problem import Ints, Problem
from fpbrp.solvers.commitments import Commitments
from fpbrp.solvers.core import Core
from fpbrp.solvers.idle import drop_idle
from fpbrp.solvers.limited.milp import solve_by_milp
from fpbrp.solvers.limited.priced import solve_by_prices
from fpbrp.solvers.limited.task import Limit, Measure, Outcome, Task
from fpbrp.solvers.reductions import passability_range


def solve_limited(
    problem: Problem,
    objective: Measure,
    limits: Sequence[Limit],
    settings: SolverSettings,
    deadline: float,
    log_file: str | None = None,
    hint: Ints | None = None,
) -> Outcome:
    if any(limit.most == -math.inf for limit in limits):
        return Outcome(None, -math.inf, -math.inf)
    limits = [limit for limit in limits if limit.most < math.inf]
    measures = [objective, *(limit.measure for limit in limits)]
    per_target = np.array([measure.per_target for measure in measures])
    counts = np.asarray(per_target.any(axis=0))
    counts[0] |= not counts.any()  # a problem needs some target
    forced = Commitments(problem)
    per_project, fixed = forced.beyond(np.array([measure.per_project for measure in measures]))
    most = np.array([limit.lenient for limit in limits]) - fixed[1:]
    task = Task(
        forced.free.with_targets(counts), per_project, per_target[:, counts], most, fixed[0]
    )
    core = Core.whole(task.problem).settle(_possibly_useful(task))
    inner = task.within(core)

    if settings.method == "milp" or not inner.problem.n_projects:
        found = solve_by_milp(inner, settings.gap, deadline, log_file)
        found = replace(found, bound=max(min(found.bound, task.objective_range()[1]), found.value))
    else:
        own = None if hint is None else np.flatnonzero(np.isin(forced.offered[core.projects], hint))
        found = solve_by_prices(inner, own, settings.gap, deadline, log_file)
    if found.plan is None:
        return found
    plan = _without_idle(task, core.whole_plan(found.plan))
    return Outcome(forced.whole_plan(plan), task.figures(plan)[0], found.bound)


def _possibly_useful(task: Task) -> Ints:
    """Not those that alone break a cap, nor those that move no fish and help in no other way."""
    problem, uses = task.problem, task.per_project[1:]
    caps = np.all(uses >= 0, axis=1) & ~task.per_target[1:].any(axis=1)
    fits = np.all(uses[caps] <= task.most[caps, None], axis=0)
    _, highest = passability_range(problem)
    stake = evaluation.arriving(problem, highest) * evaluation.reachable_above(problem, highest)
    at = problem.project_barrier
    moves = np.any((stake[at] > 0) & (problem.post_passability != problem.passability[at]), axis=1)
    return np.flatnonzero(fits & (moves | (task.per_project[0] > 0) | np.any(uses < 0, axis=0)))


def _without_idle(task: Task, plan: Ints) -> Ints:
    """Drop the projects that neither the objective nor a limit needs."""
    problem = task.problem
    weighted = replace(problem, habitat=problem.habitat * task.per_target[0])
    value = task.figures(plan)[0]
    least = value - 1e-14 * abs(value)
    if task.value_if_allowed(leaner := drop_idle(weighted, plan)) >= least:
        plan = leaner
    while len(plan):
        passability = evaluation.passability_after(weighted, plan)
        stake = evaluation.arriving(weighted, passability) * evaluation.reachable_above(
            weighted, passability
        )
        at = problem.project_barrier[plan]
        loss = (stake[at] * (passability[at] - problem.passability[at])).sum(axis=1)
        spare = plan[loss + task.per_project[0, plan] <= 1e-14 * abs(value)]
        before = len(plan)
        for project in spare[np.argsort(-problem.cost[spare], kind="stable")]:
            if task.value_if_allowed(leaner := plan[plan != project]) >= least:
                plan = leaner
        if len(plan) == before:
            break
    return plan
