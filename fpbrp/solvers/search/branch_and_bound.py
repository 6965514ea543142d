"""Best-first branch and bound (Land and Doig 1960), for any kind of node."""

import heapq
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from typing import Generic, Protocol, TypeVar

from fpbrp.solvers.effort import Effort, TooLargeError
from fpbrp.solvers.result import Incumbent


class Node(Protocol):
    bound: float  # on the plans that it holds


N = TypeVar("N", bound=Node)


class Search(ABC, Generic[N]):
    """`bound` holds at every moment, so a search can stop anywhere."""

    def __init__(self, root: N, incumbent: Incumbent, effort: Effort) -> None:
        self.root, self.incumbent = root, incumbent
        self.effort, self.tuning = effort, effort.tuning
        self.known_bound = math.inf  # on the plans that beat the incumbent, from another method
        self.stuck = False  # at a node that can be neither solved nor usefully split
        self._closed = -math.inf  # the greatest bound of the plans that are no longer searched
        self._numbers = count()
        self._waiting = [(-root.bound, 0, root)]

    @abstractmethod
    def explore(self, node: N) -> Sequence[N]:
        """Lower the node's bound, and give the parts into which it is split. With no parts, the
        node is closed at that bound. Plans that are in no part must be passed to `close`."""

    @property
    def bound(self) -> float:
        # The first node's bound may have fallen, but then the greatest is next in the heap.
        leaves = max([self._closed, *(node.bound for *_, node in self._waiting[:3])])
        return max(min(leaves, self.root.bound, self.known_bound), self.incumbent.value)

    @property
    def finished(self) -> bool:
        return not self._waiting

    @property
    def is_open(self) -> bool:
        return not self.finished and self.bound > self.incumbent.cutoff

    def run(self, go_on: Callable[[], bool] = lambda: True) -> None:
        self.stuck = False
        while self._waiting and go_on():
            node, children = self._waiting[0][2], list[N]()
            if not self.prunes(node):
                self.effort.counts["nodes"] += 1
                try:
                    children += self.explore(node)
                except TooLargeError:
                    self.stuck = True
                    return
            heapq.heappop(self._waiting)  # only now, so that `bound` holds if time runs out
            if not children:
                self.close(node.bound)
            for child in reversed(children):  # so that ties are searched depth first, in order
                heapq.heappush(self._waiting, (-child.bound, -next(self._numbers), child))
            self.incumbent.report(self.bound)

    def prunes(self, node: N) -> bool:
        return min(node.bound, self.root.bound) <= self.incumbent.cutoff

    def close(self, bound: float) -> None:
        self._closed = max(self._closed, bound)

    def tighten(self, node: N, bounds: Iterable[float]) -> None:
        """Take ever better bounds, until the node is pruned."""
        for bound in bounds:
            node.bound = min(node.bound, bound)
            if self.prunes(node):
                return
