"""What a solve has found: so far, and at its end."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from fpbrp.model import evaluation
from fpbrp.model.problem import Ints
from fpbrp.model.status import Status

Trace = Callable[[], Ints]  # gives a plan, which may be costly to trace


@dataclass(frozen=True)
class Result:
    """The best plan found, and a bound on every plan. A bound of minus infinity proves that there
    is none."""

    plan: Ints | None
    value: float
    bound: float
    stopped: bool = False  # for lack of time, though perhaps before the deadline
    heuristic: bool = False  # the method never tries for a proof

    @property
    def gap(self) -> float:
        return 0.0 if self.closed(0) else evaluation.relative_gap(self.value, self.bound)

    def closed(self, gap: float) -> bool:
        if self.plan is None:
            return self.bound == -math.inf
        return self.bound - self.value <= max(gap, evaluation.ROUNDING) * abs(self.value)

    def status(self, gap: float) -> Status:
        if self.closed(gap) and not self.heuristic:
            return Status.INFEASIBLE if self.plan is None else Status.OPTIMAL
        return Status.TIME_LIMIT if self.stopped else Status.HEURISTIC


INFEASIBLE = Result(None, -math.inf, -math.inf)
UNKNOWN = Result(None, -math.inf, math.inf)


@dataclass
class Progress:
    """A solve that is under way, for another thread to read. Watching never changes its path.

    The plan is that of the latest search, which may have relaxed some limits: check it.
    """

    plan: Trace | None = None
    bound: float = math.inf
    whole_plan: Callable[[Ints], Ints] = lambda plan: plan  # undoes that search's presolve


class Incumbent:
    """The best feasible plan found so far."""

    def __init__(
        self,
        value_if_allowed: Callable[[Ints], float],
        gap: float,
        absolute_gap: float = 0.0,
        at_least: float = -math.inf,
        progress: Progress | None = None,
    ) -> None:
        """No plan with a value of up to `at_least` is of interest, so `value` starts there."""
        self.gap, self.absolute_gap, self.value = gap, absolute_gap, at_least
        self._value_if_allowed, self._progress = value_if_allowed, progress
        self._trace: Trace | None = None

    @property
    def found(self) -> bool:
        return self._trace is not None

    @property
    def plan(self) -> Ints | None:
        return self._trace() if self._trace else None

    @property
    def cutoff(self) -> float:
        """A bound of no more than this ends the search."""
        if self.found:
            return self.value + self.slack(self.value)
        return self.value + 1e-13 * abs(self.value) if self.value > -math.inf else self.value

    def slack(self, value: float) -> float:
        return max(max(self.gap, 1e-13) * abs(value), self.absolute_gap)

    def offer(self, value: float, trace: Trace) -> None:
        """A feasible plan, which is traced only if it is still the best when it is asked for."""
        if value > self.value:
            self.value, self._trace = value, trace
            if progress := self._progress:
                whole_plan = progress.whole_plan
                progress.plan = lambda: whole_plan(trace())

    def offer_plan(self, plan: Ints | None) -> None:
        """A plan that may not be feasible."""
        if plan is not None:
            self.offer(self._value_if_allowed(plan), lambda: plan)

    def report(self, bound: float) -> None:
        if self._progress:
            self._progress.bound = min(self._progress.bound, bound)

    def result(self, bound: float, stopped: bool = False) -> Result:
        return Result(self.plan, self.value if self.found else -math.inf, bound, stopped)
