"""From the reaches table to the river: a tree of pieces, each with its length and habitat."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely

from fpbrp.config import units
from fpbrp.config.study import Preparation
from fpbrp.geometry.pieces import Pieces
from fpbrp.geometry.space import Shapes
from fpbrp.inventory.clean import River
from fpbrp.inventory.compare.length import Lengths, compare_lengths
from fpbrp.inventory.prepare.change_log import ChangeLog
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.reaches import reach_habitat
from fpbrp.inventory.reaches.network import Network, Reaches, connect_reaches
from fpbrp.inventory.reaches.outlets import drop_outlets
from fpbrp.inventory.reaches.reach_drops import CUT_OFF_ADVICE, drop_reaches
from fpbrp.inventory.reaches.reach_rules import apply_reach_rules, filled_by_rules, give_lengths
from fpbrp.inventory.reaches.reading import read_reaches
from fpbrp.inventory.reaches.stream_names import stream_names
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.model.problem import Bools, Floats
from fpbrp.util.errors import Finding
from fpbrp.util.text import fold

MAIN, SIDE, NO_OUTLET = "main", "side channel", "no outlet"
_GIVE_LENGTH = "Give each reach a length or a line."
_KEEP_ENDORHEIC = "If fish come from the lake that they end in, set 'rivers.endorheic: keep'."


def build_river(
    tables: Sequence[RawTable], targets: Sequence[str], preparation: Preparation
) -> River:
    change_log, settings = ChangeLog(), preparation.rivers
    area = settings.habitat == "area"
    unit = preparation.habitat_unit or ("ha" if area else "km")
    reaches, outlets, lines, space = read_reaches(tables, targets, preparation, unit, change_log)
    measured = space.lengths(lines) if space else None
    metres = _lengths(reaches, lines, measured, preparation, unit)
    give_lengths(reaches, preparation.reach_rules, metres, unit)

    def network(reaches: Sheet, outlets: Sheet | None, dropped: Bools) -> Network:
        given = Reaches(reaches, outlets, lines, space, metres, measured)
        built = None if dropped.all() else connect_reaches(given, preparation, dropped)
        reaches.change_log.stop_on_errors(tables)
        assert built is not None  # or that has been reported
        return built

    def undropped(reaches: Sheet, outlets: Sheet | None) -> Pieces:
        return network(reaches, outlets, np.zeros(len(reaches), dtype=bool)).pieces

    dropped = drop_reaches(reaches, outlets, preparation, undropped)
    built = network(reaches, outlets, dropped)
    pieces, tree, inland = built.pieces, built.tree, built.inland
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
            **reach_habitat.unrecorded_loss(reaches, pieces, targets, counted),
            **filled_by_rules(reaches, preparation.reach_rules, pieces.reach),
        }
    )
    if pieces.lines is not None:
        table["geometry"] = shapely.to_wkb(pieces.lines)
    _warn_of_channels(reaches, pieces, table, built.endorheic[last])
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
        reaches.doubt_table(),
    )


def _lengths(
    reaches: Sheet, lines: Shapes, measured: Floats | None, preparation: Preparation, unit: str
) -> Floats:
    """Metres: the table's own `length`, or else the true length of the line."""
    stated, per_unit = np.full(len(reaches), np.nan), units.metres(units.length_unit(unit))
    if "length" in reaches.cells:
        stated = reaches.cells["length"].to_numpy() * per_unit
    if measured is None:
        if "length" not in reaches.cells:
            name = reaches.tables[0].source.name
            reaches.change_log.errors.append(
                Finding("This column is missing.", _GIVE_LENGTH, name, column="length")
            )
        return stated
    published = np.zeros(len(reaches), dtype=bool)  # and so rounded, while the line is at hand
    for table, headers, rows in reaches.by_file():
        is_alias = fold(headers.get("length", "length")) != "length"
        published[rows] = is_alias and "length" not in table.source.columns
    uses_table = preparation.rivers.lengths == "table"
    given = Lengths(reaches, stated, measured, published, unit, lines)
    compare_lengths(given, uses_table)
    if "length" in reaches.cells:
        replaced = ~(reaches.given("length") & uses_table)
        reaches.change(replaced, "length", measured[replaced] / per_unit, "measured on the line")
    return np.where(np.isnan(stated) | published | (not uses_table), measured, stated)


def _warn_of_channels(
    reaches: Sheet, pieces: Pieces, table: pd.DataFrame, endorheic: Bools
) -> None:
    """`endorheic` marks the pieces that are left out for being so."""
    channel = table["channel"].mask(table["dropped"]).to_numpy()
    lost, see = channel == NO_OUTLET, "See review.gpkg."
    advice = f"{see} {CUT_OFF_ADVICE}" if table["dropped"].any() else see
    for chosen, what, mend in (
        (channel == SIDE, "are side channels, and count as dead ends off the main path,", see),
        (lost & ~endorheic, "reach no outlet, and are left out,", advice),
        (lost & endorheic, "are marked as endorheic, and are left out,", _KEEP_ENDORHEIC),
    ):
        rows = np.isin(np.arange(len(reaches)), pieces.reach[chosen])
        km = np.bincount(pieces.reach[chosen], table["km"][chosen], len(reaches))
        for _, _, in_file in reaches.by_file():
            reaches.warn(rows & in_file, "", f"{km[in_file].sum():,.3f} km of river {what}", mend)
    if (table["channel"] == NO_OUTLET).all():
        problem = "No reach leads to an outlet."
        mend = "Check the links, and what rules, unknown_links and the outlet settings leave out."
        if endorheic.any():
            problem = "No reach leads to an outlet, as rivers marked as endorheic are left out."
            mend = _KEEP_ENDORHEIC
        reaches.change_log.errors.append(Finding(problem, mend, reaches.tables[0].source.name))
