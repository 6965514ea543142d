"""Scoring and ranking, as most agencies do it: each barrier is judged as if it stood alone."""

from fractions import Fraction

import numpy as np

from fpbrp import evaluation
from fpbrp.problem import Problem
from fpbrp.solvers.interface import Attempt
from fpbrp.solvers.reductions import loose_bound


class Rank:
    def __init__(self, problem: Problem, gap: float, log_file: str | None) -> None:
        self.problem, self.bound = problem, loose_bound(problem)
        at = problem.project_barrier
        rise = problem.post_passability - problem.passability[at]
        gain = (rise * problem.habitat[at]).sum(axis=1)
        helpful = np.flatnonzero(gain > 0)
        self.order = helpful[np.lexsort((-gain[helpful], problem.cost[helpful] / gain[helpful]))]

    def __call__(self, budget: float, deadline: float) -> Attempt:
        limit, spent = evaluation.spending_limit(budget), Fraction()
        chosen: dict[int, int] = {}
        barriers, costs = self.problem.project_barrier.tolist(), self.problem.cost.tolist()
        for project in self.order.tolist():
            total = spent + Fraction(costs[project])
            if barriers[project] not in chosen and total <= limit:
                chosen[barriers[project]], spent = project, total
        return Attempt(
            np.array(sorted(chosen.values()), dtype=np.int64), self.bound, heuristic=True
        )
