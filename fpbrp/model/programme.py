"""The scheduling problem: money that comes year by year, and each year's weight."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fpbrp.model import tolerance
from fpbrp.model.problem import Floats, Ints, Problem
from fpbrp.model.task import Limit, Task


@dataclass(frozen=True, eq=False)
class Programme:
    """A schedule is an array with each project's year, from 0; `n_years` stands for never. It has
    at most one project a barrier, and builds the forced ones by the last year.

    All its limits are caps on projects, with no amount below 0. Money counts at the prices paid.
    """

    task: Task  # with no budget; its limits hold for the whole schedule
    money: Floats  # that arrives in each year
    discount_factor: Floats
    carry_over: bool
    inflation: float = 0.0
    yearly_caps: Sequence[Sequence[Limit]] = ()  # on new projects: each cap, for each year

    @property
    def problem(self) -> Problem:
        return self.task.weighted

    @property
    def n_years(self) -> int:
        return len(self.money)

    @cached_property
    def price_level(self) -> Floats:
        return np.asarray((1 + self.inflation) ** np.arange(self.n_years, dtype=np.float64))

    @cached_property
    def money_to_date(self) -> Floats:
        return np.array([math.fsum(self.money[: t + 1].tolist()) for t in range(self.n_years)])

    @property
    def is_cumulative(self) -> bool:
        """Whether it matters only what stands in each year, and not when that was built."""
        return self.carry_over and not (self.inflation or self.yearly_caps)

    def prices(self, years: Ints) -> Floats:
        """The level of each project's cost, if it is built in its year."""
        return np.asarray(self.price_level[years.clip(max=self.n_years - 1)])

    def real_levels(self, caps: Sequence[Limit]) -> Floats:
        """Of a yearly cap in each year, with any money at the first year's prices."""
        levels = np.array([cap.most for cap in caps])
        return levels / self.price_level if caps[0].spending else levels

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
        return self.total(list(map(self.task.value, self.plans(schedule))))

    def rounding(self, schedule: Ints) -> float:
        return self.total(list(map(self.task.rounding, self.plans(schedule))))

    def broken(self, schedule: Ints) -> dict[str, list[int]]:
        """For the money and each cap that a schedule passes, the years whose projects do so."""
        prices, years, broken = self.prices(schedule), range(self.n_years), dict[str, list[int]]()
        paid, no_habitat = self.problem.cost * prices, 0 * self.task.objective.per_target
        for year in years:
            new = schedule == year
            money = (self.money_to_date if self.carry_over else self.money)[year]
            spent = math.fsum(paid[schedule <= year if self.carry_over else new].tolist())
            if spent > tolerance.spending_limit(money):
                dear = years[: year + 1] if self.carry_over and self.inflation else [year]
                broken.setdefault("the money", []).extend(dear)
            for cap in (each[year] for each in self.yearly_caps):
                if cap.at_prices(prices).broken(np.flatnonzero(new), no_habitat).any():
                    broken.setdefault(f"'{cap.name}'", []).append(year)
        whole = replace(self.task, limits=[limit.at_prices(prices) for limit in self.task.limits])
        for limit in whole.broken(np.flatnonzero(schedule < self.n_years)):
            broken.setdefault(f"'{limit.name}'", []).extend(years)
        return broken
