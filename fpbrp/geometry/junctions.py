"""Where lines meet: at their ends, in mid-line, or across a small gap."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse
from scipy.cluster.hierarchy import DisjointSet
from scipy.sparse import csgraph

from fpbrp.geometry import lines as ops
from fpbrp.geometry.space import Shapes, Space
from fpbrp.model.problem import Floats, Ints

_TOUCHING = 0.01  # metres


@dataclass(frozen=True)
class Edges:
    """Stretches of line between junctions."""

    line: Ints
    start: Floats
    stop: Floats
    nodes: Ints  # edges × 2: at `start` and at `stop`
    outlets: Ints  # nodes
    missed: Ints  # pairs of a node and a line, between which a gap was left open


def find_edges(
    lines: Shapes, space: Space, tolerance: float, outlet_line: Ints, outlet_at: Floats
) -> Edges:
    """Lines that touch always meet. A gap of up to `tolerance` metres is closed, narrowest first,
    only between parts that are not yet connected, so it never makes a loop."""
    first, last = ops.ends(lines)
    spots, node = np.unique(np.concatenate([first, last]).view(np.complex128), return_inverse=True)
    xy, end_nodes = spots.view(np.float64).reshape(-1, 2), node.reshape(2, -1).T
    scale, points = space.units_per_metre(xy), shapely.points(xy)
    reach = max(tolerance, _TOUCHING) * scale
    near, line = shapely.STRtree(lines).query(shapely.box(*(xy.T - reach), *(xy.T + reach)))
    foreign = (end_nodes[line] != near[:, None]).all(axis=1)
    near, line = near[foreign], line[foreign]
    gap = shapely.distance(points[near], lines[line]) / scale[near]
    order = np.lexsort((line, near, gap))[: np.count_nonzero(gap <= max(tolerance, _TOUCHING))]
    near, line, gap = near[order], line[order], gap[order]

    kept = gap <= _TOUCHING
    part = _components(
        len(xy), np.concatenate([end_nodes, np.column_stack([near, end_nodes[line, 0]])[kept]])
    )
    parts = DisjointSet(np.union1d(part[near], part[end_nodes[line, 0]]).tolist())
    for i in np.flatnonzero(~kept).tolist():
        kept[i] = parts.merge(int(part[near[i]]), int(part[end_nodes[line[i], 0]]))
    loose, beside = near[~kept], line[~kept]
    near, line, gap = near[kept], line[kept], gap[kept]

    # An end that misses a line near that line's own end is meant for that end.
    at = ops.fraction_along(lines[line], points[near])
    slack = np.where(gap <= _TOUCHING, _TOUCHING, tolerance) * scale[near]
    at = np.where(np.minimum(at, 1 - at) * shapely.length(lines[line]) <= slack, at.round(), at)
    outlets = len(xy) + np.arange(len(outlet_line))
    every = np.arange(len(lines))
    line = np.concatenate([every, every, line, outlet_line])
    at = np.concatenate([np.zeros(len(lines)), np.ones(len(lines)), at, outlet_at])
    node = np.concatenate([end_nodes[:, 0], end_nodes[:, 1], near, outlets])
    order = np.lexsort((at, line))
    line, at, node = line[order], at[order], node[order]

    pairs, same_line = np.column_stack([node[:-1], node[1:]]), line[1:] == line[:-1]
    label = _components(len(xy) + len(outlets), pairs[same_line & (at[1:] == at[:-1])])
    edge = np.flatnonzero(same_line & (at[1:] > at[:-1]))
    missed = np.column_stack([label[loose], beside])
    return Edges(line[edge], at[edge], at[edge + 1], label[pairs[edge]], label[outlets], missed)


def _components(size: int, pairs: Ints) -> Ints:
    graph = sparse.csr_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(size, size))
    return np.asarray(csgraph.connected_components(graph, directed=False)[1], dtype=np.int64)
