"""Split projects, one at each barrier, into steps in falling order of gain for cost.

This is the decomposition algorithm of Fujishige (1980). At the multiplier at which building all of
a tree ties with building none, the maximiser comes before the rest. The two parts are contracted
and split in turn, until no tree has a part that pays better than the whole.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fpbrp.model import evaluation, topology
from fpbrp.model.evaluation import gains_at_once, rates
from fpbrp.model.problem import MOUTH, Basins, Floats, Ints, Problem
from fpbrp.solvers.core import Core
from fpbrp.solvers.effort import Effort, OutOfTimeError, TooLargeError
from fpbrp.solvers.relaxation import BestRelaxation

_MOST_GROUPS = 8  # of a tree's projects, whose every combination is tried


@dataclass(frozen=True, eq=False)
class Forest:
    """Open projects in trees that cannot affect each other, so that all are solved in one pass."""

    problem: Problem  # weighted and contracted
    projects: Ints  # the number that each project has in the whole problem

    def contract(self, offered: Ints, build: Ints = evaluation.NO_PROJECTS) -> "Forest":
        core = Core.whole(self.problem).contract(offered, build)
        return Forest(core.problem, self.projects[core.projects])

    @property
    def n_trees(self) -> int:
        basins = self.problem.basins
        return len(basins.below) if basins else int(self.problem.first_above[0])

    @cached_property
    def tree(self) -> Ints:
        """Of each project."""
        return self.problem.basin[self.problem.project_barrier]

    def objectives(self, plan: Ints) -> Floats:
        """Of each tree."""
        return np.asarray(evaluation.by_basin(self.problem, plan).sum(axis=1))

    def costs(self, plan: Ints) -> Floats:
        sums = np.bincount(self.tree[plan], self.problem.cost[plan], self.n_trees)
        return sums.astype(np.float64)

    def sizes(self, plan: Ints) -> Ints:
        return np.bincount(self.tree[plan], minlength=self.n_trees)

    def places(self) -> Ints:
        """Each project's place in its tree, from 0, by what it gains for its cost at once."""
        rate = rates(gains_at_once(self.problem), self.problem.cost)
        order, places = np.lexsort((-rate, self.tree)), np.empty(len(rate), dtype=np.int64)
        places[order] = np.arange(len(order)) - self.tree[order].searchsorted(self.tree[order])
        return places

    def beside(self, other: "Forest") -> "Forest":
        """The trees of both."""
        one, two = self.problem, other.problem
        moved = np.where(two.downstream == MOUTH, MOUTH, two.downstream + one.n_barriers)
        order, downstream = topology.level_by_level(np.concatenate([one.downstream, moved]))
        place = np.argsort(order)
        at = place[np.concatenate([one.project_barrier, two.project_barrier + one.n_barriers])]
        by_barrier, basins, added = np.argsort(at, kind="stable"), None, None
        if one.added_habitat is not None and two.added_habitat is not None:
            added = np.vstack([one.added_habitat, two.added_habitat])[by_barrier]
        if one.basins and two.basins:
            basins = Basins(
                one.resident,
                np.concatenate([one.basin, two.basin + self.n_trees])[order],
                np.vstack([one.basins.below, two.basins.below]),
                np.vstack([one.basins.total, two.basins.total]),
            )
        both = Problem(
            downstream=downstream,
            habitat=np.vstack([one.habitat, two.habitat])[order],
            passability=np.vstack([one.passability, two.passability])[order],
            project_barrier=at[by_barrier],
            cost=np.concatenate([one.cost, two.cost])[by_barrier],
            post_passability=np.vstack([one.post_passability, two.post_passability])[by_barrier],
            objective=one.objective,
            basins=basins,
            added_habitat=added,
        )
        return Forest(both, np.concatenate([self.projects, other.projects])[by_barrier])


@dataclass(frozen=True, eq=False)
class Steps:
    order: Ints  # the projects, first to last
    gain: Floats  # of each in that order, once those before it are built
    tree: Ints  # of each in that order
    ends: Ints  # where each step stops
    slack: float  # summed over the steps: the most by which a part could beat its step's rate
    stopped: bool = False  # for lack of time


