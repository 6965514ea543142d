"""A toy objective and its solver: a barrier's habitat counts by that barrier's passability alone,
which makes a multiple-choice knapsack problem."""

import numpy as np

from fpbrp.model import evaluation
from fpbrp.solvers.result import Result


def accessible(problem, passability):
    return (problem.habitat * passability).sum(axis=0)


def gradient(problem, passability):
    return problem.habitat


class Knapsack:
    def __init__(self, problem, gap):
        self.problem = problem

    def __call__(self, budget, effort):
        problem, by_cost = self.problem, {0.0: (0.0, [])}
        at = problem.project_barrier
        gain = (problem.habitat[at] * (problem.post_passability - problem.passability[at])).sum(1)
        for barrier in range(problem.n_barriers):
            for cost, (value, plan) in list(by_cost.items()):
                for i in np.flatnonzero(problem.project_barrier == barrier):
                    if (total := cost + problem.cost[i]) <= budget:
                        new = (value + gain[i], [*plan, i])
                        by_cost[total] = max(new, by_cost.get(total, new))
        plan = np.array(max(by_cost.values())[1], dtype=np.int64)
        value = evaluation.objective(problem, plan)
        return Result(plan, value, value)
