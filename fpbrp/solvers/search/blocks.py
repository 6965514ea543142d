"""A tighter bound where limits fall into independent blocks, as with a cap for each watershed.

The Lagrangian bound lets each block meet its limits with a fraction of a project. Solving each
block in whole projects, with only the limits that link them relaxed, takes that slack out: it is
the bound of Dantzig and Wolfe's (1960) decomposition at those multipliers. Each block then needs
only its own loss as a threshold, and not the sum of all.
"""

import math
from dataclasses import replace
from itertools import chain

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from fpbrp.model.problem import MOUTH, Bools, Ints
from fpbrp.model.sparse_task import SparseTask
from fpbrp.solvers.column_generation import Lagrangian
from fpbrp.solvers.core import Core
from fpbrp.solvers.relaxation import BestRelaxation
from fpbrp.solvers.relaxation.options import ReducedCosts
from fpbrp.solvers.search.cores import RelaxedRows, incumbent_for

_OF_GAP = 0.25  # for all the blocks together


def solve_blocks(relaxed: RelaxedRows, fractional: Bools) -> bool:
    """Solve each block that has a fractional project, and set its loss in `relaxed`. Then look for
    a plan that has the best of each. Gives whether any block has a plan."""
    lagrangian, effort = relaxed.lagrangian, relaxed.effort
    task, multipliers = lagrangian.task, lagrangian.multipliers
    at, (of_barrier, of_row) = task.problem.project_barrier, _blocks(task)
    sizes = np.bincount(of_barrier[at], minlength=of_row.max(initial=0) + 1)
    blocks = np.intersect1d(of_barrier[at[fractional]], of_row[multipliers > 0])
    blocks = blocks[sizes[blocks] <= len(at) / 2] if lagrangian.relaxed.exact else blocks[:0]
    unlinked = replace(task, objective=task.relaxed(multipliers * (of_row < 0)))
    gap = (
        _OF_GAP * max(relaxed.incumbent.gap * abs(relaxed.bound), task.noise) / max(len(blocks), 1)
    )
    solved, plans = np.zeros(len(of_barrier), dtype=bool), []
    for block in blocks.tolist():
        if not relaxed.duality_gap:
            break
        members, rows = np.flatnonzero(of_barrier == block), np.flatnonzero(of_row == block)
        projects = np.flatnonzero(of_barrier[at] == block)
        part = _part(unlinked.with_rows(rows), members, projects)
        alone = Lagrangian(part, BestRelaxation(part.problem, effort), multipliers[rows])
        incumbent = incumbent_for(part, 0.0, gap, alone.bound - 1.01 * relaxed.duality_gap)
        inner = RelaxedRows(part, Core.whole(part.problem), alone, incumbent, effort)
        bound = min(alone.bound, *inner.widen(chain(inner.thresholds(), [math.inf]), inner.solve))
        relaxed.losses[members] = loss = max(alone.bound - bound - alone.noise, 0.0)
        relaxed.bound -= loss
        effort.counts["blocks"] += loss > 0
        if (plan := incumbent.plan) is not None:
            solved[members] = True
            plans.append(projects[plan])
    if plans and relaxed.duality_gap:
        _complete(relaxed, solved, np.concatenate(plans))
    return bool(plans)


def _complete(relaxed: RelaxedRows, solved: Bools, plan: Ints) -> None:
    """Look for a good plan that agrees with this one at the `solved` barriers."""
    core, at = relaxed.core, relaxed.core.problem.project_barrier
    costs = relaxed.lagrangian.relaxed.reduced_costs(
        widest := min(relaxed.duality_gap / 2, relaxed.typical_charge)
    )
    others = ReducedCosts(costs.built[~solved[at]], costs.unbuilt[~solved])
    threshold = min(others.threshold_for(relaxed.effort.tuning.first_core), widest)
    offered, fixed = (each[~solved[at[each]]] for each in costs.fix(core.problem, threshold))
    relaxed.solve(core.contract(offered, np.concatenate([fixed, plan])), threshold)


def _blocks(task: SparseTask) -> tuple[Ints, Ints]:
    """The block of each barrier, and of each row; -1 for a row that links the blocks."""
    problem, rows = task.problem, abs(task.per_project).tocoo()
    n, n_rows = problem.n_barriers, len(task.most)
    counts = np.bincount(rows.row[rows.data > 0], minlength=n_rows)
    linking = task.on_habitat | (counts > problem.n_projects / 2)
    local = ~linking[rows.row] & (rows.data > 0)
    inland = np.flatnonzero(problem.downstream != MOUTH)
    ends = (
        np.append(inland, n + rows.row[local]),
        np.append(problem.downstream[inland], problem.project_barrier[rows.col[local]]),
    )
    graph = sparse.csr_array((np.ones(len(ends[0])), ends), shape=(n + n_rows, n + n_rows))
    block = csgraph.connected_components(graph, directed=False)[1]
    return block[:n], np.where(linking, -1, block[n:])


def _part(task: SparseTask, barriers: Ints, projects: Ints) -> SparseTask:
    """The task on some whole basins, with its rows as they are."""
    problem = task.problem.with_basins(barriers)
    objective = replace(task.objective, per_project=task.objective.per_project[projects])
    return SparseTask(problem, objective, task.per_project[:, projects], task.per_target, task.most)
