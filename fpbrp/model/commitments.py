"""Forced projects, turned into a problem with none, so that every method honours them."""

from dataclasses import replace
from typing import Any

import numpy as np

from fpbrp.model import evaluation, tolerance
from fpbrp.model.problem import BARRED, FREE, REQUIRED, Ints, Problem


class Commitments:
    """Each forced barrier gets its cheapest allowed project at once. Its other allowed projects
    stay on offer, at the difference in cost."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem = problem.folded
        self._at = at = problem.project_barrier
        self.built = _cheapest_required(problem)
        self.cost = evaluation.spent(problem, self.built)
        self.offered = np.setdiff1d(np.flatnonzero(problem.force != BARRED), self.built, True)
        paid = np.zeros(problem.n_barriers)
        paid[at[self.built]] = problem.cost[self.built]
        self.free = replace(
            problem.after(self.built), cost=problem.cost - paid[at], force=np.full(len(at), FREE)
        ).with_projects(self.offered)

    def spare(self, budget: float) -> float:
        """What is left to spend; negative if the budget is too small."""
        if not self.cost:
            return budget
        # The tolerance is that of the whole budget, less what the method will add to this.
        return (tolerance.spending_limit(budget) - self.cost) / tolerance.spending_limit(1.0)

    def changes(self) -> Any:
        """A sparse matrix that takes an amount for each project to the same for the free problem,
        where a project at a forced barrier takes the place of the one built."""
        from scipy import sparse  # which a solve with no limits never needs

        displaced = self._problem.by_barrier(self.built)[self._at[self.offered]]
        each, swaps = np.arange(len(self.offered)), np.flatnonzero(displaced >= 0)
        signs = np.repeat([1.0, -1.0], [len(each), len(swaps)])
        places = (np.append(self.offered, displaced[swaps]), np.append(each, swaps))
        return sparse.csr_array((signs, places), shape=(len(self._at), len(each)))

    def whole_plan(self, plan: Ints) -> Ints:
        chosen = self.offered[plan]
        kept = self.built[~np.isin(self._at[self.built], self._at[chosen])]
        return np.sort(np.concatenate([kept, chosen]))


def _cheapest_required(problem: Problem) -> Ints:
    """Among equals, the one that does most with every barrier at its most passable. So none is
    taken where another is as good for every target and better for one."""
    required = np.flatnonzero(problem.force == REQUIRED)
    at, cost = problem.project_barrier[required], problem.cost[required]
    merit = np.zeros(len(required))
    if np.any(np.diff(at) == 0):
        passing = evaluation.best_gradient(problem)[at] * problem.post_passability[required]
        merit = (passing + evaluation.added_in_reach(problem)[required]).sum(axis=1)
    order = np.lexsort((-merit, cost, at))
    return np.asarray(required[order[np.diff(at[order], prepend=-1) != 0]])
