"""Contraction: a problem with its fixed barriers merged into their neighbours."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fpbrp.model import evaluation, topology
from fpbrp.model.problem import MOUTH, Bools, Floats, Ints, Problem
from fpbrp.solvers.relaxation.tree import Tree
from fpbrp.solvers.result import Incumbent, Trace

if TYPE_CHECKING:  # it brings SciPy
    from fpbrp.model.sparse_task import SparseTask


@dataclass(frozen=True, eq=False)
class Core:
    """A plan of `problem`, with `built`, is a whole plan. With no resident target, each of its
    barriers has a project."""

    problem: Problem
    projects: Ints  # the number that each project has in the whole problem
    built: Ints  # projects fixed to 1, by those numbers
    spent: float  # on `built`
    fixed_habitat: Floats  # for each target, what no open project can change

    @staticmethod
    def whole(problem: Problem) -> "Core":
        nothing = np.zeros(problem.habitat.shape[1])
        return Core(problem, np.arange(problem.n_projects), evaluation.NO_PROJECTS, 0.0, nothing)

    @cached_property
    def constant(self) -> float:
        """In a weighted problem, the objective that no open project can change."""
        return float(self.fixed_habitat.sum())

    def whole_plan(self, plan: Ints) -> Ints:
        return np.sort(np.concatenate([self.built, self.projects[plan]]))

    def part_of(self, task: "SparseTask") -> "SparseTask":
        """A task of the whole problem, on this core."""
        return task.fixing(self.problem, self.projects, self.built, self.fixed_habitat)

    def offer(self, incumbent: Incumbent, objective: float, trace: Trace) -> None:
        """A feasible plan of this core, with its objective there."""
        incumbent.offer(self.constant + objective, lambda: self.whole_plan(trace()))

    def contract(self, offered: Ints, build: Ints = evaluation.NO_PROJECTS) -> "Core":
        """Fix `build` to 1, keep `offered` open where nothing is built, and fix the rest to 0."""
        problem = self.problem
        is_open = np.zeros(problem.n_barriers, dtype=bool)
        is_open[problem.project_barrier[offered]] = True
        is_open[problem.project_barrier[build]] = False
        offered = offered[is_open[problem.project_barrier[offered]]]
        river = problem.after(build)
        if problem.basins:
            contracted, offered, habitat = _with_residents(river, np.sort(offered))
        else:
            contracted, offered, habitat = _sea_run(river, offered, is_open)
        return Core(
            contracted,
            self.projects[offered],
            np.concatenate([self.built, self.projects[build]]),
            self.spent + evaluation.spent(problem, build),
            self.fixed_habitat + habitat,
        )


def _with_residents(problem: Problem, offered: Ints) -> tuple[Problem, Ints, Floats]:
    """The contracted problem, `offered` in its order, and the habitat that is in no barrier."""
    from fpbrp.solvers.relaxation.contraction import contract  # brings Numba

    tree = Tree.of(problem.with_projects(offered))
    tree, _, _ = contract(tree, np.ones(len(tree.cost), dtype=bool))
    contracted, options = tree.as_problem()
    return contracted, offered[tree.project[options]], tree.fixed_habitat


def _sea_run(problem: Problem, offered: Ints, is_open: Bools) -> tuple[Problem, Ints, Floats]:
    n, below, passability = problem.n_barriers, problem.downstream, problem.passability

    # Just above each barrier: the nearest open barrier below, and the passability since it.
    # The spare last row is the sea.
    anchor = np.append(np.arange(n), MOUTH)
    since = np.ones((n + 1, passability.shape[1]))
    for level in problem.levels:
        down, opened = below[level], is_open[level]
        anchor[level] = np.where(opened, anchor[level], anchor[down])
        since[level] = np.where(opened[:, None], 1, since.take(down, 0) * passability[level])

    kept, position = np.flatnonzero(is_open), np.append(is_open.cumsum() - 1, MOUTH)
    order, downstream = topology.level_by_level(position[anchor[below[kept]]])
    kept = kept[order]
    position[kept] = np.arange(len(kept))
    reached = problem.habitat * since[:n]
    home = position[anchor[:n]] + 1
    habitat = np.column_stack([np.bincount(home, h, len(kept) + 1) for h in reached.T])
    offered = offered[np.argsort(position[problem.project_barrier[offered]], kind="stable")]
    at = problem.project_barrier[offered]
    contracted = Problem(
        downstream=downstream,
        habitat=habitat[1:].astype(np.float64),
        passability=problem.passability[kept] * since[below[kept]],
        project_barrier=position[at],
        cost=problem.cost[offered],
        post_passability=problem.post_passability[offered] * since[below[at]],
        added_habitat=problem.added_by(offered),
    )
    return contracted, offered, habitat[0]
