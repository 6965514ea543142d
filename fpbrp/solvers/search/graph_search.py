"""Branch and bound under a budget, with state graphs as its relaxation. It branches only where a
costly project leaves a large duality gap."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from fpbrp.model import evaluation
from fpbrp.model.tolerance import spendable
from fpbrp.solvers.budget_dual import GraphDual
from fpbrp.solvers.core import Core
from fpbrp.solvers.effort import Effort, TooLargeError
from fpbrp.solvers.frontiers import Combiner
from fpbrp.solvers.relaxation.graph_relaxation import Subproblem, widening
from fpbrp.solvers.relaxation.options import Options
from fpbrp.solvers.relaxation.states import build_graph
from fpbrp.solvers.result import Incumbent, Trace
from fpbrp.solvers.search.branch_and_bound import Search
from fpbrp.solvers.search.fixing import Fixing
from fpbrp.solvers.search.knapsack import basin_frontiers, share_budget

_NODE_WORK = 50_000  # a node's fixed cost, in arcs
_WIDEN = 4


@dataclass(eq=False)
class GraphNode:
    """The plans of one core, which is made only when the node's turn comes."""

    make: Callable[[], Core]
    bound: float
    multiplier: float | None = None
    dual: GraphDual | None = None


class RelaxedBudget(Fixing):
    """A core at its best multiplier, and the exact solve of what fixing leaves of it."""

    def __init__(
        self, node: GraphNode, core: Core, limit: float, incumbent: Incumbent, effort: Effort
    ) -> None:
        self.dual, self.effort = node.dual or GraphDual(core.problem), effort
        limit = spendable(limit - core.spent, self.dual.cost_step)
        subproblem, self.under, self.over = self.dual.solve(
            limit, node.multiplier, incumbent.cutoff - core.constant, effort
        )
        costs = widening(subproblem, self.dual.noise, effort)
        self.limit, self.multiplier = limit, subproblem.multiplier
        self.exact = subproblem.graph.exact
        earned = self.multiplier * limit if self.multiplier else 0.0
        super().__init__(core, core.constant + subproblem.value + earned, costs, incumbent)
        plan = self.under.plan
        core.offer(incumbent, evaluation.objective(core.problem, plan), lambda: plan)

    @property
    def duality_gap(self) -> float:
        """The knapsack is so quick that it is given every plan that is better at all."""
        return max(self.bound - self.incumbent.value, 0.0)

    @property
    def typical_charge(self) -> float:
        return self.multiplier * self.dual.typical_cost

    def bounds(self, most_states: int, most_points: int) -> Iterator[float]:
        def thresholds() -> Iterator[float]:
            # A larger core has as many projects within a narrower threshold.
            threshold = self.typical_charge / 64 / self.effort.tuning.scale(self.core.problem)
            while True:
                yield (threshold := threshold * _WIDEN or math.inf)

        return self.widen(thresholds(), partial(self._solve, most_states, most_points), most_states)

    def _solve(self, most_states: int, most_points: int, core: Core, threshold: float) -> float:
        incumbent, effort, multiplier = self.incumbent, self.effort, self.multiplier
        if (limit := self.limit - (core.spent - self.core.spent)) < 0:
            return -math.inf
        if not core.problem.n_projects:
            core.offer(incumbent, 0.0, lambda: core.projects)
            return core.constant
        effort.counts["knapsacks"] += 1
        threshold += self.dual.noise
        graph = build_graph(Options(core.problem), (multiplier, multiplier), threshold, effort)
        subproblem = Subproblem(graph, multiplier)
        combiner = Combiner(limit, most_points, effort, multiplier)

        def offer(objective: float, trace: Trace) -> float:
            core.offer(incumbent, objective, trace)
            return incumbent.cutoff - core.constant

        try:
            basins = basin_frontiers(subproblem, threshold, combiner, most_states)
            floor = subproblem.value + multiplier * limit - threshold
            return core.constant + share_budget(basins, combiner, floor, offer)
        finally:
            effort.count(graph.work + (most_points - combiner.points_left) // 4)


class GraphSearch(Search[GraphNode]):
    def __init__(self, root: GraphNode, limit: float, incumbent: Incumbent, effort: Effort) -> None:
        super().__init__(root, incumbent, effort)
        self.limit = limit
        self._relaxed_root: RelaxedBudget | None = None

    @property
    def exact(self) -> bool:
        """Whether the root's states fitted the cap."""
        return self._relaxed_root is not None and self._relaxed_root.exact

    def run_to(self, most_work: float) -> None:
        if not self.stuck:
            self.run(lambda: self.effort.work < most_work)

    def solve_root(self) -> None:
        """Try the root with no branching, which is very slow where many barriers are alike."""
        if self._relaxed_root and self.exact and not self.stuck:
            self.effort.counts["unbranched roots"] += 1
            with suppress(TooLargeError):
                bounds = self._relaxed_root.bounds(self.tuning.states, self.tuning.points)
                self.tighten(self.root, bounds)

    def presolved(self) -> Core:
        """The root after reduced-cost fixing against the incumbent."""
        if root := self._relaxed_root:
            with suppress(TooLargeError):
                return root.core.contract(*root.fix(root.duality_gap))
        return self.root.make()

    def explore(self, node: GraphNode) -> list[GraphNode]:
        self.effort.spend(_NODE_WORK)
        core, tuning = node.make(), self.tuning
        if core.spent > self.limit:
            node.bound = -math.inf
            return []
        if not core.problem.n_projects:
            core.offer(self.incumbent, 0.0, lambda: core.projects)
            node.bound = core.constant
            return []
        relaxed = RelaxedBudget(node, core, self.limit, self.incumbent, self.effort)
        if node is self.root:
            self._relaxed_root = relaxed
        node.bound = min(node.bound, relaxed.bound)
        if self.prunes(node) or (relaxed.over is None and relaxed.exact):
            return []
        if relaxed.over is None:
            raise TooLargeError

        # The maximisers on each side of the budget differ in the fractional projects.
        problem, dual = core.problem, relaxed.dual
        differing = np.setxor1d(relaxed.under.plan, relaxed.over.plan, assume_unique=True)
        project = int(differing[problem.cost[differing].argmax()])
        costly = problem.cost[project] > tuning.costly * dual.typical_cost
        if not (costly or dual.options.count_above[problem.project_barrier[differing]].any()):
            self.tighten(node, relaxed.bounds(tuning.states, tuning.points))
            return []
        times = tuning.scale(problem)  # since each branch then costs that much more
        most_states = min(tuning.first_states * times, tuning.states)
        most_points = min(tuning.first_points * times, tuning.points)
        try:
            self.tighten(node, relaxed.bounds(most_states, most_points))
        except TooLargeError:
            return self._branch(node, relaxed, project)
        return []

    def _branch(self, node: GraphNode, relaxed: RelaxedBudget, project: int) -> list[GraphNode]:
        """One child fixes the project to 1, and the other to 0."""
        self.effort.counts["branchings"] += 1
        problem = relaxed.core.problem
        offered, fixed = np.arange(problem.n_projects), evaluation.NO_PROJECTS
        if relaxed.duality_gap < 8 * relaxed.typical_charge:  # or else little is fixed
            with suppress(TooLargeError):
                offered, fixed = relaxed.fix(relaxed.duality_gap)
        fixed = fixed[problem.project_barrier[fixed] != problem.project_barrier[project]]
        children = []
        for build in (np.union1d(fixed, [project]), fixed):
            if (spare := relaxed.limit - problem.cost[build].sum()) >= 0:
                fits = offered[(problem.cost[offered] <= spare) & (offered != project)]
                make = partial(relaxed.core.contract, fits, build)
                children.append(GraphNode(make, node.bound, relaxed.multiplier))
        if not children:
            node.bound = self.incumbent.value
        return children
