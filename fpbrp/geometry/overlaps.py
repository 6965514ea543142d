"""Lines that are drawn twice, in whole or in part."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from fpbrp.geometry import lines as ops
from fpbrp.geometry.junctions import Edges
from fpbrp.geometry.space import Shapes, Space
from fpbrp.model.problem import Floats, Ints

# Copies differ by the rounding of their coordinates: by at most a metre, and little for their size.
_METRES, _SHARE = 1.0, 0.02


def repeated_lines(lines: Shapes, space: Space) -> Ints:
    """For each line, the first one with the same course, drawn either way; or -1."""
    box = shapely.bounds(lines)
    middle = (box[:, :2] + box[:, 2:]) / 2
    metre = float(space.units_per_metre(middle[:1])[0])
    index = KDTree(middle, balanced_tree=False, compact_nodes=False)
    earlier, later = index.query_pairs(_METRES * metre, output_type="ndarray").T
    slack = np.minimum(_METRES * metre, _SHARE * shapely.length(lines[later]))
    same = shapely.hausdorff_distance(lines[earlier], lines[later]) <= slack
    first = np.full(len(lines), len(lines))
    np.minimum.at(first, later[same], earlier[same])
    return np.where(first < len(lines), first, -1)


def repeated_edges(lines: Shapes, space: Space, edges: Edges, metres: Floats) -> Ints:
    """For each edge that runs along another line, and can go without a loss, that line; or -1."""
    degree = np.bincount(edges.nodes.ravel(), minlength=edges.outlets.max() + 1)
    degree[edges.outlets] += 1
    # Between the same two junctions as an edge of about its length,
    low, high = np.sort(edges.nodes, axis=1).T
    keys = low * len(degree) + high
    order = keys.argsort(kind="stable")
    twin = np.flatnonzero(np.diff(keys[order]) == 0)
    twins = order[np.union1d(twin, twin + 1)]
    twins = twins[np.lexsort((metres[twins], keys[twins]))]
    earlier, later = twins[:-1], twins[1:]
    alike = (keys[earlier] == keys[later]) & (metres[later] - metres[earlier] <= _METRES)
    # or with a loose end that just misses a line.
    missed = np.full(len(degree), -1)
    missed[edges.missed[:, 0]] = edges.missed[:, 1]
    beside = np.where(degree == 1, missed, -1)[edges.nodes].max(axis=1)
    loose = np.flatnonzero(beside >= 0)
    edge = np.concatenate([later[alike], loose])
    line = np.concatenate([edges.line[earlier[alike]], beside[loose]])
    found = np.full(len(metres), -1)
    if len(edge):
        start, stop = edges.start[edge], edges.stop[edge]
        along = np.ones(len(edge), dtype=bool)
        for share in (0.25, 0.5, 0.75):
            xy = ops.point_at(lines[edges.line[edge]], start + share * (stop - start))
            gap = shapely.distance(shapely.points(xy), lines[line]) / space.units_per_metre(xy)
            along &= gap <= np.minimum(_METRES, _SHARE * metres[edge])
        found[edge[along]] = line[along]
    return found
