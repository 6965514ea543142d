"""A task as the tightened MILP, with a row for each limit."""

import math
import time

import cvxpy as cp
import numpy as np

from fpbrp import evaluation
from fpbrp.solvers import matrices
from fpbrp.solvers.highs import TOLERANCES, Model, run_highs
from fpbrp.solvers.limited.task import Outcome, Task
from fpbrp.solvers.milp import probability_chains

_ROW_UNITS = 1e4
_QUICK_NODES = 1


def limited_model(task: Task) -> Model:
    problem = task.problem
    x = cp.Variable(problem.n_projects, boolean=True, name="x")
    # More habitat helps where the objective rewards it or a floor asks for it.
    pull = np.vstack([task.per_target[:1], -task.per_target[1:]])
    value, z, constraints = probability_chains(
        problem, x, np.any(pull > 0, axis=0), np.any(pull < 0, axis=0)
    )
    constraints += matrices.plan_constraints(problem, x, math.inf)
    sizes = np.abs(task.per_project).sum(axis=1) + np.abs(task.per_target) @ value.sum(axis=0)

    def row(k: int, unit: float) -> cp.Expression:
        terms = (
            (task.per_target[k, t] / unit * value[:, t]) @ z[t]
            for t in np.flatnonzero(task.per_target[k]).tolist()
        )
        return sum(terms, (task.per_project[k] / unit) @ x)

    for k, most in enumerate(task.most.tolist(), start=1):
        unit = max(abs(most), sizes[k] / 1e3) / _ROW_UNITS or 1.0
        constraints.append(row(k, unit) <= most / unit)
    unit = matrices.habitat_unit(sizes[:1])
    # As a variable, so that HiGHS measures its gap on the whole objective.
    one = cp.Variable(1, name="one")
    return Model(
        x, row(0, unit) + cp.sum(task.constant / unit * one), [*constraints, one == 1], unit
    )


def solve_by_milp(
    task: Task, gap: float, deadline: float, log_file: str | None, quick: bool = False
) -> Outcome:
    """A `quick` solve stops after a few nodes."""
    nothing = evaluation.NO_PROJECTS
    value = task.value_if_allowed(nothing)
    best = Outcome(nothing if value > -math.inf else None, value, math.inf)
    if not task.problem.n_projects:
        return Outcome(best.plan, value, value)
    model = limited_model(task)
    constraints, tolerances = list(model.constraints), list(TOLERANCES)
    while tolerances and time.perf_counter() < deadline:
        plan, proved = run_highs(
            model,
            constraints,
            gap,
            tolerances.pop(0),
            deadline,
            log_file,
            _QUICK_NODES if quick else None,
        )
        bound = min(best.bound, proved)
        value = -math.inf if plan is None else task.value_if_allowed(plan)
        if plan is not None and value == -math.inf:
            # Past a limit by less than HiGHS's tolerance: rule out this one plan.
            signs = np.full(task.problem.n_projects, -1.0)
            signs[plan] = 1
            constraints.append(signs @ model.x <= len(plan) - 1)
            tolerances = list(TOLERANCES[-1:])
        plan, value = (plan, value) if value > best.value else (best.plan, best.value)
        if plan is not None and abs(bound - value) <= 1e-6 * model.unit + 1e-12 * abs(value):
            bound = value
        elif plan is not None and value - bound > max(gap, 1e-9) * abs(value):
            bound = math.inf  # a real plan beats the "proof", so rounding has misled HiGHS
        best = Outcome(plan, value, max(bound, value))
        if best.closed(gap) or (quick and plan is not None):
            break
    return best
