"""The expected value of perfect information (Howard 1966) on one barrier's passability.

Each plan's objective is a straight line in that passability, so the best objective is convex in it.
A chord then bounds the best between two values that have been solved.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fpbrp.model import evaluation
from fpbrp.model.problem import NO_PROJECT, Floats, Ints, Problem
from fpbrp.solvers.result import Result


class KnownPlan:
    """A plan that was the best for some passability, to within `slack`."""

    def __init__(self, problem: Problem, plan: Ints, slack: float = 0.0) -> None:
        self.plan, self.slack, self._today = plan, slack, problem.passability
        self.chosen = problem.by_barrier(plan)
        self._objective = evaluation.objective(problem, plan)
        river = problem.after(plan)
        self._gradient = evaluation.gradient(river, river.passability)

    def objective(self, barrier: int, passability: Floats) -> float:
        """With that passability at the barrier, which a project there replaces."""
        if self.chosen[barrier] != NO_PROJECT:
            return self._objective
        change = passability - self._today[barrier]
        return self._objective + float(self._gradient[barrier] @ change)


# Gives the best plan with a value at a barrier, and is told the plans that are known.
Solve = Callable[[int, float, Sequence[KnownPlan]], Result]


@dataclass(frozen=True)
class SurveyValue:
    expected_gain: float
    objective_at_mean: float
    error: float  # the most by which the gain could be wrong
    proved: bool
    stopped: bool


@dataclass(frozen=True, eq=False)
class Unknowns:
    problem: Problem  # weighted
    closed: Floats  # each barrier's passability if the survey finds 0; barriers × targets
    open: Floats  # and if it finds 1

    @cached_property
    def _noise(self) -> float:
        """Rounding, and the margin for it in a bound. Against an objective of 0 it is no gap."""
        return 1e-12 * float(np.abs(evaluation.accessible_range(self.problem)).sum())

    def passability(self, barrier: int, value: float) -> Floats:
        return np.asarray(
            self.closed[barrier] + value * (self.open[barrier] - self.closed[barrier])
        )

    def survey_value(
        self,
        barrier: int,
        values: Sequence[float],
        known: list[KnownPlan],
        solve: Solve,
        gap: float,
    ) -> SurveyValue:
        """The values are equally likely. New plans are added to `known`, which must hold one."""
        low, high, mean = min(values), max(values), math.fsum(values) / len(values)
        bounds, stopped = dict[float, float](), False

        def best(value: float) -> float:
            return max(each.objective(barrier, self.passability(barrier, value)) for each in known)

        def is_close(value: float) -> bool:
            return bounds[value] - best(value) <= max(gap * abs(best(value)), noise)

        noise = self._noise
        for value in dict.fromkeys([low, high, mean, *values]):
            bounds[value] = _chord(bounds, value)
            if is_close(value):
                continue
            found = solve(barrier, value, known)
            bounds[value], stopped = min(bounds[value], found.bound), stopped or found.stopped
            if found.plan is not None and not any(
                np.array_equal(found.plan, each.plan) for each in known
            ):
                known.append(new := KnownPlan(self.problem, found.plan))
                new.slack = found.bound - new.objective(barrier, self.passability(barrier, value))
        # From the same plans at every value, so that the gain is never below 0.
        gain = math.fsum(best(value) - best(mean) for value in values) / len(values)
        slack = {value: bound - best(value) for value, bound in bounds.items()}
        error = max(slack[mean], math.fsum(map(slack.__getitem__, values)) / len(values))
        noise = max(noise, 1e-13 * max(abs(best(low)), abs(best(high))))
        gain, error = (figure if figure > noise else 0.0 for figure in (gain, error))
        return SurveyValue(gain, best(mean), error, all(map(is_close, bounds)), stopped)


def _chord(bounds: dict[float, float], value: float) -> float:
    solved = sorted(value for value, bound in bounds.items() if bound < math.inf)
    if not solved or not solved[0] < value < solved[-1]:
        return math.inf
    return float(np.interp(value, solved, [bounds[each] for each in solved]))
