"""`auto` where some target is resident."""

import math
from contextlib import suppress

from fpbrp.model.problem import Problem
from fpbrp.solvers.auto.effort import scale
from fpbrp.solvers.auto.incumbent import Incumbent
from fpbrp.solvers.core import Core
from fpbrp.solvers.hull.search import HullSearch
from fpbrp.solvers.hull.tree import Tree
from fpbrp.solvers.interface import Attempt, OutOfTimeError
from fpbrp.solvers.presolve import loose_bound, useful_projects
from fpbrp.solvers.primal_heuristics import local_search_plan
from fpbrp.solvers.progress import report_bound

# About one unit for each point of a hull that is made.
WORK_BEFORE_HEURISTICS = 100_000_000
MOST_WORK_IF_UNWANTED = 1_000_000_000  # since the bound is then too weak for more to help


class ResidentAuto:
    def __init__(self, problem: Problem, gap: float, log_file: str | None) -> None:
        self.problem, self.gap, self.loose_bound = problem, gap, loose_bound(problem)
        self.tree = Tree.of(problem)

    def __call__(self, budget: float, deadline: float, at_least: float = -math.inf) -> Attempt:
        """With `at_least`, a bound of just that says that no plan does better."""
        problem, incumbent = self.problem, Incumbent(self.problem, budget, self.gap, at_least)
        useful, stopped = useful_projects(problem, budget), True
        search = HullSearch(
            Core.whole(problem), self.tree, useful, incumbent, self.loose_bound, deadline
        )
        size = scale(problem.n_barriers)
        with suppress(OutOfTimeError):
            search.run(WORK_BEFORE_HEURISTICS * size)
            if not search.finished:
                report_bound(problem, lambda: search.bound)
                incumbent.offer_plan(local_search_plan(problem, budget, incumbent.plan, deadline))
                unwanted = (problem.resident & ~problem.wanted).any()
                search.run(MOST_WORK_IF_UNWANTED if unwanted else math.inf)
            stopped = False
        return incumbent.attempt(search.bound, self.loose_bound, stopped)

    def cheap_plan(self, goal: float, deadline: float) -> None:
        """There is no shortcut to the cheapest plan that reaches a goal."""
