"""The model with any linear objective and any linear limits."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fpbrp import evaluation
from fpbrp.problem import Floats, Ints, Problem
from fpbrp.solvers.core import Core
from fpbrp.solvers.reductions import passability_range

_HABITAT_ROUNDING, _SUM_ROUNDING = 1e-10, 1e-13


@dataclass(frozen=True, eq=False)
class Measure:
    """A figure of a plan: a sum over its projects, plus one over the targets' habitat."""

    per_project: Floats
    per_target: Floats

    def __neg__(self) -> "Measure":
        return Measure(-self.per_project, -self.per_target)

    def of(self, plan: Ints, accessible: Floats) -> float:
        return math.fsum(self.per_project[plan].tolist()) + float(self.per_target @ accessible)


@dataclass(frozen=True, eq=False)
class Limit:
    """A cap on a measure. A floor is a cap on its negative."""

    name: str
    measure: Measure
    most: float
    floor: bool = False  # for wording

    @property
    def lenient(self) -> float:
        """The cap with room for rounding."""
        share = _HABITAT_ROUNDING if self.measure.per_target.any() else _SUM_ROUNDING
        return self.most + share * abs(self.most)


@dataclass(frozen=True, eq=False)
class Task:
    """Maximise `constant + gains[0]` subject to `gains[k] <= most[k - 1]`, where
    `gains = per_project @ x + per_target @ accessible`. Habitat is not weighted."""

    problem: Problem
    per_project: Floats  # rows × projects
    per_target: Floats
    most: Floats
    constant: float = 0.0

    def figures(self, plan: Ints) -> tuple[float, Floats]:
        """The plan's objective, and what it uses of each limit."""
        sums = np.array([math.fsum(row) for row in self.per_project[:, plan].tolist()])
        sums += self.per_target @ evaluation.accessible(self.problem, plan)
        return self.constant + float(sums[0]), sums[1:]

    def value_if_allowed(self, plan: Ints) -> float:
        value, used = self.figures(plan)
        return value if np.all(used <= self.most) else -math.inf

    def objective_range(self) -> tuple[float, float]:
        """No plan's objective lies outside it."""
        problem, bonus = self.problem, self.per_project[0]
        z = (evaluation.cumulative(problem, p) for p in passability_range(problem))
        habitat = np.array([(problem.habitat * own).sum(axis=0) for own in z])
        low, high = np.sort(habitat * self.per_target[0], axis=0).sum(axis=1) + self.constant
        return float(low + bonus[bonus < 0].sum()), float(high + bonus[bonus > 0].sum())

    def within(self, core: Core) -> "Task":
        """The same task on a core of its problem."""
        secured = evaluation.accessible(self.problem, core.built)
        secured = secured - evaluation.accessible(core.problem, evaluation.NO_PROJECTS)
        fixed = self.per_project[:, core.built].sum(axis=1) + self.per_target @ secured
        return replace(
            self,
            problem=core.problem,
            per_project=self.per_project[:, core.projects],
            most=self.most - fixed[1:],
            constant=self.constant + float(fixed[0]),
        )


@dataclass(frozen=True)
class Outcome:
    """No plan with a bound of minus infinity proves that there is none."""

    plan: Ints | None
    value: float
    bound: float

    def closed(self, gap: float) -> bool:
        if self.plan is None:
            return self.bound == -math.inf
        return self.bound - self.value <= max(gap, 1e-11) * abs(self.value)
