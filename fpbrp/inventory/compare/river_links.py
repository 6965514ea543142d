"""The links between reaches, against the ids, the lines and the end nodes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from fpbrp.config.columns import NODES
from fpbrp.geometry import lines as ops
from fpbrp.inventory.compare.built_river import LinkedRiver
from fpbrp.inventory.compare.step import Disagreement, Statement, compare_sources
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.reaches.outlets import neighbours
from fpbrp.inventory.reaches.reach_links import ReachLinks, end_nodes
from fpbrp.inventory.validate.links import rows_of
from fpbrp.model.problem import MOUTH

_BY_LINES = "Correct it. To follow the lines, give outlets and set 'rivers.topology: geometry'."


@dataclass(frozen=True)
class _Ids:
    reaches: Sheet
    links: ReachLinks
    unknown_links: str


def compare_ids(reaches: Sheet, links: ReachLinks, unknown_links: str) -> None:
    compare_sources(_Ids(reaches, links, unknown_links), [_links_fit_no_ids])


def compare_links(river: LinkedRiver) -> None:
    by_lines = [_link_to_distant_reach, _link_out_of_a_line_that_goes_on]
    compare_sources(river, by_lines if river.space else [_links_against_nodes])


def _links_fit_no_ids(given: _Ids) -> Iterator[Disagreement]:
    """An extract has a few links that lead out of it. With the wrong ids, most do."""
    reaches, links = given.reaches, given.links
    named = reaches.cells[links.column]
    if links.column == "to_node" or not links.flows_on.any():
        return
    lost = links.flows_on & ~named.str.startswith("-").to_numpy(dtype=bool)
    n_found = np.count_nonzero(~links.last)
    if lost.sum() <= n_found:
        return
    fits = {
        name: np.count_nonzero(lost & (found >= 0) & (found != np.arange(len(reaches))))
        for name, cells in reaches.cells.select_dtypes("str").items()
        if name != links.column and cells.dropna().is_unique
        for found in [rows_of(named, cells.str.strip())]
    }
    best = max(fits, key=fits.__getitem__, default="")
    is_mapped = any(links.column in table.source.columns for table in reaches.tables)
    if fits.get(best, 0) > max(n_found, lost.sum() / 2):
        header = reaches.headers[0].get(best, best)
        remedy = f"They fit '{header}', so give the file 'columns: {{reach_id: {header}}}'."
    elif (
        is_mapped and not n_found and named[lost].nunique() > 1 and given.unknown_links == "refuse"
    ):
        remedy = (
            "Map the right columns or, if each is a river by itself, set 'unknown_links: mouth'."
        )
    else:
        return
    ids = reaches.headers[0].get(str(links.ids.name), links.ids.name)
    yield Disagreement(
        reaches,
        lost,
        links.column,
        "next reach",
        Statement("the link", lambda row: f"'{named.iloc[row]}'"),
        Statement("the ids", lambda row: f"ids such as '{links.ids.iloc[row]}'"),
        remedy,
        is_error=given.unknown_links == "refuse",
        summary=f"No reach has the link as its '{ids}'",
    )


def _link_to_distant_reach(river: LinkedRiver) -> Iterator[Disagreement]:
    gap, settings = river.linked.gap, river.settings
    yield Disagreement(
        river.reaches,
        gap > max(settings.snap_tolerance, settings.join_tolerance, 1),
        river.links.column,
        "next reach",
        Statement(
            "the link", lambda r: f"{river.name(river.downstream[r])}, {gap[r]:,.0f} m away,"
        ),
        Statement("the lines", lambda row: _touched(river, row)),
        _BY_LINES,
        summary="The line ends far from the reach that its link names",
    )


def _link_out_of_a_line_that_goes_on(river: LinkedRiver) -> Iterator[Disagreement]:
    links, pieces = river.links, river.linked.pieces
    lost = links.flows_on & links.last & ~links.coast
    if river.space and lost.any():
        on_river, _ = neighbours(
            pieces, river.tree, river.space, lost, links.coast, river.settings, either_end=True
        )
        yield Disagreement(
            river.reaches,
            on_river,
            links.column,
            "next reach",
            Statement("the link", lambda row: f"'{river.written.iloc[row]}'"),
            Statement("the lines", lambda row: _touched(river, row)),
            _BY_LINES,
            summary="The link leads out of the table, but the line ends on another river,",
        )


def _touched(river: LinkedRiver, row: int) -> str:
    """A reach at either end of the line, other than those that flow into it."""
    assert river.lines is not None and river.space is not None
    ends = np.concatenate(ops.ends(river.lines[[row]]))
    slack = max(river.settings.join_tolerance, 0.01) * river.space.units_per_metre(ends).max()
    near = shapely.dwithin(river.lines, shapely.MultiPoint(ends), slack) & (river.downstream != row)
    near[row] = False
    near &= ~np.append(near, False)[river.downstream]  # not the others that join there
    return f"{river.name(int(near.argmax()))}, which it touches" if near.any() else "no line"


def _links_against_nodes(river: LinkedRiver) -> Iterator[Disagreement]:
    """Either node will do, since nodes may follow the drawing and not the water."""
    reaches, below = river.reaches, river.downstream
    if river.links.column == "to_node" or not set(NODES) <= set(reaches.cells):
        return
    nodes = pd.factorize(pd.concat(end_nodes(reaches)))[0].reshape(2, -1)
    known = (nodes >= 0).all(axis=0)
    meet = (nodes[:, None] == nodes[None, :, below]).any(axis=(0, 1))

    def ends(row: int) -> str:
        return " to ".join(reaches.cells[name].iloc[row] for name in NODES)

    yield Disagreement(
        reaches,
        (below != MOUTH) & known & known[below] & ~meet,
        river.links.column,
        "next reach",
        Statement("the link", lambda row: f"{river.name(below[row])}, from {ends(below[row])},"),
        Statement("the nodes", lambda row: f"its own nodes {ends(row)}"),
        "Correct it. To follow the nodes, set 'rivers.topology: nodes'.",
        summary="The reach shares no node with the one that its link names",
    )
