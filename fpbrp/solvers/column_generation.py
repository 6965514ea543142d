"""The Lagrangian dual of all the rows, by column generation (Dantzig and Wolfe 1960).

With a multiplier for each row, a project is charged for what it uses of every limit, and a
target's weight is moved by the limits on its habitat. The master LP mixes the plans found so far,
and its duals are the next multipliers to try. It mixes them part by part and not whole, so each
plan teaches it about every limit at once. A box that widens keeps the duals from swinging
(Marsten, Hogan and Blankenship 1975).
"""

import math
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from fpbrp.model import evaluation
from fpbrp.model.problem import Bools, Floats, Ints
from fpbrp.model.sparse_task import SparseTask
from fpbrp.solvers.effort import Effort
from fpbrp.solvers.milp.highs import new_highs, packed
from fpbrp.solvers.relaxation import BestRelaxation, Relaxation

_MOST_ROUNDS = 100  # any multipliers give a true bound, so stopping early is safe
_FIRST_BOX, _WIDEN, _WIDEST = 0.3, 3, 1e9  # in multiples of each multiplier's likely size
_PARTS_PER_ROW = 10


class Lagrangian:
    """A task relaxed at some multipliers. Its plan need not keep to the rows."""

    def __init__(self, task: SparseTask, relaxation: Relaxation, multipliers: Floats) -> None:
        objective, earned = task.relaxed(multipliers), multipliers * task.most
        self.task, self.multipliers, self.charges = task, multipliers, -objective.per_project
        self.relaxed = relaxation.solve(objective.per_target, self.charges)
        self.noise = self.relaxed.noise / 10 + 1e-14 * float(np.abs(earned).sum())
        self.bound = task.constant + self.relaxed.bound + float(earned.sum()) + self.noise
        self.plan = self.relaxed.plan


def solve_dual(
    task: SparseTask,
    start: Floats,
    scale: Floats,
    gap: float,
    effort: Effort,
    stop: Callable[[Lagrangian], bool] = lambda _: False,
) -> tuple[Lagrangian, Floats]:
    """The relaxation of least bound, and the share of each project in the mix that meets the
    rows. `scale` is a likely size for each multiplier. `stop` sees each relaxation that
    lowers the bound, and may end the search."""
    relaxation = BestRelaxation(task.problem, effort)
    best = Lagrangian(task, relaxation, start)
    if stop(best) or not len(start):
        return best, np.bincount(best.plan, minlength=task.problem.n_projects).astype(np.float64)
    master, width = _Master(task, best.plan, scale, effort), np.full((2, len(scale)), _FIRST_BOX)
    for _ in range(_MOST_ROUNDS):
        low, high = np.maximum(start - width[0] * scale, 0), start + width[1] * scale
        if (solved := master.solve(low, high)) is None:
            break
        multipliers, value, pressed = solved
        pressed &= width < _WIDEST
        pressed[0] &= low > 0
        if not pressed.any() and best.bound - value <= gap * abs(best.bound) + 10 * best.noise:
            break
        width[pressed] *= _WIDEN
        trial = Lagrangian(task, relaxation, multipliers)
        if trial.bound < best.bound and stop(best := trial):
            break
        if not (master.add(trial.plan) or pressed.any()):
            break
    return best, master.shares()


