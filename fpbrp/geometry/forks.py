"""The way that fish take where a table gives a reach several next ones."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from fpbrp.model.problem import MOUTH, Floats, Ints

OFF_MAIN_PATH = 1e6  # times a line's length, so that it is taken only where no main line leads on


def cheapest_links(upper: Ints, lower: Ints, cost: Floats) -> Ints:
    """For each reach, the one of its `lower` reaches that is cheapest to follow to the end.

    `cost` is that of passing each reach. Where every way runs in a loop, any link is given.
    """
    size = len(cost)
    downstream = np.full(size, MOUTH)
    downstream[upper] = lower
    if len(upper) == np.count_nonzero(downstream != MOUTH):
        return downstream
    # One more node, the sea, lies below every last reach.
    last = np.flatnonzero(downstream == MOUTH)
    upper, lower = np.append(upper, last), np.append(lower, np.full(len(last), size))
    graph = sparse.csr_array((cost[upper] + 1e-6, (lower, upper)), shape=(size + 1, size + 1))
    towards = csgraph.dijkstra(graph, indices=size, return_predecessors=True)[1][:size]
    return np.where((towards >= 0) & (towards < size), towards, downstream)
