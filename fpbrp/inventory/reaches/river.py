"""From the reaches table to the river: a tree of pieces, each with its length and habitat."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from fpbrp.config import units
from fpbrp.config.study import Preparation
from fpbrp.geometry import lines as ops
from fpbrp.geometry.by_geometry import outlet_places, traced_pieces
from fpbrp.geometry.by_links import linked_pieces
from fpbrp.geometry.pieces import Pieces, Tree
from fpbrp.geometry.space import Shapes, Space, flatten
from fpbrp.inventory.clean import River
from fpbrp.inventory.prepare import coordinates, naming, numbers, words
from fpbrp.inventory.prepare.change_log import ChangeLog
from fpbrp.inventory.prepare.joins import join_all
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.reaches import reach_habitat
from fpbrp.inventory.reaches.outlets import drop_outlets, inland_reasons
from fpbrp.inventory.reaches.reach_codes import blank_missing_codes, ungroup_ids
from fpbrp.inventory.reaches.reach_drops import CUT_OFF_ADVICE, drop_reaches, with_dropped_lines
from fpbrp.inventory.reaches.reach_links import has_links, no_topology, reach_links
from fpbrp.inventory.reaches.reach_rules import apply_reach_rules, measured_by_rules
from fpbrp.inventory.reaches.stream_names import stream_names
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.inventory.validate import input_schemas
from fpbrp.model.problem import Bools, Floats, Ints
from fpbrp.util.errors import Finding
from fpbrp.util.text import fold

MAIN, SIDE, NO_OUTLET = "main", "side channel", "no outlet"
_GIVE_LENGTH = "Give each reach a length or a line."


def build_river(
    tables: Sequence[RawTable], targets: Sequence[str], preparation: Preparation
) -> River:
    change_log, settings = ChangeLog(), preparation.rivers
    area = settings.habitat == "area"
    unit = preparation.habitat_unit or ("ha" if area else "km")
    reaches, outlets = _read(tables, targets, preparation, unit, change_log)
    drawn = coordinates.read_lines(reaches)
    change_log.stop_on_errors(tables)
    lines, space = flatten(ops.merged(drawn[0]), drawn[1]) if drawn else (None, None)
    metres = _lengths(reaches, space.lengths(lines) if space else None, unit)

    def undropped(reaches: Sheet, outlets: Sheet | None) -> Pieces:
        built = _pieces(reaches, outlets, lines, space, preparation, np.zeros(len(reaches), bool))
        reaches.change_log.stop_on_errors(tables)
        assert built is not None
        return built[0]

    dropped = drop_reaches(reaches, outlets, preparation, undropped)
    built = None if dropped.all() else _pieces(reaches, outlets, lines, space, preparation, dropped)
    change_log.stop_on_errors(tables)
    assert built is not None  # or that has been reported

    pieces, inland = built
    tree = Tree(pieces.downstream)
    last = pieces.reach[tree.root]
    has_outlet = pieces.drains[tree.root] | inland.notna().to_numpy()[last]
    pieces = drop_outlets(reaches, pieces, tree.root, inland.notna().to_numpy(), settings)
    order, connected = tree.orders(pieces.diverges), pieces.drains[tree.root]
    by_reach = np.zeros(len(reaches))
    np.maximum.at(by_reach, pieces.reach, np.maximum(order, 1))
    counted = np.isin(np.arange(len(reaches)), pieces.reach[connected])
    if "stream_order" in reaches.cells:
        blank = counted & ~reaches.given("stream_order")
        reaches.change(blank, "stream_order", by_reach[blank], "Strahler's order")
    given = reaches.cells.get("stream_order", pd.Series(by_reach))
    reaches.cells["stream_order"] = given.fillna(pd.Series(by_reach))
    reaches.error(counted & np.isnan(metres), "length", "A value is needed here.", _GIVE_LENGTH)
    metres = np.nan_to_num(metres)
    apply_reach_rules(reaches, preparation.reach_rules, settings, counted)
    habitat, quality = reach_habitat.piece_habitat(
        reaches, pieces, tree, metres, targets, settings, unit, counted
    )
    ids = reaches.cells["reach_id"].array
    table = pd.DataFrame(
        {
            "reach_id": ids.take(pieces.reach),
            **{name: getattr(pieces, name) for name in ("foot", "head", "downstream", "joins_at")},
            "channel": np.where(connected, np.where(order == 0, SIDE, MAIN), NO_OUTLET),
            "basin": pd.Series(ids.take(last)).where(connected),
            "outlet_id": pd.Series(ids.take(last)).where(has_outlet),
            "dropped": dropped[pieces.reach],
            "inland": inland.array.take(last),
            "stream_name": stream_names(reaches, settings).array.take(pieces.reach),
            "stream_order": reaches.cells["stream_order"].to_numpy()[pieces.reach],
            "km": metres[pieces.reach] * np.abs(pieces.head - pieces.foot) / 1000,
            **{f"habitat_{fold(t)}": own for t, own in zip(targets, habitat.T, strict=True)},
            **{f"quality_{fold(t)}": own for t, own in zip(targets, quality.T, strict=True)},
        }
    )
    if pieces.lines is not None:
        table["geometry"] = shapely.to_wkb(pieces.lines)
    _warn_of_channels(reaches, pieces, table)
    change_log.stop_on_errors(tables)
    own_habitat = any(
        name.startswith("habitat") and reaches.is_ours(name) for name in reaches.cells
    )
    label = preparation.habitat_unit if own_habitat else unit
    return River(
        table,
        space.crs if space else None,
        label,
        tuple(change_log.warnings),
        change_log.change_table(),
    )


def _read(
    tables: Sequence[RawTable],
    targets: Sequence[str],
    preparation: Preparation,
    unit: str,
    change_log: ChangeLog,
) -> tuple[Sheet, Sheet | None]:
    change_log.errors += naming.mapping_errors(tables)
    by_rules = list(measured_by_rules(preparation.reach_rules))

    def sheet(own: list[RawTable]) -> Sheet:
        read = Sheet(own, targets, change_log)
        measures = [*reach_habitat.measured_columns(preparation.rivers), *by_rules]
        translated = words.translate_words(read)
        if read.kind != "outlets":
            ungroup_ids(read)
            uncoded = reach_habitat.columns_without_codes(preparation.rivers)
            blank_missing_codes(read, [*uncoded, *by_rules])
        numbers.read_numbers(read, translated, measures, unit)
        coordinates.to_degrees(read)
        input_schemas.check_columns(read)
        input_schemas.check_values(read)
        return read

    own = {kind: [t for t in tables if t.source.table == kind] for kind in ("reaches", "outlets")}
    reaches, outlets = sheet(own["reaches"]), sheet(own["outlets"]) if own["outlets"] else None
    for empty in (s for s in (reaches, outlets) if s is not None and not len(s)):
        change_log.errors.append(
            Finding("The table has no rows.", "Add them.", empty.tables[0].source.name)
        )
    if "reach_id" not in reaches.cells and "downstream_reach_id" not in reaches.cells:
        reaches.cells["reach_id"] = pd.array(np.arange(1, len(reaches) + 1), dtype="str")
    if "reach_id" not in reaches.cells:
        name = reaches.tables[0].source.name
        change_log.errors.append(
            Finding("This column is missing.", "Add it.", name, column="reach_id")
        )
    change_log.stop_on_errors(tables)
    join_all(reaches, [sheet([t]) for t in tables if t.source.table == "reach_attributes"])
    ids = reaches.cells["reach_id"]
    reaches.error(ids.duplicated(), "reach_id", "Another reach has this id.", "Give each its own.")
    reaches.keep(ids.argsort().to_numpy())  # so that no tie depends on the order of the rows
    return reaches, outlets


def _lengths(reaches: Sheet, measured: Floats | None, unit: str) -> Floats:
    """Metres: the table's own `length`, or else the true length of the line."""
    stated, per_unit = np.full(len(reaches), np.nan), units.metres(units.length_unit(unit))
    if "length" in reaches.cells:
        stated = reaches.cells["length"].to_numpy() * per_unit
    for table, headers, rows in reaches.by_file() if measured is not None else ():
        both = rows & ~np.isnan(stated)
        if (
            fold(headers.get("length", "length")) != "length"
            and "length" not in table.source.columns
        ):
            stated[rows] = np.nan  # a published length is rounded, and the line is at hand
        elif both.any() and measured is not None and "length" not in table.source.units:
            ratio = stated[both].sum() / measured[both].sum()
            if not 0.67 < ratio < 1.5:
                problem = (
                    f"In {units.length_unit(unit)}, this is {ratio:.4g} times the lines' length."
                )
                mend = "Give its unit, as in 'units: {length: m}', or rename it to use the lines."
                reaches.change_log.errors.append(
                    Finding(problem, mend, table.source.name, None, headers["length"])
                )
    if measured is not None and "length" in reaches.cells:
        blank = ~reaches.given("length")
        reaches.record(blank, "length", None, measured[blank] / per_unit, "measured on the line")
    metres = stated if measured is None else np.where(np.isnan(stated), measured, stated)
    if "length" not in reaches.cells and measured is None:
        name = reaches.tables[0].source.name
        reaches.change_log.errors.append(
            Finding("This column is missing.", _GIVE_LENGTH, name, column="length")
        )
    return metres


