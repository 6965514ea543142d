"""Greedy add with branch pruning."""

import copy
from contextlib import suppress
from fractions import Fraction

import numpy as np

from fpbrp.model import evaluation, passage, tolerance
from fpbrp.model.evaluation import loose_bound
from fpbrp.model.problem import MOUTH, NO_PROJECT, SEA_RUN, Floats, Ints, Problem
from fpbrp.solvers.effort import Effort, OutOfTimeError
from fpbrp.solvers.presolve import useful_projects
from fpbrp.solvers.result import Result


class Greedy:
    def __init__(self, problem: Problem, gap: float) -> None:
        self.problem, self.bound = problem, loose_bound(problem)

    def __call__(self, budget: float, effort: Effort) -> Result:
        if len(plan := useful_projects(self.problem, budget)):
            plan = plan[add_and_prune(self.problem.with_projects(plan), budget, plan[:0], effort)]
        return Result(plan, evaluation.objective(self.problem, plan), self.bound, heuristic=True)


def add_and_prune(problem: Problem, budget: float, start: Ints, effort: Effort) -> Ints:
    is_plain = problem.objective == SEA_RUN and problem.added_habitat is None
    scored = _SeaRunPlan if is_plain else _ScoredPlan
    current = scored(problem, budget, start, effort)
    with suppress(OutOfTimeError):
        current.fill()
        improved = True
        while improved:
            improved = False
            for barrier in np.flatnonzero(current.chosen != NO_PROJECT)[::-1].tolist():
                if current.chosen[barrier] == NO_PROJECT:
                    continue
                trial = current.copy()
                trial.prune(barrier)
                trial.fill(barred=barrier)
                if trial.gained > current.gained + current.noise:
                    current, improved = trial, True
                    current.fill()
    return np.compress(current.chosen != NO_PROJECT, current.chosen)


class _ScoredPlan:
    """A plan, with what each further project would gain kept up to date."""

    def __init__(self, problem: Problem, budget: float, start: Ints, effort: Effort) -> None:
        self.problem, self.effort = problem, effort
        self.limit, self.gained = tolerance.working_limit(budget), 0.0
        self.spent = Fraction(evaluation.spent(problem, start))
        most = evaluation.accessible_range(problem)[1]
        self.noise = 1e-13 * float(np.abs(most).sum())  # what the running sums can drift by
        self.chosen = problem.by_barrier(start)
        self.paid = np.zeros(problem.n_barriers)
        self.paid[problem.project_barrier[start]] = problem.cost[start]
        self.passability = evaluation.passability_after(problem, start)
        self.extra_cost, self.rate = np.zeros(problem.n_projects), np.zeros(problem.n_projects)
        self._score_all()

    def copy(self) -> "_ScoredPlan":
        other = copy.copy(self)
        vars(other).update(
            {k: v.copy() for k, v in vars(self).items() if isinstance(v, np.ndarray)}
        )
        return other

    def fill(self, barred: int | None = None) -> None:
        """Add the project that gains most for its cost, until none that gains fits."""
        while True:
            self.effort.check_time()
            rate = np.where(self.extra_cost <= self.limit - self.spent, self.rate, 0)
            if barred is not None:
                rate[slice(*self.problem.first_project[barred : barred + 2])] = 0
            project = int(rate.argmax())
            if not rate[project]:
                return
            self._set(int(self.problem.project_barrier[project]), project)

    def prune(self, barrier: int) -> None:
        """Take out a barrier's project and all above it."""
        for level in reversed(self._branch(barrier)):
            for j in (level.start + np.flatnonzero(self.chosen[level] != NO_PROJECT)).tolist():
                self.effort.check_time()
                self._set(j, NO_PROJECT)

    def _branch(self, barrier: int) -> list[slice]:
        levels, start, stop = [], barrier, barrier + 1
        while start < stop:
            levels.append(slice(start, stop))
            start, stop = self.problem.first_above[[start, stop]].tolist()
        return levels

    def _set(self, barrier: int, project: int) -> None:
        problem, built = self.problem, project != NO_PROJECT
        new = problem.post_passability[project] if built else problem.passability[barrier]
        cost = float(problem.cost[project]) if built else 0.0
        rise = new - self.passability[barrier]
        self.gained += self._gain_of(barrier, project, rise)
        self.spent += Fraction(cost) - Fraction(self.paid[barrier])
        self.chosen[barrier], self.paid[barrier], self.passability[barrier] = project, cost, new
        self._score_after(barrier, rise)

    def _gain_of(self, barrier: int, project: int, rise: Floats) -> float:
        return float(self.changes[self.chosen[barrier] if project == NO_PROJECT else project])

    def _gains(self, projects: Ints, at: Ints) -> Floats:
        return np.where(self.chosen[at] == projects, 0.0, self.changes[projects])

    def _score_all(self) -> None:
        plan = self.chosen[self.chosen != NO_PROJECT]
        self.changes = evaluation.changes(self.problem, plan).sum(axis=1)
        self._score(np.arange(self.problem.n_projects))

    def _score_after(self, barrier: int, rise: Floats) -> None:
        self._score_all()

    def _score(self, projects: Ints) -> None:
        at = self.problem.project_barrier[projects]
        gain = self._gains(projects, at)
        extra = self.extra_cost[projects] = self.problem.cost[projects] - self.paid[at]
        rate = np.divide(gain, extra, out=np.full(len(at), np.inf), where=extra > 0)
        self.rate[projects] = np.where(gain > self.noise, rate, 0)


class _SeaRunPlan(_ScoredPlan):
    """A change moves the scores only above its barrier, and on the way from there to the sea."""

    def _gain_of(self, barrier: int, project: int, rise: Floats) -> float:
        return float(rise @ (self.arriving[barrier] * self.above[barrier]))

    def _gains(self, projects: Ints, at: Ints) -> Floats:
        rise = self.problem.post_passability[projects] - self.passability[at]
        return np.asarray((self.arriving[at] * self.above[at] * rise).sum(axis=1))

    def _score_all(self) -> None:
        self.arriving = passage.arriving(self.problem, self.passability)
        self.above = passage.reachable_above(self.problem, self.passability)
        self._score(np.arange(self.problem.n_projects))

    def _score_after(self, barrier: int, rise: Floats) -> None:
        problem, first = self.problem, self.problem.first_project
        touched = list(range(first[barrier], first[barrier + 1]))
        below, change = barrier, rise * self.above[barrier]
        while (below := int(problem.downstream[below])) != MOUTH:
            self.above[below] += change
            change = change * self.passability[below]
            touched += range(first[below], first[below + 1])
        for level in self._branch(barrier)[1:]:
            down = problem.downstream[level]
            self.arriving[level] = self.arriving[down] * self.passability[down]
            touched += range(first[level.start], first[level.stop])
        self._score(np.array(touched))