class _Master:
    """A part is some whole basins: few enough parts that the LP stays small on any river. A column
    is a part's plan, and counts only what it changes in the first plan. Each row of the task is in
    units of the objective, by its multiplier's likely size."""

    def __init__(self, task: SparseTask, first: Ints, scale: Floats, effort: Effort) -> None:
        problem, n_rows = task.problem, len(scale)
        self.task, self.scale, self.effort, self.first = task, scale, effort, first
        n_parts = max(effort.tuning.master_parts, _PARTS_PER_ROW * n_rows)
        self.n_parts = min(n_parts, int(problem.basin.max()) + 1)
        self.part = problem.basin[problem.project_barrier] % self.n_parts
        self.hashes = np.random.default_rng(0).integers(2**62, size=problem.n_projects)
        self.seen: set[tuple[int, int]] = set(enumerate(self._keys(first)))
        self.changes: list[Any] = []  # projects × columns: 1 if built, and -1 if displaced
        self.habitat = evaluation.by_basin(problem, first)
        self.value, used = task.figures(first)
        self.unit = float(np.abs(scale * (used - task.most)).mean()) / 100 or 1.0
        self.values = np.empty(0)

        self.lp = lp = new_highs(presolve="off")  # so that each solve starts from the last
        lp.changeObjectiveSense(highspy.ObjSense.kMaximize)
        slack, ones = (task.most - used) * scale / self.unit, np.ones(self.n_parts)
        empty = packed(sparse.csr_array((n_rows + len(ones), 1)))
        low, high = np.append(slack, -math.inf * ones), np.append(slack, ones)
        lp.addRows(len(low), low, high, 0, *empty)
        # Slack earns the low end of a multiplier's box, and excess pays the high end.
        self._add_columns(
            np.zeros(2 * n_rows), sparse.kron([[1.0, -1.0]], sparse.eye_array(n_rows))
        )

    def add(self, plan: Ints) -> bool:
        """Whether the plan brings any new column."""
        task, keys = self.task, set(enumerate(self._keys(plan))) - self.seen
        if not keys:
            return False
        self.seen |= keys
        parts, column = sorted(part for part, _ in keys), np.full(self.n_parts, -1)
        column[parts] = np.arange(len(parts))
        change = np.zeros(len(self.part))
        change[plan] += 1
        change[self.first] -= 1
        self.changes.append(changes := _into(change, column[self.part], len(parts)))
        gained = evaluation.by_basin(task.problem, plan) - self.habitat
        of_basin = column[np.arange(len(gained)) % self.n_parts]
        habitat = gained.T @ _into(np.ones(len(gained)), of_basin, len(parts))
        gain = task.objective.per_target @ habitat + task.objective.per_project @ changes
        uses = task.per_project @ changes
        if task.on_habitat.any():
            uses += sparse.csr_array(task.per_target) @ sparse.csr_array(habitat)
        uses = uses * (self.scale / self.unit)[:, None]
        shares = _into(np.ones(self.n_parts), column, len(parts))  # a part's columns share 1
        self._add_columns(gain / self.unit, sparse.vstack([uses.tocsr(), shares]))
        return True

    def solve(self, low: Floats, high: Floats) -> tuple[Floats, float, Bools] | None:
        """The multipliers, the LP's value, and which ends of the box hold a multiplier back."""
        lp, n = self.lp, len(self.scale)
        ends = np.append(low / self.scale, -high / self.scale)
        lp.changeColsCost(2 * n, np.arange(2 * n, dtype=np.int32), ends)
        lp.setOptionValue("time_limit", lp.getRunTime() + max(self.effort.seconds_left, 0))
        lp.run()
        self.effort.counts["master LPs"] += 1
        self.effort.check_time()
        if lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = lp.getSolution()
        elastic, self.values = np.split(np.array(solution.col_value), [2 * n])
        multipliers = np.clip(np.array(solution.row_dual[:n]) * self.scale, low, high)
        value = self.value + lp.getObjectiveValue() * self.unit
        return multipliers, value, elastic.reshape(2, n) > 1e-7

    def shares(self) -> Floats:
        """Of each project, in the latest mix."""
        shares = np.bincount(self.first, minlength=len(self.part)).astype(np.float64)
        if len(self.values):
            shares += sparse.hstack(self.changes, "csr")[:, : len(self.values)] @ self.values
        return shares

    def _keys(self, plan: Ints) -> list[int]:
        """A hash of each part's plan."""
        keys = np.zeros(self.n_parts, dtype=np.int64)
        np.add.at(keys, self.part[plan], self.hashes[plan])
        return list(keys.tolist())

    def _add_columns(self, gain: Floats, matrix: Any) -> None:
        n, matrix = len(gain), sparse.csc_array(matrix)
        self.lp.addCols(n, gain, np.zeros(n), np.full(n, math.inf), matrix.nnz, *packed(matrix))


def _into(amounts: Floats, column: Ints, n_columns: int) -> Any:
    """A matrix with each row's amount in its column, unless that is negative."""
    kept = (amounts != 0) & (column >= 0)
    entries = (amounts[kept], column[kept], np.append(0, kept.cumsum()))
    return sparse.csr_array(entries, shape=(len(amounts), n_columns))
