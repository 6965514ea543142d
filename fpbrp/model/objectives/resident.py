"""Resident targets, beside any sea-run ones: the habitat that the average fish can reach.

In a basin with habitat W, that is Σ_i Σ_j v_i v_j c_ij / W, where c_ij is the product of the
passabilities between two segments. It is W times the potamodromous DCI of Cote et al. (2009), as a
share.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from fpbrp.model import passage
from fpbrp.model.decay import Channels
from fpbrp.model.problem import RESIDENT, Basins, Floats, Problem


def accessible(problem: Problem, passability: Floats) -> Floats:
    return np.asarray(by_basin(problem, passability).sum(axis=0))


def by_basin(problem: Problem, passability: Floats) -> Floats:
    """Accessible habitat; basins × targets."""
    basins, first = _basins(problem), slice(problem.first_above[0])
    if basins.channels:
        river = in_channels(problem, passability)
        return by_basin(river, river.passability)
    above, lowest = _reachable_above(problem, passability)
    # The pairs whose path turns at a segment: all in reach above it, less those within one branch.
    pairs = lowest**2 + basins.sums(above**2 * (1 - passability**2))
    from_sea = basins.sums(passability[first] * above[first], first)
    return np.where(basins.resident, share(pairs, basins.total), from_sea)


def gradient(problem: Problem, passability: Floats) -> Floats:
    basins = _basins(problem)
    if basins.channels:
        river = in_channels(problem, passability)
        return gradient(river, river.passability)[basins.channels.of_barrier]
    above, lowest = _reachable_above(problem, passability)
    below = _reachable_below(problem, passability, above, lowest)
    pull = 2 * share(below, basins.total[basins.of_barrier])
    if not basins.resident.all():
        pull = np.where(basins.resident, pull, passage.arriving(problem, passability))
    return above * pull


def reach(problem: Problem, passability: Floats) -> tuple[Floats, Floats]:
    """The share of its basin's habitat that a fish can reach: from just above each barrier, and
    from each basin's lowest segment."""
    basins = _basins(problem)
    if basins.channels:
        river = in_channels(problem, passability)
        from_nodes, from_lowest = reach(river, river.passability)
        return from_nodes[basins.channels.of_barrier], from_lowest
    above, lowest = _reachable_above(problem, passability)
    both_ways = above + passability * _reachable_below(problem, passability, above, lowest)
    return share(both_ways, basins.total[basins.of_barrier]), share(lowest, basins.total)


def in_channels(problem: Problem, passability: Floats) -> Problem:
    """The river with each node of its channels as a barrier, and with no project."""
    basins, channels = _basins(problem), _basins(problem).channels
    assert channels
    river, passes = _tree_of(channels), channels.passability.copy()
    passes[channels.of_barrier] = passability
    habitat = np.vstack([problem.habitat, basins.below]).take(channels.segment, axis=0)
    of_node = np.append(basins.of_barrier, np.arange(len(basins.below)))[channels.segment]
    basins = replace(basins, of_barrier=of_node, below=0 * basins.below, channels=None)
    return river.with_river(habitat=habitat * channels.share, passability=passes, basins=basins)


@lru_cache(maxsize=4)
def _tree_of(channels: Channels) -> Problem:
    river = Problem.without_projects(channels.downstream, channels.share, channels.passability)
    river = replace(river, objective=RESIDENT)
    river.confluences  # noqa: B018 (so that its copies share them)
    return river


def share(part: Floats, whole: Floats, of_nothing: float = 0) -> Floats:
    shares = np.full(part.shape, of_nothing, dtype=np.float64)
    return np.asarray(np.divide(part, whole, out=shares, where=whole != 0))


def _reachable_above(problem: Problem, passability: Floats) -> tuple[Floats, Floats]:
    """From just above each barrier, and from each basin's lowest segment."""
    basins = _basins(problem)
    above, first = passage.reachable_above(problem, passability), slice(problem.first_above[0])
    return above, basins.below + basins.sums(passability[first] * above[first], first)


def _reachable_below(
    problem: Problem, passability: Floats, above: Floats, lowest: Floats
) -> Floats:
    """The habitat open to a fish at the foot of each barrier, if it does not pass that one."""
    basins = _basins(problem)
    first = problem.first_above[0]
    at_foot = np.vstack([lowest[basins.of_barrier[:first]], above[problem.downstream[first:]]])
    below = at_foot - passability * above
    for level in problem.levels[1:]:
        down = problem.downstream[level]
        below[level] += passability.take(down, axis=0) * below.take(down, axis=0)
    return below


def _basins(problem: Problem) -> Basins:
    assert problem.basins is not None
    return problem.basins
