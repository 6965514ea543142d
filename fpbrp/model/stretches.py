"""A river whose barriers are either open or closed, and its stretches with no barrier inside."""

from dataclasses import dataclass

import numpy as np

from fpbrp.model import tolerance, topology
from fpbrp.model.problem import Bools, Floats, Ints, Problem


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
        return np.asarray(tolerance.reaches(passability[:, self.targets], self.passable).all(1))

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
