"""Each reach's next one downstream: from a column of links, NHDPlus's sequence, or end nodes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fpbrp.config.columns import NODES
from fpbrp.config.river_settings import Rivers
from fpbrp.config.study import Preparation
from fpbrp.geometry.forks import OFF_MAIN_PATH, cheapest_links
from fpbrp.inventory.prepare.link_lists import list_members
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.prepare.words import is_one_of
from fpbrp.inventory.reaches.reach_codes import BLANKS, national_column
from fpbrp.inventory.validate import links
from fpbrp.model.problem import MOUTH, Bools, Floats, Ints
from fpbrp.util.errors import Finding

_YES = ["1", "true", "yes"]
_BACKWARDS = ["in opposite direction", "inoppositedirection"]  # in OS Open Rivers and INSPIRE


@dataclass(frozen=True)
class ReachLinks:
    """What the table says. The pairs `upper` and `lower` give each way out of each reach."""

    column: str  # that holds the links, or the nodes at which the reaches end
    ids: pd.Series  # what that column refers to
    upper: Ints
    lower: Ints
    divergent: Bools  # marked as a minor channel
    drains: Bools
    coast: Bools  # coastlines, which are no river
    to_coast: Bools  # reaches that flow into one
    flows_on: Bools  # reaches that flow into one that is not in the table
    endorheic: Bools

    @property
    def last(self) -> Bools:
        return np.asarray(np.bincount(self.upper, minlength=len(self.drains)) == 0)

    def follow(self, metres: Floats, main: Bools | None, at_sea: Bools) -> tuple[Ints, Bools]:
        """The next reach down, by the `main` reaches or else the shortest way to a last reach
        that is `at_sea`; and the reaches that leave that way at a fork."""
        cost = metres if main is None else metres * np.where(main, 1, OFF_MAIN_PATH)
        downstream = cheapest_links(
            self.upper, self.lower, cost + cost.sum() * (self.last & ~at_sea)
        )
        diverges = self.divergent.copy()
        diverges[self.lower[downstream[self.upper] != self.lower]] = True
        return downstream, diverges


def link_column(reaches: Sheet) -> tuple[str, str] | None:
    """The column of links, and that of the ids which it holds."""
    if "downstream_reach_id" in reaches.cells:
        return "downstream_reach_id", "reach_id"
    link, ids = (national_column(reaches, name) for name in ("DnHydroseq", "Hydroseq"))
    return (link, ids) if link and ids else None


def link_source(reaches: Sheet, settings: Rivers, can_trace: bool) -> str | None:
    """`links`, `nodes`, or None for neither.

    Nodes often follow the drawing and not the water, so lines with outlets come before nodes that
    the user has not named.
    """
    if link_column(reaches) and settings.topology in (None, "links"):
        return "links"
    if not set(NODES) <= set(reaches.cells) or settings.topology == "geometry":
        return None
    mapped = any(name in table.source.columns for table in reaches.tables for name in NODES)
    return "nodes" if settings.topology or mapped or not can_trace else None


def no_topology(reaches: Sheet, settings: Rivers) -> Finding:
    nodes = "from_node and to_node, or map your columns of end nodes to them under 'columns'"
    mend = (
        "Give downstream_reach_id, NHDPlus's Hydroseq and DnHydroseq, or HydroRIVERS's NEXT_DOWN;"
        f" or give {nodes}; or give lines, and name their outlets under inventory.outlets."
    )
    if settings.topology == "nodes":
        mend = f"For 'rivers.topology: nodes', give {nodes}."
    return Finding("Nothing says which way the reaches flow.", mend, reaches.tables[0].source.name)


def reach_links(reaches: Sheet, source: str, settings: Rivers, dropped: Bools) -> ReachLinks:
    if source == "nodes":
        column, (ids, ends) = "to_node", end_nodes(reaches)
        upper, lower = _by_nodes(ids, ends)
        flows_on = _flag(reaches, "TerminalFl", ["0"]) & ~np.isin(np.arange(len(reaches)), upper)
        in_network = (ids.notna() | ends.notna()).to_numpy()
    else:
        column, ids = _ids(reaches)
        upper, lower, flows_on = _by_links(reaches, column, ids)
        in_network = ids.notna().to_numpy()
    coast = _flag(reaches, "FTYPE", ["coastline", "566"])
    coast = coast | _flag(reaches, "FCODE", ["coastline", "56600"])
    to_coast = np.bincount(upper, coast[lower], len(reaches)) > 0
    terminal, endorheic = _flag(reaches, "TerminalFl", _YES), _flag(reaches, "ENDORHEIC", _YES)
    drains = in_network & ~coast & ~dropped & ~(endorheic & (settings.endorheic == "drop"))
    goes_on = ~(terminal | coast | to_coast | dropped)[upper]
    divergent = _flag(reaches, "Divergence", ["2"])
    pairs = upper[goes_on], lower[goes_on]
    return ReachLinks(column, ids, *pairs, divergent, drains, coast, to_coast, flows_on, endorheic)


def end_nodes(reaches: Sheet) -> tuple[pd.Series, pd.Series]:
    """Those at which the water enters and leaves each reach."""
    links.match_ids(reaches, "to_node", reaches.cells["from_node"])
    start, end = (reaches.cells[name] for name in NODES)
    start, end = (nodes.mask(is_one_of(nodes, list(BLANKS))) for nodes in (start, end))
    backwards = _flag(reaches, "FlowDirection", _BACKWARDS) | _flag(reaches, "flow", _BACKWARDS)
    return start.mask(backwards, end), end.mask(backwards, start)


def _by_nodes(starts: pd.Series, ends: pd.Series) -> Ints:
    arriving = ends.dropna().rename("node").rename_axis("upper").reset_index()
    leaving = starts.dropna().rename("node").rename_axis("lower").reset_index()
    pairs = arriving.merge(leaving, on="node")[["upper", "lower"]].to_numpy(dtype=np.int64)
    return np.asarray(pairs[pairs[:, 0] != pairs[:, 1]].T)


def _ids(reaches: Sheet) -> tuple[str, pd.Series]:
    column, of_ids = link_column(reaches) or ("", "")
    ids = reaches.cells[of_ids]
    if of_ids != "reach_id":  # NHDPlus's sequence, which gives the main path out of each flowline
        ids = ids.str.strip().mask(is_one_of(ids, ["0", *BLANKS]) | ids.str.match(r"\s*-"))
        reaches.cells[column] = reaches.cells[column].str.strip()
        mend = "Keep one of the flowlines."
        reaches.error(ids.duplicated() & ids.notna(), of_ids, "This is repeated.", mend)
    return column, ids


def _by_links(reaches: Sheet, column: str, ids: pd.Series) -> tuple[Ints, Ints, Bools]:
    """The pairs, and the reaches whose links name none in the table. A cell may list several."""
    links.match_ids(reaches, column, ids)
    named = reaches.cells[column]
    found = links.rows_of(named, ids)
    unmatched = named[(found == MOUTH) & named.notna()]
    blank = named.index.isin(unmatched.index[is_one_of(unmatched, list(BLANKS))])
    members = unmatched.astype(object).map(_members).explode().dropna().astype("str")
    members = members[~is_one_of(members, ["0", *BLANKS])]
    listed = links.rows_of(members, ids)
    reaches.change(blank, column, None, "a word for a blank, read as an outlet")
    upper = np.append(np.flatnonzero(found != MOUTH), members.index[listed != MOUTH])
    lower = np.append(found[found != MOUTH], listed[listed != MOUTH])
    flows_on = named.index.isin(members.index) & ~named.index.isin(upper)
    return *_nearest_of_whole_ways(upper, lower, len(reaches)), flows_on


def _nearest_of_whole_ways(upper: Ints, lower: Ints, size: int) -> tuple[Ints, Ints]:
    """Where each cell lists the whole way to the sea, and no fork, keep the next reach alone."""
    depth = np.bincount(upper, minlength=size)
    is_next = depth[lower] == depth[upper] - 1
    if depth.max() < 2 or not np.array_equal(np.sort(upper[is_next]), np.flatnonzero(depth)):
        return upper, lower
    below = np.full(size, MOUTH)
    below[upper[is_next]] = lower[is_next]
    onward = below[lower] != MOUTH
    listed = np.isin(upper[onward] * size + below[lower[onward]], upper * size + lower)
    return (upper[is_next], lower[is_next]) if listed.all() else (upper, lower)


def _members(cell: str) -> list[str]:
    """Numbers may be parted by spaces too."""
    parts = cell.strip("[]{}()").split()
    return sorted(set(parts) if all(map(str.isdecimal, parts)) else list_members(cell))


def settle_unknown(
    reaches: Sheet, found: ReachLinks, preparation: Preparation, has_outlets: bool
) -> Bools:
    """Apply `unknown_links` to the links that name no reach. Gives the reaches that it blocks."""
    column, setting = found.column, preparation.unknown_links
    unknown = found.flows_on & found.drains & ~_flag(reaches, "TerminalFl", _YES)
    published = reaches.headers[0].get(column, column).casefold() != "downstream_reach_id"
    if has_outlets and (published or setting != "refuse"):
        what = "The river flows on out of the table, and is kept only if an outlet lies on it,"
        reaches.warn(unknown, column, what, "Any barrier further down is not counted.")
    elif setting == "blocked":
        what = "The river flows on out of the table, and is taken to be blocked there,"
        reaches.warn(unknown, column, what, "It is left out, with its barriers.")
        reaches.change(unknown, column, None, "a link to no reach, taken to be blocked")
    elif published or setting == "mouth":  # an extract of a national network ends somewhere
        what = "The river flows on out of the table, and is taken to reach the sea,"
        reaches.warn(unknown, column, what, "Any barrier further down is not counted.")
        reaches.change(unknown, column, None, "a link to no reach, taken for an outlet")
    else:
        mend = "Correct it, blank it at an outlet, or set 'unknown_links: mouth' or 'blocked'."
        reaches.error(unknown, column, "No reach has this id.", mend)
    return np.asarray(unknown & (setting == "blocked"))


def refuse_loops(reaches: Sheet, column: str, downstream: Ints) -> None:
    for loop in links.find_loops(downstream):
        problem = f"The reaches run in a loop: {links.show_loop(reaches.cells['reach_id'], loop)}."
        reaches.change_log.errors.append(
            reaches.finding(loop[0], column, problem, "Correct one link.")
        )


def _flag(reaches: Sheet, name: str, words: list[str]) -> Bools:
    column = national_column(reaches, name)
    return is_one_of(reaches.cells[column], words) if column else np.zeros(len(reaches), dtype=bool)
