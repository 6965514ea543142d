"""The scheduling problem: money that comes year by year, and each year's weight."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fpbrp.model import evaluation, tolerance
from fpbrp.model.problem import Floats, Ints, Problem


@dataclass(frozen=True, eq=False)
class Programme:
    """A schedule is an array with each project's year, from 0; `n_years` stands for never. It has
    at most one project a barrier, and builds the forced ones by the last year."""

    problem: Problem  # weighted
    money: Floats  # that arrives in each year
    discount_factor: Floats
    carry_over: bool

    @property
    def n_years(self) -> int:
        return len(self.money)

    @cached_property
    def money_to_date(self) -> Floats:
        return np.array([math.fsum(self.money[: t + 1].tolist()) for t in range(self.n_years)])

    def plans(self, schedule: Ints) -> list[Ints]:
        """All that stands in each year."""
        return [np.flatnonzero(schedule <= year) for year in range(self.n_years)]

    def schedule_of(self, plans: Mapping[int, Ints]) -> Ints:
        """From plans by year, each of which holds those before it."""
        schedule = np.full(self.problem.n_projects, self.n_years)
        for year in sorted(plans, reverse=True):
            schedule[plans[year]] = year
        return schedule

    def total(self, objectives: list[float]) -> float:
        return math.fsum((self.discount_factor * objectives).tolist())

    def value(self, schedule: Ints) -> float:
        return self.total([evaluation.objective(self.problem, p) for p in self.plans(schedule)])

    def rounding(self, schedule: Ints) -> float:
        return self.total([evaluation.rounding(self.problem, p) for p in self.plans(schedule)])

    def overspent(self, schedule: Ints) -> list[int]:
        """The years that spend money which they do not have."""
        counted = np.less_equal if self.carry_over else np.equal
        budgets = self.money_to_date if self.carry_over else self.money
        return [
            year
            for year, budget in enumerate(budgets.tolist())
            if evaluation.spent(self.problem, np.flatnonzero(counted(schedule, year)))
            > tolerance.spending_limit(budget)
        ]
