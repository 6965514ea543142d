"""Solve a core under a few rows, by breadth-first branch and bound on its arcs.

All partial plans take their options at one barrier at a time. Each carries its
Lagrangian bound at many multipliers near the best, the least of which is close to its own LP
bound. Past a width only the most promising go on, which is beam search (Ow and Morton 1988), and
the bound of those left out is kept.
"""

import math
from itertools import combinations

import numpy as np

from fpbrp.model.problem import MOUTH, NO_PROJECT, Bools, Floats, Ints, Problem
from fpbrp.model.sparse_task import SparseTask
from fpbrp.solvers.effort import Effort
from fpbrp.solvers.milp.arc_flow import SEA, Arcs
from fpbrp.solvers.relaxation.states import END, expand
from fpbrp.solvers.result import Result

_STEPS = (-0.7, -0.12, -0.02, 0.02, 0.12, 0.7)  # as shares of the dearest multiplier
_MOST_TRIED = 10  # whole plans, of which rounding may let the first few break a row


def beam_search(
    task: SparseTask, arcs: Arcs, multipliers: Floats, cutoff: float, width: int, effort: Effort
) -> Result:
    """The best plan on these arcs that beats the cutoff, with a bound of at least the cutoff."""
    rows, problem = np.flatnonzero(task.use_range[1] > task.most), task.problem
    tried = _multipliers_near(task.with_rows(rows), multipliers[rows], effort.tuning.beam_binding)
    most = task.most[rows]
    n_tried, rounding = len(tried), 1e-7 * task.row_units[rows]
    # What each arc adds to the objective and to each row. A spare last project stands for none.
    per_project = np.vstack([task.objective.per_project, task.per_project[rows].toarray()])
    adds = np.pad(per_project.T, ((0, 1), (0, 0)))[arcs.project]
    adds += arcs.habitat @ np.vstack([task.objective.per_target, task.per_target[rows]]).T
    gain, uses = adds[:, :1], adds[:, 1:]
    # A column for the bound less the cutoff at each multiplier, then one for the room in each row.
    best, loss = arcs.losses(np.hstack([gain - uses @ tried.T, -uses]))
    margin = np.append(task.constant + tried @ most - cutoff, most + rounding)
    margins, dropped = (best + margin)[None], 0.0

    order, last_place = _order(problem, arcs, loss, multipliers[rows] > 0)
    parents, place = np.unique(np.append(MOUTH, problem.downstream), return_inverse=True)
    outflows, steps = np.full((1, len(parents)), SEA), []  # just above each barrier in `parents`
    sibling = np.arange(problem.n_barriers) - problem.downstream.searchsorted(problem.downstream)
    # A plan that has ended below a barrier takes a spare last arc there, which changes nothing.
    loss, outflow = np.pad(loss, ((0, 1), (0, 0))), np.append(arcs.outflow, END)
    first_arc = np.append(arcs.first_arc, [len(gain), len(gain) + 1])
    for turn, barrier in enumerate(order.tolist()):
        inflow = outflows[:, place[barrier + 1]]
        state = np.where(
            inflow == END, len(arcs.inflow), arcs.first_state[inflow] + sibling[barrier]
        )
        before, arc = expand(first_arc[state], first_arc[state + 1] - first_arc[state])
        effort.spend(len(arc) * margins.shape[1] // 50)
        margins = margins.take(before, axis=0)
        margins -= loss.take(arc, axis=0)
        for row in np.flatnonzero(last_place == turn).tolist():  # its room is now of no use
            room = margins[:, n_tried + row] - rounding[row]
            margins[:, :n_tried] -= np.outer(room, tried[:, row])
        promise = margins[:, :n_tried].min(axis=1)
        kept = np.flatnonzero((promise > 0) & (margins[:, n_tried:] >= 0).all(axis=1))
        if len(kept) > width:
            kept = kept[np.argpartition(-promise[kept], width)]
            kept, dropped = kept[:width], max(dropped, float(promise[kept[width]]))
        if not len(kept):
            return Result(None, -math.inf, cutoff + dropped)
        margins, outflows = margins.take(kept, axis=0), outflows.take(before[kept], axis=0)
        if problem.first_above[barrier] < problem.first_above[barrier + 1]:
            outflows[:, parents.searchsorted(barrier)] = outflow[arc[kept]]
        steps.append((before[kept], arc[kept]))

    gains = margins[:, 0]  # the first multipliers are all 0, so this is the objective's
    for number, last in enumerate(np.argsort(-gains, kind="stable").tolist()):
        plan = _traced(np.append(arcs.project, NO_PROJECT), steps, last)
        if (value := task.value_if_allowed(plan)) > -math.inf:
            return Result(plan, value, max(cutoff + dropped, value))
        if number == _MOST_TRIED:
            dropped = max(dropped, float(gains[last]))
            break
    return Result(None, -math.inf, cutoff + dropped)


def _order(problem: Problem, arcs: Arcs, losses: Floats, binds: Bools) -> tuple[Ints, Ints]:
    """The barriers, row by row from the binding row that fewest use, so that one row's waste is
    known before the next multiplies the plans; and largest first. Also each row's last place."""
    loss, use = np.hsplit(losses, [losses.shape[1] - len(binds)])
    size, uses = np.zeros(problem.n_barriers), np.zeros((problem.n_barriers, len(binds)), bool)
    np.maximum.at(size, arcs.barrier, np.ptp(loss, axis=1))
    np.logical_or.at(uses, arcs.barrier, use > 0)
    rarest = np.where(uses & binds, uses.sum(axis=0), len(size)).min(axis=1, initial=len(size))
    rank = np.argsort(np.lexsort((-size, rarest)))
    for level, siblings, below in problem.confluences:  # so that none precedes the one below it
        rank[below] = np.minimum(rank[below], np.minimum.reduceat(rank[level], siblings))
    order = np.argsort(rank, kind="stable")
    return order, np.where(uses[order], np.arange(len(order))[:, None], 0).max(axis=0)


def _multipliers_near(task: SparseTask, best: Floats, most_paired: int) -> Floats:
    """None, the best, and those some steps away: along one row, along one against all the others
    that bind, and along any two of a few. A step is the same for each unit of cost, so that two
    rows' steps can cancel."""
    amounts, each = abs(task.per_project), np.eye(len(best))
    sums, costs = amounts.sum(axis=1), amounts.sign() @ task.problem.cost
    for_cost = np.divide(sums, costs, out=np.zeros(len(best)), where=costs > 0)
    price = float((best * for_cost).max(initial=0))
    unit = np.divide(price, for_cost, out=best.copy(), where=(for_cost > 0) & ~task.on_habitat)
    binding = each[best > 0]
    pairs = combinations(binding if len(binding) <= most_paired else [], 2)
    paired = [one + sign * other for one, other in pairs for sign in (1, -1)]
    directions = np.vstack([each, 2 * binding - binding.sum(axis=0), *paired]) * unit
    near = best + np.vstack([step * directions for step in _STEPS])
    return np.unique(np.vstack([0 * best, near.clip(0)]), axis=0)


def _traced(project: Ints, steps: list[tuple[Ints, Ints]], last: int) -> Ints:
    arcs = []
    for before, arc in reversed(steps):
        arcs.append(arc[last])
        last = before[last]
    return np.setdiff1d(project[arcs], NO_PROJECT)
