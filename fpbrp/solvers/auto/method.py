"""The stages of `auto`. Each runs only if the ones before have not closed the gap."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fpbrp.model import evaluation, tolerance
from fpbrp.model.problem import Ints, Problem
from fpbrp.solvers.auto.branch_and_bound import Node, Search
from fpbrp.solvers.auto.effort import Caps, Effort, check_milp, scale
from fpbrp.solvers.auto.incumbent import CheapestIncumbent, Incumbent
from fpbrp.solvers.auto.lagrangian_dual import LagrangianDual
from fpbrp.solvers.core import Core
from fpbrp.solvers.hull.loading import load_search, might_not_load
from fpbrp.solvers.hull.tree import Tree
from fpbrp.solvers.interface import Attempt, OutOfTimeError, TooLargeError
from fpbrp.solvers.presolve import loose_bound, useful_projects
from fpbrp.solvers.progress import report_bound


class Auto:
    caps = Caps()

    def __init__(self, problem: Problem, gap: float, log_file: str | None) -> None:
        self.problem, self.gap, self.log_file = problem, gap, log_file
        self.loose_bound = loose_bound(problem)
        self._roots: dict[int, tuple[Core, LagrangianDual | None]] = {}

    def __call__(self, budget: float, deadline: float, at_least: float = -math.inf) -> Attempt:
        """With `at_least`, a bound of just that says that no plan does better."""
        run = _Run(self, budget, deadline, at_least)
        stopped = True
        with suppress(OutOfTimeError):
            run.solve()
            stopped = False
        if stopped:
            run.incumbent.offer_plan(run.reserve)
        return run.incumbent.attempt(run.bound, self.loose_bound, stopped)

    def cheap_plan(self, goal: float, deadline: float) -> Ints | None:
        """A plan that reaches the goal, and is nearly always the cheapest, but with no proof."""
        whole, most_arcs = self.root(math.inf), self.caps.most_arcs(self.problem)
        if whole.dual is None:
            return None
        incumbent = CheapestIncumbent(self.problem, 0.0, goal)
        # The budget is too large on purpose, which swells the cores, so it pays to branch sooner.
        caps = replace(self.caps, first_states=self.caps.first_states // 3)
        with suppress(OutOfTimeError, TooLargeError):
            least = whole.dual.cost_of(goal - whole.make().constant, Effort(deadline, most_arcs))
            more, total = whole.dual.typical_cost / 16, whole.make().problem.cost.sum()
            while True:
                incumbent = CheapestIncumbent(self.problem, least + more, goal)
                search = Search(
                    self.root(least + more), incumbent, Effort(deadline, most_arcs), caps
                )
                search.run(self.caps.work_before_thorough)
                if incumbent.found or not least < least + more < total:
                    break
                more *= 4
        return incumbent.plan if incumbent.found else None

    def root(self, budget: float) -> Node:
        """Budgets that can afford the same projects share a root, with its graphs."""
        key = int(np.count_nonzero(self.problem.cost <= tolerance.spending_limit(budget)))
        if key not in self._roots:
            core = Core.whole(self.problem).contract(useful_projects(self.problem, budget))
            self._roots = {key: (core, LagrangianDual(core) if core.problem.n_projects else None)}
        core, dual = self._roots[key]
        return Node(lambda: core, self.loose_bound, None, dual)


class _Run:
    def __init__(self, auto: Auto, budget: float, deadline: float, at_least: float) -> None:
        self.auto, self.caps, self.budget, self.deadline = auto, auto.caps, budget, deadline
        n = auto.problem.n_barriers
        self.scale = scale(n)
        self.incumbent = Incumbent(auto.problem, budget, auto.gap, at_least)
        self.all_wanted = bool(auto.problem.wanted.all())
        effort = Effort(deadline, self.caps.most_arcs(auto.problem, few=True), thin=False)
        self.search = Search(auto.root(budget), self.incumbent, effort, self.caps)
        self.reserve = evaluation.NO_PROJECTS  # a plan for if time runs out
        self._other_bound = math.inf

    @property
    def bound(self) -> float:
        # The later stages bound only the plans that could beat the best one.
        return min(self.search.bound, max(self._other_bound, self.incumbent.objective))

    @property
    def done(self) -> bool:
        report_bound(self.auto.problem, lambda: self.bound)
        return self.search.finished or self.bound <= self.incumbent.cutoff

    def solve(self) -> None:
        search, caps = self.search, self.caps
        self._search_states()
        if not (self.done or self.all_wanted):
            # A negative weight makes the hull method's bounds weak, so let the graphs grow.
            self.incumbent.offer_plan(self._search_locally())
            search.allow(caps.most_arcs(self.auto.problem))
            self._search_states()
        if not self.done:
            self._search_hulls(search.presolved())
        if not self.done:
            self.incumbent.offer_plan(self._search_locally())
            # Branching seldom tightens a bound that the cap on states has loosened.
            search.run(caps.work_before_milp * self.scale // (1 if search.exact else 5))
        if not self.done:
            with suppress(TooLargeError):
                self._hand_to_milp(search.presolved())

    def _search_states(self) -> None:
        search, before = self.search, self.search.effort.work
        search.run(before + self.caps.work_before_thorough * self.scale)
        if not self.done:
            search.solve_root()
            search.run(before + self.caps.work_before_hulls * self.scale)

    def _search_locally(self) -> Ints:
        # This brings SciPy, which most solves never need.
        from fpbrp.solvers.primal_heuristics import local_search_plan

        return local_search_plan(self.auto.problem, self.budget, self.incumbent.plan, self.deadline)

    def _search_hulls(self, core: Core) -> None:
        if might_not_load(self.deadline):
            # Kept from the search, whose path it would change.
            self.reserve = self._search_locally()
        make, every = load_search(self.deadline), np.arange(core.problem.n_projects)
        hulls = make(core, Tree.of(core.problem), every, self.incumbent, self.bound, self.deadline)
        try:
            hulls.run(self.caps.hull_work * self.scale // (1 if self.all_wanted else 20))
        finally:
            self._other_bound = min(self._other_bound, hulls.bound)

    def _hand_to_milp(self, core: Core) -> None:
        check_milp(core.problem, self.deadline, through_cvxpy=True)
        from fpbrp.solvers.milp import Milp  # brings cvxpy, which most solves never need

        incumbent, limit = self.incumbent, self.incumbent.working_limit - core.spent
        if limit < 0 or not core.problem.n_projects:
            incumbent.offer_plan(core.whole_plan(evaluation.NO_PROJECTS))
            self._other_bound = -math.inf  # the core holds no other plan
            return
        # HiGHS measures its gap on the core's objective, which lacks the constant.
        size = max(abs(value - core.constant) for value in (incumbent.objective, self.bound)) or 1.0
        gap = min((incumbent.cutoff - incumbent.objective) / size, 1.0)
        milp = Milp(core.problem, gap, self.auto.log_file)
        attempt = milp(limit / tolerance.spending_limit(1.0), self.deadline)
        incumbent.offer_plan(core.whole_plan(attempt.plan))
        self._other_bound = min(self._other_bound, core.constant + attempt.bound)
