"""The plan that makes the largest stretch of river with no barrier inside it (O'Hanley 2011)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from fpbrp.model import tolerance, topology
from fpbrp.model.commitments import Commitments
from fpbrp.model.evaluation import rates
from fpbrp.model.problem import BARRED, MOUTH, REQUIRED, Floats, Ints, Problem
from fpbrp.model.stretches import OpenRiver
from fpbrp.model.task import Limit
from fpbrp.solvers.effort import Effort
from fpbrp.solvers.presolve import drop_idle
from fpbrp.solvers.result import INFEASIBLE, UNKNOWN, Result
from fpbrp.solvers.settings import SolverSettings
from fpbrp.solvers.tree_knapsack import SubtreeSearch

if TYPE_CHECKING:
    from fpbrp.solvers.milp.highs import Program

_ROUNDS = 16


def best_stretch(river: OpenRiver, budget: float, gap: float, effort: Effort) -> Result:
    """With no limit but the budget, and what is forced."""
    forced = Commitments(river.problem)
    if (spare := forced.spare(budget)) < 0:
        return INFEASIBLE
    # Stretches that are open already are contracted to nodes. The cheapest project that opens
    # the barrier at a node's foot links it to the node below.
    free, limit = forced.free, tolerance.working_limit(spare)
    lowest, node = np.unique(river.stretches(forced.built), return_inverse=True)
    useful = np.flatnonzero(river.opens(free.post_passability) & (free.cost <= limit))
    useful = useful[np.argsort(free.cost[useful], kind="stable")]
    barriers, first = np.unique(free.project_barrier[useful], return_index=True)
    project = np.full(len(river.below), -1)
    project[barriers + river.n_basins] = useful[first]
    links = np.where(project[lowest] < 0, MOUTH, node[river.below[lowest]])
    order, parent = topology.preorder(links)
    project, value = project[lowest[order]], np.bincount(node, river.value)[order].astype(float)
    cost = np.append(free.cost, 0)[project]
    found = SubtreeSearch(parent, value, cost, limit, gap).solve(effort)
    plan = forced.whole_plan(project[found.nodes[1:]])
    opened = river.largest(plan)[1]
    return Result(plan, opened, max(found.bound, opened), found.stopped)


def best_under_limits(
    river: OpenRiver, limits: Sequence[Limit], settings: SolverSettings, effort: Effort
) -> Result:
    """The first limit is the budget. None of them may count habitat.

    By surrogate relaxation (Glover 1968): a weighted sum of the caps is one budget, which the tree
    search can take. Its plan is the best if it meets every limit. If not, it is repaired, and
    broken caps gain weight. What that leaves unproved goes to a MILP.
    """
    seconds, gap = settings.time_limit, settings.gap
    searching = effort.lasting(seconds * 3 / 4)
    until = replace(effort, deadline=effort.deadline + 0.5)  # to make a plan of what was found
    limits = [limit for limit in limits if limit.n_rows]
    caps = [cap for cap in limits if cap.most >= 0 and np.all(cap.measure.per_project >= 0)]
    weights = [np.full(cap.n_rows, 1 / (cap.most or 1) / cap.n_rows) for cap in caps]
    best, merged, budget = UNKNOWN, river, limits[0].most
    for turn in range(_ROUNDS):
        found = best_stretch(merged, budget, gap, searching)
        if found.plan is None:
            return found
        best = _better(river, best, _repaired(river, limits, found.plan, until), found.bound)
        broken = [cap.broken(found.plan, 0 * cap.measure.per_target) for cap in caps]
        if best.closed(gap) or found.stopped or not any(rows.any() for rows in broken):
            break
        for weight, rows in zip(weights, broken, strict=True):
            weight[rows] *= 1 + 4 * 0.75 ** (turn - 1) if turn else 1  # they start equal
        pairs = list(zip(caps, weights, strict=True))
        cost = np.sum([c.measure.per_project * w[c.row_of_project] for c, w in pairs], axis=0)
        merged = replace(river, problem=replace(river.problem, cost=cost))
        budget = sum(cap.most * float(weight.sum()) for cap, weight in pairs)
    if best.closed(gap) and best.plan is found.plan:
        return best
    size = len(river.below) + river.problem.n_projects
    stopped = effort.seconds_left <= size / effort.tuning.set_up_in_a_second
    if not (best.closed(gap) or stopped):
        from fpbrp.solvers.milp.highs import Stop, solve_program  # brings SciPy and HiGHS

        presolve = (size / effort.tuning.presolved_in_a_second) ** 2 <= seconds
        stop = Stop(gap, target=best.bound, presolve=presolve)
        checker = _Checker(river, limits, 1e-12 * river.value.sum())
        found = solve_program(checker, _program(river, limits), stop, effort)
        plan = None if found.plan is None else checker.projects(found.plan)
        best, stopped = _better(river, best, plan, found.bound), found.stopped
    plan = None if best.plan is None else _without_idle(river, limits, best.plan, until)
    return replace(best, plan=plan, stopped=stopped)


def _better(river: OpenRiver, known: Result, plan: Ints | None, bound: float) -> Result:
    if plan is not None and (value := river.largest(plan)[1]) > known.value:
        known = replace(known, plan=plan, value=value)
    return replace(known, bound=max(min(known.bound, bound), known.value))


def _repaired(river: OpenRiver, limits: Sequence[Limit], plan: Ints, effort: Effort) -> Ints | None:
    """Give up more and more of the stretch's poorest branches, until the limits can be met."""
    if _meets(limits, plan):
        return plan
    problem, inside = river.problem, np.isin(np.arange(len(river.below)), river.largest(plan)[0])
    above = problem.project_barrier[plan] + river.n_basins
    cost = np.bincount(above, problem.cost[plan], len(inside)).astype(np.float64)
    links = np.where(inside & inside[river.below], river.below, MOUTH)
    rate = rates(*(topology.sum_upstream(links, each * inside) for each in (river.value, cost)))
    rate = topology.along_paths(np.minimum, links, rate)[above]
    is_forced = problem.force[plan] == REQUIRED
    order, n_dropped = plan[np.lexsort((-rate, ~is_forced))], 0
    while True:
        n_kept = max(len(plan) - n_dropped, int(is_forced.sum()))
        found = _with_floors_met(problem, limits, order[:n_kept])
        if found is not None or n_kept == is_forced.sum():
            return found
        # Once time is up, a few long strides still give a plan.
        n_dropped += 1 + (len(plan) // 4 if effort.out_of_time else n_dropped // 2)


def _with_floors_met(problem: Problem, limits: Sequence[Limit], plan: Ints) -> Ints | None:
    """Add projects anywhere, first those that cover most of the shortfall for the room they use."""
    rooms = [limit.most - limit.used(plan, 0 * limit.measure.per_target) for limit in limits]
    starts, room = np.cumsum([0, *map(len, rooms)])[:-1], np.concatenate(rooms)
    rows = np.column_stack([limit.row_of_project for limit in limits]) + starts
    amounts = np.column_stack([limit.measure.lenient().per_project for limit in limits])
    shares = rates(amounts, np.abs(room[rows]))
    covers, uses = np.where(room[rows] < 0, -shares, 0).clip(0, 1).sum(1), shares.clip(0).sum(1)
    fit = np.all(amounts <= room[rows].clip(0), axis=1)
    useful = np.flatnonzero((covers > 0) & fit & (problem.force != BARRED))
    chosen, left = problem.by_barrier(plan), room.tolist()
    # The first pass overshoots no floor, and the second by as little as it can.
    for key, may_overshoot in ((-rates(covers, uses), False), (uses, True)):
        for project in useful[np.argsort(key[useful], kind="stable")].tolist():
            terms = list(zip(rows[project].tolist(), amounts[project].tolist(), strict=True))
            fits = all(amount <= max(left[row], 0) for row, amount in terms)
            helps = any(a < 0 and left[r] < (0 if may_overshoot else a) for r, a in terms)
            if fits and helps and chosen[barrier := problem.project_barrier[project]] < 0:
                chosen[barrier] = project
                for row, amount in terms:
                    left[row] -= amount
    return chosen[chosen >= 0] if _meets(limits, chosen[chosen >= 0]) else None


@dataclass(frozen=True, eq=False)
class _Checker:
    """For HiGHS, whose binary columns are the projects and then the segments."""

    river: OpenRiver
    limits: Sequence[Limit]
    noise: float

    def projects(self, columns: Ints) -> Ints:
        return columns[columns < self.river.problem.n_projects]

    def value_if_allowed(self, plan: Ints) -> float:
        plan = self.projects(plan)
        return self.river.largest(plan)[1] if _meets(self.limits, plan) else -math.inf

    def covers(self, plan: Ints) -> list[tuple[Ints, Ints]]:
        return [(self.projects(plan), np.setdiff1d(np.arange(self.river.problem.n_projects), plan))]


def _meets(limits: Sequence[Limit], plan: Ints) -> bool:
    return not any(limit.broken(plan, 0 * limit.measure.per_target).any() for limit in limits)


def _without_idle(river: OpenRiver, limits: Sequence[Limit], plan: Ints, effort: Effort) -> Ints:
    """Neither a repair nor the MILP minds a project that adds nothing."""
    value = river.largest(plan)[1]

    def does(plan: Ints) -> bool:
        return not effort.out_of_time and _meets(limits, plan) and river.largest(plan)[1] >= value

    return drop_idle(river.problem, plan, lambda _, old, new: np.ones(len(old), dtype=bool), does)


def _program(river: OpenRiver, limits: Sequence[Limit]) -> "Program":
    """Columns: x builds a project, y puts a segment in the stretch, and z a barrier."""
    from scipy import sparse

    from fpbrp.solvers.milp.highs import Program

    problem, n_segments = river.problem, len(river.below)
    n, at, each = problem.n_barriers, problem.project_barrier, np.arange(problem.n_projects)

    def by_row(amounts: Floats | float, rows: Ints, n_rows: int) -> sparse.csr_array:
        return sparse.csr_array((np.ones(len(each)) * amounts, (rows, each)), (n_rows, len(each)))

    today = river.opens(problem.passability).astype(np.float64)
    opening = by_row(river.opens(problem.post_passability) - today[at], at, n)
    required = np.isin(np.arange(n), at[problem.force == REQUIRED]).astype(np.float64)
    y, z = sparse.eye_array(n_segments, format="csr"), sparse.eye_array(n)
    rows = [
        ([by_row(1, at, n), None, None], required, 1),  # at most one project a barrier
        ([-opening, None, z], -math.inf, today),  # a barrier in the stretch is open,
        ([None, -y[river.n_basins :], z], -math.inf, 0),  # and has the segment above it there,
        ([None, -y[river.below[river.n_basins :]], z], -math.inf, 0),  # and the one below
        # A forest with one node more than it has links is connected.
        ([None, np.ones((1, n_segments)), -np.ones((1, n))], 1, 1),
    ]
    for limit in limits:
        amounts = limit.measure.lenient().per_project
        scale = float(np.abs(amounts).max(initial=0)) or 1.0
        used = by_row(amounts / scale, limit.row_of_project, limit.n_rows)
        rows.append(([used, None, None], -math.inf, limit.most / scale))
    heights = [next(b for b in blocks if b is not None).shape[0] for blocks, _, _ in rows]
    low, high = (
        np.concatenate([np.full(h, row[side], float) for h, row in zip(heights, rows, strict=True)])
        for side in (1, 2)
    )
    upper = np.concatenate([problem.force != BARRED, np.ones(n_segments + n)])
    unit = float(river.value.max()) / 1000 or 1.0
    return Program(
        gain=np.pad(river.value / unit, (len(each), n)),
        matrix=sparse.block_array([blocks for blocks, _, _ in rows], format="csr"),
        row_bounds=(low, high),
        bounds=(0 * upper, upper),
        x=np.arange(len(each) + n_segments),
        unit=unit,
    )
