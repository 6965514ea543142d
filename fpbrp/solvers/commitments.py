"""Forced projects, turned into a problem with none, so that every method honours them."""

from dataclasses import replace

import numpy as np

from fpbrp import evaluation
from fpbrp.problem import BARRED, FREE, REQUIRED, Floats, Ints, Problem


class Commitments:
    """Each forced barrier gets its cheapest allowed project at once. Its other allowed projects
    stay on offer, at the difference in cost."""

    def __init__(self, problem: Problem) -> None:
        self._at = at = problem.project_barrier
        required = np.flatnonzero(problem.force == REQUIRED)
        required = required[np.argsort(problem.cost[required], kind="stable")]
        self._built = required[np.unique(at[required], return_index=True)[1]]
        self.cost = evaluation.spent(problem, self._built)
        self.offered = np.setdiff1d(np.flatnonzero(problem.force != BARRED), self._built, True)
        paid = np.zeros(problem.n_barriers)
        paid[at[self._built]] = problem.cost[self._built]
        self.free = replace(
            problem,
            passability=evaluation.passability_after(problem, self._built),
            cost=problem.cost - paid[at],
            force=np.full(len(at), FREE),
        ).with_projects(self.offered)

    def spare(self, budget: float) -> float:
        """What is left to spend; negative if the budget is too small."""
        if not self.cost:
            return budget
        # The subtraction rounds on the scale of the whole budget, and not of what is left.
        return budget * (1 + 1e-14) - self.cost

    def beyond(self, amounts: Floats) -> tuple[Floats, Floats]:
        """For rows of an amount for each project: the same for the free problem, and what the
        projects built at once come to."""
        built = np.zeros((len(amounts), self.free.n_barriers))
        built[:, self._at[self._built]] = amounts[:, self._built]
        return (amounts - built[:, self._at])[:, self.offered], built.sum(axis=1)

    def whole_plan(self, plan: Ints) -> Ints:
        chosen = self.offered[plan]
        kept = self._built[~np.isin(self._at[self._built], self._at[chosen])]
        return np.sort(np.concatenate([kept, chosen]))