def _pieces(
    reaches: Sheet,
    outlets: Sheet | None,
    lines: Shapes | None,
    space: Space | None,
    preparation: Preparation,
    dropped: Bools,
) -> tuple[Pieces, pd.Series] | None:
    """Also gives, for each reach, why it seems to end inland. A named outlet is not flagged."""
    rivers = preparation.rivers
    tolerance, snap, topology = rivers.join_tolerance, rivers.snap_tolerance, rivers.topology
    linked = has_links(reaches) and topology != "geometry"
    if not linked and (topology == "links" or outlets is None or space is None):
        reaches.change_log.errors.append(no_topology(reaches.tables[0].source.name))
        return None
    unflagged = pd.Series(index=reaches.cells.index, dtype="str")
    if not linked:
        assert outlets is not None and space is not None
        parts, reach = shapely.get_parts(lines, return_index=True)
        parts, reach = parts[~dropped[reach]], reach[~dropped[reach]]
        line, at = _place_outlets(outlets, parts, space, snap)
        what = "The outlet is in mid-line, so the river on both sides is taken to drain to it,"
        outlets.warn(at % 1 > 0, "", what)
        pieces = traced_pieces(parts, reach, space.lengths(parts), space, tolerance, (line, at))
        return with_dropped_lines(pieces, lines, dropped), unflagged
    found = reach_links(
        reaches, preparation.unknown_links, outlets is not None and space is not None, dropped
    )
    if reaches.change_log.errors:
        return None
    pieces, broken = linked_pieces(
        found.downstream, found.diverges, found.drains, lines, space, tolerance
    )
    what = f"The line has parts over {tolerance:g} m apart. All count, but the gaps are no river,"
    reaches.warn(broken & ~found.coast, "geometry", what, "No barrier snaps to a gap.")
    if outlets is None or space is None or pieces.lines is None or found.coast.all():
        return pieces, inland_reasons(reaches, found, pieces, space, [tolerance, snap])
    river = np.flatnonzero(~found.coast[pieces.reach])
    line = river[_place_outlets(outlets, pieces.lines[river], space, snap)[0]]
    named = np.isin(np.arange(len(pieces.reach)), Tree(pieces.downstream).root[line])
    return replace(pieces, drains=named & ~dropped[pieces.reach]), unflagged


