"""Budgets spent down ranked lists, as agencies do it that do not optimise."""

import math
from functools import cached_property

import numpy as np

from fpbrp.model import evaluation, passage, tolerance, topology
from fpbrp.model.commitments import Commitments
from fpbrp.model.evaluation import gains_at_once, loose_bound, rates
from fpbrp.model.problem import MOUTH, NO_PROJECT, Bools, Floats, Ints, Problem
from fpbrp.solvers.effort import Effort
from fpbrp.solvers.result import Result

# For each barrier, the one below that it waits for; and whether its project need not wait.
Waits = tuple[Ints, Bools]


def follow(barriers: Ints, costs: Floats, budget: float, waits: Waits | None = None) -> Ints:
    """The places in the list that are taken. One is passed over if it does not fit in the money
    left, if its barrier has a project already, or if it waits for a barrier that has none."""
    limit = tolerance.working_limit(budget)
    _, firsts = np.unique(barriers, return_index=True)
    repeats = np.setdiff1d(np.arange(len(barriers) + 1), firsts, assume_unique=True)
    # These fit however roughly a running sum rounds.
    n_first = min(int(costs.cumsum().searchsorted(limit * (1 - 1e-9))), int(repeats[0]))
    left, lost = limit - math.fsum(costs[:n_first].tolist()), 0.0
    taken, fixed = list(range(n_first)), dict.fromkeys([MOUTH, *barriers[:n_first].tolist()], True)
    rest = n_first + np.flatnonzero(costs[n_first:] <= left)
    at = barriers[rest]
    needs, exempt = (w[at] for w in waits) if waits else (np.full(len(at), MOUTH), at < 0)
    columns = (column.tolist() for column in (rest, at, costs[rest], needs, exempt))
    for place, barrier, cost, below, is_exempt in zip(*columns, strict=True):
        if cost <= left + lost and barrier not in fixed and (is_exempt or fixed.get(below)):
            taken.append(place)
            fixed[barrier] = fixed.get(below, False)  # whether wanted fish reach it
            left, lost = left - cost, lost + ((left - (left - cost)) - cost)  # Kahan's summation
    return np.array(taken, dtype=np.int64)


def impassable(weighted: Problem, passability: Floats) -> Bools:
    """The barriers that no wanted fish pass. With a wanted resident, fish live on both sides."""
    wanted = weighted.wanted & ~weighted.linear
    if (wanted & weighted.resident).any():
        return np.zeros(len(passability), dtype=bool)
    return np.asarray(~passability[:, wanted].any(axis=1))


def waits_in_list(weighted: Problem, order: Ints) -> Waits:
    """A project waits for the impassable barriers below it that come before it in the list, unless
    it gains at once, as a trap for unwanted fish may."""
    at, place = weighted.project_barrier[order], np.full(weighted.n_barriers + 1, -1)
    place[at] = np.arange(len(at))
    shut = impassable(weighted, weighted.passability) & (place[:-1] >= 0)
    needs = topology.nearest_below(weighted.downstream, shut)
    while (later := (place[needs] > place[:-1]) & (place[:-1] >= 0)).any():
        needs[later] = needs[needs[later]]
    return needs, np.isin(np.arange(len(needs)), at[gains_at_once(weighted)[order] > 0])


class Rank:
    """Each barrier is judged as if it stood alone."""

    def __init__(self, problem: Problem, gap: float) -> None:
        self.problem, self.bound = problem, loose_bound(problem)
        at = problem.project_barrier
        rise = problem.post_passability - problem.passability[at]
        # A resident has no "above", so its score is the usual one: the DCI's gain from that alone.
        alone = evaluation.gradient(problem, problem.passability) if problem.basins else 0.0
        gain = (rise * np.where(problem.resident, alone, problem.habitat)[at]).sum(axis=1)
        gain += evaluation.added_in_reach(problem, np.ones(problem.habitat.shape)).sum(axis=1)
        helpful = np.flatnonzero(gain > 0)
        self.order = helpful[np.lexsort((-gain[helpful], problem.cost[helpful] / gain[helpful]))]

    def __call__(self, budget: float, effort: Effort) -> Result:
        problem, order = self.problem, self.order
        taken = follow(problem.project_barrier[order], problem.cost[order], budget)
        plan = np.sort(order[taken])
        return Result(plan, evaluation.objective(problem, plan), self.bound, heuristic=True)


