"""Row generation (Dantzig, Fulkerson and Johnson 1954), for a limit of too many rows to list."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fpbrp.model.commitments import Commitments
from fpbrp.model.problem import Ints
from fpbrp.model.sparse_task import SparseTask
from fpbrp.model.task import Limit, Task
from fpbrp.solvers.column_generation import solve_dual
from fpbrp.solvers.core import Core
from fpbrp.solvers.effort import Effort, OutOfTimeError, TooLargeError
from fpbrp.solvers.local_search import likely_multipliers
from fpbrp.solvers.presolve import useful_under_rows
from fpbrp.solvers.result import Result

_DUAL_GAP = 1e-4  # the rows that bind are known long before the bound is


def with_generated_rows(
    task: Task, rows: list[Limit], solve: Callable[[Task, Ints | None], Result], hint: Ints | None
) -> Result:
    """Solves under `rows`, and again with those that each plan breaks. `solve` is given the last
    plan as a hint."""
    bound = np.inf
    while True:
        found = solve(task.under(task.budget, rows), hint)
        bound, hint = min(bound, found.bound), found.plan
        if hint is None or not (cuts := task.cuts(hint)):
            return replace(found, bound=max(bound, found.value))
        rows = [*rows, *cuts]


def binding_rows(task: Task, hint: Ints | None, effort: Effort) -> list[Limit]:
    """The task's first rows, and those that the Lagrangian dual breaks without them. The dual is
    far quicker than a search, which then seldom needs another."""
    rows = task.first_rows()
    if all(limit in rows for limit in task.limits):
        return rows
    forced, cuts = Commitments(task.problem), [] if hint is None else task.cuts(hint)
    multipliers = None
    with suppress(OutOfTimeError, TooLargeError):
        while True:
            rows += cuts
            whole = SparseTask.of(task.under(task.budget, rows), forced)
            core = Core.whole(whole.problem).contract(useful_under_rows(whole))
            if not core.problem.n_projects:
                break
            inner, numbers = core.part_of(whole), forced.offered[core.projects]
            scale = likely_multipliers(inner, None if hint is None else _among(numbers, hint))
            start = scale * (np.arange(len(scale)) == 0)
            if multipliers is not None:
                start[: len(multipliers)] = multipliers
            best, shares = solve_dual(
                inner, start, scale, _DUAL_GAP, effort.for_graphs(inner.problem)
            )
            multipliers = best.multipliers
            built = forced.changes()[:, core.projects] @ shares
            built[forced.built] += 1
            mix = np.flatnonzero(built > 0)
            if not (cuts := [cut for cut in task.cuts(mix, built[mix]) if _is_new(cut, rows)]):
                break
    return rows


def _among(projects: Ints, plan: Ints) -> Ints:
    return np.flatnonzero(np.isin(projects, plan))


def _is_new(cut: Limit, rows: list[Limit]) -> bool:
    """A mix meets its rows only roughly."""
    amounts = cut.measure.per_project
    return not any(
        r.most == cut.most and np.array_equal(r.measure.per_project, amounts) for r in rows
    )
