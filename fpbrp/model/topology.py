"""Passes over a forest of barriers, segments or reaches, with no recursion.

`below` has the next node downstream of each, or MOUTH. The nodes may be in any order.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

MOUTH = -1
_LOOP = "some barriers never reach the sea"
_LEAST_WIDTH = 100


def downstream_first(below: Ints) -> tuple[Ints, Ints]:
    """The rows in breadth-first order from the mouths, and `below` renumbered to that order."""
    from scipy.sparse import csgraph, csr_array  # slow to import, and most jobs never need it

    n = len(below)
    sea = n
    links = (np.where(below == MOUTH, sea, below), np.arange(n))
    graph = csr_array((np.ones(n), links), shape=(n + 1, n + 1))
    order = csgraph.breadth_first_order(graph, sea, return_predecessors=False)[1:].astype(np.int64)
    return _renumbered(below, order)


def level_by_level(below: Ints) -> tuple[Ints, Ints]:
    """The same with no SciPy, which most solves never import. It is slow only if the forest is
    deep and its levels are out of order."""
    depth = depths(below)
    order, renumbered = _renumbered(below, np.argsort(depth, kind="stable"))
    if np.all(np.diff(renumbered) >= 0):
        return order, renumbered
    position, start = np.full(len(below) + 1, MOUTH), 0
    for stop in np.bincount(depth).cumsum().tolist():
        level = order[start:stop]
        level[:] = level[np.argsort(position[below[level]], kind="stable")]
        position[level], start = np.arange(start, stop), stop
    return order, position[below[order]]


def preorder(below: Ints) -> tuple[Ints, Ints]:
    """The nodes in depth-first order, and `below` renumbered to that order."""
    children: list[list[int]] = [[] for _ in range(len(below) + 1)]  # the last has the roots
    for node, parent in enumerate(below.tolist()):
        children[parent].append(node)
    visited, stack = [], children[MOUTH][::-1]
    while stack:
        visited.append(node := stack.pop())
        stack += children[node][::-1]
    return _renumbered(below, np.array(visited, dtype=np.int64))


def _renumbered(below: Ints, order: Ints) -> tuple[Ints, Ints]:
    if len(order) < len(below):
        raise ValueError(_LOOP)
    position = np.full(len(below) + 1, MOUTH)  # the spare last entry takes MOUTH to MOUTH
    position[order] = np.arange(len(below))
    return order, position[below[order]]


def roots(below: Ints) -> Ints:
    """The lowest node of each one's tree, by pointer jumping."""
    root = np.where(below == MOUTH, np.arange(len(below)), below)
    for _ in range(len(below).bit_length() + 1):
        if np.all(below[root] == MOUTH):
            return root
        root = root[root]
    raise ValueError(_LOOP)


def nearest_below(below: Ints, marked: Bools) -> Ints:
    """The first marked node below each, or MOUTH."""
    stop = roots(np.where(marked, MOUTH, below))
    return np.append(np.where(marked[stop], stop, MOUTH), MOUTH)[below]


def path_below(below: Ints, node: int) -> Ints:
    """The nodes below this one, nearest first."""
    path = []
    while (node := int(below[node])) != MOUTH:
        path.append(node)
    return np.array(path, dtype=np.int64)


def along_paths(combine: np.ufunc, below: Ints, values: Floats) -> Floats:
    """The sum, product or least of the values at and below each node, by pointer jumping."""
    total, ancestor = values.copy(), below.copy()
    for _ in range(len(below).bit_length() + 1):
        if not len(live := (ancestor != MOUTH).nonzero()[0]):
            return total
        reached = ancestor.take(live)
        total[live] = combine(total.take(live, axis=0), total.take(reached, axis=0))
        ancestor[live] = ancestor.take(reached)
    raise ValueError(_LOOP)


def path_sums(below: Ints, amount: Floats) -> Floats:
    """The sum of the amount at each node and at all below it."""
    return along_paths(np.add, below, amount)


def depths(below: Ints) -> Ints:
    """The number of nodes below each."""
    return path_sums(below, np.ones(len(below))).astype(np.int64) - 1


def mouths_and_depths(below: Ints) -> tuple[Ints, Ints]:
    return roots(below), depths(below)


def sum_upstream(below: Ints, amount: Floats) -> Floats:
    """The sum of the amount at each node and at all above it."""
    if np.any(below >= np.arange(len(below))):
        (order, renumbered), sums = downstream_first(below), np.empty(len(below))
        sums[order] = sum_upstream(renumbered, amount[order])
        return sums
    # From the top, a level at a time while levels are wide enough to pay for a call of NumPy.
    total, stop, n_levels = np.append(amount, 0.0), len(below), 0  # the last entry is the sea
    highest = np.maximum.accumulate(below)
    while stop and n_levels * _LEAST_WIDTH < len(below):
        start = int(highest[stop - 1]) + 1
        np.add.at(total, below[start:stop][::-1], total[start:stop][::-1].copy())
        stop, n_levels = start, n_levels + 1
    rest, links = [*total[:stop].tolist(), 0.0], below[:stop].tolist()
    for j in reversed(range(stop)):
        rest[links[j]] += rest[j]
    total[:stop] = rest[:-1]
    return total[:-1]


def common_ancestors(below: Ints, nodes: Ints) -> Ints:
    """`nodes` × all nodes of a forest in preorder: their lowest common ancestor, or -1 for none.

    For i < j it is the least parent of the nodes from i + 1 to j (Bender and Farach-Colton 2000).
    """
    each, node = np.arange(len(below)), nodes[:, None]
    later = np.minimum.accumulate(np.where(each > node, below, node), axis=1)
    earlier = np.where(each < node, np.roll(below, -1), node)[:, ::-1]
    return np.asarray(np.minimum(later, np.minimum.accumulate(earlier, axis=1)[:, ::-1]))
