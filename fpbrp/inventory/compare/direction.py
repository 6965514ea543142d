"""The way that the river flows, against its outlets and the way that its lines are drawn."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse import csgraph

from fpbrp.geometry import lines as ops
from fpbrp.geometry.pieces import usual_direction
from fpbrp.inventory.compare.built_river import LinkedRiver, TracedRiver
from fpbrp.inventory.compare.step import Disagreement, Statement, compare_sources
from fpbrp.inventory.reaches.reach_links import end_nodes
from fpbrp.inventory.validate.links import rows_of
from fpbrp.model.problem import Bools, Ints
from fpbrp.util.errors import count

_MOST_AT_A_NODE = 4  # an id that more reaches share is a code for the sea, or for a source
_CHOOSE_THE_WAY = "Say which lines fish take with 'rivers.main_path', or drop a canal by a rule."


def compare_traced(river: TracedRiver) -> None:
    compare_sources(river, [_outlet_within_the_river, _outlet_at_a_source, _line_between_outlets])


def compare_linked(river: LinkedRiver) -> None:
    of_nodes = [_ends_that_meet, _water_from_nowhere] if river.links.column == "to_node" else []
    compare_sources(river, [_outlet_above_the_mouth, _fork_between_outlets, *of_nodes])
    river.reaches.warn(
        river.linked.guessed & river.linked.pieces.drains[river.last_piece],
        "geometry",
        "The lines are drawn in both directions, so it is a guess which end is the river's mouth,",
        "Give a point at each mouth under inventory.outlets.",
    )


def _at_outlets(river: TracedRiver, pieces: Bools) -> Ints:
    """For each outlet, how many of these pieces end at it."""
    outlet = river.traced.outlet
    return np.bincount(outlet[pieces & (outlet >= 0)], minlength=len(river.outlets))


def _outlet_within_the_river(river: TracedRiver) -> Iterator[Disagreement]:
    """Two rivers may share a mouth, if the drawing shows that both flow to it."""
    drawn, drains = river.traced.drawn_downstream, river.traced.pieces.drains
    towards, away = _at_outlets(river, drawn), _at_outlets(river, ~drawn)
    one_way = (towards * away == 0) & (usual_direction(drawn[drains]) is not None)
    yield Disagreement(
        river.outlets,
        (towards + away > np.where(one_way, 2, 1)) & ~river.in_mid_line,
        "",
        "direction",
        Statement("the outlet", lambda row: f"{towards[row] + away[row]} lines that drain to it"),
        Statement("the lines", lambda row: f"{towards[row]} drawn towards it"),
        "If the river goes on below it, move the outlet to the mouth, or drop the lower lines.",
        summary="The outlet is where lines meet, so the river on all sides drains to it,",
    )


def _outlet_at_a_source(river: TracedRiver) -> Iterator[Disagreement]:
    """Then the whole way from the true mouth to it runs against the drawing of the other lines."""
    traced, tree = river.traced, river.tree
    size, pieces = len(traced.outlet), traced.pieces
    used = pieces.drains & ~pieces.diverges
    if (
        usual_direction(traced.drawn_downstream[used])
        and not _at_outlets(river, ~traced.drawn_downstream).any()
    ):
        return
    # Without a line drawn downstream below it, a piece is on a way that is drawn from the outlet.
    marks = np.full(len(tree.root), -1)
    marks[:size][traced.drawn_downstream] = 1
    from_outlet = used & (tree.inherited(marks)[:size] < 0)
    others = traced.drawn_downstream[used & ~from_outlet]
    if not usual_direction(others):
        return
    to_the_end = from_outlet & ~np.isin(np.arange(size), pieces.downstream)
    rows = _at_outlets(river, np.isin(np.arange(size), tree.root[:size][to_the_end])) > 0
    yield Disagreement(
        river.outlets,
        rows & (_at_outlets(river, pieces.drains) == 1),
        "",
        "direction",
        Statement("the outlet", lambda row: "flow towards it"),
        Statement("the lines", lambda row: "lines drawn away from it, to a dead end"),
        "Nearly all other lines are drawn downstream. Check that it is not at the wrong end.",
        summary="The outlet seems to be at a source",
    )


def _line_between_outlets(river: TracedRiver) -> Iterator[Disagreement]:
    traced, reaches = river.traced, river.reaches
    cut, reach = np.flatnonzero(traced.other_way >= 0), traced.pieces.reach
    if river.main is not None:
        cut = cut[river.main[reach[cut]] | ~river.main[reach[traced.other_way[cut]]]]
    at_foot, at_head = traced.outlet[river.tree.root[[cut, traced.other_way[cut]]]]
    below, above = np.full((2, len(reaches)), -1)
    apart = at_foot != at_head
    below[reach[cut[apart]]], above[reach[cut[apart]]] = at_foot[apart], at_head[apart]
    place = river.outlets.place
    yield Disagreement(
        reaches,
        below >= 0,
        "geometry",
        "outlet",
        Statement("the shortest way", lambda row: f"{place(above[row])} for the river above it"),
        Statement("the line", lambda row: f"{place(below[row])} along it"),
        _CHOOSE_THE_WAY,
        summary="The rivers of two outlets are joined, and are parted at the head of a line,",
    )


def _outlet_above_the_mouth(river: LinkedRiver) -> Iterator[Disagreement]:
    pieces = river.linked.pieces
    if river.outlets and river.space and pieces.lines is not None:
        metres = river.space.metres(river.outlet_places, ops.ends(pieces.lines[river.mouths])[0])
        last = pieces.reach[river.mouths]
        yield Disagreement(
            river.outlets,
            metres > max(river.settings.snap_tolerance, 1),
            "",
            "mouth",
            Statement("the links", lambda row: f"the end of {river.name(last[row])}"),
            Statement("the outlet", lambda row: f"a point {metres[row]:,.0f} m from there"),
            "The whole river is kept. Check the direction of the links. To let the outlet decide,"
            " set 'rivers.topology: geometry'.",
            summary="The outlet is not where the links end its river",
        )


def _fork_between_outlets(river: LinkedRiver) -> Iterator[Disagreement]:
    """A delta, a canal, or a reach whose nodes are the wrong way round."""
    links, pieces = river.links, river.linked.pieces
    fork, branch = links.upper, links.lower
    if links.column == "to_node":
        fork, branch = pd.factorize(links.ids.dropna())[0], np.flatnonzero(links.ids.notna())
    if np.bincount(fork, minlength=1).max() < 2:
        return
    last = river.last_piece
    ways = pd.DataFrame({"fork": fork, "reach": branch, "last": last[branch]})
    ways = ways[links.drains[pieces.reach[ways["last"]]]]
    if river.main is not None:  # which settles a fork, but does not explain a branch that is lost
        is_main = river.main[ways["reach"]] | ~pieces.drains[ways["last"]]
        ways = ways[is_main | ~ways["fork"].isin(ways["fork"][is_main])]
    ends = ways.groupby("fork")["last"]
    low, high = ends.transform("min"), ends.transform("max")
    other = np.full(len(river.reaches), -1)
    other[ways["reach"][low != high]] = high.where(ways["last"] == low, low)[low != high]
    yield Disagreement(
        river.reaches,
        other >= 0,
        "",
        "outlet",
        Statement("the shortest way", lambda row: river.name(pieces.reach[last[row]])),
        Statement("the other branch", lambda row: river.name(pieces.reach[other[row]])),
        f"Check that none is in the wrong direction. {_CHOOSE_THE_WAY}",
        summary="Reaches start at one place but lead to different outlets",
    )


def _ends_that_meet(river: LinkedRiver) -> Iterator[Disagreement]:
    """A reach with its nodes the wrong way round ends where the river above it does."""
    links, (starts, ends) = river.links, end_nodes(river.reaches)
    last = pd.DataFrame({"start": starts, "end": ends})[links.last & links.drains & ~links.to_coast]
    if river.outlets:  # which confirm a mouth
        kept = river.linked.pieces.drains[river.last_piece[last.index]]
        last = last[last["end"].isin(last["end"][~kept])]
    sharing = ends.map(last.groupby("end")["start"].nunique()).fillna(0).to_numpy(dtype=np.int64)
    yield Disagreement(
        river.reaches,
        (sharing > 1) & (sharing <= _MOST_AT_A_NODE),
        "to_node",
        "direction",
        Statement("the nodes", lambda row: f"a mouth at node {ends.iloc[row]}"),
        Statement("the others", lambda row: f"{count(sharing[row] - 1, 'river')} ending there too"),
        "If the river goes on through one of these reaches, swap its nodes.",
        summary="Reaches flow to one node from several directions, and none leaves it,",
    )


def _water_from_nowhere(river: LinkedRiver) -> Iterator[Disagreement]:
    """Beside an island, a reach with its nodes the wrong way round leaves no dead end."""
    links, size = river.links, len(river.reaches)
    graph = sparse.csr_array((np.ones(len(links.upper)), (links.upper, links.lower)), (size, size))
    loop = csgraph.connected_components(graph, connection="strong")[1]
    starts, ends = end_nodes(river.reaches)
    sharing = starts.map(starts.value_counts()).to_numpy(dtype=np.float64)
    two_ways = (sharing > 1) & (sharing <= _MOST_AT_A_NODE) & (rows_of(starts, ends) < 0)
    yield Disagreement(
        river.reaches,
        (two_ways | (np.bincount(loop)[loop] > 1)) & links.drains,
        "from_node",
        "direction",
        Statement("the nodes", lambda row: f"flow from node {starts.iloc[row]}"),
        Statement("the others", lambda row: "none to it" if two_ways[row] else "a loop back to it"),
        "If one of these reaches flows the other way, swap its nodes.",
        summary="Reaches leave one source in two directions, or flow in a circle,",
    )
