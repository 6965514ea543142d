"""Branch and bound on the year by which a project is built.

The relaxation lets a year's plan drop projects of the year before. Its bound is then the discounted
sum of one ordinary solve for each year.
"""

import math
from dataclasses import dataclass, replace
from itertools import cycle

import numpy as np

from fpbrp.model import evaluation
from fpbrp.model.evaluation import loose_bound
from fpbrp.model.problem import Bools, Ints
from fpbrp.model.programme import Programme
from fpbrp.solvers.effort import Effort, OutOfTimeError
from fpbrp.solvers.presolve import drop_idle, habitat_change, no_loss
from fpbrp.solvers.result import Incumbent, Result
from fpbrp.solvers.schedule_diving import Diver, Year, YearSolver, forced_only, with_due_years
from fpbrp.solvers.schedule_windows import Windows
from fpbrp.solvers.search.branch_and_bound import Search
from fpbrp.solvers.settings import SolverSettings
from fpbrp.solvers.solve import Solver

_CLOSE_GAP = 1e-3
_USUAL_SIZE, _LEAST_SIZE = 7000, 1000  # barriers
_DIVING_SHARE = 0.3  # of the solves after the root


@dataclass(eq=False)
class _Node:
    windows: Windows
    years: list[Year]
    bound: float


def best_schedule(programme: Programme, settings: SolverSettings, effort: Effort) -> Result:
    """The result's plan is a schedule."""
    first_rows = Windows.of(programme).limits(0)
    effort = Solver(replace(settings, method="auto"), effort).start(
        programme.task.under(math.inf, first_rows)
    )
    search = _ScheduleSearch(programme, settings, effort)
    try:
        search.start()
        search.run(search.has_solves_left)
    except OutOfTimeError:
        search.solver.stopped = True
    found = search.incumbent.result(search.bound, search.solver.stopped)
    if found.plan is None:
        return found
    value = programme.value(schedule := _without_idle(programme, found.plan))
    bound = value if found.bound - value <= programme.rounding(schedule) else found.bound
    return replace(found, plan=schedule, value=value, bound=bound)


def _without_idle(programme: Programme, schedule: Ints) -> Ints:
    """`drop_idle`, where a cheaper project takes the year of the one that it replaces."""
    problem, at = programme.problem, programme.problem.project_barrier
    year = np.full(problem.n_barriers, programme.n_years)
    built = np.flatnonzero(schedule < programme.n_years)
    year[at[built]] = schedule[built]

    def scheduled(plan: Ints) -> Ints:
        return np.where(np.isin(np.arange(len(at)), plan), year[at], programme.n_years)

    def might_do(plan: Ints, old: Ints, new: Ints) -> Bools:
        total = np.zeros((len(old), problem.habitat.shape[1]))
        for factor, standing in zip(
            programme.discount_factor, programme.plans(scheduled(plan)), strict=True
        ):
            stands = np.isin(old, standing)
            total[stands] += factor * habitat_change(problem, standing, old[stands], new[stands])
        return no_loss(total)

    least = programme.value(schedule) - programme.rounding(schedule) / 1000

    def does(plan: Ints) -> bool:
        leaner = scheduled(plan)
        return programme.value(leaner) >= least and not programme.broken(leaner)

    return scheduled(drop_idle(problem, built, might_do, does))


