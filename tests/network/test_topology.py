"""Each pass over a forest, against a walk down from each node."""

import numpy as np
import pytest

from fpbrp.model import topology
from fpbrp.model.problem import MOUTH


def forest(rng, size, reach, order):
    below = np.array([rng.integers(max(k - reach, -3), k) for k in range(size)], int).clip(MOUTH)
    if order == "breadth first":
        return topology.downstream_first(below)[1]
    shuffled = rng.permutation(size) if order == "any" else np.arange(size)
    return np.append(shuffled.argsort(), MOUTH)[below[shuffled]]


@pytest.mark.parametrize("order", ["breadth first", "downstream first", "any"])
@pytest.mark.parametrize(("size", "reach"), [(0, 1), (1, 1), (65, 1), (300, 9), (900, 900)])
def test_against_a_walk(size, reach, order):
    rng = np.random.default_rng(size)
    below, amount = forest(rng, size, reach, order), rng.integers(9, size=size).astype(float)
    marked, paths, above = rng.random(size) < 0.3, [[node] for node in range(size)], 0 * amount
    for path in paths:
        while below[path[-1]] != MOUTH:
            path.append(below[path[-1]])
        above[path] += amount[path[0]]

    def first_marked(path):
        return next((node for node in path if marked[node]), MOUTH)

    assert list(topology.roots(below)) == [path[-1] for path in paths]
    assert list(topology.depths(below)) == [len(path) - 1 for path in paths]
    assert list(topology.nearest_below(below, marked)) == [first_marked(p[1:]) for p in paths]
    assert list(topology.path_sums(below, amount)) == [amount[path].sum() for path in paths]
    assert list(topology.along_paths(np.minimum, below, amount)) == [min(amount[p]) for p in paths]
    assert list(topology.sum_upstream(below, amount)) == list(above)
    assert all(list(topology.path_below(below, path[0])) == path[1:] for path in paths)


@pytest.mark.parametrize("below", [[0], [1, 0, MOUTH], [1, 2, 0]])
@pytest.mark.parametrize(
    "walk", [topology.roots, topology.depths, topology.preorder, topology.downstream_first]
)
def test_a_loop_is_refused(walk, below):
    with pytest.raises(ValueError, match="never reach the sea"):
        walk(np.array(below))
