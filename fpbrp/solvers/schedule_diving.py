"""Good schedules with no proof. Each is made by diving: solve a year, fix its plan, and go on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fpbrp.model import tolerance
from fpbrp.model.commitments import Commitments
from fpbrp.model.problem import REQUIRED, Ints
from fpbrp.model.programme import Programme
from fpbrp.model.status import Status
from fpbrp.solvers.effort import Effort
from fpbrp.solvers.schedule_windows import Windows
from fpbrp.solvers.settings import SolverSettings
from fpbrp.solvers.solve import Solver

_SOLVES_UNDER_LIMITS = 3  # that one counts as, since it takes longer


@dataclass(frozen=True, eq=False)
class Year:
    """The best plan of one year alone."""

    plan: Ints
    bound: float


class YearSolver:
    """One year of a schedule as an ordinary solve."""

    def __init__(self, programme: Programme, settings: SolverSettings, effort: Effort) -> None:
        self.task, self.effort = programme.task, effort
        # Enough for each year alone and for one schedule, however hard the years are.
        self.share = max(
            settings.time_limit / (2 * programme.n_years), min(settings.time_limit, 1.0)
        )
        self.solver = Solver(SolverSettings("auto", settings.gap, self.share))
        self.n_solves, self.stopped = 0, False

    def solve(self, windows: Windows, year: int, known: Year | None = None) -> Year | None:
        """None if there is no plan. `known` is the best plan of some wider windows."""
        if windows.budgets is None:
            return None
        task = replace(self.task, budget=windows.budgets[year], limits=windows.limits(year))
        if known and windows.admits(known.plan, year) and task.allows(known.plan):
            return known
        self.effort.check_time()
        self.n_solves += _SOLVES_UNDER_LIMITS if task.limits else 1
        task = replace(task, problem=replace(task.problem, force=windows.force(year)))
        found = self.solver.solve(task, self.effort.lasting(self.share))
        self.stopped |= found.status(self.solver.settings.gap) == Status.TIME_LIMIT
        if found.plan is None:
            return None
        return Year(
            found.plan, max(min(found.bound, known.bound), found.value) if known else found.bound
        )


def forced_only(windows: Windows) -> Ints | None:
    """The cheapest project at each forced barrier, by first-fit decreasing (Johnson 1973)."""
    programme = windows.programme
    problem, never = programme.problem, programme.n_years
    built = Commitments(replace(problem, force=windows.force(never - 1))).built
    schedule = np.full(problem.n_projects, never)
    money = programme.money_to_date if programme.carry_over else programme.money
    left = tolerance.spending_limit(1.0) * money
    caps = [
        (
            np.tile(programme.real_levels(each), (cap.n_rows, 1)),
            cap.row_of_project,
            cap.measure.lenient().per_project,
        )
        for each in programme.yearly_caps
        if (cap := each[0]).n_rows
    ]
    for project in built[np.argsort(problem.cost[built], kind="stable")][::-1].tolist():
        spare = np.minimum.accumulate(left[::-1])[::-1] if programme.carry_over else left
        paid = problem.cost[project] * programme.price_level
        uses = [(room[row[project]], amounts[project]) for room, row, amounts in caps]
        fits = np.all([spare >= paid, *(room >= amount for room, amount in uses)], axis=0)
        if not len(years := np.flatnonzero(fits)):
            return None
        schedule[project] = year = years[0]
        left[year : never if programme.carry_over else year + 1] -= paid[year]
        for room, amount in uses:
            room[year] -= amount
    return schedule if windows.budgets else None


def with_due_years(windows: Windows, schedule: Ints) -> Windows:
    """Each forced barrier is due in the year in which this schedule has its project."""
    programme, at = windows.programme, windows.programme.problem.project_barrier
    year = np.full(programme.problem.n_barriers, programme.n_years)
    np.minimum.at(year, at, schedule)
    due = np.where(windows.due < programme.n_years, year[at], windows.due)
    return replace(windows, due=due).tightened()


def with_spread_dues(windows: Windows) -> Windows:
    """Each barrier that is due takes the latest year whose own money can still pay for it. A dive
    can then spend all of each year's money without leaving too little for what is due later."""
    programme, (earliest, due, cost) = windows.programme, windows.commitments
    left, due = tolerance.spending_limit(1.0) * programme.money / programme.price_level, due.copy()
    for k in np.lexsort((-cost, due - earliest)).tolist():  # the narrowest windows first
        if len(room := np.flatnonzero(left[earliest[k] : due[k] + 1] >= cost[k])):
            due[k] = earliest[k] + room[-1]
            left[due[k]] -= cost[k]
    spread, owed = windows.due.copy(), windows.due < programme.n_years
    spread[owed] = due[np.unique(programme.problem.project_barrier[owed], return_inverse=True)[1]]
    return replace(windows, due=spread).tightened()


class Diver:
    def __init__(
        self, programme: Programme, solver: YearSolver, offer: Callable[[Ints], None]
    ) -> None:
        self.programme, self.solver, self.offer = programme, solver, offer

    def dive(
        self, windows: Windows, anchor: int, known: Sequence[Year], spread: bool = True
    ) -> None:
        """From the best plan of one year, choose within it backwards and add to it forwards. From
        the first year, this is `phases`. `known` has the best plan of each year alone."""
        programme, n_years = self.programme, self.programme.n_years
        is_last = anchor == n_years - 1 and programme.is_cumulative
        if spread and not is_last and np.any(programme.problem.force == REQUIRED):
            if not (programme.task.limits or programme.yearly_caps):
                windows = with_spread_dues(windows)
            elif (forced := forced_only(windows)) is not None:  # before others use up the caps
                windows = with_due_years(windows, forced)
        if programme.is_cumulative:
            self._fix(windows, [*range(anchor, -1, -1), *range(anchor + 1, n_years)], {}, known)
        else:
            # What a year leaves unused is lost to those after it, so this must go forwards.
            self._fix(windows, range(n_years), {}, known, anchor)

    def replan(self, windows: Windows, schedule: Ints, years: Sequence[int]) -> None:
        """Plan a run of years again in this order, between the plans on each side of it."""
        plans = dict(enumerate(self.programme.plans(schedule)))
        for year in plans.keys() & {min(years) - 1, max(years) + 1}:
            windows = windows.with_plan(plans[year], year)
        self._fix(windows, years, {t: plan for t, plan in plans.items() if t not in years})

    def _fix(
        self,
        windows: Windows,
        years: Sequence[int],
        plans: dict[int, Ints],
        known: Sequence[Year] = (),
        goal: int = 0,
    ) -> None:
        """Before the year `goal`, its known plan has the first call on the money. What is fixed is
        offered even if the dive ends early, with nothing built in the other years."""
        solve = self.solver.solve
        try:
            for year in years:
                if year < goal and (first := solve(windows.within(known[goal].plan, year), year)):
                    windows = windows.built_by(first.plan, year)
                if not (found := solve(windows, year, known[year] if known else None)):
                    return
                plans[year], windows = found.plan, windows.with_plan(found.plan, year)
        finally:
            self.offer(self.programme.schedule_of(plans))
