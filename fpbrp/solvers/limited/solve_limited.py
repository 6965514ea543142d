"""From a problem with forced projects and limits to its best plan."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from fpbrp.model import evaluation
from fpbrp.model.problem import Ints, Problem
from fpbrp.solvers import registry
from fpbrp.solvers.commitments import Commitments
from fpbrp.solvers.core import Core
from fpbrp.solvers.highs import Stop
from fpbrp.solvers.interface import grace
from fpbrp.solvers.limited import local_search
from fpbrp.solvers.limited.branching import solve_by_relaxation
from fpbrp.solvers.limited.limit import Limit, Measure, Outcome
from fpbrp.solvers.limited.task import Task
from fpbrp.solvers.limited.task_incumbent import TaskIncumbent
from fpbrp.solvers.limited.task_milp import solve_program, without_choice
from fpbrp.solvers.progress import searching
from fpbrp.solvers.settings import SolverSettings


def solve_limited(
    problem: Problem,
    objective: Measure,
    limits: Sequence[Limit],
    settings: SolverSettings,
    deadline: float,
    log_file: str | None = None,
    hint: Ints | None = None,
) -> Outcome:
    """`hint` is a good plan that need not keep to the limits."""
    solve: Callable[..., Outcome] = registry.load(problem, registry.LIMITS)
    if any(limit.most == -math.inf for limit in limits):
        return Outcome(None, -math.inf, -math.inf)
    return solve(problem, objective, limits, settings, deadline, log_file, hint)


def solve_task(
    problem: Problem,
    objective: Measure,
    limits: Sequence[Limit],
    settings: SolverSettings,
    deadline: float,
    log_file: str | None,
    hint: Ints | None,
) -> Outcome:
    forced = Commitments(problem)
    task = Task.of(forced, objective, limits)
    core = Core.whole(task.problem).contract(possibly_useful(task))
    inner = task.within(core)
    if hint is not None:
        hint = np.flatnonzero(np.isin(forced.offered[core.projects], hint))

    if not inner.problem.n_projects:
        found = without_choice(inner)
    elif settings.method == "milp":
        found = _solve_by_milp(inner, settings.gap, deadline, log_file)
    else:
        with searching(inner, lambda plan: forced.whole_plan(core.whole_plan(plan))):
            found = solve_by_relaxation(inner, hint, settings.gap, deadline, log_file)
    stopped = found.stopped or time.perf_counter() >= deadline
    if not found.closed(settings.gap):
        found = _improved(inner, found, hint, grace(deadline, settings.time_limit))
    if found.plan is None:
        return replace(found, stopped=stopped)
    plan = local_search.drop_idle(task, core.whole_plan(found.plan))
    value = task.figures(plan)[0]
    bound = value if found.bound <= found.value + task.noise else found.bound
    return Outcome(forced.whole_plan(plan), value, bound, stopped)


def _solve_by_milp(task: Task, gap: float, deadline: float, log_file: str | None) -> Outcome:
    from fpbrp.solvers.limited.chains import chain_program  # brings cvxpy

    found = Outcome(None, -math.inf, math.inf)
    if time.perf_counter() < deadline:
        found = solve_program(task, chain_program(task), Stop(deadline, gap), log_file)
    return replace(found, bound=max(min(found.bound, task.objective_range[1]), found.value))


def _improved(task: Task, found: Outcome, hint: Ints | None, deadline: float) -> Outcome:
    """What local search makes of a solve that was stopped."""
    incumbent, multipliers = TaskIncumbent(task, 0.0), local_search.likely_multipliers(task, hint)
    incumbent.offer(found.plan)
    for start in (found.plan, hint, evaluation.NO_PROJECTS):
        if start is not None:
            incumbent.offer(local_search.improve(task, start, multipliers, deadline))
    return incumbent.outcome(found.bound)


def possibly_useful(task: Task) -> Ints:
    """Not those that alone break a cap, nor those that move no fish and help in no other way."""
    uses = task.per_project.tocoo()
    useful = evaluation.moves_fish(task.problem) | (task.objective.per_project > 0)
    useful[uses.col[uses.data < 0]] = True
    caps = ~task.on_habitat
    caps[uses.row[uses.data < 0]] = False
    useful[uses.col[caps[uses.row] & (uses.data > task.most[uses.row])]] = False
    return np.flatnonzero(useful)
