"""The incumbent under limits: the best feasible plan of a task found so far."""

import math

from fpbrp.model.problem import Ints
from fpbrp.solvers.limited.limit import Outcome
from fpbrp.solvers.limited.task import Task
from fpbrp.solvers.progress import report_plan

_OF_GAP = 0.9  # leaves room for rounding


class TaskIncumbent:
    def __init__(
        self, task: Task, gap: float, absolute_gap: float = 0.0, at_least: float = -math.inf
    ) -> None:
        """No plan with an objective below `at_least` is of interest."""
        self.task, self.gap = task, _OF_GAP * gap
        self.absolute_gap = max(absolute_gap, task.noise / 2)
        self.plan: Ints | None = None
        self.value = -math.inf
        low, high = task.objective_range
        self._impossible = low - (1e-6 * max(high - low, abs(low)) or 1.0)
        self._at_least = max(at_least, self._impossible)

    @property
    def cutoff(self) -> float:
        """A bound of no more than this ends the search."""
        if self.plan is None:
            return self._at_least
        return max(self._at_least, self.value + self._slack(self.value))

    def target(self, bound: float) -> float:
        """A plan of this objective would close the gap to the bound."""
        return bound - self._slack(bound) / (1.01 + self.gap)

    def offer(self, plan: Ints | None) -> None:
        if plan is not None and (value := self.task.value_if_allowed(plan)) > self.value:
            self.plan, self.value = plan, value
            report_plan(self.task, lambda: plan)

    def outcome(self, bound: float) -> Outcome:
        closed = bound <= max(self.value + self.task.noise, self._impossible)
        return Outcome(self.plan, self.value, self.value if closed else bound)

    def _slack(self, value: float) -> float:
        return max(self.gap * abs(value), self.absolute_gap)
