"""A river whose barriers are either open or closed, and the plan that opens its largest stretch."""

from dataclasses import dataclass

import numpy as np

from fpbrp.model import tolerance, topology
from fpbrp.model.problem import Bools, Floats, Ints, Problem
from fpbrp.solvers.commitments import Commitments
from fpbrp.solvers.limited.limit import Outcome
from fpbrp.solvers.stretch.subtree import SubtreeSearch


@dataclass(frozen=True, eq=False)
class OpenRiver:
    """The segments are those below each basin's first barriers, then one above each barrier."""

    problem: Problem
    below: Ints  # the next segment downstream; negative for a basin's lowest
    value: Floats  # of each segment, and never negative
    targets: Bools  # those that a barrier must pass to be open
    passable: float  # the least passability of an open barrier

    @property
    def n_basins(self) -> int:
        return len(self.below) - self.problem.n_barriers

    def opens(self, passability: Floats) -> Bools:
        return np.asarray(np.all(passability[:, self.targets] >= self.passable, axis=1))

    def stretches(self, plan: Ints) -> Ints:
        """For each segment, the lowest of its stretch under the plan."""
        problem = self.problem
        is_open = self.opens(problem.passability)
        is_open[problem.project_barrier[plan]] = self.opens(problem.post_passability[plan])
        return topology.roots(np.where(np.pad(is_open, (self.n_basins, 0)), self.below, -1))

    def largest(self, plan: Ints) -> tuple[Ints, float]:
        """The segments of the largest stretch, lowest first, and their value."""
        stretch = self.stretches(plan)
        values = np.bincount(stretch, self.value)
        lowest = stretch[values[stretch].argmax()]
        return np.flatnonzero(stretch == lowest), float(values[lowest])

    def best(self, budget: float, gap: float, deadline: float) -> Outcome:
        """With no limit but the budget, and what is forced."""
        forced = Commitments(self.problem)
        if (spare := forced.spare(budget)) < 0:
            return Outcome(None, -np.inf, -np.inf)
        # Stretches that are open already are contracted to nodes. The cheapest project that opens
        # the barrier at a node's foot links it to the node below.
        free, limit = forced.free, tolerance.working_limit(spare)
        lowest, node = np.unique(self.stretches(forced.built), return_inverse=True)
        useful = np.flatnonzero(self.opens(free.post_passability) & (free.cost <= limit))
        useful = useful[np.argsort(free.cost[useful], kind="stable")]
        barriers, first = np.unique(free.project_barrier[useful], return_index=True)
        project = np.full(len(self.below), -1)
        project[barriers + self.n_basins] = useful[first]
        order, parent = topology.preorder(
            np.where(project[lowest] < 0, -1, node[self.below[lowest]])
        )
        project, value = project[lowest[order]], np.bincount(node, self.value)[order].astype(float)
        cost = np.append(free.cost, 0)[project]
        found = SubtreeSearch(parent, value, cost, limit, gap).solve(deadline)
        plan = forced.whole_plan(project[found.nodes[1:]])
        opened = self.largest(plan)[1]
        return Outcome(plan, opened, max(found.bound, opened), found.stopped)
