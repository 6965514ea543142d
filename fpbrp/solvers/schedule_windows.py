"""A set of schedules, given by the years in which each project may be built."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fpbrp.model import tolerance
from fpbrp.model.problem import BARRED, FREE, REQUIRED, Bools, Floats, Ints
from fpbrp.model.programme import Programme
from fpbrp.model.task import Limit


@dataclass(frozen=True, eq=False)
class Windows:
    programme: Programme
    earliest: Ints  # for each project
    due: Ints  # for each project, the year by which its barrier must have one

    @staticmethod
    def of(programme: Programme) -> "Windows":
        problem, never = programme.problem, programme.n_years
        forced = np.isin(
            problem.project_barrier, problem.project_barrier[problem.force == REQUIRED]
        )
        earliest = np.where(problem.force == BARRED, never, 0)
        return Windows(programme, earliest, np.where(forced, never - 1, never)).tightened()

    def built_by(self, projects: Ints, year: int) -> "Windows":
        at = self.programme.problem.project_barrier
        there = np.isin(at, at[projects])
        earliest = np.where(there, self.programme.n_years, self.earliest)
        earliest[projects] = self.earliest[projects]
        due = np.where(there, np.minimum(self.due, year), self.due)
        return replace(self, earliest=earliest, due=due).tightened()

    def built_after(self, projects: Ints | Bools, year: int) -> "Windows":
        """Or never."""
        earliest = self.earliest.copy()
        earliest[projects] = np.maximum(earliest[projects], year + 1)
        return replace(self, earliest=earliest).tightened()

    def within(self, plan: Ints, year: int) -> "Windows":
        """No other project stands in that year."""
        others = np.ones(len(self.due), dtype=bool)
        others[plan] = False
        return self.built_after(others, year)

    def with_plan(self, plan: Ints, year: int) -> "Windows":
        return self.within(plan, year).built_by(plan, year)

    def tightened(self) -> "Windows":
        programme, earliest = self.programme, self.earliest.copy()
        for year, money in enumerate(() if programme.carry_over else programme.money.tolist()):
            paid = programme.problem.cost * programme.price_level[year]
            too_dear = paid > tolerance.spending_limit(money)
            earliest[(earliest == year) & too_dear] += 1
        earliest[earliest > self.due] = programme.n_years
        return replace(self, earliest=earliest)

    def force(self, year: int) -> Ints:
        """For the problem of that year alone."""
        return np.where(self.earliest > year, BARRED, np.where(self.due <= year, REQUIRED, FREE))

    def limits(self, year: int) -> list[Limit]:
        """Rows that the plan of that year meets, in every schedule of the windows."""
        programme, prices = self.programme, self.programme.prices(self.earliest)
        limits = [limit.at_prices(prices) for limit in programme.task.limits]
        # What cannot be built before some year meets the sum of the caps from that year on. Years
        # whose projects are all settled need no row.
        offered = self.earliest <= year
        first = self.earliest.min(initial=year, where=offered & (self.earliest < self.due))
        for start in np.unique(self.earliest[offered & (self.earliest >= first)]).tolist():
            for caps in programme.yearly_caps:
                cap, most = caps[0], math.fsum(programme.real_levels(caps)[start : year + 1])
                amounts = cap.measure.per_project * (self.earliest >= start)
                limits.append(
                    replace(cap, measure=replace(cap.measure, per_project=amounts), most=most)
                )
        return limits

    def admits(self, plan: Ints, year: int) -> bool:
        at = self.programme.problem.project_barrier
        built = np.isin(at[self.due <= year], at[plan]).all()
        return bool(built and np.all(self.earliest[plan] <= year))

    def decided(self, year: int) -> Bools:
        """The projects that stand in that year in all of the schedules, or in none."""
        at, on_offer = self.programme.problem.project_barrier, self.earliest <= year
        alone = np.bincount(at, self.earliest < self.programme.n_years)[at] == 1
        return np.asarray(~on_offer | (alone & (self.due <= year)))

    @cached_property
    def commitments(self) -> tuple[Ints, Ints, Floats]:
        """For each barrier that must have a project: its earliest year, due year and least cost."""
        problem, never = self.programme.problem, self.programme.n_years
        owed = np.flatnonzero(self.due < never)
        starts = np.flatnonzero(np.diff(problem.project_barrier[owed], prepend=-1))
        cost = np.where(self.earliest[owed] < never, problem.cost[owed], math.inf)
        earliest = np.minimum.reduceat(self.earliest[owed], starts)
        return earliest, self.due[owed[starts]], np.minimum.reduceat(cost, starts)

    @cached_property
    def budgets(self) -> list[float] | None:
        """The most that each year's plan can cost at the first year's prices; None if the windows
        hold no schedule."""
        programme, (earliest, due, cost) = self.programme, self.commitments
        if np.any(earliest > due):
            return None
        most = programme.money_to_date.tolist()
        if programme.inflation or not programme.carry_over:
            kept = programme.carry_over / (1 + programme.inflation)  # of what a year leaves unspent
            for year, money in enumerate((programme.money / programme.price_level).tolist()):
                must = math.fsum(cost[(earliest == year) & (due == year)])
                if not kept and must > tolerance.spending_limit(money):
                    return None
                if year:
                    on_offer = math.fsum(programme.problem.cost[self.earliest < year].tolist())
                    spent = min(most[year - 1], on_offer)
                    most[year] = spent + kept * (most[year - 1] - spent) + money
        # A year must leave the money for what cannot be built yet, but is due later.
        limits, budgets = tolerance.spending_limit(1.0) * np.array(most), []
        if np.any(np.bincount(due, cost, programme.n_years).cumsum() > limits):
            return None
        for year in range(programme.n_years):
            later = earliest > year
            saved = np.bincount(due[later], cost[later], programme.n_years).cumsum()
            left = (limits - saved).min(initial=math.inf, where=saved > 0)
            budgets.append(min(most[year], float(left) / tolerance.spending_limit(1.0)))
        return budgets if min(budgets) >= 0 else None
