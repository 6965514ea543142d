"""Passability along the river, from which every objective is built."""

import numpy as np

from fpbrp.model.problem import MOUTH, Floats, Ints, Problem


def pick_at(pick: np.ufunc, into: Floats, rows: Ints, values: Floats) -> Floats:
    """As `pick.at`, which is quick in one dimension only."""
    for t, column in enumerate(values.T):
        pick.at(into[:, t], rows, column)
    return into


def passability_range(problem: Problem) -> tuple[Floats, Floats]:
    """The lowest and the highest passability on offer at each barrier."""
    lowest, highest = (
        pick_at(pick, problem.passability.copy(), problem.project_barrier, problem.post_passability)
        for pick in (np.minimum, np.maximum)
    )
    return lowest, highest


def cumulative(problem: Problem, passability: Floats) -> Floats:
    """Equation (2): z, the share of fish that get from the sea to just above each barrier."""
    z = passability.copy()
    for level in problem.levels[1:]:
        z[level] *= z.take(problem.downstream[level], axis=0)
    return z


def arriving(problem: Problem, passability: Floats) -> Floats:
    """The share of fish that get from the sea to the foot of each barrier."""
    z = cumulative(problem, passability)[problem.downstream]
    z[problem.downstream == MOUTH] = 1.0
    return z


def reachable_above(problem: Problem, passability: Floats) -> Floats:
    """The habitat open to a fish that has just passed each barrier."""
    above = problem.habitat.copy()
    for level, siblings, below in problem.confluences:
        above[below] += np.add.reduceat(passability[level] * above[level], siblings)
    return above


def reachable_range(problem: Problem) -> tuple[Floats, Floats]:
    """Two ends between which `reachable_above` lies in any plan, but for the habitat that the
    barrier's own project adds."""
    lowest, highest = passability_range(problem)
    if problem.added_habitat is None:
        return reachable_above(problem, lowest), reachable_above(problem, highest)
    return extremes(problem, np.minimum)[0], extremes(problem, np.maximum)[0]


def extremes(problem: Problem, pick: np.ufunc) -> tuple[Floats, Floats]:
    """The least or the most that a sea-run fish can reach in any plan: as in `reachable_range`,
    and from the foot of each barrier. Each target is taken alone."""
    assert problem.added_habitat is not None
    above, through = problem.habitat.copy(), np.empty(problem.habitat.shape)
    for level in reversed(problem.levels):
        projects = slice(*problem.first_project[[level.start, level.stop]])
        at = problem.project_barrier[projects]
        through[level] = problem.passability[level] * above[level]
        built = problem.post_passability[projects] * (above[at] + problem.added_habitat[projects])
        pick_at(pick, through, at, built)
        if level.start:
            pick_at(np.add, above, problem.downstream[level], through[level])
    return above, through