class DownstreamFirst:
    """Each barrier is scored by the gain for cost of its project that gains most, as if the
    impassable barriers below it were fixed, and waits until they are. If money is left at the end
    of the list, the projects that still fit are scored again."""

    def __init__(self, weighted: Problem, time_limit: float, effort: Effort) -> None:
        self.forced, self.time_limit, self.effort = Commitments(weighted), time_limit, effort
        self.problem, self.stopped = self.forced.free, False

    def plan(self, budget: float) -> Ints | None:
        """None if the budget does not cover the forced projects."""
        if (spare := self.forced.spare(budget)) < 0:
            return None
        problem, at = self.problem, self.problem.project_barrier
        chosen, extra = np.full(problem.n_barriers, NO_PROJECT), problem.cost
        effort, (order, waits) = self.effort.lasting(self.time_limit), self._first_ranking
        taken = order[follow(at[order], extra[order], spare, waits)]
        while True:
            chosen[at[taken]] = taken
            plan = chosen[chosen != NO_PROJECT]
            left = tolerance.working_limit(spare) - evaluation.spent(problem, plan)
            extra = problem.cost - np.append(problem.cost, 0.0)[chosen[at]]
            offered = (extra <= left) & ((extra > 0) | (chosen[at] == NO_PROJECT))
            if not offered.any() or effort.out_of_time:
                self.stopped |= bool(offered.any())
                return self.forced.whole_plan(plan)
            now = problem.after(plan)
            order, waits = _ranking(now, extra, offered)
            if not len(taken := order[follow(at[order], extra[order], left, waits)]):
                # Scores count on projects below, so they can hide one that helps as things stand.
                gain = gains_at_once(now)
                if not len(helpful := np.flatnonzero(offered & (gain > 0))):
                    return self.forced.whole_plan(plan)
                taken = helpful[[rates(gain, extra)[helpful].argmax()]]

    @cached_property
    def _first_ranking(self) -> tuple[Ints, Waits]:
        problem = self.problem
        return _ranking(problem, problem.cost, np.ones(problem.n_projects, dtype=bool))


def _ranking(problem: Problem, cost: Floats, offered: Bools) -> tuple[Ints, Waits]:
    """A project for each barrier worth fixing, first to last, and what each waits for."""
    at, today = problem.project_barrier, problem.passability
    shut = impassable(problem, today)
    needs = topology.nearest_below(problem.downstream, shut)
    rise, (_, highest) = problem.post_passability - today[at], passage.passability_range(problem)
    at_best = evaluation.best_gradient(problem)[at] * rise + evaluation.added_in_reach(problem)
    could_gain = at_best.sum(axis=1) > 0
    opens = shut[at] & ~impassable(problem, problem.post_passability)
    gradient, above = evaluation.gradient(problem, today), passage.reachable_above(problem, today)

    def best(opened: Floats) -> tuple[Ints, Floats]:
        arriving = passage.arriving(problem, opened)
        gain = (np.where(problem.resident, gradient, arriving * above)[at] * rise).sum(axis=1)
        gain += evaluation.added_in_reach(problem, opened).sum(axis=1)
        # One that gains nothing by itself comes last, if it opens the way to more.
        leads_on = (gain == 0) & could_gain & ~impassable(problem, arriving)[at]
        listed = np.flatnonzero(offered & ((gain > 0) | leads_on))
        rate = rates(gain[listed], cost[listed])
        ranked = np.lexsort((-rate, -gain[listed], at[listed]))
        firsts = ranked[np.diff(at[listed[ranked]], prepend=MOUTH) != 0]
        return listed[firsts], rate[firsts]

    # The fish that will arrive depend on the projects below, so those are chosen first.
    likely, _ = best(np.where(shut[:, None], highest, today))
    openers = likely[opens[likely]]
    offered = offered & ~shut[at] | np.isin(np.arange(len(at)), likely)
    projects, rate = best(problem.after(openers).passability)

    # A barrier's turn comes at its own score, or at once after the barrier that it needs.
    turn = np.append(np.full(problem.n_barriers, -np.inf), np.inf)  # the last entry is the sea
    turn[at[projects]] = rate
    passed = np.append(np.isin(np.arange(problem.n_barriers), at[projects[opens[projects]]]), True)
    waits = np.zeros(len(turn), dtype=np.int64)
    for level in problem.levels[1:]:
        below = needs[level]
        earliest = np.where(passed[below], turn[below], -np.inf)
        waits[level] = np.where(turn[level] >= earliest, waits[below] + 1, 0)
        turn[level] = np.minimum(turn[level], earliest)
    # A trap for unwanted fish need not wait, since they arrive already.
    traps = at[projects[(gains_at_once(problem)[projects] > 0) & ~opens[projects]]]
    turn[traps], waits[traps] = rate[np.isin(at[projects], traps)], 0
    order = projects[np.lexsort((-rate, waits[at[projects]], -turn[at[projects]]))]
    return order[turn[at[order]] > -np.inf], (needs, np.isin(np.arange(len(needs)), traps))
