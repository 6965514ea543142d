"""The stages of `auto` under a budget alone. Each runs only if those before leave a gap."""

import math
from abc import ABC, abstractmethod
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from fpbrp.model import evaluation, tolerance
from fpbrp.model.problem import Ints, Problem
from fpbrp.solvers.budget_dual import GraphDual
from fpbrp.solvers.core import Core
from fpbrp.solvers.effort import Effort, OutOfTimeError, TooLargeError
from fpbrp.solvers.presolve import useful_projects
from fpbrp.solvers.relaxation import hulls_might_not_load, load_hulls
from fpbrp.solvers.relaxation.tree import Tree
from fpbrp.solvers.result import Incumbent, Result
from fpbrp.solvers.search.branch_and_bound import Search
from fpbrp.solvers.search.graph_search import GraphNode, GraphSearch


class _Auto(ABC):
    """A `Method`. With `at_least`, a bound of just that says that no plan does better."""

    def __init__(self, problem: Problem, gap: float) -> None:
        self.problem, self.gap, self.loose_bound = problem, gap, evaluation.loose_bound(problem)
        self.today = evaluation.objective(problem, evaluation.NO_PROJECTS)

    def __call__(self, budget: float, effort: Effort, at_least: float = -math.inf) -> Result:
        def value_if_allowed(plan: Ints) -> float:
            fits = evaluation.spent(self.problem, plan) <= tolerance.spending_limit(budget)
            return evaluation.objective(self.problem, plan) if fits else -math.inf

        # Half the gap leaves room for rounding.
        incumbent = Incumbent(value_if_allowed, self.gap / 2, 0.0, at_least, effort.progress)
        incumbent.offer(self.today, lambda: evaluation.NO_PROJECTS)
        search, stopped = self._search(budget, incumbent, effort), True
        with suppress(OutOfTimeError):
            self._run(search, budget)
            stopped = False
        # Against an objective of 0, rounding in the bound would be an endless gap.
        rounding = incumbent.value == 0 and search.bound <= 1e-13 * abs(self.loose_bound)
        return incumbent.result(0.0 if rounding else search.bound, stopped)

    @abstractmethod
    def _search(self, budget: float, incumbent: Incumbent, effort: Effort) -> Any: ...

    @abstractmethod
    def _run(self, search: Any, budget: float) -> None: ...

    def _search_locally(self, search: Search[Any], budget: float) -> Ints:
        from fpbrp.solvers.local_search import within_budget  # most solves never need SciPy

        return within_budget(self.problem, budget, search.incumbent.plan, search.effort)


class ResidentAuto(_Auto):
    @cached_property
    def _tree(self) -> Tree:
        return Tree.of(self.problem)

    def _search(self, budget: float, incumbent: Incumbent, effort: Effort) -> Any:
        from fpbrp.solvers.search.hull_search import HullSearch  # brings Numba

        plans = (Core.whole(self.problem), self._tree, useful_projects(self.problem, budget))
        limit = tolerance.working_limit(budget)
        return HullSearch(*plans, limit, self.loose_bound, incumbent, effort)

    def _run(self, search: Any, budget: float) -> None:
        problem, tuning = self.problem, search.tuning
        search.run_to(tuning.hull_work_before_heuristics * tuning.scale(problem))
        if not search.finished:
            search.incumbent.offer_plan(self._search_locally(search, budget))
            unwanted = (problem.resident & ~problem.wanted).any()
            search.run_to(tuning.hull_work_if_unwanted if unwanted else math.inf)


class SeaRunAuto(_Auto):
    def __init__(self, problem: Problem, gap: float) -> None:
        super().__init__(problem, gap)
        self._roots: dict[int, tuple[Core, GraphDual | None]] = {}

    def _search(self, budget: float, incumbent: Incumbent, effort: Effort) -> GraphSearch:
        limit, effort = tolerance.working_limit(budget), effort.for_graphs(self.problem, few=True)
        return GraphSearch(self.root(budget), limit, incumbent, effort)

    def _run(self, search: GraphSearch, budget: float) -> None:
        incumbent, effort, tuning = search.incumbent, search.effort, search.tuning
        scale, all_wanted = tuning.scale(self.problem), self.problem.wanted.all()
        _search_states(search, scale)
        if search.is_open and not all_wanted:
            # A negative weight makes the hull method's bounds weak, so let the graphs grow.
            incumbent.offer_plan(self._search_locally(search, budget))
            effort.most_arcs, effort.thin = effort.for_graphs(self.problem).most_arcs, True
            search.stuck = False
            _search_states(search, scale)
        if search.is_open:
            # A plan for if time runs out. It is kept from the search, whose path it would change.
            reserve = self._search_locally(search, budget) if hulls_might_not_load(effort) else None
            try:
                _search_hulls(search, tuning.hull_work * scale // (1 if all_wanted else 20))
            finally:
                incumbent.offer_plan(reserve if effort.out_of_time else None)
        if search.is_open:
            incumbent.offer_plan(self._search_locally(search, budget))
            # Branching seldom tightens a bound that the cap on states has loosened.
            search.run_to(tuning.work_before_milp * scale // (1 if search.exact else 5))
        if search.is_open:
            with suppress(TooLargeError):
                _hand_to_highs(search, self.problem)

    def root(self, budget: float) -> GraphNode:
        """Budgets that can afford the same projects share a root, with its graphs."""
        key = int(np.count_nonzero(self.problem.cost <= tolerance.spending_limit(budget)))
        if key not in self._roots:
            core = Core.whole(self.problem).contract(useful_projects(self.problem, budget))
            dual = GraphDual(core.problem) if core.problem.n_projects else None
            self._roots = {key: (core, dual)}
        core, dual = self._roots[key]
        return GraphNode(lambda: core, self.loose_bound, None, dual)


def _search_states(search: GraphSearch, scale: int) -> None:
    before = search.effort.work
    search.run_to(before + search.tuning.work_before_thorough * scale)
    if search.is_open:
        search.solve_root()
        search.run_to(before + search.tuning.work_before_hulls * scale)


def _search_hulls(search: GraphSearch, most_work: int) -> None:
    load_hulls(search.effort)
    from fpbrp.solvers.search.hull_search import HullSearch  # brings Numba

    core = search.presolved()
    plans = (core, Tree.of(core.problem), np.arange(core.problem.n_projects), search.limit)
    hulls = HullSearch(*plans, search.bound, search.incumbent, search.effort)
    try:
        hulls.run_to(most_work)
    finally:
        search.known_bound = hulls.bound


def _hand_to_highs(search: GraphSearch, problem: Problem) -> None:
    from fpbrp.model.sparse_task import SparseTask
    from fpbrp.solvers.search.cores import solve_unrelaxed  # brings SciPy and HiGHS

    search.effort.counts["MILP stages"] += 1
    task = SparseTask.under_budget(problem, search.limit)
    bound = solve_unrelaxed(task, search.presolved(), search.incumbent, search.effort)
    search.known_bound = min(search.known_bound, bound)
