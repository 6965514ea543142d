"""Quick plans under any limits: drop and add heuristics, on many barriers at a time."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from fpbrp.model import evaluation, tolerance
from fpbrp.model.problem import NO_PROJECT, Floats, Ints, Problem
from fpbrp.model.sparse_task import SparseTask
from fpbrp.solvers.effort import Effort

_MOST_ROUNDS = 300
_BATCH = 4  # a round makes one in so many of the moves that it could


class _Moves:
    """Each change of a plan at one barrier, with what it alone would do."""

    def __init__(self, task: SparseTask, plan: Ints) -> None:
        self.task, self.plan, problem = task, plan, task.problem
        at = problem.project_barrier
        self.value, used = task.figures(plan)
        self.slack = task.most - used
        # Move i builds project i, or drops it if the plan has it.
        self.old, each = problem.by_barrier(plan)[at], np.arange(len(at))
        self.new = np.where(self.old == each, NO_PROJECT, each)
        habitat = evaluation.changes(problem, plan)
        self._change = _one_hot(self.new) - _one_hot(self.old)
        bonus, weights = task.objective.per_project, task.objective.per_target
        self.gain = habitat @ weights + bonus @ self._change
        # Gains and losses that cancel across targets leave a rounding error of either sign.
        self.noise = 1e-14 * (np.abs(habitat) @ np.abs(weights) + abs(bonus) @ abs(self._change))
        self.uses = task.per_project @ self._change
        if task.on_habitat.any():
            self.uses += sparse.csr_array(task.per_target) @ sparse.csr_array(habitat.T)
        self.row = np.repeat(np.arange(len(used)), np.diff(self.uses.indptr))

    def total(self, entries: Any) -> Floats:
        """For each move, a sum over the entries of `uses`."""
        return np.bincount(self.uses.indices, entries, len(self.gain)).astype(np.float64)

    @property
    def fits(self) -> Any:
        return self.total(self.uses.data > self.slack[self.row]) == 0

    def in_order(self, moves: Ints, key: Floats) -> Ints:
        """The first at each barrier, by rising key."""
        moves = moves[np.argsort(key, kind="stable")]
        firsts = np.unique(self.task.problem.project_barrier[moves], return_index=True)[1]
        return moves[np.sort(firsts)]

    def running(self, moves: Ints, sign: int) -> tuple[Ints, Ints, Floats, Floats]:
        """For each entry of the moves with this sign: its row, its place among the moves, its size,
        and the sum of the sizes in its row up to it."""
        uses = (sign * self.uses[:, moves]).maximum(0)
        uses.sort_indices()
        row = np.repeat(np.arange(uses.shape[0]), np.diff(uses.indptr))
        sums = np.append(0, uses.data.cumsum())
        return row, uses.indices, uses.data, sums[1:] - sums[uses.indptr[row]]

    def that_fit_together(self, moves: Ints) -> Ints:
        row, place, _, used = self.running(moves, 1)
        return np.delete(moves, place[(used > self.slack[row]) & (place > 0)])

    def make(self, moves: Ints, good: Callable[[float, Floats], bool]) -> Ints | None:
        """The plan after the first of these moves that are `good` together: moves in one basin
        affect each other."""
        while len(moves):
            new = self.new[moves]
            plan = np.union1d(np.setdiff1d(self.plan, self.old[moves]), new[new != NO_PROJECT])
            value, used = self.task.figures(plan)
            if good(value, self.task.most - used):
                return plan
            moves = moves[: len(moves) // 2]
        return None


def best_of(
    task: SparseTask, starts: Iterable[Ints | None], multipliers: Floats, effort: Effort
) -> Ints | None:
    """The best plan that `improve` makes from any of these."""
    plans = (improve(task, start, multipliers, effort) for start in starts if start is not None)
    return max(
        (plan for plan in plans if plan is not None), key=task.value_if_allowed, default=None
    )


def within_budget(weighted: Problem, budget: float, start: Ints | None, effort: Effort) -> Ints:
    """The best of dropping from everything, adding to `start`, and adding to nothing. Dropping
    finds projects that are of use only together."""
    task = SparseTask.under_budget(weighted, tolerance.working_limit(budget))
    start = evaluation.NO_PROJECTS if start is None else start
    starts = [weighted.dearest_projects, start, evaluation.NO_PROJECTS if len(start) else None]
    found = best_of(task, starts, np.ones(len(task.most)), effort)
    return (
        start if found is None else max(start, found, key=partial(evaluation.objective, weighted))
    )


def improve(task: SparseTask, plan: Ints, multipliers: Floats, effort: Effort) -> Ints | None:
    """Bring a plan within the limits, then add to it. `multipliers` make the rows comparable."""
    weights = multipliers.copy()
    for _ in range(_MOST_ROUNDS):
        moves = _Moves(task, plan)
        feasible = bool(np.all(moves.slack >= 0))
        if effort.out_of_time:
            break
        if (
            changed := _add(moves, multipliers) if feasible else _repair(moves, weights)
        ) is not None:
            plan = changed
        elif feasible or (weights > 1e3 * multipliers).any():
            break
        else:
            weights[moves.slack < 0] *= 4  # the breakout method (Morris 1993)
    return plan if np.all(task.figures(plan)[1] <= task.most) else None


def _add(moves: _Moves, multipliers: Floats) -> Ints | None:
    """What gains most for what it uses (Toyoda 1975)."""
    some = np.flatnonzero(moves.fits & (moves.gain > moves.noise))
    size = moves.total(moves.uses.data.clip(0) * multipliers[moves.row])[some]
    some = moves.that_fit_together(moves.in_order(some, size / moves.gain[some]))
    return moves.make(
        some[: len(some) // _BATCH + 1],
        lambda value, slack: value > moves.value and bool(np.all(slack >= 0)),
    )


def _repair(moves: _Moves, weights: Floats) -> Ints | None:
    """What loses least for the excess that it takes off (Senju and Toyoda 1968)."""
    excess, row = (-moves.slack).clip(0), moves.row
    after = (moves.uses.data - moves.slack[row]).clip(0)
    relief = moves.total(weights[row] * (excess[row] - after))
    some = np.flatnonzero(relief > 0)
    some = moves.in_order(some, -moves.gain[some] / relief[some])
    row, place, size, taken = moves.running(some, -1)
    some = some[np.unique(place[taken - size < excess[row] / 2])]
    return moves.make(some, lambda _, slack: weights @ (-slack).clip(0) < weights @ excess)


def likely_multipliers(task: SparseTask, typical: Ints | None) -> Floats:
    """For each row: what a marginal project gains, over what a project uses of the row."""
    if typical is None or not len(typical):
        typical = task.problem.dearest_projects
    (today, unused), (value, used) = task.figures(evaluation.NO_PROJECTS), task.figures(typical)
    low, high = task.objective_range
    gain = abs(value - today) / len(typical) / 3 or (high - low) / task.problem.n_projects or 1.0
    rows = abs(task.per_project)
    usual = rows.sum(axis=1) / np.maximum((rows > 0).sum(axis=1), 1)
    spread = np.maximum(np.abs(used - unused), np.abs(task.most - unused)) / len(typical)
    usual = np.where(task.on_habitat, np.maximum(spread, task.row_units / 100), usual)
    return np.asarray(gain / np.where(usual > 0, usual, 1))


def _one_hot(projects: Ints) -> Any:
    """Column i has a 1 in the row of `projects[i]`, if that is a project."""
    some, n = np.flatnonzero(projects != NO_PROJECT), len(projects)
    return sparse.csr_array((np.ones(len(some)), (projects[some], some)), shape=(n, n))
