"""Each barrier's options: bounds on what they can gain in any plan, and their reduced costs."""

import copy
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fpbrp.model import passage
from fpbrp.model.problem import NO_PROJECT, Bools, Floats, Ints, Problem

_MOST_ALTERNATIVES = 6


@dataclass(frozen=True, eq=False)
class ReducedCosts:
    """A plan that takes an option falls short of the Lagrangian bound by at least this."""

    built: Floats  # for each project
    unbuilt: Floats  # for no project at each barrier

    def fix(self, problem: Problem, threshold: float) -> tuple[Ints, Ints]:
        """Reduced-cost fixing (Crowder, Johnson and Padberg 1983). Of the plans within the
        threshold: the projects in some, and those in all."""
        offered = np.flatnonzero(self.built <= threshold)
        at = problem.project_barrier[offered]
        return offered, offered[(np.bincount(at)[at] == 1) & (self.unbuilt[at] > threshold)]

    def threshold_for(self, n_choices: int) -> float:
        """The threshold that leaves so many options besides one at each barrier."""
        costs = np.concatenate([self.built, self.unbuilt, [np.inf]])
        place = min(len(self.unbuilt) + n_choices, len(costs)) - 1
        return float(np.partition(costs, place)[place])


@dataclass(frozen=True, eq=False)
class Relaxed:
    """A solved subproblem. A plan's Lagrangian value is its weighted habitat less its charges."""

    bound: float  # on that value
    noise: float  # the rounding in it
    exact: bool  # whether `plan` reaches the bound
    plan: Ints
    reduced_costs: Callable[[float], ReducedCosts]  # those above the threshold may be overstated


@dataclass(frozen=True)
class Alternatives:
    """For each option, another at its barrier, and what a switch to it does."""

    exists: Bools
    least_gain: Floats  # for each arriving fish of each target, whatever is built above
    option: Ints


class Options:
    """Options are numbered barrier by barrier: no project first, then the barrier's projects."""

    def __init__(self, problem: Problem, keep_idle: bool = False) -> None:
        """`keep_idle` is for where a project that gains no habitat may still serve a limit."""
        self.problem, self.keep_idle = problem, keep_idle
        n = problem.n_barriers
        self.first = problem.first_project + np.arange(n + 1)
        self.count = np.diff(self.first)
        self.barrier = np.repeat(np.arange(n), self.count)
        self.of_project = np.arange(problem.n_projects) + problem.project_barrier + 1
        self.project = np.full(len(self.barrier), NO_PROJECT)
        self.project[self.of_project] = np.arange(problem.n_projects)
        self.passability = problem.passability.take(self.barrier, axis=0)
        self.passability[self.of_project] = problem.post_passability
        self.count_above = np.diff(problem.first_above)

        # For each fish that arrives, the habitat that it reaches of what the option adds.
        self.added = np.zeros(self.passability.shape)
        if problem.added_habitat is not None:
            self.added[self.of_project] = problem.post_passability * problem.added_habitat

        self.highest = passage.passability_range(problem)[1]
        self.above_today = passage.reachable_above(problem, problem.passability)
        self.above_range = passage.reachable_range(problem)
        self.alternatives = [
            self._alternatives(step)
            for step in range(1, min(self.count.max(initial=0), _MOST_ALTERNATIVES + 1))
        ]
        unbuilt = self.first[problem.project_barrier]
        self._most_gain = self._gains(np.maximum, unbuilt, self.of_project).clip(0)
        self._set_costs(problem.cost)

    def costing(self, cost: Floats) -> "Options":
        """The same with another cost for each project."""
        options = copy.copy(self)
        options._set_costs(cost)
        return options

    def _gains(self, pick: np.ufunc, old: Ints | slice, new: Ints) -> Floats:
        """The least or the most that a change of option gains, for each arriving fish."""
        rise, at = self.passability.take(new, axis=0) - self.passability[old], self.barrier[old]
        gain = pick(*(rise * above.take(at, axis=0) for above in self.above_range))
        if self.problem.added_habitat is not None:
            gain += self.added.take(new, axis=0) - self.added[old]
        return np.asarray(gain)

    def _alternatives(self, step: int) -> Alternatives:
        first, count = self.first[self.barrier], self.count[self.barrier]
        other = first + (np.arange(len(first)) - first + step) % count
        return Alternatives(count > step, self._gains(np.minimum, slice(None), other), other)

    def _set_costs(self, cost: Floats) -> None:
        """Also finds, of the projects above each barrier: the most that any gives, for each fish
        past the barrier and each unit of money; and the least that any costs."""
        problem, highest = self.problem, self.highest
        self.cost = np.append(cost, 0.0)[self.project]
        rate = self._most_gain / np.where(cost > 0, cost, 1.0)[:, None]  # see `cheapest`
        starts = problem.first_project[:-1]
        best_rate = np.maximum.reduceat(rate, starts)
        least_cost = np.minimum.reduceat(cost, starts)
        best_return, cheapest = np.zeros_like(best_rate), np.full(len(least_cost), np.inf)
        for level, siblings, below in problem.confluences:
            rates = np.maximum(best_rate[level], highest[level] * best_return[level])
            best_return[below] = np.maximum.reduceat(rates, siblings)
            costs = np.minimum(least_cost[level], cheapest[level])
            cheapest[below] = np.minimum.reduceat(costs, siblings)
        self.best_return, self.cheapest = best_return, cheapest
