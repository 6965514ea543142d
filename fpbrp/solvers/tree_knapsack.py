"""The most valuable connected part of a forest whose links cost no more than a budget.

Each node is tried as the part's root, best Lagrangian bound first. For one root this is the tree
knapsack problem, solved by the left-right dynamic programme of Johnson and Niemi (1983) on Pareto
frontiers of cost and value, so costs need no rounding. The same bound prunes the frontiers.
"""

from dataclasses import dataclass, field

import numpy as np

from fpbrp.model import topology
from fpbrp.model.problem import Floats, Ints
from fpbrp.solvers.effort import Effort, OutOfTimeError
from fpbrp.solvers.frontiers import efficient

_MOST_STATES = 40_000_000  # past this, memory comes before proof
_AROUND = np.array([0.25, 0.5, 0.7, 0.85, 0.95, 0.99, 1, 1.01, 1.05, 1.15, 1.4, 2, 4, 16])
_States = tuple[Floats, Floats, Ints]  # cost, value, and the last step that led there


@dataclass(eq=False)
class Subtree:
    nodes: list[int]  # the root first
    value: float
    bound: float = 0.0
    stopped: bool = False


@dataclass(eq=False)
class _Steps:
    """The nodes that states took, to trace a part back from its last step."""

    starts: list[int] = field(default_factory=lambda: [0])
    taken: list[tuple[int, Ints]] = field(default_factory=list)

    def add(self, node: int, before: Ints) -> Ints:
        self.taken.append((node, before))
        self.starts.append(self.starts[-1] + len(before))
        return np.arange(*self.starts[-2:])

    def trace(self, step: int) -> list[int]:
        nodes = []
        for start, (node, before) in zip(self.starts[-2::-1], self.taken[::-1], strict=True):
            if step >= start:
                nodes.append(node)
                step = int(before[step - start])
        return nodes[::-1]


class SubtreeSearch:
    """The forest is in preorder. `cost` is that of the link to the parent. Nothing is negative."""

    def __init__(self, parent: Ints, value: Floats, cost: Floats, budget: float, gap: float):
        self.parent: list[int] = parent.tolist()
        self.value, self.cost, self.budget = value, np.where(parent < 0, 0, cost), budget
        self.slack = 1 + max(0.99 * gap, 1e-12)
        # Node k's descendants come before end[k].
        ends = np.arange(len(parent)) + topology.sum_upstream(parent, np.ones(len(parent)))
        self.end: list[int] = ends.astype(np.int64).tolist()
        self.best = Subtree([int(value.argmax())], float(value.max()))

    def solve(self, effort: Effort) -> Subtree:
        best, paid, gained = self.best, self.cost[self.cost > 0], self.value[self.value > 0]
        grid = np.zeros(1)
        if len(paid) and len(gained):
            ends = gained.min() / paid.sum(), gained.sum() / paid.min()
            grid = np.append(0, np.geomspace(*ends, 47))
        dual = self._relaxed(0, len(self.parent), grid) + grid * self.budget
        bounds = dual.min(axis=1)
        for root in np.argsort(-bounds, kind="stable").tolist():
            bound = float(bounds[root])
            if bound > best.value * self.slack and not best.stopped:
                try:
                    bound = self._from_root(root, grid, dual[root], effort)
                except OutOfTimeError:
                    best.stopped = True
            best.bound = max(best.bound, bound, best.value)
        # A root of no value need not be joined, unless it links two branches.
        while not self.value[root := best.nodes[0]]:
            if sum(self.parent[node] == root for node in best.nodes) != 1:
                break
            del best.nodes[0]
        return best

    def _relaxed(self, start: int, stop: int, multipliers: Floats) -> Floats:
        """Nodes × multipliers: the most value less multiplier × cost of a part rooted there."""
        most = np.repeat(self.value[start:stop, None], len(multipliers), axis=1)
        prices = np.outer(self.cost[start:stop], multipliers)
        for k in reversed(range(stop - start)):
            if (below := self.parent[start + k] - start) >= 0:
                most[below] += np.maximum(most[k] - prices[k], 0)
        return most

    def _from_root(self, root: int, grid: Floats, dual: Floats, effort: Effort) -> float:
        """Improves the best part, and gives a bound on those with this root."""
        stop = self.end[root]
        for _ in range(2):  # the dual is convex, so its minimum is next to the grid's
            effort.check_time()
            at = int(dual.argmin())
            grid = np.linspace(grid[max(at - 1, 0)], grid[min(at + 1, len(grid) - 1)], 33)
            dual = self._relaxed(root, stop, grid)[0] + grid * self.budget
        bound, multipliers = float(dual.min()), np.append(0, grid[dual.argmin()] * _AROUND)
        gains = self._relaxed(root, stop, multipliers) - np.outer(self.cost[root:stop], multipliers)
        ahead = np.zeros((stop - root + 1, len(multipliers)))  # the most still to gain at a node
        for k in range(stop - root - 1, 0, -1):
            ahead[k] = ahead[self.end[root + k] - root] + np.maximum(gains[k], 0)
        for width in (effort.tuning.first_beam, effort.tuning.stretch_states):
            if bound > self.best.value * self.slack:
                bound = min(bound, self._sweep(root, multipliers, ahead, width, effort))
        return bound

    def _sweep(
        self, root: int, multipliers: Floats, ahead: Floats, width: int, effort: Effort
    ) -> float:
        """At each node, a state takes it or skips all above it. Gives a bound on those dropped."""
        best, steps, last, dropped = self.best, _Steps(), None, 0.0
        waiting = {root + 1: [(np.zeros(1), self.value[[root]], np.full(1, -1))]}
        for node in range(root + 1, self.end[root]):
            if node not in waiting or effort.out_of_time:
                continue
            cost, value, step = _frontier(waiting.pop(node))
            left = np.outer(self.budget - cost, multipliers)
            bound = value + (left + ahead[node - root]).min(axis=1)
            kept = bound > best.value * self.slack
            most = width if steps.starts[-1] < _MOST_STATES else effort.tuning.first_beam
            if kept.sum() > most:
                kept[np.argsort(-bound, kind="stable")[most:]] = False
            dropped = max(dropped, bound[~kept].max(initial=0))
            if not kept.any():
                continue
            waiting.setdefault(self.end[node], []).append((cost[kept], value[kept], step[kept]))
            kept &= cost + self.cost[node] <= self.budget
            if kept.any():
                value, step = value[kept] + self.value[node], steps.add(node, step[kept])
                waiting.setdefault(node + 1, []).append((cost[kept] + self.cost[node], value, step))
                if value[-1] > best.value:
                    best.value, last = float(value[-1]), int(step[-1])
        if last is not None:
            best.nodes = [root, *steps.trace(last)]
        if waiting.keys() - {self.end[root]}:
            raise OutOfTimeError
        return max(dropped, best.value)


def _frontier(groups: list[_States]) -> _States:
    """The states that no other matches at a cost as low, cheapest first."""
    if len(groups) == 1:
        return groups[0]
    cost, value, step = (np.concatenate(arrays) for arrays in zip(*groups, strict=True))
    kept = efficient(cost, value, np.ones(len(cost), dtype=bool))
    return cost[kept], value[kept], step[kept]
