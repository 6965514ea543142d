"""The one evaluator: a plan's figures under its problem's objective. All reported figures come
from here, and none from a solver's variables."""

import math

import numpy as np

from fpbrp.model.objectives import objective_of, resident
from fpbrp.model.passage import arriving, extremes, passability_range, pick_at
from fpbrp.model.passage import cumulative as cumulative
from fpbrp.model.passage import reachable_above as reachable_above
from fpbrp.model.problem import Bools, Floats, Ints, Problem

NO_PROJECTS: Ints = np.empty(0, dtype=np.int64)
ROUNDING = 1e-11  # as a share of the terms of an objective


def passability_after(problem: Problem, plan: Ints) -> Floats:
    return problem.after(plan).passability


def accessible(problem: Problem, plan: Ints) -> Floats:
    """Accessible habitat for each target."""
    river = problem.folded.after(plan)
    return objective_of(problem).accessible(river, river.passability)


def by_basin(problem: Problem, plan: Ints) -> Floats:
    """The same in each basin; basins × targets."""
    river = problem.folded.after(plan)
    if problem.basins:
        return resident.by_basin(river, river.passability)
    reached = river.habitat * cumulative(problem, river.passability)
    return np.column_stack([np.bincount(problem.basin, each) for each in reached.T])


def accessible_range(problem: Problem) -> Floats:
    """The least and the most that each target could have, with no budget; 2 × targets. Under a
    negative weight, the most is the furthest from 0."""
    problem, counted = problem.folded, objective_of(problem).accessible
    ends = np.array([counted(problem, end) for end in passability_range(problem)])
    if problem.added_habitat is not None:
        mouths, adds = slice(problem.first_above[0]), problem.added_habitat.any(axis=0)
        low, high = (extremes(problem, pick)[1][mouths].sum(0) for pick in (np.minimum, np.maximum))
        ends[:, adds] = np.where(-low > high, [high, low], [low, high])[:, adds]
    return ends


def loose_bound(weighted: Problem) -> float:
    """The objective with no budget, and with the best passability for each target everywhere."""
    return float(accessible_range(weighted).max(axis=0).sum())


def gradient(problem: Problem, passability: Floats) -> Floats:
    """The accessible habitat gained for each unit of passability; barriers × targets."""
    if decay := problem.decay:
        return decay.approach * gradient(problem.folded, decay.approach * passability)
    return objective_of(problem).gradient(problem, passability)


def best_gradient(problem: Problem) -> Floats:
    """With the highest passability and the most habitat on offer everywhere. Where it is 0, no
    change of passability matters in any plan."""
    river = problem
    if problem.added_habitat is not None:
        sign, most = np.where(problem.wanted, 1, -1), np.zeros(problem.habitat.shape)
        pick_at(np.maximum, most, problem.project_barrier, sign * problem.added_habitat)
        river = problem.with_river(habitat=problem.habitat + sign * most)
    return gradient(river, passability_range(problem)[1])


def added_in_reach(problem: Problem, passability: Floats | None = None) -> Floats:
    """What fish reach of the habitat that each project adds; projects × targets. By default, with
    the highest passability on offer below it."""
    if problem.added_habitat is None:
        return np.broadcast_to(0.0, problem.post_passability.shape)
    below = passability_range(problem)[1] if passability is None else passability
    fish = arriving(problem, below)[problem.project_barrier] * problem.post_passability
    return np.asarray(fish * problem.added_habitat)


def changes(problem: Problem, plan: Ints, projects: Ints | slice = slice(None)) -> Floats:
    """What one change to a plan does to accessible habitat; projects × targets. A project is
    built in place of any other at its barrier, or dropped if the plan has it."""
    problem = problem.folded
    river, at = problem.after(plan), problem.project_barrier[projects]
    dropped = np.zeros((problem.n_projects, 1), dtype=bool)
    dropped[plan] = True
    dropped, today = dropped[projects], problem.passability.take(at, axis=0)
    new = np.where(dropped, today, problem.post_passability[projects])
    rise = new - river.passability.take(at, axis=0)
    change = gradient(river, river.passability).take(at, axis=0) * rise
    if problem.added_habitat is not None and river.added_habitat is not None:
        added = np.where(dropped, -problem.added_habitat[projects], river.added_habitat[projects])
        change += arriving(problem, river.passability)[at] * new * added
    return np.asarray(change)


def dependent(problem: Problem, plan: Ints) -> Floats:
    """The habitat lost without each project of a plan, if the others stay; projects × targets."""
    return 0.0 - changes(problem, plan, plan)


def gains_at_once(problem: Problem) -> Floats:
    """What each project adds to the objective if no other is built."""
    return np.asarray(changes(problem, NO_PROJECTS).sum(axis=1))


def rates(gain: Floats, cost: Floats) -> Floats:
    """Gain for cost. It is infinite for what is free, unless that changes nothing."""
    free = np.where(gain == 0, 0.0, np.copysign(np.inf, gain))
    with np.errstate(over="ignore"):
        return np.asarray(np.divide(gain, cost, out=free, where=cost > 0))


def moves_fish(problem: Problem) -> Bools:
    """The projects that change some target's accessible habitat, in some plan."""
    problem, at = problem.folded, problem.project_barrier
    differs = problem.post_passability != problem.passability[at]
    moves = (best_gradient(problem)[at] != 0) & differs | (added_in_reach(problem) != 0)
    return np.asarray(moves.any(axis=1))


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
