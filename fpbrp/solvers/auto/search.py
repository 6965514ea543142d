"""Branch and bound, for where one dear barrier makes the priced bound loose."""

import heapq
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from fpbrp import evaluation
from fpbrp.problem import Ints
from fpbrp.solvers.auto.effort import Caps, Effort
from fpbrp.solvers.auto.incumbent import Incumbent
from fpbrp.solvers.auto.knapsack import basin_frontiers, share_budget
from fpbrp.solvers.auto.options import Options
from fpbrp.solvers.auto.passes import Valuation
from fpbrp.solvers.auto.pricing import Market, Pricing
from fpbrp.solvers.auto.states import build_graph, capped_graph
from fpbrp.solvers.core import Core
from fpbrp.solvers.frontiers import Combiner
from fpbrp.solvers.interface import TooLargeError

_DEAR = 3  # times the typical cost
_WIDEN = 4
_NODE_WORK = 50_000  # a node's fixed cost, in arcs


@dataclass(eq=False)
class Node:
    """The plans of one core, which is made only when the node's turn comes."""

    make: Callable[[], Core]
    bound: float
    price: float | None = None
    market: Market | None = field(default=None, repr=False)


class Search:
    def __init__(self, root: Node, best: Incumbent, effort: Effort, caps: Caps) -> None:
        self.best, self.effort, self.caps = best, effort, caps
        self._numbers = count()
        self._waiting: list[tuple[float, int, Node]] = []
        self._add(root)
        self._closed = -math.inf  # the greatest bound of a closed node
        self._root = root
        self._priced_root: tuple[Core, Market, Pricing] | None = None

    @property
    def exact(self) -> bool:
        """Whether the root's states fitted the cap."""
        return self._priced_root is not None and self._priced_root[2].valuation.graph.exact

    def narrowed(self) -> Core:
        """The root with all settled that must be, in a plan better than the best so far."""
        if self._priced_root:
            with suppress(TooLargeError):
                return self._priced_root[0].settle(*self._narrow(*self._priced_root))
        return self._root.make()

    @property
    def bound(self) -> float:
        return max([self._closed, self.best.objective, *(n.bound for *_, n in self._waiting)])

    @property
    def finished(self) -> bool:
        return not self._waiting

    def run(self, most_work: int) -> None:
        """Raises TooLargeError at a node that it can neither solve nor split to any purpose."""
        while self._waiting and self.effort.work < most_work:
            node = self._waiting[0][2]
            children = self._explore(node) if node.bound > self.best.enough else []
            heapq.heappop(self._waiting)  # only now, so that `bound` holds if time runs out
            for child in children:
                self._add(child)
            if not children:
                self._closed = max(self._closed, node.bound)

    def _add(self, node: Node) -> None:
        heapq.heappush(self._waiting, (-node.bound, next(self._numbers), node))

    def _explore(self, node: Node) -> list[Node]:
        self.effort.spend(_NODE_WORK)
        best, core = self.best, node.make()
        if not core.problem.n_projects:
            self._offer(core, 0.0, lambda: core.projects)
            node.bound = core.secured
            return []
        market, limit = node.market or Market(core), best.working_limit - core.spent
        pricing = market.price(limit, node.price, best.enough - core.secured, self.effort)
        if node is self._root:
            self._priced_root = core, market, pricing
        node.bound = min(node.bound, core.secured + pricing.bound)
        under = pricing.under.plan
        self._offer(core, evaluation.objective(core.problem, under), lambda: under)
        if node.bound <= best.enough:
            return []
        if pricing.over is None:
            if pricing.valuation.graph.exact:
                return []
            raise TooLargeError

        # The plans on each side of the budget differ in the projects that the price cannot decide.
        problem, price = core.problem, pricing.valuation.price
        differing = np.setxor1d(pricing.under.plan, pricing.over.plan, assume_unique=True)
        pivot = int(differing[problem.cost[differing].argmax()])
        dear = problem.cost[pivot] > _DEAR * market.typical_cost
        holds_others = market.options.count_above[problem.project_barrier[differing]].any()
        try:
            self._widen(node, core, market, pricing, thorough=not (dear or holds_others))
        except TooLargeError:
            if not (dear or holds_others):
                raise
        if node.bound <= best.enough + market.noise:
            return []

        offered, settled = np.arange(problem.n_projects), evaluation.NO_PROJECTS
        if core.secured + pricing.bound - best.objective < 8 * price * market.typical_cost:
            offered, settled = self._narrow(core, market, pricing)
            settled = settled[problem.project_barrier[settled] != problem.project_barrier[pivot]]
        children = []
        for build in (np.union1d(settled, [pivot]), settled):
            spare = limit - problem.cost[build].sum()
            if spare >= 0:
                fits = offered[(problem.cost[offered] <= spare) & (offered != pivot)]
                children.append(Node(_settling(core, fits, build), node.bound, price))
        return children

    def _narrow(self, core: Core, market: Market, pricing: Pricing) -> tuple[Ints, Ints]:
        shortfall = max(core.secured + pricing.bound - self.best.objective, 0) + market.noise
        return self._valued(pricing.valuation, shortfall).open_and_settled(shortfall)

    def _widen(
        self, node: Node, core: Core, market: Market, pricing: Pricing, thorough: bool
    ) -> None:
        """Solve among the plans nearest the best worth, and widen that set until it is a proof."""
        valuation, top = pricing.valuation, core.secured + pricing.bound
        caps = self.caps
        states = caps.states if thorough else caps.first_states
        points = caps.points if thorough else caps.first_points
        margin = valuation.price * market.typical_cost / 64
        while node.bound > self.best.enough:
            margin = min(margin * _WIDEN, top - self.best.objective)
            loose = margin + market.noise
            valuation = self._valued(valuation, loose)
            offered, settled = valuation.open_and_settled(loose)
            if len(offered) - len(settled) > states:
                raise TooLargeError
            inner = core.settle(offered, settled)
            found = self._solve(inner, valuation.price, loose, states, points)
            node.bound = min(node.bound, max(found, top - margin))
            if margin >= top - self.best.objective:
                return

    def _solve(self, core: Core, price: float, margin: float, states: int, points: int) -> float:
        """A bound on the core's plans that come within `margin` of its priced bound."""
        limit = self.best.working_limit - core.spent
        if limit < 0:
            return -math.inf
        if not core.problem.n_projects:
            self._offer(core, 0.0, lambda: core.projects)
            return core.secured
        graph = build_graph(Options(core.problem), (price, price), margin, self.effort)
        valuation = Valuation(graph, price)
        combiner = Combiner(limit, points, self.effort.deadline, price)

        def offer(objective: float, plan: Callable[[], Ints]) -> float:
            self._offer(core, objective, plan)
            return self.best.enough - core.secured

        try:
            basins = basin_frontiers(valuation, margin, combiner, states)
            floor = valuation.worth + price * limit - margin
            return core.secured + share_budget(basins, combiner, floor, offer)
        finally:
            self.effort.work += graph.work + (points - combiner.points_left) // 4

    def _valued(self, valuation: Valuation, margin: float) -> Valuation:
        """The valuation, on a wider graph if its own does not hold all plans within `margin`."""
        if margin <= valuation.graph.margin:
            return valuation
        price = valuation.price
        graph = capped_graph(valuation.graph.options, (price, price), margin, self.effort)
        self.effort.spend(graph.work)
        return Valuation(graph, price)

    def _offer(self, core: Core, objective: float, plan: Callable[[], Ints]) -> None:
        self.best.offer(core.secured + objective, lambda: core.whole_plan(plan()))


def _settling(core: Core, offered: Ints, build: Ints) -> Callable[[], Core]:
    return lambda: core.settle(offered, build)
