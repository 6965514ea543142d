"""A task with nothing forced, and with its rows as one sparse matrix: the form that is searched
under limits, and given to HiGHS."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from fpbrp.model import evaluation
from fpbrp.model.commitments import Commitments
from fpbrp.model.problem import Bools, Floats, Ints, Problem
from fpbrp.model.task import Measure, Task, run_sums

_CARRY = 4e-15  # the rounding of a sum that is moved to the other side of a row


@dataclass(frozen=True, eq=False)
class SparseTask:
    """Maximise `constant + objective` subject to `per_project @ x + per_target @ accessible <=
    most`. The rows hold the tolerance already, and habitat is not weighted."""

    problem: Problem
    objective: Measure
    per_project: Any  # CSR, rows × projects
    per_target: Floats
    most: Floats
    constant: float = 0.0

    @staticmethod
    def of(task: Task, forced: Commitments) -> "SparseTask":
        """On the problem that the forced projects leave, with only the targets that count."""
        free, objective, changes = forced.free, task.objective, forced.changes()
        blocks, per_target, most = [sparse.csr_array((0, free.n_projects))], [], []
        for limit in (each for each in task.rows if each.most < math.inf and each.n_rows):
            measure, row = limit.measure.lenient(), limit.row_of_project
            entries = (measure.per_project, (row, np.arange(len(row))))
            block = sparse.csr_array(entries, shape=(limit.n_rows, len(row)))
            blocks.append(block @ changes)
            per_target += [measure.per_target] * limit.n_rows
            most.append(limit.most - _carried(block, forced.built))
        sparse_task = SparseTask(
            free,
            Measure(objective.per_project @ changes, objective.per_target),
            sparse.vstack(blocks, format="csr"),
            np.reshape(per_target, (-1, len(objective.per_target))),
            np.concatenate([[], *most]),
            float(objective.per_project[forced.built].sum()),
        )
        return sparse_task._without_zero_caps()._without_idle_targets()

    @staticmethod
    def under_budget(weighted: Problem, limit: float) -> "SparseTask":
        """`limit` holds the tolerance already."""
        objective, rows = Task.of(weighted).objective, int(limit < math.inf)
        costs, per_target = sparse.csr_array(weighted.cost[None][:rows]), 0 * objective.per_target
        return SparseTask(weighted, objective, costs, per_target[None][:rows], np.full(rows, limit))

    def _without_zero_caps(self) -> "SparseTask":
        """A cap of 0 on habitat asks that none be reached at all, however little. So it becomes a
        cap of 1/2 on a count of the stretches reached, which no solver's tolerance can blur."""
        problem, per_target = self.problem, self.per_target
        zero = (self.most == 0) & (np.diff(self.per_project.indptr) == 0)
        zero &= np.all(per_target >= 0, axis=1) & ~per_target[:, problem.resident].any(axis=1)
        if not zero.any():
            return self
        habitat, before, after = (
            np.hstack([values, np.sign(values)])
            for values in (problem.habitat, problem.passability, problem.post_passability)
        )
        twice = problem.with_targets(np.tile(np.arange(per_target.shape[1]), 2))
        if (added := problem.added_habitat) is not None:
            there = problem.habitat[problem.project_barrier]
            twice = replace(
                twice, added_habitat=np.hstack([added, np.sign(there + added) - np.sign(there)])
            )
        problem = replace(twice, habitat=habitat, passability=before, post_passability=after)
        by_row = zero[:, None]
        return replace(
            self,
            problem=problem,
            objective=replace(
                self.objective,
                per_target=np.pad(self.objective.per_target, (0, per_target.shape[1])),
            ),
            per_target=np.hstack([per_target * ~by_row, np.sign(per_target) * by_row]),
            most=np.where(zero, 0.5, self.most),
        )

    def _without_idle_targets(self) -> "SparseTask":
        counts = self.per_target.any(axis=0) | (self.objective.per_target != 0)
        counts[0] |= not counts.any()  # a problem needs some target
        return replace(
            self,
            problem=self.problem.with_targets(counts),
            objective=replace(self.objective, per_target=self.objective.per_target[counts]),
            per_target=self.per_target[:, counts],
        )

    @cached_property
    def on_habitat(self) -> Bools:
        """The rows that hold some target's habitat."""
        return np.asarray(self.per_target.any(axis=1))

    def figures(self, plan: Ints) -> tuple[float, Floats]:
        """The plan's objective, and what it uses of each row."""
        accessible = evaluation.accessible(self.problem, plan)
        used = _row_sums(self.per_project, plan) + self.per_target @ accessible
        return self.constant + self.objective.of(plan, accessible), used

    def value_if_allowed(self, plan: Ints) -> float:
        value, used = self.figures(plan)
        return value if np.all(used <= self.most) else -math.inf

    def covers(self, plan: Ints) -> Iterator[tuple[Ints, Ints]]:
        """For each row that a plan breaks: its projects that add to the row, and the others that
        could take from it. Any plan with all the first and none of the second breaks it too."""
        problem = self.problem
        rise = problem.post_passability - problem.passability[problem.project_barrier]
        added = evaluation.added_in_reach(problem)
        for row in np.flatnonzero(self.figures(plan)[1] > self.most).tolist():
            amounts = self.per_project[[row]].toarray()[0]
            weights = self.per_target[row]
            effects = np.column_stack([rise * weights, added * weights, amounts])
            adds, takes = (np.flatnonzero(np.any(sign * effects > 0, axis=1)) for sign in (1, -1))
            yield np.intersect1d(adds, plan), np.setdiff1d(takes, plan)

    @cached_property
    def habitat_range(self) -> Floats:
        return evaluation.accessible_range(self.problem)

    @cached_property
    def objective_range(self) -> tuple[float, float]:
        """No plan's objective lies outside it."""
        bonus, weights = self.objective.per_project, self.objective.per_target
        low, high = np.sort(self.habitat_range * weights, axis=0).sum(axis=1) + self.constant
        return float(low + bonus[bonus < 0].sum()), float(high + bonus[bonus > 0].sum())

    @cached_property
    def noise(self) -> float:
        """A difference in objective that is rounding and no gap, even at an objective of 0."""
        habitat = np.abs(self.habitat_range[1] * self.objective.per_target).sum()
        return 1e-12 * float(
            habitat + np.abs(self.objective.per_project).sum() + abs(self.constant)
        )

    @cached_property
    def objective_step(self) -> float:
        """Unless rounding would hide it."""
        return self.objective.step if self.objective.step > 1e4 * self.noise else 0.0

    @cached_property
    def row_units(self) -> Floats:
        """For a MILP. HiGHS's tolerances are absolute, so rows reach it at a fixed size."""
        sizes = abs(self.per_project).sum(axis=1) + np.abs(self.per_target) @ self.habitat_range[1]
        units = np.maximum(np.abs(self.most), sizes / 1e3) / 1e4
        return np.where(units > 0, units, 1.0)

    @cached_property
    def use_range(self) -> tuple[Floats, Floats]:
        """No plan uses less of a row than the first, or more than the second."""
        ends = np.sort(self.habitat_range[:, None] * self.per_target, axis=0).sum(axis=2)
        rows = self.per_project
        return ends[0] + rows.minimum(0).sum(axis=1), ends[1] + rows.maximum(0).sum(axis=1)

    @property
    def pull(self) -> Floats:
        """More habitat helps where the objective rewards it or a floor asks for it."""
        return np.vstack([self.objective.per_target, -self.per_target])

    def fitting(self) -> Ints | None:
        """Bound propagation: the projects that do not break a row by themselves. None if no plan
        can keep to the rows."""
        least, uses = self.use_range[0], self.per_project.tocoo()
        room = self.most - least + 1e-9 * self.row_units * (least != 0)
        fits = np.ones(self.problem.n_projects, dtype=bool)
        fits[uses.col[uses.data > room[uses.row]]] = False
        return np.flatnonzero(fits) if np.all(room >= 0) else None

    def no_worse(self, one: Ints, other: Ints) -> Bools:
        """For pairs of options: whether one uses no more of any row, costs no more, and has no
        less value of its own."""
        rows = [self.per_project, -self.objective.per_project[None], self.problem.cost[None]]
        uses = sparse.vstack(list(map(sparse.csr_array, rows)), format="csc")
        uses.resize(uses.shape[0], uses.shape[1] + 1)  # a spare last column for no project
        return np.asarray((uses[:, one] > uses[:, other]).sum(axis=0) == 0)

    def relaxed(self, multipliers: Floats) -> Measure:
        """The Lagrangian: the objective, less each row times its multiplier."""
        return Measure(
            self.objective.per_project - multipliers @ self.per_project,
            self.objective.per_target - multipliers @ self.per_target,
        )

    def fixing(
        self, problem: Problem, projects: Ints, built: Ints, habitat: Floats
    ) -> "SparseTask":
        """The same task on a problem of only these projects, with some built, and with the habitat
        that is no longer in it."""
        return SparseTask(
            problem,
            replace(self.objective, per_project=self.objective.per_project[projects]),
            self.per_project[:, projects],
            self.per_target,
            self.most - _carried(self.per_project, built) - self.per_target @ habitat,
            self.constant + self.objective.of(built, habitat),
        )

    def with_rows(self, rows: Ints) -> "SparseTask":
        return replace(
            self,
            per_project=self.per_project[rows],
            per_target=self.per_target[rows],
            most=self.most[rows],
        )


def _row_sums(rows: Any, plan: Ints) -> Floats:
    x = np.zeros(rows.shape[1])
    x[plan] = 1
    return run_sums(rows.data * x[rows.indices], rows.indptr)


def _carried(rows: Any, built: Ints) -> Floats:
    """What the built projects use of each row, rounded down so that no plan is lost."""
    return _row_sums(rows, built) - _CARRY * _row_sums(abs(rows), built)
