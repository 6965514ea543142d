"""The best plan found so far."""

from collections.abc import Callable

from fpbrp import evaluation
from fpbrp.problem import Ints, Problem
from fpbrp.solvers.core import Core


class Incumbent:
    def __init__(self, problem: Problem, budget: float, gap: float) -> None:
        self.problem, self.limit, self.gap = problem, evaluation.spending_limit(budget), gap
        self.working_limit = evaluation.working_limit(budget)
        self._plan: Callable[[], Ints] = lambda: evaluation.NO_PROJECTS
        self.objective = evaluation.objective(problem, evaluation.NO_PROJECTS)

    @property
    def enough(self) -> float:
        """A bound of no more than this ends the search. Half the gap leaves room for rounding."""
        return self.objective + max(self.gap / 2, 1e-13) * abs(self.objective)

    @property
    def plan(self) -> Ints:
        return self._plan()

    def _offer(self, objective: float, plan: Callable[[], Ints]) -> None:
        """The plan is traced only if it is still the best when it is asked for."""
        if objective > self.objective:
            self.objective, self._plan = objective, plan

    def offer_within(self, core: Core, objective: float, plan: Callable[[], Ints]) -> None:
        self._offer(core.secured + objective, lambda: core.whole_plan(plan()))

    def offer_plan(self, plan: Ints) -> None:
        if evaluation.spent(self.problem, plan) <= self.limit:
            self._offer(evaluation.objective(self.problem, plan), lambda: plan)
