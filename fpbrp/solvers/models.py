"""Solve a cvxpy model with HiGHS, and take from the answer only what can be trusted."""

import math
import time
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from fpbrp.model import evaluation, passage, tolerance
from fpbrp.model.problem import Ints, Problem
from fpbrp.solvers.highs import TOLERANCES, Program, Stop, run_highs
from fpbrp.solvers.interface import Attempt
from fpbrp.solvers.presolve import loose_bound

_NUMBERING_ROW = -math.pi * 1e200  # a right side that no real row has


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


def solve_model(
    problem: Problem, model: Model, budget: float, gap: float, deadline: float, log_file: str | None
) -> Attempt:
    best = evaluation.NO_PROJECTS
    value = evaluation.objective(problem, best)
    fallback = bound = loose_bound(problem)
    limit = tolerance.spending_limit(budget)
    (program, _), tolerances = model.compile(), list(TOLERANCES)
    while tolerances and time.perf_counter() < deadline:
        plan, proved = run_highs(program, Stop(deadline, gap), tolerances[0], log_file)
        plan = evaluation.NO_PROJECTS if plan is None else plan
        if proved > -math.inf:  # doing nothing is always allowed, whatever HiGHS says
            bound = min(bound, proved)
        if evaluation.spent(problem, plan) > limit:
            # Over by less than HiGHS's tolerance: rule this plan out, with all that contain it.
            program = program.excluding(plan[problem.cost[plan] > 0], evaluation.NO_PROJECTS)
            plan = np.delete(plan, _cheapest_cure(problem, plan, limit))
            tolerances = list(TOLERANCES[-1:])
        else:
            tolerances.pop(0)
        plan = _best_neighbour(problem, plan, limit)
        if (found := evaluation.objective(problem, plan)) > value:
            best, value = plan, found
        if abs(bound - value) <= evaluation.rounding(problem, best) + 1e-9 * model.unit:
            bound = value
        elif value - bound > max(gap, 1e-9) * abs(value):
            bound = fallback  # a real plan beats the "proof", so rounding has misled HiGHS
        if evaluation.relative_gap(value, bound) <= gap:
            break
    return Attempt(best, bound)


def _cheapest_cure(problem: Problem, plan: Ints, limit: float) -> int:
    """The place in the plan of the cheapest project whose removal meets the budget."""
    cost = problem.cost[plan]
    excess = evaluation.spent(problem, plan) - limit
    return int(np.argmin(np.where(cost >= excess, cost, np.inf)))


def _best_neighbour(problem: Problem, plan: Ints, limit: float) -> Ints:
    """The plan with its best affordable single change: a cheap test of HiGHS's claim."""
    at = problem.project_barrier
    passability = passage.passability_after(problem, plan)
    stake = evaluation.gradient(problem, passability)
    gain = (stake[at] * (problem.post_passability - passability[at])).sum(axis=1)
    refund = np.zeros(problem.n_barriers)
    refund[at[plan]] = problem.cost[plan]
    gain[evaluation.spent(problem, plan) + problem.cost - refund[at] > limit] = 0
    project = int(np.argmax(gain))
    changed = np.sort(np.append(plan[at[plan] != at[project]], project))
    return changed if gain[project] > 0 and evaluation.spent(problem, changed) <= limit else plan
