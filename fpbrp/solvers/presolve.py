"""Projects that are not worth building: dominated ones before a search, and idle ones after it."""

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from fpbrp.model import evaluation, tolerance
from fpbrp.model.problem import BARRED, NO_PROJECT, REQUIRED, Bools, Floats, Ints, Problem
from fpbrp.model.task import Task

if TYPE_CHECKING:  # it brings SciPy
    from fpbrp.model.sparse_task import SparseTask

# Compares options in pairs, each of which is a project or NO_PROJECT.
Comparison = Callable[[Ints, Ints], Bools]


def useful_projects(weighted: Problem, budget: float) -> Ints:
    """The projects that fit the budget, and that no cheaper option at their barrier matches."""
    affordable = np.flatnonzero(weighted.cost <= tolerance.spending_limit(budget))
    problem = weighted.with_projects(affordable)
    cost, pull = np.append(problem.cost, 0.0), np.ones((1, problem.habitat.shape[1]))
    return affordable[_undominated(problem, pull, lambda one, other: cost[one] <= cost[other])]


def useful_under_rows(task: "SparseTask") -> Ints:
    """The same for any rows and any objective."""
    fitting, useful = task.fitting(), _undominated(task.problem, task.pull, task.no_worse)
    return useful[:0] if fitting is None else np.intersect1d(useful, fitting, assume_unique=True)


def _undominated(problem: Problem, pull: Floats, uses_no_more: Comparison) -> Ints:
    """Dominance: the projects that no other option at their barrier matches in every respect.
    Each row of `pull` gives the targets' weights in something of which more is better."""
    at = problem.project_barrier
    up, down = (np.flatnonzero((sign * pull > 0).any(axis=0)) for sign in (1, -1))
    targets, signs = np.append(up, down), np.repeat([1, -1], [len(up), len(down)])
    # +1 where more passage helps, -1 where it harms, 0 where no fish or no habitat is at stake.
    direction = np.sign(evaluation.best_gradient(problem)[at]).take(targets, axis=1) * signs
    merit = direction * problem.post_passability.take(targets, axis=1)
    useful = np.any(merit > direction * problem.passability[at].take(targets, axis=1), axis=1)
    if problem.added_habitat is not None:
        added = evaluation.added_in_reach(problem).take(targets, axis=1) * signs
        merit, useful = np.hstack([merit, added]), useful | np.any(added > 0, axis=1)
    idle = np.flatnonzero(~useful)
    useful[idle] = ~uses_no_more(np.full(len(idle), NO_PROJECT), idle)
    for step in range(1, int(np.diff(problem.first_project).max(initial=0))):
        first = np.flatnonzero(at[step:] == at[:-step])
        second = first + step
        first_wins = uses_no_more(first, second) & np.all(merit[first] >= merit[second], axis=1)
        second_wins = uses_no_more(second, first) & np.all(merit[second] >= merit[first], axis=1)
        useful[second[first_wins]] = False
        useful[first[second_wins & ~first_wins]] = False
    return np.flatnonzero(useful)


def drop_idle(
    problem: Problem,
    plan: Ints,
    might_do: Callable[[Ints, Ints, Ints], Bools],
    does: Callable[[Ints], bool],
) -> Ints:
    """Drop each project, or swap it for a cheaper one at its barrier, where the plan still `does`.
    `might_do` is a quick test of changes to a plan, from old projects to new ones, each alone."""
    at = problem.project_barrier
    while len(plan):
        chosen = problem.by_barrier(plan)
        new = np.flatnonzero((chosen[at] != NO_PROJECT) & (problem.force != BARRED))
        old = chosen[at[new]]
        dropped = (new == old) & (problem.force[old] != REQUIRED)
        kept = dropped | (problem.cost[new] < problem.cost[old])
        old, new = old[kept], np.where(dropped, NO_PROJECT, new)[kept]
        changes = np.flatnonzero(might_do(plan, old, new))
        changes = changes[np.argsort(np.append(problem.cost, -1)[new[changes]], kind="stable")]
        # Changes affect each other, so a batch that fails is tried in halves.
        batches, before = [changes], plan
        while batches:
            batch = batches.pop()
            batch = batch[np.isin(old[batch], plan)]
            if not len(firsts := batch[np.unique(old[batch], return_index=True)[1]]):
                continue
            built = new[firsts][new[firsts] != NO_PROJECT]
            if does(leaner := np.union1d(np.setdiff1d(plan, old[firsts]), built)):
                plan = leaner
            elif len(batch) > 1:
                batches += np.array_split(batch, 2)[::-1]
        if plan is before:
            break
    return plan


def habitat_change(problem: Problem, plan: Ints, old: Ints, new: Ints) -> Floats:
    """What each change of project does alone; changes × targets."""
    return evaluation.changes(problem, plan, np.where(new == NO_PROJECT, old, new))


def no_loss(terms: Floats) -> Bools:
    """Gains and losses that cancel across a row leave a rounding error of either sign."""
    return np.asarray(terms.sum(axis=1) >= -1e-14 * np.abs(terms).sum(axis=1))


def without_idle(task: Task, plan: Ints) -> Ints:
    """`drop_idle`, where the plan must lose none of its value and keep to the task's limits."""
    problem, objective, start = task.problem, task.objective, plan

    def might_do(plan: Ints, old: Ints, new: Ints) -> Bools:
        habitat, values = habitat_change(problem, plan, old, new), objective.per_project
        gain = np.where(new == NO_PROJECT, 0, values[new]) - values[old]
        might = no_loss(np.column_stack([habitat * objective.per_target, gain]))
        accessible = evaluation.accessible(problem, plan) if task.limits else habitat[:0]
        for limit in (each for each in task.limits if each.n_rows):
            amounts, row = limit.measure.per_project, limit.row_of_project
            added = np.where((new != NO_PROJECT) & (row[new] == row[old]), amounts[new], 0)
            used = limit.used(plan, accessible)[row[old]]
            more = added - amounts[old] + habitat @ limit.measure.per_target
            might &= used + more <= limit.most + 1e-9 * (np.abs(used) + np.abs(more))
        return might

    least = cache(lambda: task.value(start) - task.rounding(start) / 1000)  # seldom needed

    def does(plan: Ints) -> bool:
        return task.value(plan) >= least() and not task.broken(plan)

    return drop_idle(problem, plan, might_do, does)
