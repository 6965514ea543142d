"""Pareto frontiers of cost and habitat (Nemhauser and Ullmann 1969): the plans of part of a river
that no cheaper plan matches."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fpbrp.model.problem import Bools, Floats, Ints
from fpbrp.solvers.effort import Effort, TooLargeError

_MOST_PAIRS = 4_000_000  # held at once


@dataclass(frozen=True, eq=False)
class Trace:
    """How each point of a frontier was made, so that its plan can be found again."""

    code: Ints
    parts: tuple["Trace | None", ...]
    # A sum of two parts has code = first's point × `width` + second's point.
    width: int = 0
    # A choice has code = `starts[k]` + the point of part k, and builds `projects[k]` if >= 0.
    starts: Sequence[int] = ()
    projects: Sequence[int] = ()


@dataclass(frozen=True, eq=False)
class Frontier:
    """Cost and habitat both rise along it."""

    cost: Floats
    habitat: Floats
    trace: Trace | None

    def __len__(self) -> int:
        return len(self.cost)

    def plan(self, point: int) -> Ints:
        projects, pending = [], [(self.trace, point)]
        while pending:
            trace, point = pending.pop()
            if trace is None:
                continue
            code = int(trace.code[point])
            if trace.width:
                pending += zip(trace.parts, divmod(code, trace.width), strict=True)
            else:
                k = int(np.searchsorted(trace.starts, code, side="right")) - 1
                projects.append(trace.projects[k])
                pending.append((trace.parts[k], code - trace.starts[k]))
        return np.array(sorted(p for p in projects if p >= 0), dtype=np.int64)


NOTHING = Frontier(np.zeros(1), np.zeros(1), None)


@dataclass(frozen=True)
class Branch:
    """An option at a barrier, with the frontier of what lies above it."""

    project: int
    cost: float
    habitat: float
    above: Frontier
    scale: float = 1.0


class Combiner:
    """Combines frontiers within a spending limit, a cap on the points tried, and a deadline.

    Points whose Lagrangian value, habitat - multiplier × cost, is below a `floor` are left out.
    """

    def __init__(
        self, limit: float, most_points: int, effort: Effort, multiplier: float = 0
    ) -> None:
        self.limit, self.points_left = limit, most_points
        self.effort, self.multiplier = effort, multiplier

    def choose(self, branches: Sequence[Branch], floor: float = -np.inf) -> Frontier:
        """One of the branches."""
        self.count(sum(len(b.above) for b in branches))
        cost = np.concatenate([b.above.cost + b.cost for b in branches])
        habitat = np.concatenate([b.above.habitat * b.scale + b.habitat for b in branches])
        kept = efficient(cost, habitat, self._wanted(cost, habitat, floor))
        starts = [0]
        for branch in branches[:-1]:
            starts.append(starts[-1] + len(branch.above))
        parts, projects = tuple(b.above.trace for b in branches), [b.project for b in branches]
        return Frontier(cost[kept], habitat[kept], Trace(kept, parts, 0, starts, projects))

    def add(self, first: Frontier, second: Frontier, floor: float = -np.inf) -> Frontier:
        """A point of each."""
        if first is NOTHING:
            return second
        if len(first) > len(second):
            first, second = second, first  # few long runs sort faster than many short ones
        found = np.empty(0), np.empty(0), np.empty(0, dtype=np.int64)
        rows = max(_MOST_PAIRS // max(len(second), 1), 1)
        for start in range(0, len(first), rows):
            cost, habitat = self.pairs(first, second, slice(start, start + rows))
            code = np.arange(len(cost)) + start * len(second)
            if start:
                cost, habitat = np.append(found[0], cost), np.append(found[1], habitat)
                code = np.append(found[2], code)
            kept = efficient(cost, habitat, self._wanted(cost, habitat, floor))
            found = cost[kept], habitat[kept], code[kept]
        return summed(first, second, *found)

    def pairs(
        self, first: Frontier, second: Frontier, rows: slice = slice(None)
    ) -> tuple[Floats, Floats]:
        n_pairs = len(first.cost[rows]) * len(second)
        if n_pairs > _MOST_PAIRS:
            raise TooLargeError
        self.count(n_pairs)
        cost = np.add.outer(first.cost[rows], second.cost)
        return cost.ravel(), np.add.outer(first.habitat[rows], second.habitat).ravel()

    def count(self, points: int) -> None:
        self.effort.check_time()
        self.points_left -= points
        if self.points_left < 0:
            raise TooLargeError

    def _wanted(self, cost: Floats, habitat: Floats, floor: float) -> Bools:
        return (cost <= self.limit) & (habitat - self.multiplier * cost >= floor)


def summed(
    first: Frontier, second: Frontier, cost: Floats, habitat: Floats, code: Ints
) -> Frontier:
    """A frontier of the pairs numbered `code`. Caps on points keep those within 32 bits."""
    trace = Trace(code.astype(np.int32), (first.trace, second.trace), len(second))
    return Frontier(cost, habitat, trace)


def efficient(cost: Floats, habitat: Floats, wanted: Bools) -> Ints:
    """The wanted points that beat every cheaper one, by rising cost."""
    points = wanted.nonzero()[0]
    if len(points) < 2:
        return points
    points = points[cost[points].argsort(kind="stable")]
    habitat = habitat[points]
    best = np.maximum.accumulate(habitat)[:-1]
    beats = np.ones(len(points), dtype=bool)
    # Equal sums taken in another order differ in their last bits, and would pile up.
    beats[1:] = habitat[1:] > best + 1e-15 * np.abs(best)
    points = points[beats]
    cost = cost[points]
    last = np.ones(len(points), dtype=bool)
    last[:-1] = cost[1:] > cost[:-1]
    return points[last]
