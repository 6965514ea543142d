"""Where the habitat of dropped rows goes: to the barrier below, or below the first barriers."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fpbrp.config.study import Preparation
from fpbrp.inventory.clean import by_target
from fpbrp.inventory.compare.cumulative_habitat import next_totals
from fpbrp.inventory.prepare import net_habitat
from fpbrp.inventory.prepare.basins import below_columns
from fpbrp.inventory.prepare.presets import (
    cumulative_rows,
)
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.validate.input_schemas import mend_for
from fpbrp.model import topology
from fpbrp.model.problem import MOUTH, Bools, Floats, Ints


def handed_down(barriers: Sheet, givers: Bools, preparation: Preparation) -> Floats:
    """Rows × targets: the habitat that each dropped row hands down."""
    endings = tuple(barriers.endings)
    amounts = np.where(givers[:, None], by_target(barriers.cells, "habitat", endings, np.nan), 0)
    for t, ending in enumerate(endings):
        column = _habitat_column(barriers, t)
        amounts[cumulative_rows(barriers, column, preparation.cumulative), t] = 0
        barriers.error(
            amounts[:, t] < 0, column, "This is out of range.", mend_for("barriers", column)
        )
        if preparation.species:
            amounts[net_habitat.left_off_list(barriers, preparation.species, ending), t] = 0
    return amounts


def pass_down(barriers: Sheet, givers: Bools, receiver: Ints, same: Ints, amounts: Floats) -> None:
    cells, endings, size = barriers.cells, tuple(barriers.endings), len(barriers)
    blank = givers & np.isnan(amounts).any(axis=1)
    barriers.warn(blank, "habitat", "A dropped row has no habitat to give to the barrier below,")
    own = by_target(cells, "habitat", endings, np.nan)
    quality = by_target(cells, "quality", endings, 1.0)
    extra, adjusted = (
        np.column_stack(
            [np.bincount(receiver[givers], c, size + 1)[same] for c in figures[givers].T]
        )
        for figures in (np.nan_to_num(amounts), np.nan_to_num(amounts) * quality)
    )
    total = own + extra
    grows = (extra > 0) & (own >= 0)
    mean = np.divide(own * quality + adjusted, total, out=quality.copy(), where=grows)
    _store(barriers, "habitat", total, grows, "habitat of dropped rows added")
    changed = ~np.isclose(mean, quality, rtol=1e-12, atol=0)
    _store(barriers, "quality", mean, changed, "averaged with that of dropped rows")


def open_habitat(
    barriers: Sheet,
    at_sea: Bools,
    gone: Bools,
    below: Ints,
    counted: Bools,
    amounts: Floats,
    preparation: Preparation,
) -> Floats:
    """Rows × targets: what each dropped row adds to the habitat below the first barriers."""
    endings = tuple(barriers.endings)
    opened = np.where(at_sea[:, None], np.nan_to_num(amounts), 0)
    within_drops = np.where(at_sea, below, MOUTH)
    for t, habitat in enumerate(by_target(barriers.cells, "habitat", endings, np.nan).T):
        cumulative = cumulative_rows(barriers, _habitat_column(barriers, t), preparation.cumulative)
        # Such a figure holds those of the dropped rows above it, so only the lowest counts.
        overlaps = at_sea & (cumulative | counted) & (habitat >= 0)
        if overlaps.any():
            lowest = overlaps & (topology.path_sums(within_drops, overlaps.astype(np.float64)) == 1)
            if preparation.species:
                lowest &= ~net_habitat.left_off_list(barriers, preparation.species, endings[t])
            net = habitat - cumulative * next_totals(habitat, below, gone)
            opened[lowest, t] = np.maximum(net[lowest], 0)
    return opened


def keep_basins(
    barriers: Sheet, gone: Bools, at_sea: Bools, last: Ints, ends: Bools, opened: Floats
) -> None:
    """The barriers above a dropped first row stay in one basin, with its habitat below them."""
    cells, endings = barriers.cells, tuple(barriers.endings)
    outlet = cells.get("outlet_id", cells["barrier_id"]).fillna(cells["barrier_id"])
    basin = pd.Series(outlet.array[last]).where(ends[last])
    first = ~gone & basin.isin(basin[at_sea]).to_numpy()
    moved = first & (basin != cells.get("outlet_id")).to_numpy()
    barriers.change(moved, "outlet_id", basin.array[moved], "taken from a dropped row")

    given = pd.DataFrame(by_target(cells, "downstream_habitat", endings, np.nan))
    before = given[ends].groupby(basin[ends]).first().reindex(basin).to_numpy()
    extra, adjusted = (
        pd.DataFrame(figures).groupby(basin).sum().reindex(basin).to_numpy()
        for figures in (opened, opened * by_target(cells, "quality", endings, 1.0))
    )
    stated = first[:, None] & ~np.isnan(before)
    how = "habitat of dropped rows added"
    _store(barriers, "downstream_habitat", before + extra, stated, how)
    known = stated | (first[:, None] & (extra > 0))
    for t, ending in enumerate(endings):
        new = known[:, t] & ~stated[:, t]
        name = f"downstream_habitat_{ending}" if len(endings) > 1 else "downstream_habitat"
        barriers.record(new, name, None, extra[new, t], how)
        for column, added in zip(below_columns(ending), (extra, adjusted), strict=True):
            cells[column] = np.where(known[:, t], np.nan_to_num(before[:, t]) + added[:, t], np.nan)


def _habitat_column(barriers: Sheet, target: int) -> str:
    column = f"habitat_{barriers.endings[target]}"
    return column if column in barriers.cells else "habitat"


def _store(barriers: Sheet, base: str, values: Floats, where: Bools, how: str) -> None:
    """Rows × targets go into the shared column, unless the targets differ or have their own."""
    names: Sequence[str] = [f"{base}_{ending}" for ending in barriers.endings]
    alike = np.array_equal(values, values[:, :1].repeat(len(names), axis=1), equal_nan=True)
    if alike and not any(name in barriers.cells for name in names):
        names = [base]
    for t, name in enumerate(names):
        barriers.change(where[:, t], name, values[where[:, t], t], how)