class _ScheduleSearch(Search[_Node]):
    def __init__(self, programme: Programme, settings: SolverSettings, effort: Effort) -> None:
        incumbent = Incumbent(self._value_if_allowed, 0.9 * settings.gap)
        super().__init__(_Node(Windows.of(programme), [], math.inf), incumbent, effort)
        self.programme, self.solver = programme, YearSolver(programme, settings, effort)
        self.diver = Diver(programme, self.solver, incumbent.offer_plan)
        self._at_root = self._diving = 0  # solves
        self._anchors = cycle(reversed(range(programme.n_years)))

    def start(self) -> None:
        """Solve the root, and dive from it."""
        programme, root, n_years = self.programme, self.root, self.programme.n_years
        if (forced := forced_only(root.windows)) is not None:
            self.incumbent.offer_plan(forced)
        bounds = [loose_bound(programme.problem)] * n_years
        root.bound = programme.total(bounds)
        for year in range(n_years):
            if not (found := self.solver.solve(root.windows, year)):
                root.bound = -math.inf
                return
            root.years.append(found)
            bounds[year] = found.bound
            root.bound = programme.total(bounds)
            self.incumbent.offer_plan(
                programme.schedule_of({year: found.plan})
            )  # lest time run out
        if forced is not None:  # this is `phases`, so it comes first
            self.diver.dive(with_due_years(root.windows, forced), 0, root.years, spread=False)
        for anchor in range(
            n_years - 1, -1, -math.ceil(n_years / self.effort.tuning.schedule_dives)
        ):
            if not self.prunes(root):
                self.diver.dive(root.windows, anchor, root.years)
        self._improve()
        self._at_root = self.solver.n_solves

    def has_solves_left(self) -> bool:
        """The last of a gap can take without end to close, so there is a cap. A smaller river gets
        more solves, since they are quicker."""
        programme, incumbent, tuning = self.programme, self.incumbent, self.effort.tuning
        close = self.bound - incumbent.cutoff <= _CLOSE_GAP * abs(incumbent.value) < math.inf
        size = min(programme.problem.n_barriers + _LEAST_SIZE, _USUAL_SIZE) / _USUAL_SIZE
        each_year = tuning.schedule_solves_if_close if close else tuning.schedule_solves
        return self.solver.n_solves <= programme.n_years * each_year / size

    def explore(self, node: _Node) -> list[_Node]:
        n_solves, value = self.solver.n_solves, self.incumbent.value
        if self._diving < _DIVING_SHARE * (n_solves - self._at_root):
            self.diver.dive(node.windows, next(self._anchors), node.years)
            if self.incumbent.value > value:
                self._improve()
            self._diving += self.solver.n_solves - n_solves
        if self.prunes(node) or not (choice := self._choice(node)):
            return []
        project, year = np.array([choice[0]]), choice[1]
        sides = (node.windows.built_by(project, year), node.windows.built_after(project, year))
        return [self._relax(windows, node, year) for windows in sides]

    def _improve(self) -> None:
        """Plan each two years again, from either end."""
        n_years = self.programme.n_years
        runs = [run for t in range(n_years - 1) for run in ((t, t + 1), (t + 1, t))]
        for years in runs if self.programme.is_cumulative else ():
            if (best := self.incumbent.plan) is not None and self.incumbent.cutoff < self.bound:
                self.diver.replan(self.root.windows, best, years)

    def _value_if_allowed(self, schedule: Ints) -> float:
        programme, last = self.programme, self.programme.n_years - 1
        complete = self.root.windows.admits(np.flatnonzero(schedule <= last), last)
        allowed = complete and not programme.broken(schedule)
        return programme.value(schedule) if allowed else -math.inf

    def _relax(self, windows: Windows, parent: _Node, first: int) -> _Node:
        """The years nearest `first` change most, so they may rule the node out by themselves."""
        node = _Node(windows, years := list(parent.years), parent.bound)
        for year in sorted(range(len(years)), key=lambda year: abs(year - first)):
            if not (found := self.solver.solve(windows, year, years[year])):
                return replace(node, bound=-math.inf)
            years[year] = found
            node.bound = self.programme.total([each.bound for each in years])
            if self.prunes(node):
                break
        return node

    def _choice(self, node: _Node) -> tuple[int, int] | None:
        """A project and a year to branch on: a dear one that changes where much is dropped. If the
        plans make a schedule that is allowed, there is none, and the schedule is offered. Nor is
        there if what breaks a cap is settled, so that the node holds no schedule."""
        programme, cost = self.programme, self.programme.problem.cost
        plans = [evaluation.NO_PROJECTS, *(year.plan for year in node.years)]
        dropped = [np.setdiff1d(plans[t], plans[t + 1]) for t in range(programme.n_years)]
        faults = {t: cost[lost].sum() for t, lost in enumerate(dropped) if len(lost)}
        if not faults:
            schedule = programme.schedule_of(dict(enumerate(plans[1:])))
            faults = {year: 1.0 for years in programme.broken(schedule).values() for year in years}
            self.incumbent.offer_plan(schedule)
        choices = []
        for year, size in faults.items():
            for plan_year, other in ((year, year - 1), (year - 1, year))[: 1 + (year > 0)]:
                changed = np.setdiff1d(plans[plan_year + 1], plans[other + 1])
                for at in (plan_year, other)[: 1 + (0 <= other < plan_year)]:
                    if len(undecided := changed[~node.windows.decided(at)[changed]]):
                        project = int(undecided[cost[undecided].argmax()])
                        score = cost[project] * math.sqrt(size) * programme.discount_factor[year]
                        choices.append((score, at == plan_year, project, at))
        if faults and not choices:
            node.bound = -math.inf
        return max(choices)[2:] if choices else None
