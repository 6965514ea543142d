"""Solve a cvxpy model with HiGHS, and take from the answer only what can be trusted."""

import math
import time
import warnings
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import highspy
import numpy as np

from fpbrp import evaluation
from fpbrp.problem import Ints, Problem
from fpbrp.solvers.interface import Attempt
from fpbrp.solvers.reductions import loose_bound

_HAS_PLAN = 2  # HiGHS's kSolutionStatusFeasible
# The first is HiGHS's own. The second is for when slack in x or z has inflated the bound.
TOLERANCES = (1e-6, 1e-9)


@dataclass(frozen=True)
class Model:
    x: Any  # one binary variable a project: (5)
    objective: Any
    constraints: list[Any]
    unit: float  # the habitat that one unit of `objective` stands for


def solve_model(
    problem: Problem, model: Model, budget: float, gap: float, deadline: float, log_file: str | None
) -> Attempt:
    best = evaluation.NO_PROJECTS
    value = evaluation.objective(problem, best)
    fallback = bound = loose_bound(problem)
    limit = evaluation.spending_limit(budget)
    constraints = list(model.constraints)
    tolerances = list(TOLERANCES)
    while tolerances and time.perf_counter() < deadline:
        plan, proved = run_highs(model, constraints, gap, tolerances[0], deadline, log_file)
        plan = evaluation.NO_PROJECTS if plan is None else plan
        if proved > -math.inf:  # doing nothing is always allowed, whatever HiGHS says
            bound = min(bound, proved)
        if evaluation.spent(problem, plan) > limit:
            # Over by less than HiGHS's tolerance: rule this plan out, with all that contain it.
            paid = plan[problem.cost[plan] > 0]
            constraints.append(cp.sum(model.x[paid]) <= len(paid) - 1)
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


def run_highs(
    model: Model,
    constraints: list[Any],
    gap: float,
    tolerance: float,
    deadline: float,
    log_file: str | None,
    most_nodes: int | None = None,
) -> tuple[Ints | None, float]:
    """A plan if one was found, and a bound, which is minus infinity if there can be none."""
    program = cp.Problem(cp.Maximize(model.objective), constraints)
    data, chain, inverse = program.get_problem_data(cp.HIGHS)
    options = {
        "time_limit": max(deadline - time.perf_counter(), 1e-3),
        "mip_rel_gap": 0.99 * gap,  # leaves room for the evaluator's own rounding
        "mip_abs_gap": 0.0,
        "mip_feasibility_tolerance": tolerance,
        "small_matrix_value": 1e-12,
        "threads": 1,  # the workflow runs jobs side by side, and one thread repeats exactly
        "log_file": log_file or "",
        **({"mip_max_nodes": most_nodes} if most_nodes else {}),
    }
    # HiGHS refuses a number of threads other than that of its last run in this process.
    highspy.Highs.resetGlobalScheduler(True)
    answer = chain.solve_via_data(program, data, solver_opts=options)
    if answer["model_status"] not in ("kOptimal", "kTimeLimit", "kSolutionLimit"):
        return None, -math.inf if answer["model_status"] == "kInfeasible" else math.inf
    info = answer["info"]
    # The objective has no constant, and HiGHS minimises its negative.
    bound = -info.mip_dual_bound * model.unit if math.isfinite(info.mip_dual_bound) else math.inf
    if info.primal_solution_status != _HAS_PLAN:
        return None, bound
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Solution may be inaccurate")  # said of any time-out
        program.unpack_results(answer, chain, inverse)
    return np.flatnonzero(model.x.value > 0.5), bound


def _cheapest_cure(problem: Problem, plan: Ints, limit: float) -> int:
    """The place in the plan of the cheapest project whose removal meets the budget."""
    cost = problem.cost[plan]
    excess = evaluation.spent(problem, plan) - limit
    return int(np.argmin(np.where(cost >= excess, cost, np.inf)))


def _best_neighbour(problem: Problem, plan: Ints, limit: float) -> Ints:
    """The plan with its best affordable single change: a cheap test of HiGHS's claim."""
    at = problem.project_barrier
    passability = evaluation.passability_after(problem, plan)
    stake = evaluation.arriving(problem, passability)
    stake *= evaluation.reachable_above(problem, passability)
    gain = (stake[at] * (problem.post_passability - passability[at])).sum(axis=1)
    refund = np.zeros(problem.n_barriers)
    refund[at[plan]] = problem.cost[plan]
    gain[evaluation.spent(problem, plan) + problem.cost - refund[at] > limit] = 0
    project = int(np.argmax(gain))
    changed = np.sort(np.append(plan[at[plan] != at[project]], project))
    return changed if gain[project] > 0 and evaluation.spent(problem, changed) <= limit else plan
