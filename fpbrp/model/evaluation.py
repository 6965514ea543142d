"""The one evaluator: a plan's figures under its problem's objective. All reported figures come
from here, and none from a solver's variables."""

import math

import numpy as np

from fpbrp.model.objectives import objective_of, resident
from fpbrp.model.passage import cumulative as cumulative
from fpbrp.model.passage import passability_after as passability_after
from fpbrp.model.passage import passability_range
from fpbrp.model.passage import reachable_above as reachable_above
from fpbrp.model.problem import Bools, Floats, Ints, Problem

NO_PROJECTS: Ints = np.empty(0, dtype=np.int64)
ROUNDING = 1e-11  # as a share of the terms of an objective


def accessible(problem: Problem, plan: Ints) -> Floats:
    """Accessible habitat for each target."""
    return objective_of(problem).accessible(problem, passability_after(problem, plan))


def by_basin(problem: Problem, plan: Ints) -> Floats:
    """The same in each basin; basins × targets."""
    passability = passability_after(problem, plan)
    if problem.basins:
        return resident.by_basin(problem, passability)
    reached = problem.habitat * cumulative(problem, passability)
    return np.column_stack([np.bincount(problem.basin, each) for each in reached.T])


def accessible_range(problem: Problem) -> Floats:
    """The least and the most that each target could have, with no budget; 2 × targets."""
    counted = objective_of(problem).accessible
    return np.array([counted(problem, end) for end in passability_range(problem)])


def loose_bound(weighted: Problem) -> float:
    """The objective with no budget, and with the best passability for each target everywhere."""
    return float(accessible_range(weighted).max(axis=0).sum())


def gradient(problem: Problem, passability: Floats) -> Floats:
    """The accessible habitat gained for each unit of passability; barriers × targets."""
    return objective_of(problem).gradient(problem, passability)


def dependent(problem: Problem, plan: Ints) -> Floats:
    """The habitat lost without each project of a plan, if the others stay; projects × targets."""
    passability, at = passability_after(problem, plan), problem.project_barrier[plan]
    rise = passability[at] - problem.passability[at]
    return np.asarray(gradient(problem, passability)[at] * rise)


def gains_at_once(problem: Problem, passability: Floats | None = None) -> Floats:
    """What each project adds to the objective if no other is built."""
    at, today = problem.project_barrier, problem.passability if passability is None else passability
    rise = problem.post_passability - today[at]
    return np.asarray((gradient(problem, today)[at] * rise).sum(axis=1))


def rates(gain: Floats, cost: Floats) -> Floats:
    """Gain for cost. It is infinite for what is free, unless that changes nothing."""
    free = np.where(gain == 0, 0.0, np.copysign(np.inf, gain))
    with np.errstate(over="ignore"):
        return np.asarray(np.divide(gain, cost, out=free, where=cost > 0))


def moves_fish(problem: Problem) -> Bools:
    """The projects that change some target's accessible habitat, in some plan."""
    at, (_, highest) = problem.project_barrier, passability_range(problem)
    changes = problem.post_passability != problem.passability[at]
    return np.asarray(np.any((gradient(problem, highest)[at] != 0) & changes, axis=1))


def objective(weighted: Problem, plan: Ints) -> float:
    """Equation (1), for a problem whose habitat carries the weights."""
    return float(accessible(weighted, plan).sum())


def rounding(weighted: Problem, plan: Ints) -> float:
    """A difference in objective that is rounding and no gap, even where targets cancel."""
    return ROUNDING * float(np.abs(accessible(weighted, plan)).sum())


def spent(problem: Problem, plan: Ints) -> float:
    """The left side of (4)."""
    return math.fsum(problem.cost[plan].tolist())


def relative_gap(value: float, bound: float) -> float:
    if bound <= value:
        return 0.0
    return (bound - value) / abs(value) if value else math.inf
