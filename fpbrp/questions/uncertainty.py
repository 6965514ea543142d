"""Draws of passability and cost from the config's ranges."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fpbrp import evaluation
from fpbrp.problem import Floats, Ints, Problem
from fpbrp.questions.planner import Planner
from fpbrp.questions.rows import Row
from fpbrp.questions.subject import Subject, selected

_UNCHANGED = {"passability_shift": 0.0, "post_passability_shift": 0.0, "cost_factor": 1.0}


class Ranges:
    """For each quantity and barrier, the first range that names both."""

    def __init__(self, subject: Subject, settings: Mapping[str, Any]) -> None:
        self.problem, self.seed = subject.problem, int(settings.get("seed", 0))
        n = subject.problem.n_barriers
        self._ends: dict[str, Floats] = {name: np.full((n, 2), v) for name, v in _UNCHANGED.items()}
        for number, given in reversed(list(enumerate(settings["ranges"], start=1))):
            user = f"Range {number} of 'uncertainty'"
            met = (
                selected(subject.barriers, given["where"], user)
                if "where" in given
                else slice(None)
            )
            for name in _UNCHANGED.keys() & given:
                self._ends[name][met] = given[name]

    def draw(self, number: int) -> Problem:
        """Uniform, and once for each barrier: its targets and its projects move together."""
        random = np.random.default_rng([self.seed, number])
        before, after, factor = (
            random.uniform(ends[:, 0], ends[:, 1]) for ends in self._ends.values()
        )
        problem, at = self.problem, self.problem.project_barrier
        return replace(
            problem,
            passability=np.clip(problem.passability + before[:, None], 0, 1),
            post_passability=np.clip(problem.post_passability + after[at, None], 0, 1),
            cost=problem.cost * factor[at],
        )


def solve_draws(
    ranges: Ranges, planner: Planner, budgets: Sequence[float], draws: range
) -> Iterator[Row]:
    for number in draws:
        own = replace(planner, problem=ranges.draw(number))
        for budget in dict.fromkeys(budgets):
            found = own.best(budget, explain=False)
            figures = {"status": found.status, "best_objective": found.objective}
            yield {"budget": budget, "draw": number, **figures, "plan": found.plan.tolist()}


def score_in_draws(
    ranges: Ranges, weights: Floats, plans: Mapping[float, Ints], draws: Sequence[int]
) -> Iterator[Row]:
    """What the study's own plans would cost and give in each draw."""
    for number in draws:
        drawn = ranges.draw(number).weighted(weights)
        for budget, plan in plans.items():
            figures = {
                "objective": evaluation.objective(drawn, plan),
                "spent": evaluation.spent(drawn, plan),
            }
            yield {"budget": budget, "draw": number, **figures}