def find_steps(problem: Problem, effort: Effort) -> Steps:
    """`problem` is weighted. Each of its projects is listed, whatever it gains."""
    n, forest = problem.n_projects, Forest(problem, np.arange(problem.n_projects))
    forest = forest.contract(forest.projects)
    gains, rate, step = np.zeros(n), np.zeros(n), np.arange(n)
    root = np.empty(n, dtype=np.int64)
    root[forest.projects] = forest.tree
    # These keep a split's first part before its second, through ties and rounding.
    low, high, n_before = np.full(n, -np.inf), np.full(n, np.inf), np.zeros(n, dtype=np.int64)
    while True:
        ids, tree, each = forest.projects, forest.tree, np.arange(len(forest.projects))
        today, cost = forest.objectives(evaluation.NO_PROJECTS), forest.costs(each)
        gain, size = forest.objectives(each) - today, forest.sizes(each)
        name = np.full(forest.n_trees, n)
        np.minimum.at(name, tree, ids)
        gains[ids], step[ids] = gain[tree], name[tree]
        rate[ids] = rates(gain, cost)[tree].clip(low[ids], high[ids])

        multiplier = np.where(cost > 0, rates(gain, cost).clip(0), 0.0)
        first, bound = _maximiser(forest, multiplier, effort)
        whole = (gain - multiplier * cost).clip(0)
        first_gain, first_size = forest.objectives(first) - today, forest.sizes(first)
        splits = (first_size < size) & (first_gain > 0)
        splits &= first_gain - multiplier * forest.costs(first) >= whole
        if not splits.any() or effort.out_of_time:
            break
        first = first[splits[tree[first]]]
        second = np.setdiff1d(each[splits[tree]], first, assume_unique=True)
        low[ids[first]], high[ids[second]] = rate[ids[first]], rate[ids[second]]
        n_before[ids[second]] += first_size[tree[second]]
        unsplit = each[(~splits & (size > 1))[tree]]
        forest = forest.contract(np.union1d(first, unsplit)).beside(forest.contract(second, first))

    place = _order_within(forest, step, gains, effort)
    order = np.lexsort((place, step, n_before, -rate))
    ends = np.flatnonzero(np.diff(step[order], append=-1)) + 1
    slack = max(bound - float((today + whole).sum()), 0.0)
    return Steps(order, gains[order], root[order], ends, slack, effort.out_of_time)


def _relaxed(problem: Problem, charge: Floats, effort: Effort) -> tuple[Ints, float]:
    """A plan, and a bound on the objective less the charges. The plan may fall short of the bound
    only where the hull method has several targets or an unwanted one."""
    tuning = replace(effort.tuning, averaging_passes=200, averaging_progress=1e-13)
    effort = replace(effort.for_graphs(problem, few=True), tuning=tuning)
    with suppress(TooLargeError, OutOfTimeError):
        relaxed = BestRelaxation(problem, effort).solve(np.ones(problem.habitat.shape[1]), charge)
        return relaxed.plan, relaxed.bound
    return evaluation.NO_PROJECTS, math.inf


def _maximiser(forest: Forest, multiplier: Floats, effort: Effort) -> tuple[Ints, float]:
    """Less the projects that it holds only because they are not charged for."""
    problem, tree = forest.problem, forest.tree
    plan, bound = _relaxed(problem, charge := problem.cost * multiplier[tree], effort)
    values = forest.objectives(plan) - multiplier * forest.costs(plan)
    if bound - values.sum() > evaluation.rounding(problem, np.arange(len(tree))):
        # With no proof, enumerate: each project of a small tree, and groups of a large tree's.
        size, chosen = np.bincount(tree)[tree], np.isin(np.arange(len(tree)), plan)
        group = forest.places() * np.minimum(size, _MOST_GROUPS) // size
        for combination in range(1, 2 ** (group.max() + 1)):
            if effort.out_of_time:
                break
            other = np.flatnonzero(held := (combination >> group) % 2 == 1)
            found = forest.objectives(other) - multiplier * forest.costs(other)
            chosen = np.where((found > values)[tree], held, chosen)
            values = np.maximum(values, found)
        plan = np.flatnonzero(chosen)
    if not charge[plan].all():
        plan = plan[(charge[plan] > 0) | evaluation.dependent(problem, plan).any(axis=1)]
    return plan, bound


def _order_within(forest: Forest, step: Ints, gains: Floats, effort: Effort) -> Ints:
    """Each project's place in its step, whose gain goes into `gains`. Next comes the project that
    gains most for its cost at once, or among equals the one nearest the sea."""
    place, turn = np.zeros(len(step), dtype=np.int64), 0
    problem, waiting = forest.problem, np.arange(len(forest.projects))
    while len(waiting):
        is_late = effort.out_of_time
        if is_late or 2 * len(waiting) < problem.n_projects:  # so that a long step takes less time
            built = np.setdiff1d(np.arange(problem.n_projects), waiting, assume_unique=True)
            forest = forest.contract(waiting, built)
            problem, waiting = forest.problem, np.arange(len(waiting))
        if is_late:
            place[forest.projects] = turn
            return _order_by_halves(forest, place, gains)
        ids, gain = forest.projects[waiting], gains_at_once(problem)[waiting]
        ranked = np.lexsort((ids, -rates(gain, problem.cost[waiting]), step[ids]))
        best = ranked[np.diff(step[ids[ranked]], prepend=-1) != 0]
        place[ids[best]], gains[ids[best]], built = turn, gain[best], waiting[best]
        problem, waiting, turn = problem.after(built), np.delete(waiting, best), turn + 1
    return place


def _order_by_halves(forest: Forest, place: Ints, gains: Floats) -> Ints:
    """Rougher, but it ends in a few rounds: the better half of each tree goes first."""
    while len(ids := forest.projects):
        gains[ids], size = gains_at_once(forest.problem), np.bincount(forest.tree)[forest.tree]
        early = forest.places() < size // 2
        first, second = np.flatnonzero(early), np.flatnonzero(~early & (size > 1))
        place[ids[second]] += size[second] // 2
        forest = forest.contract(first).beside(forest.contract(second, first))
    return place