def _place_outlets(outlets: Sheet, lines: Shapes, space: Space, snap: float) -> tuple[Ints, Floats]:
    xy = space.from_lon_lat(outlets.cells[["longitude", "latitude"]].to_numpy())
    line, at, distance = outlet_places(lines, space, np.nan_to_num(xy, posinf=0), snap)
    mend = "Check its CRS, and that its longitude and latitude are not swapped."
    outlets.error(~(distance <= snap), "longitude", f"No line is within {snap:g} m.", mend)
    return line, at


def _warn_of_channels(reaches: Sheet, pieces: Pieces, table: pd.DataFrame) -> None:
    for channel, what in (
        (SIDE, "are side channels, and count as dead ends off the main path,"),
        (NO_OUTLET, "reach no outlet, and are left out,"),
    ):
        own = ((table["channel"] == channel) & ~table["dropped"]).to_numpy()
        advice = f" {CUT_OFF_ADVICE}" if channel == NO_OUTLET and table["dropped"].any() else ""
        rows = np.isin(np.arange(len(reaches)), pieces.reach[own])
        reaches.warn(
            rows,
            "",
            f"{table['km'][own].sum():,.3f} km of river {what}",
            f"See review.gpkg.{advice}",
        )
    if (table["channel"] == NO_OUTLET).all():
        name = reaches.tables[0].source.name
        mend = "Check the links, and what rules, unknown_links and the outlet settings leave out."
        reaches.change_log.errors.append(Finding("No reach leads to an outlet.", mend, name))
