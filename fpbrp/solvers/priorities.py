"""One ranked list of projects: those that are forced, then steps that are optimal plans where
that is possible."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fpbrp.model import evaluation
from fpbrp.model.commitments import Commitments
from fpbrp.model.evaluation import rates
from fpbrp.model.problem import REQUIRED, Floats, Ints, Problem
from fpbrp.model.task import Task
from fpbrp.solvers.effort import Effort
from fpbrp.solvers.presolve import useful_projects
from fpbrp.solvers.priority_steps import Steps, find_steps
from fpbrp.solvers.settings import SolverSettings
from fpbrp.solvers.solve import Solver

_TIE = 1e-10


@dataclass(frozen=True, eq=False)
class PriorityList:
    """Each array has an entry for each project listed, first to last."""

    projects: Ints
    step: Ints  # from 1, or 0 for a forced project
    gain: Floats  # once those before it are built
    bound: Floats  # on the gain of any plan that costs no more than the list so far
    stopped: bool  # for lack of time

    @property
    def ends(self) -> Ints:
        return np.flatnonzero(np.diff(self.step, append=-1)) + 1

    def stopping_where(self, allowed: Callable[[Ints], bool], effort: Effort) -> "PriorityList":
        """A step that ends on a plan that is not allowed, or not checked, is joined to the next."""
        starts = np.zeros(len(self.step), dtype=np.int64)
        starts[:1] = self.step[:1]
        for end in self.ends[:-1].tolist():
            if self.step[end - 1] and effort.out_of_time:
                return replace(self, step=starts.cumsum(), stopped=True)
            starts[end] = not self.step[end - 1] or allowed(np.sort(self.projects[:end]))
        return replace(self, step=starts.cumsum())


def priority_list(weighted: Problem, settings: SolverSettings, effort: Effort) -> PriorityList:
    """Of the best plan with no budget, but with a cheapest allowed project at a forced barrier.

    Choosing from the top of the list instead would commit barriers to cheap, partial projects.
    """
    effort, forced = effort.lasting(settings.time_limit), Commitments(weighted)
    free, at = forced.free, weighted.project_barrier
    useful = useful_projects(free, math.inf) if free.habitat.size else evaluation.NO_PROJECTS
    is_swap = np.isin(free.project_barrier[useful], at[forced.built])
    offered = useful[~is_swap | (free.cost[useful] == 0)]
    nested, stopped = not is_swap.any() and _is_supermodular(free.with_projects(offered)), False
    if len(offered) and not _is_supermodular(rest := free.with_projects(offered)):
        solver = Solver(replace(settings, method="auto"))
        best = solver.solve(Task.of(rest), effort.lasting(settings.time_limit / 2))
        offered, stopped = offered[best.plan], best.stopped and not best.closed(settings.gap)
    listed = plan_as_list(weighted, forced.whole_plan(offered), effort, nested)
    return replace(listed, stopped=listed.stopped or stopped)


def _is_supermodular(problem: Problem) -> bool:
    """Whether no project can make another worth less. The maximisers are then nested as the
    multiplier falls (Topkis 1978)."""
    at = problem.project_barrier
    return bool(
        problem.wanted.all()
        and np.all(np.diff(at) > 0)
        and np.all(problem.post_passability >= problem.passability[at])
        and (problem.added_habitat is None or np.all(problem.added_habitat >= 0))
    )


def plan_as_list(
    weighted: Problem, plan: Ints, effort: Effort, nested: bool = False
) -> PriorityList:
    """Of all the projects of a plan. With `nested`, no others matter, and the list has bounds."""
    at = weighted.project_barrier
    is_forced = np.isin(at[plan], at[weighted.force == REQUIRED])
    built, others = plan[is_forced], plan[~is_forced]
    rest = _steps(weighted.after(built).with_projects(others), effort)
    first = _steps(weighted.with_projects(built), effort)
    cost = weighted.cost[others[rest.order]]
    rows, step = _pooled(rest, cost)
    projects = np.concatenate([built[first.order], others[rest.order[rows]]])
    gain, bound = np.concatenate([first.gain, rest.gain[rows]]), np.full(len(projects), np.inf)
    if nested:
        spent = np.concatenate([np.zeros(len(built)), cost[rows].cumsum()])
        bound = first.gain.sum() + _knapsack_bound(rest, cost, spent)
        bound[: max(len(built) - 1, 0)] = np.inf  # some forced projects are no plan
    today = evaluation.accessible(weighted, evaluation.NO_PROJECTS)
    whole = evaluation.accessible(weighted, plan)
    size = (abs(whole) + abs(today)).sum() + abs(gain).sum()
    if abs((whole - today).sum() - gain.sum()) > 1e-9 * size:
        raise RuntimeError("the gains of the priority list do not add up to its objective")
    step = np.concatenate([np.zeros(len(built), dtype=np.int64), step])
    return PriorityList(projects, step, gain, bound, first.stopped or rest.stopped)


def _steps(problem: Problem, effort: Effort) -> Steps:
    if problem.n_projects and problem.habitat.size:
        return find_steps(problem, effort)
    each = np.arange(problem.n_projects)
    return Steps(each, np.zeros(len(each)), each, each + 1, 0.0)


def _pooled(steps: Steps, cost: Floats) -> tuple[Ints, Ints]:
    """The rows in their final order, and their steps, by pooling adjacent violators: in each tree,
    a row joins those before it while it pays better. So a step is cut where its first part pays as
    well, and the rates fall even if the search fell short."""
    rows = np.argsort(steps.tree, kind="stable")
    pools: list[tuple[int, int, float, float]] = []  # tree, size, gain, cost
    columns = (column[rows].tolist() for column in (steps.tree, steps.gain, cost))
    for tree, gained, spent in zip(*columns, strict=True):
        size = 1
        while pools and pools[-1][0] == tree and _pays_better(gained, spent, *pools[-1][2:]):
            _, n_before, gained_before, spent_before = pools.pop()
            size, gained, spent = size + n_before, gained + gained_before, spent + spent_before
        pools.append((tree, size, gained, spent))
    trees, sizes, gains, costs = np.reshape(pools, (-1, 4)).T
    counts = sizes.astype(np.int64)
    by_rate = np.lexsort((rows[counts.cumsum() - counts], -rates(gains, costs)))
    # A tree's steps fill its places in their own order, whatever rounding does to tied rates.
    place = np.argsort(trees[by_rate], kind="stable").repeat(counts)
    rows, place = rows[np.argsort(place, kind="stable")], np.sort(place)
    # All that is free is one step, since only that is the best plan for no money.
    n_free = place[cost[rows] > 0].min(initial=len(place))
    return rows, 1 + (place - max(n_free - 1, 0)).clip(0)


def _pays_better(gain: float, cost: float, other_gain: float, other_cost: float) -> bool:
    if not other_cost:
        return other_gain <= 0
    return gain * other_cost - other_gain * cost > _TIE * abs(other_gain * cost)


def _knapsack_bound(steps: Steps, cost: Floats, budgets: Floats) -> Floats:
    """In a supermodular problem, any part of a step gains no more in any plan than it does after
    all earlier steps. So no plan beats the fractional knapsack of the steps, by over their slack.
    """
    if not len(cost):
        return np.zeros(len(budgets))
    starts = np.append(0, steps.ends[:-1])
    gain, cost = np.add.reduceat(steps.gain, starts), np.add.reduceat(cost, starts)
    order = np.argsort(-rates(gain, cost), kind="stable")
    order = order[cost[order] > 0]
    spent, gained = (np.append(0, amount[order].cumsum()) for amount in (cost, gain))
    return np.asarray(np.interp(budgets, spent, gained) + gain[cost == 0].sum() + steps.slack)
