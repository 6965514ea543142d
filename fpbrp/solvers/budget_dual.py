"""The Lagrangian dual of the budget (4) (Geoffrion 1974): the multiplier that gives the least upper
bound, Lagrangian value + multiplier × budget. It is found on state graphs, or on hulls."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fpbrp.model import evaluation, passage, tolerance
from fpbrp.model.problem import Floats, Ints, Problem
from fpbrp.solvers.effort import Effort, TooLargeError
from fpbrp.solvers.relaxation.graph_relaxation import Subproblem
from fpbrp.solvers.relaxation.options import Options
from fpbrp.solvers.relaxation.states import StateGraph, capped_graph

if TYPE_CHECKING:  # it brings Numba
    from fpbrp.solvers.relaxation.hull_relaxation import TreeRelaxation, TreeRelaxed

_MOST_CUTS = 60  # any multiplier gives a true bound, so stopping early is safe
_HIGHEST_EXPONENT = 600  # no multiplier passes this power of two
_KEPT_GRAPHS = 2
_FIRST_STEP = 0.05  # from a parent's multiplier, as a share of it
_PASSES, _LAST_PASSES = 4, 30  # of averaging: at each multiplier, and at the best
# Shares of the gap between the bound and the cutoff.
_LEAST_PROGRESS, _NEAR_ENOUGH = 0.03, 0.1


@dataclass(frozen=True, eq=False)
class Maximiser:
    """The plan of the greatest Lagrangian value at a multiplier, with no budget."""

    multiplier: float
    objective: float
    cost: float
    plan: Ints  # on a `Tree`, an option for each node

    def value(self, multiplier: float) -> float:
        return self.objective - multiplier * self.cost


@dataclass(frozen=True, eq=False)
class Bracket:
    """The latest maximisers on each side of the budget."""

    under: Maximiser
    over: Maximiser

    @property
    def multiplier(self) -> float:
        """At which the two tie."""
        gain, cost = self.over.objective - self.under.objective, self.over.cost - self.under.cost
        return max(gain / cost, 0.0)

    def value(self, multiplier: float) -> float:
        return max(self.under.value(multiplier), self.over.value(multiplier))

    def mixed(self, limit: float) -> float:
        """The objective of the mix of the two that costs the limit."""
        return self.under.objective + self.multiplier * (limit - self.under.cost)


def cutting_planes(
    bracket: Bracket, limit: float, better: Callable[[Bracket], Maximiser | None]
) -> Bracket:
    """Kelley's (1960) method. Each maximiser gives a cut below the dual function, and the next is
    sought where the two latest cuts cross. `better` gives it, or None to stop."""
    for _ in range(_MOST_CUTS):
        if not (found := better(bracket)):
            break
        fits = found.cost <= limit
        bracket = Bracket(found, bracket.over) if fits else Bracket(bracket.under, found)
    return bracket


class GraphDual:
    """A core's state graphs. They do not depend on the budget, so budgets share them."""

    def __init__(self, problem: Problem) -> None:
        self.options, cost = Options(problem), problem.cost
        self.typical_cost = float(np.median(cost[cost > 0])) if cost.any() else 0.0
        # Far above rounding error, and far below any gap.
        ends = np.abs([end[problem.levels[0]] for end in self.options.above_range])
        self.noise = 1e-13 * float(ends.max(axis=0).sum() + np.abs(self.options.added).sum())
        self.cost_step = tolerance.common_step(cost)
        self._graphs: dict[tuple[int | None, bool], StateGraph] = {}

    def solve(
        self, limit: float, guess: float | None, cutoff: float, effort: Effort
    ) -> tuple[Subproblem, Maximiser, Maximiser | None]:
        """The subproblem at the best multiplier, and the maximisers on each side of the budget.
        Stops early, perhaps with none over it, once the bound is no more than `cutoff`."""
        if self.options.problem.cost.sum() <= limit:
            subproblem = Subproblem(self._graph(None, effort), 0.0)
            return subproblem, _maximiser(subproblem), None
        # Step along the powers of two, faster and faster, until a window holds the multiplier.
        exponent, stride = math.floor(math.log2(guess or self._guess(limit))), 1
        under: Maximiser | None = None
        over: Maximiser | None = None
        for _ in range(_MOST_CUTS):
            exponent = min(max(exponent, -_HIGHEST_EXPONENT), _HIGHEST_EXPONENT)
            graph = self._graph(exponent, effort)
            for multiplier in (2.0 ** (exponent + 1), 2.0**exponent):
                if (under and multiplier >= under.multiplier) or (
                    over and multiplier <= over.multiplier
                ):
                    continue
                found = _maximiser(subproblem := Subproblem(graph, multiplier))
                if found.cost > limit:
                    over = found
                    continue
                under, bound = found, subproblem.value + multiplier * limit
                if bound <= cutoff or bound <= found.objective + self.noise:
                    return subproblem, under, None
            if under and over:
                if (over.multiplier, under.multiplier) == (2.0**exponent, 2.0 ** (exponent + 1)):
                    return self._within(Bracket(under, over), graph, limit, cutoff, effort)
                exponent = round(math.log2(over.multiplier) + math.log2(under.multiplier)) // 2
            else:
                exponent += stride if over else -stride
                stride += (stride + 1) // 2
        raise TooLargeError

    def _within(
        self, bracket: Bracket, graph: StateGraph, limit: float, cutoff: float, effort: Effort
    ) -> tuple[Subproblem, Maximiser, Maximiser]:
        """Where one graph serves for all multipliers in the bracket."""
        found: Subproblem | None = None

        def better(bracket: Bracket) -> Maximiser | None:
            nonlocal found
            effort.spend(graph.work // 8 if graph.exact else graph.n_arcs // 8)
            multiplier = max(bracket.multiplier, bracket.over.multiplier)
            multiplier = min(multiplier, bracket.under.multiplier)
            found = Subproblem(graph, multiplier)
            pruned = found.value + multiplier * limit <= cutoff
            least = found.value <= bracket.value(multiplier) + self.noise
            return None if pruned or least else _maximiser(found)

        last = cutting_planes(bracket, limit, better)
        assert found
        return found, last.under, last.over

    def _graph(self, exponent: int | None, effort: Effort) -> StateGraph:
        if (key := (exponent, effort.thin)) not in self._graphs:
            low, high = (0.0, 0.0) if exponent is None else (2.0**exponent, 2.0 ** (exponent + 1))
            threshold = low * self.typical_cost / 8 + self.noise
            while len(self._graphs) >= _KEPT_GRAPHS:
                del self._graphs[next(iter(self._graphs))]
            self._graphs[key] = capped_graph(self.options, (low, high), threshold, effort)
        # Counted even when it is not built, so that no decision depends on earlier budgets.
        effort.spend(self._graphs[key].work)
        return self._graphs[key]

    def _guess(self, limit: float) -> float:
        """The return of the last project that fits, with barriers below it half fixed."""
        problem, options = self.options.problem, self.options
        at = problem.project_barrier
        half_fixed, (low, high) = (options.highest + problem.passability) / 2, options.above_range
        above = np.where(abs(low) > abs(high), low, high)
        rise = problem.post_passability - problem.passability[at]
        passing = (passage.arriving(problem, half_fixed) * above)[at] * rise
        gain = np.abs((passing + evaluation.added_in_reach(problem, half_fixed)).sum(axis=1))
        paid = np.flatnonzero((problem.cost > 0) & (gain > 0))
        if not len(paid):
            return 1.0
        rate = gain[paid] / problem.cost[paid]
        order = np.argsort(-rate, kind="stable")
        last = int(problem.cost[paid][order].cumsum().searchsorted(limit))
        return float(rate[order[min(last, len(order) - 1)]])


def _maximiser(subproblem: Subproblem) -> Maximiser:
    multiplier, plan = subproblem.multiplier, subproblem.maximiser
    cost = float(subproblem.graph.options.problem.cost[plan].sum())
    return Maximiser(multiplier, subproblem.value + multiplier * cost, cost, plan)


class HullDual:
    """The dual on a `Tree`. If its bound stays above the cutoff, `relaxed` has reduced costs."""

    relaxed: "TreeRelaxed"  # at the best multiplier
    bracket: Bracket | None = None

    def __init__(self, limit: float, multiplier: float, shift: Floats | None, known: float) -> None:
        """Starts from a parent's multiplier, shift and bound. A multiplier of 0 is none."""
        self.limit, self.multiplier, self.bound = limit, multiplier, math.inf
        self._shift, self._known = shift, known

    def solve(
        self,
        relaxation: "TreeRelaxation",
        noise: float,
        report: Callable[[Maximiser | None], float],
        exactly: bool = False,
    ) -> None:
        """`report` sees each maximiser, and gives the cutoff. `exactly` goes on until no plan lies
        between those on each side of the budget."""
        cost, limit, cutoff = relaxation.tree.cost, self.limit, report(None)
        several = relaxation.n_targets > 1

        def at(multiplier: float, passes: int = _PASSES if several else 0) -> Maximiser:
            nonlocal cutoff
            progress = _LEAST_PROGRESS * (min(self._known, self.bound) - cutoff)
            relaxed = relaxation.solve(multiplier * cost, self._shift, passes, progress)
            spent, self._shift = float(cost[relaxed.chosen].sum()), relaxed.shift
            found = Maximiser(multiplier, relaxed.value + multiplier * spent, spent, relaxed.chosen)
            bound = relaxed.bound + (multiplier * limit if multiplier else 0.0)
            if bound < self.bound or passes in (1, _LAST_PASSES):
                self.multiplier, self.relaxed, self.bound = multiplier, relaxed, bound
            cutoff = report(found)
            return found

        def better(bracket: Bracket) -> Maximiser | None:
            near = self.bound - bracket.mixed(limit) <= _NEAR_ENOUGH * (self.bound - cutoff)
            if self.bound <= cutoff or (near and not exactly):
                return None
            found = at(multiplier := bracket.multiplier)
            return found if found.value(multiplier) > bracket.value(multiplier) + noise else None

        multiplier, step, sides = self.multiplier, _FIRST_STEP, dict[bool, Maximiser]()
        if cost.sum() <= limit:
            multiplier = 0.0
        elif not multiplier:
            multiplier, step = float(relaxation.most_change().sum() / cost.sum()) or 1.0, 1.0
        for _ in range(_MOST_CUTS):  # step, faster and faster, to the other side of the budget
            found = at(multiplier)
            sides[fits := found.cost <= limit] = found
            if self.bound <= cutoff or len(sides) == 2 or (fits and not multiplier):
                break
            if fits:
                multiplier, step = multiplier / (1 + step) if step < 100 else 0.0, 4 * step
            else:
                multiplier, step = multiplier * (1 + step), min(4 * step, 1e4)
        if len(sides) == 2:
            self.bracket = cutting_planes(Bracket(sides[True], sides[False]), limit, better)
        if self.bound > cutoff:
            self._shift = self.relaxed.shift
            at(self.multiplier, _LAST_PASSES if several else 1)
