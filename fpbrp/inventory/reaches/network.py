"""The reaches as a tree of pieces, by their links or by their lines."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely

from fpbrp.config.study import Preparation
from fpbrp.geometry import lines as ops
from fpbrp.geometry.by_geometry import Traced, outlet_places, traced_pieces
from fpbrp.geometry.by_links import linked_pieces
from fpbrp.geometry.junctions import find_edges
from fpbrp.geometry.overlaps import repeated_edges
from fpbrp.geometry.pieces import Pieces, Tree
from fpbrp.geometry.space import Shapes, Space
from fpbrp.inventory.compare import direction, length, main_path, river_links
from fpbrp.inventory.compare.built_river import LinkedRiver, TracedRiver
from fpbrp.inventory.prepare.conditions import meeting
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.reaches import reach_links
from fpbrp.inventory.reaches.outlets import inland_reasons, outlet_points
from fpbrp.inventory.reaches.reach_drops import with_dropped_lines
from fpbrp.model.problem import Bools, Floats, Ints
from fpbrp.util.errors import Finding


@dataclass(frozen=True)
class Reaches:
    sheet: Sheet
    outlets: Sheet | None
    lines: Shapes | None
    space: Space | None
    metres: Floats  # as the study counts them; NaN if unknown
    measured: Floats | None  # on the lines


@dataclass(frozen=True)
class Network:
    pieces: Pieces
    tree: Tree
    inland: pd.Series  # for each reach, why it seems to end inland; never at a given outlet
    endorheic: Bools  # the reaches that are left out for being so


def connect_reaches(reaches: Reaches, preparation: Preparation, dropped: Bools) -> Network | None:
    """None if there are errors."""
    sheet, settings = reaches.sheet, preparation.rivers
    can_trace = reaches.outlets is not None and reaches.space is not None
    source = reach_links.link_source(sheet, settings, can_trace)
    if source is None and (settings.topology in ("links", "nodes") or not can_trace):
        sheet.change_log.errors.append(reach_links.no_topology(sheet, settings))
        return None
    main = meeting(sheet, settings.main_path, "'rivers.main_path'") if settings.main_path else None
    if source is None:
        return _traced(reaches, preparation, dropped, main)
    return _linked(reaches, source, preparation, dropped, main)


def _traced(
    reaches: Reaches, preparation: Preparation, dropped: Bools, main: Bools | None
) -> Network:
    sheet, outlets, space, settings = (
        reaches.sheet,
        reaches.outlets,
        reaches.space,
        preparation.rivers,
    )
    assert outlets is not None and space is not None and reaches.measured is not None
    parts, reach = shapely.get_parts(reaches.lines, return_index=True)
    metres = reaches.measured if len(parts) == len(sheet) else space.lengths(parts)
    parts, reach, metres = (values[~dropped[reach]] for values in (parts, reach, metres))
    line, at, _ = _place_outlets(outlets, parts, space, preparation)
    what = "The outlet is in mid-line, so the river on both sides is taken to drain to it,"
    outlets.warn(at % 1 > 0, "", what)
    edges = find_edges(parts, space, settings.join_tolerance, line, at)
    metres = metres[edges.line] * (edges.stop - edges.start)
    beside = repeated_edges(parts, space, edges, metres)
    copies = beside >= 0
    length.compare_overlaps(sheet, reach[edges.line[copies]], reach[beside[copies]], metres[copies])

    def trace(main: Bools | None) -> Traced:
        return traced_pieces(parts, reach, edges, metres, ~copies, main)

    def cut_off(pieces: Pieces) -> Bools:
        return np.bincount(pieces.reach, pieces.diverges, len(sheet)) > 0

    traced = trace(main)
    pieces = with_dropped_lines(traced.pieces, reaches.lines, dropped)
    tree = Tree(pieces.downstream)
    direction.compare_traced(TracedRiver(sheet, outlets, traced, tree, at % 1 > 0, main))
    _check_main_path(sheet, main, cut_off(pieces), lambda ranked: cut_off(trace(ranked).pieces))
    unflagged = pd.Series(index=sheet.cells.index, dtype="str")
    return Network(pieces, tree, unflagged, np.zeros(len(sheet), dtype=bool))


def _linked(
    reaches: Reaches, source: str, preparation: Preparation, dropped: Bools, main: Bools | None
) -> Network | None:
    sheet, lines, space, settings = reaches.sheet, reaches.lines, reaches.space, preparation.rivers
    links = reach_links.reach_links(sheet, source, settings, dropped)
    river_links.compare_ids(sheet, links, preparation.unknown_links)
    if sheet.change_log.errors:
        return None
    written = sheet.cells[links.column].copy()
    outlets = reaches.outlets if space and not links.coast.all() else None
    blocked = reach_links.settle_unknown(sheet, links, preparation, outlets is not None)
    links = replace(links, drains=links.drains & ~blocked)
    at_sea, mouths = links.drains, np.full((len(sheet), 2), np.nan)
    named, xy = np.empty(0, dtype=np.int64), np.empty((0, 2))
    if outlets and space and lines is not None:
        rivers = np.flatnonzero(~links.coast)
        line, _, xy = _place_outlets(outlets, lines[rivers], space, preparation)
        named = rivers[line]
        at_sea, at_end = np.isin(np.arange(len(sheet)), named), ops.nearest_end(lines[named], xy)
        near = space.metres(xy, at_end) <= settings.snap_tolerance
        mouths[named[near]] = at_end[near]
    metres = np.nan_to_num(reaches.metres)
    downstream, diverges = links.follow(metres, main, at_sea)
    reach_links.refuse_loops(sheet, links.column, downstream)
    if sheet.change_log.errors:
        return None

    tolerance = settings.join_tolerance
    linked = linked_pieces(downstream, diverges, links.drains, lines, space, tolerance, mouths)
    what = f"The line has parts over {tolerance:g} m apart. All count, but the gaps are no river,"
    sheet.warn(linked.broken & ~links.coast, "geometry", what, "No barrier snaps to a gap.")
    pieces, tree = linked.pieces, Tree(linked.pieces.downstream)
    mouth = tree.root[pieces.reach.searchsorted(named)]
    inland = pd.Series(index=sheet.cells.index, dtype="str")
    if outlets:
        drains = np.isin(np.arange(len(pieces.reach)), mouth) & ~dropped[pieces.reach]
        pieces = replace(pieces, drains=drains)
    else:
        inland = inland_reasons(sheet, links, pieces, tree, space, settings)
    built = LinkedRiver(
        reaches=sheet,
        outlets=outlets,
        settings=settings,
        lines=lines,
        space=space,
        links=links,
        written=written,
        downstream=downstream,
        main=main,
        linked=replace(linked, pieces=pieces),
        tree=tree,
        outlet_places=xy,
        mouths=mouth,
    )
    river_links.compare_links(built)
    direction.compare_linked(built)
    forks = np.bincount(links.upper, minlength=len(sheet)) > 1
    if source == "links":
        ids = sheet.cells["reach_id"].array[downstream[forks]]
        how = "the next reach, taken from a list"
        sheet.record(forks, links.column, written.array[forks], ids, how)

    def cut_off(main: Bools | None) -> Bools:
        unmarked = replace(links, divergent=np.zeros(len(sheet), dtype=bool))
        return unmarked.follow(metres, main, at_sea)[1]

    _check_main_path(sheet, main, cut_off(main) if forks.any() else forks, cut_off)
    return Network(pieces, tree, inland, links.endorheic & ~links.drains & (outlets is None))


def _check_main_path(
    reaches: Sheet, main: Bools | None, cut_off: Bools, cut_off_with: Callable[[Bools], Bools]
) -> None:
    """`cut_off` are the reaches that fish do not take at a fork."""
    if main is None:
        if cut_off.any():
            main_path.compare_ranks(main_path.Forks(reaches, cut_off, cut_off_with))
        return
    if not cut_off.any():
        why = "no reach has two ways down"
        mend = "A single link is always followed, unless 'rivers.topology' is nodes or geometry."
    elif main.all() or not main.any():
        why = f"{'every' if main.all() else 'no'} reach meets it"
        mend = "Fish take the shortest way. Check the column and its words."
    else:
        return
    reaches.change_log.warnings.append(Finding(f"'rivers.main_path' changes nothing: {why}.", mend))


def _place_outlets(
    outlets: Sheet, lines: Shapes, space: Space, preparation: Preparation
) -> tuple[Ints, Floats, Floats]:
    """Each outlet's line, the fraction along it, and the outlet's own place."""
    snap = preparation.rivers.snap_tolerance
    xy = np.nan_to_num(outlet_points(outlets, space, preparation.rivers), posinf=0, neginf=0)
    line, at, distance = outlet_places(lines, space, xy, snap)
    mend = "Check its CRS, and that its longitude and latitude are not swapped."
    outlets.error(~(distance <= snap), "longitude", f"No line is within {snap:g} m.", mend)
    return line, at, xy
