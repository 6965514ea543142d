"""The MILPs in cvxpy: that of King and O'Hanley (2014), and the same tightened and extended."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from fpbrp.model import evaluation, tolerance
from fpbrp.model.problem import MOUTH, Ints, Problem
from fpbrp.model.sparse_task import SparseTask
from fpbrp.solvers import local_search
from fpbrp.solvers.effort import Effort, OutOfTimeError
from fpbrp.solvers.milp.chains import below_matrix, habitat_terms, project_matrix
from fpbrp.solvers.milp.highs import Program, Stop, check_size, habitat_unit, solve_program
from fpbrp.solvers.result import Result
from fpbrp.util.errors import InputError

_NUMBERING_ROW = -math.pi * 1e200  # a right side that no real row has
_BUDGET_UNITS = 1e4  # HiGHS's tolerances are absolute, so money reaches it at a fixed size


@dataclass(frozen=True)
class Model:
    x: Any  # one binary variable a project: (5)
    objective: Any
    constraints: list[Any]
    unit: float  # the habitat that one unit of `objective` stands for

    def compile(self) -> tuple[Program, dict[str, Ints]]:
        """The matrices that cvxpy makes for HiGHS, and the columns of each variable."""
        objective = cp.Maximize(self.objective)
        variables = cp.Problem(objective, self.constraints).variables()
        # cvxpy does not say which column is which. An extra row, whose coefficients number the
        # variables, shows it, and is then taken out.
        ends = np.cumsum([variable.size for variable in variables])
        numbering = np.arange(1, ends[-1] + 1) @ cp.hstack(variables) <= _NUMBERING_ROW
        data, _, _ = cp.Problem(objective, [*self.constraints, numbering]).get_problem_data(
            cp.HIGHS
        )
        matrix, kept = sparse.csr_array(data["A"]), data["b"] != _NUMBERING_ROW
        (numbers,) = matrix[np.flatnonzero(~kept)].toarray()
        in_order = np.argsort(numbers)[np.sum(numbers == 0) :]
        names = (variable.name() for variable in variables)
        columns = dict(zip(names, np.split(in_order, ends[:-1]), strict=True))
        x = columns[self.x.name()]
        low, high = (
            np.full(len(numbers), usual) if data[key] is None else np.array(data[key])
            for key, usual in (("lower_bounds", -math.inf), ("upper_bounds", math.inf))
        )
        low[x], high[x] = 0, 1
        equation = np.arange(len(kept)) < data["dims"].zero  # cvxpy's cones come in a fixed order
        row_bounds = (np.where(equation, data["b"], -math.inf)[kept], data["b"][kept])
        matrix = sparse.csc_array(matrix[np.flatnonzero(kept)])
        return Program(-data["c"], matrix, row_bounds, (low, high), x, self.unit), columns


class Paper:
    """The MILP as printed: the yardstick for the other methods."""

    def __init__(self, problem: Problem, gap: float) -> None:
        if np.any(problem.post_passability < problem.passability[problem.project_barrier]):
            raise InputError("The method paper cannot express a project that lowers passability.")
        if problem.added_habitat is not None:
            raise InputError("The method paper cannot express effects or added_habitat.")
        self.problem, self.gap = problem, gap

    def __call__(self, budget: float, effort: Effort) -> Result:
        task = SparseTask.under_budget(self.problem, tolerance.spending_limit(budget))
        today = task.value_if_allowed(nothing := evaluation.NO_PROJECTS)
        if not self.problem.n_projects:
            return Result(nothing, today, today)
        try:
            return _solve(
                task, lambda: paper_model(self.problem, budget).compile()[0], self.gap, effort
            )
        except OutOfTimeError:
            return Result(nothing, today, task.objective_range[1], stopped=True)


def solve_tight_model(task: SparseTask, gap: float, effort: Effort) -> Result:
    """The method `milp`."""
    return _solve(task, lambda: tight_program(task), gap, effort)


def _solve(task: SparseTask, make: Callable[[], Program], gap: float, effort: Effort) -> Result:
    check_size(task.problem, effort, capped=False)
    multipliers = local_search.likely_multipliers(task, None)

    def improve(plan: Ints | None) -> Ints | None:
        start = evaluation.NO_PROJECTS if plan is None else plan
        return local_search.improve(task, start, multipliers, effort)

    found = solve_program(task, make(), Stop(gap), effort, improve)
    return replace(found, bound=max(min(found.bound, task.objective_range[1]), found.value))


def tight_program(task: SparseTask) -> Program:
    program, _ = tight_model(task).compile()
    limits = len(program.row_bounds[1]) - len(task.most)  # they are its last rows
    habitat_rows = limits + np.flatnonzero(task.on_habitat)
    return replace(program, constant=task.constant, habitat_rows=habitat_rows)


def paper_model(problem: Problem, budget: float) -> Model:
    at = problem.project_barrier
    below, of_barrier = below_matrix(problem), project_matrix(problem)
    sea = (problem.downstream == MOUTH).astype(float)
    first, inland = np.flatnonzero(sea[at]), np.flatnonzero(1 - sea[at])
    unit = habitat_unit(problem.habitat)

    x = cp.Variable(problem.n_projects, boolean=True, name="x")  # (5)
    constraints, limit = _one_each(problem, x), tolerance.spending_limit(budget)
    if problem.cost.sum() > limit:
        money = (budget or float(problem.cost.max())) / _BUDGET_UNITS
        constraints.append((problem.cost / money) @ x <= limit / money)  # (4)
    objective = 0
    for t, wanted in enumerate(problem.wanted):
        today = problem.passability[:, t]
        p = problem.post_passability[:, t] - today[at]
        z = cp.Variable(problem.n_barriers, name=f"z{t}")
        y = cp.Variable(problem.n_projects, nonneg=True, name=f"y{t}")  # (12)
        objective += (problem.habitat[:, t] / unit) @ z  # (1)
        constraints.append(z == cp.multiply(today, below @ z + sea) + of_barrier @ y)  # (6), (7)
        if wanted:
            constraints.append(y <= cp.multiply(p, x))  # (8)
        elif len(first):
            constraints.append(y[first] >= cp.multiply(p[first], x[first]))  # (10)
        if len(inland):
            rise = cp.multiply(p[inland], below[at[inland]] @ z)
            if wanted:
                constraints.append(y[inland] <= rise)  # (9)
            else:
                constraints.append(y[inland] >= rise + x[inland] - 1)  # (11)
    return Model(x, objective, constraints, unit)


def tight_model(task: SparseTask) -> Model:
    """Its objective lacks the task's constant."""
    problem, weights = task.problem, task.objective.per_target
    x = cp.Variable(problem.n_projects, boolean=True, name="x")  # (5)
    pull = task.pull * np.where(problem.wanted, 1, -1)  # since a weight may be in the habitat
    pushed_up, pushed_down = (np.any(sign * pull > 0, axis=0) for sign in (1, -1))
    terms, constraints = habitat_terms(problem, x, pushed_up, pushed_down)
    constraints += _one_each(problem, x)

    def rows(per_project: Any, per_target: Any, units: Any) -> Any:
        per_unit = sparse.diags_array(1 / units)
        on_habitat = (
            sparse.csr_array(per_target[:, [t]] / units[:, None])
            @ sparse.csr_array(terms[t][0][None])
            @ terms[t][1]
            for t in np.flatnonzero(per_target.any(axis=0)).tolist()
        )
        return sum(on_habitat, per_unit @ per_project @ x)

    if len(task.most):  # (4), and the other limits
        used = rows(task.per_project, task.per_target, task.row_units)
        constraints.append(used <= task.most / task.row_units)
    values = task.objective.per_project
    unit = habitat_unit(np.concatenate([values, *(terms[t][0] * weights[t] for t in terms)]))
    objective = rows(sparse.csr_array(values[None]), weights[None], np.array([unit]))  # (1)
    return Model(x, cp.sum(objective), constraints, unit)


def _one_each(problem: Problem, x: Any) -> list[Any]:
    """(3): at most one project a barrier."""
    several = np.flatnonzero(np.diff(problem.first_project) > 1)
    return [project_matrix(problem)[several] @ x <= 1] if len(several) else []
