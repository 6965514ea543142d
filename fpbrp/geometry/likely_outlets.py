"""Which loose end of a river is most likely its mouth, when the lines say nothing of their flow."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from fpbrp.geometry import lines as ops
from fpbrp.geometry.junctions import find_edges
from fpbrp.geometry.space import Shapes, Space
from fpbrp.model import topology
from fpbrp.model.problem import MOUTH, Floats, Ints

_WEIGHT_OF_DRAWING = 4  # against that of one junction's angles


@dataclass(frozen=True)
class LooseEnds:
    xy: Floats
    km: Floats  # of the whole river that each belongs to
    rank: Ints  # within its river, from 0 for the likeliest


def loose_ends(lines: Shapes, space: Space, join_tolerance: float) -> LooseEnds:
    """Each stretch gets votes for its direction, and the likeliest mouth agrees with the most."""
    edges = find_edges(lines, space, join_tolerance, np.empty(0, dtype=np.int64), np.empty(0))
    nodes, size = edges.nodes, int(edges.nodes.max()) + 1
    xy = np.zeros((size, 2))
    for side, at in enumerate((edges.start, edges.stop)):
        xy[nodes[:, side]] = ops.point_at(lines[edges.line], at)
    degree = np.bincount(nodes.ravel(), minlength=size)
    # A river has many sources and one mouth, so most loose ends show which way it is drawn.
    starts, stops = (degree[nodes] == 1).sum(axis=0)
    votes = _WEIGHT_OF_DRAWING * (starts - stops) / max(starts + stops, 1) + _by_angles(nodes, xy)

    flow = sparse.csr_array((votes, tuple(nodes.T)), shape=(size, size))
    graph = sparse.csr_array((np.ones(len(nodes)), tuple(nodes.T)), shape=(size, size))
    river = csgraph.connected_components(graph, directed=False)[1]
    roots = np.unique(river, return_index=True)[1]
    way = csgraph.dijkstra(graph, False, roots, return_predecessors=True, min_only=True)[1]
    # Moving the mouth from the root to a node turns round the stretches between them.
    inner, step = np.flatnonzero(way >= 0), np.zeros(size)
    step[inner] = (flow - flow.T)[way[inner], inner]
    score = topology.path_sums(np.where(way >= 0, way, MOUTH), step)

    km = space.lengths(lines)[edges.line] * (edges.stop - edges.start) / 1000
    ends = np.flatnonzero(degree == 1)
    ends = ends[np.lexsort((-score[ends], river[ends]))]
    rank = np.arange(len(ends)) - np.searchsorted(river[ends], river[ends])
    return LooseEnds(xy[ends], np.bincount(river[nodes[:, 0]], km, size)[river[ends]], rank)


def _by_angles(nodes: Ints, xy: Floats) -> Floats:
    """For flow from each stretch's first node to its second. Of three that meet, the two that
    are closest in direction usually flow into the third."""
    here, there = nodes.ravel(), nodes[:, ::-1].ravel()
    order = np.argsort(here, kind="stable")
    meeting = order[np.bincount(here)[here[order]] == 3].reshape(-1, 3)
    away = xy[there[meeting]] - xy[here[meeting]]
    away /= np.fmax(np.linalg.norm(away, axis=2, keepdims=True), 1e-9)
    others_agree = (np.roll(away, 1, axis=1) * np.roll(away, 2, axis=1)).sum(axis=2)
    leaves = np.zeros(len(here))
    leaves[meeting] = np.where(np.arange(3) == others_agree.argmax(axis=1)[:, None], 1, -1)
    return leaves[::2] - leaves[1::2]
