"""The whole question that a solver is asked, and the evaluator of its answers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fpbrp.model import evaluation, tolerance
from fpbrp.model.problem import BARRED, REQUIRED, Bools, Floats, Ints, Problem

BUDGET = "budget"


@dataclass(frozen=True, eq=False)
class Measure:
    """A linear function of a plan: a sum over its projects, plus one over the targets' habitat."""

    per_project: Floats
    per_target: Floats

    def __neg__(self) -> "Measure":
        return Measure(-self.per_project, -self.per_target)

    def of(self, plan: Ints, accessible: Floats) -> float:
        return float(self.per_project[plan].sum() + self.per_target @ accessible)

    @cached_property
    def step(self) -> float:
        """That of which it is a multiple for every plan, as a count is of 1; or 0."""
        return 0.0 if self.per_target.any() else tolerance.common_step(np.abs(self.per_project))

    def lenient(self) -> "Measure":
        """Less its tolerance, to be compared with a cap."""
        return Measure(
            tolerance.lenient(self.per_project, tolerance.AMOUNT),
            tolerance.lenient(self.per_target, tolerance.HABITAT),
        )


@dataclass(frozen=True, eq=False)
class Groups:
    names: tuple[str, ...]
    of_project: Ints  # any group will do for a project whose amount is 0


@dataclass(frozen=True, eq=False)
class Limit:
    """A cap on a measure, or on each group's part of it. A floor is a cap on its negative."""

    name: str
    measure: Measure
    most: float
    floor: bool = False  # for wording
    groups: Groups | None = None
    spending: bool = False  # whether it counts money, which rises with prices

    @property
    def n_rows(self) -> int:
        return len(self.groups.names) if self.groups else 1

    @property
    def row_of_project(self) -> Ints:
        n_projects = len(self.measure.per_project)
        return self.groups.of_project if self.groups else np.zeros(n_projects, dtype=np.int64)

    @property
    def forbids(self) -> Bools:
        """The projects that it rules out, as a cap of 0."""
        amounts = self.measure.per_project
        is_ban = not (self.most or self.measure.per_target.any() or (amounts < 0).any())
        return (amounts > 0) & is_ban

    def used(self, plan: Ints, accessible: Floats) -> Floats:
        """The measure of each group."""
        plan = plan[np.argsort(self.row_of_project[plan], kind="stable")]
        starts = self.row_of_project[plan].searchsorted(np.arange(self.n_rows + 1))
        sums = run_sums(self.measure.per_project[plan], starts)
        return sums + float(self.measure.per_target @ accessible)

    def broken(self, plan: Ints, accessible: Floats) -> Bools:
        """For each group, whether the plan passes the cap by more than the tolerance."""
        return replace(self, measure=self.measure.lenient()).used(plan, accessible) > self.most

    def at_prices(self, levels: Floats) -> "Limit":
        """With each project's cost multiplied by its level."""
        if not self.spending:
            return self
        amounts = self.measure.per_project * levels
        return replace(self, measure=replace(self.measure, per_project=amounts))

    def first_rows(self) -> list["Limit"]:
        """The rows that a solver starts from. Only a limit of very many rows leaves some out."""
        return [self]

    def cuts(self, plan: Ints, built: Floats | None = None) -> list["Limit"]:
        """Of the rows that it leaves out, some that a plan breaks, if it breaks any. `built` is
        the share of each project, for a mix of plans."""
        return []


@dataclass(frozen=True, eq=False)
class Task:
    """Find the plan of the greatest objective that keeps to every row and to what is forced."""

    problem: Problem
    objective: Measure
    budget: float = math.inf
    limits: Sequence[Limit] = ()  # besides the budget

    def __post_init__(self) -> None:
        object.__setattr__(self, "problem", self.problem.folded)

    @staticmethod
    def of(problem: Problem, weights: Floats | None = None) -> "Task":
        """The objective of a weighting, with no rows. A weighted problem needs no weights."""
        weights = np.ones(problem.habitat.shape[1]) if weights is None else weights
        return Task(problem, Measure(np.zeros(problem.n_projects), weights))

    def under(self, budget: float, limits: Sequence[Limit] = ()) -> "Task":
        """With other rows. The two tasks share `weighted`, and so a solver's set-up."""
        task = replace(self, budget=budget, limits=limits)
        vars(task).update(weighted=self.weighted, _of_habitat=self._of_habitat)
        return task

    @cached_property
    def weighted(self) -> Problem:
        """A problem whose objective is the task's, as a plain sum over its targets."""
        values = self.objective.per_project
        return self._of_habitat.with_values(values) if values.any() else self._of_habitat

    @cached_property
    def _of_habitat(self) -> Problem:
        return self.problem.weighted(self.objective.per_target)

    @property
    def spending(self) -> Measure:
        return Measure(self.problem.cost, 0 * self.objective.per_target)

    @property
    def rows(self) -> list[Limit]:
        """The budget (4), and then the limits."""
        return [Limit(BUDGET, self.spending, self.budget), *self.limits]

    def value(self, plan: Ints) -> float:
        """Equation (1), plus the value of each project."""
        of_projects = float(self.objective.per_project[plan].sum())
        return evaluation.objective(self._of_habitat, plan) + of_projects

    def rounding(self, plan: Ints) -> float:
        """A difference from the plan's value that is no gap."""
        of_projects = float(np.abs(self.objective.per_project[plan]).sum())
        return evaluation.rounding(self._of_habitat, plan) + evaluation.ROUNDING * of_projects

    def within_budget(self, plan: Ints) -> bool:
        return evaluation.spent(self.problem, plan) <= tolerance.spending_limit(self.budget)

    def broken(self, plan: Ints) -> list[Limit]:
        """The limits that a plan does not keep to."""
        if not self.limits:
            return []
        accessible = evaluation.accessible(self.problem, plan)
        return [limit for limit in self.limits if limit.broken(plan, accessible).any()]

    def first_rows(self) -> list[Limit]:
        return [row for limit in self.limits for row in limit.first_rows()]

    def cuts(self, plan: Ints, built: Floats | None = None) -> list[Limit]:
        return [row for limit in self.limits for row in limit.cuts(plan, built)]

    def used(self, limit: Limit, plan: Ints) -> float:
        """The measure of the group that comes closest to the limit; NaN if it has no group."""
        used = limit.used(plan, evaluation.accessible(self.problem, plan))
        return float(used.max()) if len(used) else math.nan

    def has_forced(self, plan: Ints) -> bool:
        """Whether a plan has all that is forced in, and nothing that is forced out."""
        at, force = self.problem.project_barrier, self.problem.force
        return bool(
            np.all(force[plan] != BARRED) and np.isin(at[force == REQUIRED], at[plan]).all()
        )

    def allows(self, plan: Ints) -> bool:
        one_each = len(np.unique(self.problem.project_barrier[plan])) == len(plan)  # (3)
        fits = self.within_budget(plan) and not self.broken(plan)
        return one_each and fits and self.has_forced(plan)


def run_sums(terms: Floats, starts: Ints) -> Floats:
    """The sum from each start to the next. NumPy adds pairwise, so a million terms stay exact
    to within the tolerance."""
    sums, filled = np.zeros(len(starts) - 1), np.diff(starts) > 0
    sums[filled] = np.add.reduceat(terms, starts[:-1][filled])
    return sums
