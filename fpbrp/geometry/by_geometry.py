"""Pieces from lines alone. Water, and so the fish, takes the shortest way to an outlet."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse import csgraph

from fpbrp.geometry import lines as ops
from fpbrp.geometry.forks import OFF_MAIN_PATH
from fpbrp.geometry.junctions import Edges
from fpbrp.geometry.pieces import Pieces, usual_direction
from fpbrp.geometry.space import Shapes, Space
from fpbrp.model import topology
from fpbrp.model.problem import MOUTH, Bools, Floats, Ints

_AGAINST_DRAWING = 1e3  # times the cost of a line off the main path


@dataclass(frozen=True)
class Traced:
    pieces: Pieces
    # For each piece:
    drawn_downstream: Bools
    outlet: Ints  # the first of the outlets at its foot, or -1
    other_way: Ints  # the piece by which its head drains, if it was cut off there; or -1


def outlet_places(
    lines: Shapes, space: Space, xy: Floats, tolerance: float
) -> tuple[Ints, Floats, Floats]:
    """For each outlet: its line, the fraction along it, and its distance from it in metres.

    Within `tolerance` of the line's end it goes to that end, so that no stub is left over.
    """
    line, at = ops.nearest(lines, xy)
    distance = space.metres(xy, ops.point_at(lines[line], at))
    at_end = space.metres(xy, ops.point_at(lines[line], at.round())) <= tolerance
    return line, np.where(at_end, at.round(), at), distance


def traced_pieces(
    lines: Shapes, reach: Ints, edges: Edges, length: Floats, kept: Bools, main: Bools | None
) -> Traced:
    """`lines` are single parts in the order of their `reach`. `length` and `kept` are of the
    edges, and `main` marks the reaches that fish take at a fork."""
    edge_reach, nodes = reach[edges.line], edges.nodes[kept]
    off_main = np.zeros(len(nodes), dtype=bool) if main is None else ~main[edge_reach[kept]]
    cost = (length[kept] + 1e-6) * np.where(off_main, OFF_MAIN_PATH, 1)
    size = int(max(edges.nodes.max(), edges.outlets.max())) + 1
    distance, way_down = _shortest_ways(nodes, np.tile(cost, (2, 1)), edges.outlets, size)
    drains = np.isfinite(distance[nodes[:, 0]])
    upward, used = _directions(nodes, way_down, distance)
    usual = usual_direction(upward[used & ~off_main])
    trusted = np.zeros(len(nodes), dtype=bool)
    if off_main.any() and usual is not None:
        # Or the upper half of a side channel would drain back up to the nearest main line.
        from_foot = np.where(off_main, usual, upward)
        trusted = off_main & _lead_to_outlets(nodes, from_foot, edges.outlets, size)
        costs = np.array([cost, cost * np.where(trusted, _AGAINST_DRAWING, 1)])
        costs = costs if usual else costs[::-1]
        distance, way_down = _shortest_ways(nodes, costs, edges.outlets, size)
        upward, used = _directions(nodes, way_down, distance)
        upward[trusted & ~used] = usual
    if (closing := drains & ~used).any():
        _cut_at_upper_ends(nodes, way_down, distance, upward, closing, off_main, trusted, usual)

    foot, head = np.where(upward, nodes.T, nodes.T[::-1])
    diverges = drains & (way_down[head] != np.arange(len(nodes)))
    shapes = ops.stretches(lines, edges.line[kept], edges.start[kept], edges.stop[kept])
    start, stop = _positions(edge_reach, length, distance[edges.nodes], kept, upward)
    outlet = np.full(size, -1)
    outlet[edges.outlets[::-1]] = np.arange(len(edges.outlets))[::-1]
    pieces = Pieces(
        reach=edge_reach[kept],
        foot=np.where(upward, start, stop),
        head=np.where(upward, stop, start),
        downstream=way_down[foot],
        joins_at=np.ones(len(nodes)),
        diverges=diverges,
        drains=drains,
        lines=np.where(upward, shapes, shapely.reverse(shapes)),
    )
    return Traced(pieces, ~upward, outlet[foot], np.where(diverges, way_down[head], -1))


def _shortest_ways(nodes: Ints, costs: Floats, outlets: Ints, size: int) -> tuple[Floats, Ints]:
    """Each node's distance from an outlet, and its edge towards it, by Dijkstra's algorithm.

    `costs` are those of going up each edge as it is drawn, and of going up it the other way.
    """
    lower, upper = np.concatenate([nodes, nodes[:, ::-1]]).T
    keys, cost = lower * size + upper, costs.ravel()
    # Of several edges between two nodes, the cheapest stands for them all.
    order = np.lexsort((np.tile(np.arange(len(nodes)), 2), cost, keys))
    best = order[np.append(True, np.diff(keys[order]) > 0)]
    graph = sparse.csr_array((cost[best], (lower[best], upper[best])), shape=(size, size))
    distance, towards, _ = csgraph.dijkstra(
        graph, indices=np.unique(outlets), return_predecessors=True, min_only=True
    )
    inland = np.flatnonzero(towards >= 0)
    way_down = np.full(size, MOUTH)
    steps = towards[inland].astype(np.int64) * size + inland
    way_down[inland] = best[keys[best].searchsorted(steps)] % len(nodes)
    return distance, way_down


def _lead_to_outlets(nodes: Ints, from_foot: Bools, outlets: Ints, size: int) -> Bools:
    """The edges by which water would get to an outlet, and not to a dead end or round a loop."""
    foot, head = np.where(from_foot, nodes.T, nodes.T[::-1])
    graph = sparse.csr_array((np.ones(len(foot)), (foot, head)), shape=(size, size))
    loop = csgraph.connected_components(graph, connection="strong")[1]
    steps = csgraph.dijkstra(graph, indices=np.unique(outlets), min_only=True)
    return np.asarray(np.isfinite(steps[foot]) & (loop[foot] != loop[head]))


def _directions(nodes: Ints, way_down: Ints, distance: Floats) -> tuple[Bools, Bools]:
    """Which edges are drawn from their foot, and which are a node's way down. One that is not
    closes a loop, and becomes a dead end off its lower node."""
    from_start, from_stop = (way_down[nodes] == np.arange(len(nodes))[:, None]).T
    used = from_start | from_stop
    return np.where(used, from_stop, distance[nodes[:, 0]] <= distance[nodes[:, 1]]), used


def _cut_at_upper_ends(
    nodes: Ints,
    way_down: Ints,
    distance: Floats,
    upward: Bools,
    closing: Bools,
    off_main: Bools,
    trusted: Bools,
    usual: bool | None,
) -> None:
    """A side channel of several lines drains to its lower end, as it would if it were one line.

    Two streams whose heads touch stay apart, if the drawing shows it or their outlets differ.
    So does a channel whose drawn direction is `trusted`.
    """
    degree = np.bincount(nodes.ravel(), minlength=len(way_down))
    other_end = nodes.sum(axis=1)
    inland = np.flatnonzero(way_down != MOUTH)
    below = np.full(len(way_down), MOUTH)
    below[inland] = other_end[way_down[inland]] - inland
    root = topology.roots(below)

    def descend(node: int, edge: int) -> list[int]:
        path = [node]
        while (
            degree[node] == 2
            and below[node] != MOUTH
            and off_main[way_down[node]] == off_main[edge]
        ):
            path.append(node := int(below[node]))
        return path

    closing = closing & (degree[nodes] == 2).any(axis=1) & (root[nodes[:, 0]] == root[nodes[:, 1]])
    for edge in np.flatnonzero(closing).tolist():
        paths = [descend(node, edge) for node in nodes[edge].tolist()]
        starts_low = distance[paths[0][-1]] <= distance[paths[1][-1]]
        lower, upper = paths if starts_low else paths[::-1]
        turned, kept = way_down[upper[:-1]], way_down[lower[:-1]]
        # From the channel's upper end to its lower: which lines are drawn from their foot.
        from_foot = np.concatenate([~upward[turned[::-1]], [starts_low], upward[kept]])
        changes = np.count_nonzero(np.diff(from_foot))
        heads_touch = changes == 1 and bool(from_foot[-1]) is usual
        if not (heads_touch or trusted[[*turned, edge, *kept]].all()):
            upward[edge], upward[turned] = starts_low, ~upward[turned]
            way_down[upper[:-1]] = np.append(edge, turned)[:-1]


def _positions(reach: Ints, length: Floats, distance: Floats, kept: Bools, upward: Bools) -> Floats:
    """Where each kept edge starts and stops on its reach, from 0 at the downstream end."""
    total = np.bincount(reach, length)[reach]
    begins, ends = reach.searchsorted(reach), reach.searchsorted(reach, side="right") - 1
    after = length.cumsum()
    after -= (after - length)[begins]
    start, stop = (
        np.divide(m, total, out=np.full(len(reach), f), where=total > 0)
        for m, f in ((after - length, 0.0), (after, 1.0))
    )
    start[begins], stop[ends] = 0, 1
    n_up, n_down = (np.bincount(reach[kept], way)[reach[kept]] for way in (upward, ~upward))
    by_ends = (distance[begins, 0] > distance[ends, 1])[kept]
    backwards = np.where((n_up > 0) & (n_down > 0), by_ends, n_down > 0)
    along = np.array([start, stop])[:, kept]
    return np.where(backwards, 1 - along, along)
