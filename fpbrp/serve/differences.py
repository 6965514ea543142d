"""How one plan differs from another, and what a reversed barrier changes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fpbrp.model import evaluation, topology
from fpbrp.model.problem import Floats, Ints
from fpbrp.model.solution import Solution
from fpbrp.network.build import Network
from fpbrp.results.project_list import describe, project_list
from fpbrp.serve.live_study import Setup


@dataclass(frozen=True, eq=False)
class DescribedPlan:
    """By names and not by numbers, so that plans with different projects on offer compare."""

    solution: Solution
    projects: pd.DataFrame
    accessible: Floats
    spent: float
    effects: dict[str, float]  # by name

    @staticmethod
    def of(setup: Setup, solution: Solution) -> "DescribedPlan":
        problem, plan = setup.network.problem, solution.plan
        accessible, spent = evaluation.accessible(problem, plan), evaluation.spent(problem, plan)
        effects = {name: float(each[plan].sum()) for name, each in setup.effects.items()}
        return DescribedPlan(solution, describe(setup.network, plan), accessible, spent, effects)

    @property
    def choices(self) -> list[tuple[str, str]]:
        """Each `barrier_id` with its `project_id`."""
        barriers, projects = (self.projects[name].tolist() for name in ("barrier_id", "project_id"))
        return list(zip(barriers, projects, strict=True))

    def not_in(self, other: "DescribedPlan") -> pd.DataFrame:
        """The costliest first."""
        theirs = set(other.choices)
        only = np.array([choice not in theirs for choice in self.choices], dtype=bool)
        return self.projects[only].sort_values("cost", ascending=False, kind="stable")


def needed_below(network: Network, weights: Floats, plan: Ints, barrier: int) -> list[str]:
    """The barriers whose projects let sea-run fish up to this barrier's, nearest first."""
    problem = network.problem
    (project,) = plan[problem.project_barrier[plan] == barrier]
    needed = project_list(problem, weights, plan, len(plan)).needed_by(project)
    return list(network.projects["barrier_id"].iloc[needed])


def unfixed_below(network: Network, weights: Floats, plan: Ints, barrier: int) -> list[str]:
    """The barriers below with no project in the plan that stop some wanted sea-run fish."""
    problem = network.problem
    below = topology.path_below(problem.downstream, barrier)
    climbs = (weights > 0) & ~problem.resident
    stops = (problem.passability[below][:, climbs] < 1).any(axis=1)
    stops &= ~np.isin(below, problem.project_barrier[plan])
    return list(network.barriers["barrier_id"].iloc[below][stops])
