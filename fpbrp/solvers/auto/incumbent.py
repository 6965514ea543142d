"""The incumbent: the best feasible plan found so far."""

from collections.abc import Callable

from fpbrp.model import evaluation, tolerance
from fpbrp.model.problem import Ints, Problem
from fpbrp.solvers.core import Core
from fpbrp.solvers.interface import Attempt
from fpbrp.solvers.progress import report_plan


class Incumbent:
    minimises_cost = False  # whether the search is for the cheapest plan that reaches a goal

    def __init__(self, problem: Problem, budget: float, gap: float, at_least: float) -> None:
        """No plan with an objective below `at_least` is of interest."""
        self.problem, self.limit, self.gap = problem, tolerance.spending_limit(budget), gap
        self.working_limit = tolerance.working_limit(budget)
        self._plan: Callable[[], Ints] = lambda: evaluation.NO_PROJECTS
        self._at_least = at_least
        self.objective = max(evaluation.objective(problem, evaluation.NO_PROJECTS), at_least)

    @property
    def cutoff(self) -> float:
        """A bound of no more than this ends the search. Half the gap leaves room for rounding."""
        gap = self.gap if self.objective > self._at_least else 0
        return self.objective + max(gap / 2, 1e-13) * abs(self.objective)

    @property
    def plan(self) -> Ints:
        return self._plan()

    def attempt(self, bound: float, loose_bound: float, stopped: bool) -> Attempt:
        if self.objective == 0 and bound <= 1e-13 * abs(loose_bound):
            bound = 0.0  # rounding, which against an objective of 0 would be an endless gap
        return Attempt(self.plan, bound, stopped=stopped)

    def _offer(self, objective: float, plan: Callable[[], Ints]) -> None:
        """The plan is traced only if it is still the best when it is asked for."""
        if objective > self.objective:
            self.objective, self._plan = objective, plan
            report_plan(self.problem, plan)

    def offer_within(self, core: Core, objective: float, plan: Callable[[], Ints]) -> None:
        self._offer(core.constant + objective, lambda: core.whole_plan(plan()))

    def offer_plan(self, plan: Ints) -> None:
        if evaluation.spent(self.problem, plan) <= self.limit:
            self._offer(evaluation.objective(self.problem, plan), lambda: plan)


class CheapestIncumbent(Incumbent):
    """The cheapest plan so far that reaches a goal. Each one lowers the limit for the search."""

    minimises_cost = True

    def __init__(self, problem: Problem, budget: float, goal: float) -> None:
        super().__init__(problem, budget, 0.0, goal)
        self.found = self.objective > goal

    def _offer(self, objective: float, plan: Callable[[], Ints]) -> None:
        if objective >= self.objective:
            traced = plan()
            if (cost := evaluation.spent(self.problem, traced)) <= self.working_limit:
                self.working_limit, self._plan, self.found = cost, lambda: traced, True
