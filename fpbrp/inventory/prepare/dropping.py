"""Take out rows that are no barriers. Links pass through them, and their habitat goes below."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from fpbrp.config import columns
from fpbrp.config.study import Preparation
from fpbrp.inventory.clean import by_target
from fpbrp.inventory.compare.cumulative_habitat import next_totals
from fpbrp.inventory.prepare import net_habitat
from fpbrp.inventory.prepare.basins import below_columns
from fpbrp.inventory.prepare.presets import (
    cumulative_rows,
    kind_below_column,
    links_to_natural_barriers,
)
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.validate import links
from fpbrp.inventory.validate.input_schemas import mend_for
from fpbrp.model.problem import MOUTH, Bools, Floats, Ints
from fpbrp.util.errors import Finding
from fpbrp.util.trees import path_sums


@dataclass
class Drops:
    rows: Bools
    counted: Bools  # whose habitat the barrier below has already
    causes: Counter[str] = field(default_factory=Counter)

    def add(self, barriers: Sheet, where: Bools, by: str, header: str = "") -> None:
        new = where & ~self.rows
        self.causes[f"{by} (column {header})" if header else by] += int(new.sum())
        if "barrier_id" in barriers.cells:
            ids = barriers.cells["barrier_id"].array[new]
            barriers.record(new, "barrier_id", ids, None, f"dropped by {by}")
        self.rows |= new


def no_drops(barriers: Sheet) -> Drops:
    return Drops(np.zeros(len(barriers), dtype=bool), np.zeros(len(barriers), dtype=bool))


def drop_rows(
    barriers: Sheet, projects: Sheet | None, drops: Drops, preparation: Preparation, linked: bool
) -> None:
    """`linked` is whether links and habitat come from the table, and not from a river."""
    if not drops.rows.any() or "barrier_id" not in barriers.cells:
        return
    ids = barriers.cells["barrier_id"]
    # A row whose id lives on in another row takes no place in the network with it.
    gone = drops.rows & ~ids.isin(ids[~drops.rows]).to_numpy() & ids.notna().to_numpy()
    needed = [name for name in barriers.cells if columns.split(name)[0] in ("habitat", "quality")]
    linked = linked and "downstream_id" in barriers.cells
    passed = gone & ids.isin(barriers.cells["downstream_id"] if linked else []).to_numpy()
    barriers.forgive(drops.rows & ~passed, needed * linked)
    barriers.forgive(passed, [*needed, "barrier_id", "downstream_id"])
    if linked:
        _close_gaps(barriers, gone, drops, preparation)

    if "force" in barriers.cells:
        forced = gone & barriers.given("force") & (barriers.cells["force"].str.casefold() != "out")
        barriers.error(forced, "force", "This row is dropped.", "Clear this cell, or keep the row.")
    for column, corrected in list(barriers.corrected.items()):
        if columns.split(column)[0] in ("cost", "passability", *columns.POST):
            barriers.warn(gone & corrected, column, "A correction is of no use in a dropped row,")
    if projects is not None and "barrier_id" in projects.cells:
        lost = projects.cells["barrier_id"].isin(ids[gone]).to_numpy()
        projects.warn(lost, "barrier_id", "The barrier is dropped, and so is its project,")
        projects.keep(~lost)
    if drops.rows.all():
        causes = "; ".join(f"{rows:,} by {cause}" for cause, rows in (+drops.causes).items())
        barriers.change_log.errors.append(
            Finding(f"Every row is dropped: {causes}.", "Check the rules, the preset and the file.")
        )
    barriers.keep(~drops.rows)


def _close_gaps(barriers: Sheet, gone: Bools, drops: Drops, preparation: Preparation) -> None:
    cells = barriers.cells
    ids, own_links = cells["barrier_id"], cells["downstream_id"].copy()
    repeated = gone & ids.duplicated().to_numpy()
    used = [name for name in cells if columns.split(name)[0] in ("downstream_id", "habitat")]
    differs = repeated & ~cells.duplicated(["barrier_id", *used]).to_numpy()
    mend = "Keep one of the rows, or give each an id of its own."
    barriers.error(differs, "barrier_id", "This id has two links or amounts of habitat.", mend)

    below = links.rows_of(own_links, ids.mask(drops.rows & ~gone))
    for loop in links.find_loops(below):
        if gone[loop].any():
            links.report_loop(barriers, loop)
            below[loop] = -1
            own_links[loop] = None
    last = _last_dropped(below, gone)
    rerouted = (last != np.arange(len(last))) & ~gone
    after = own_links.array[last[rerouted]]
    barriers.change(rerouted, "downstream_id", after, "passed through a dropped row")
    if kind := kind_below_column(barriers):
        cells.loc[rerouted, kind] = cells[kind].array[last[rerouted]]
    for index in np.flatnonzero(rerouted & (below[last] < 0) & own_links.notna().to_numpy()[last]):
        barriers.refer(int(index), "downstream_id", int(last[index]))  # where the fault is

    givers = gone & ~repeated & ~drops.counted
    receiver = links.rows_of(own_links.iloc[last], ids.mask(drops.rows))
    amounts = _habitat(barriers, givers, preparation)
    # Rows that repeat the receiver's id must stay alike, to be merged later.
    same = links.rows_of(ids, ids.mask(drops.rows))
    _pass_habitat(barriers, givers & (receiver >= 0), receiver, same, amounts)
    lost = givers & (receiver < 0) & own_links.notna().to_numpy()[last]
    natural = links_to_natural_barriers(barriers)
    lost &= ~natural
    if preparation.unknown_links == "refuse":
        links.refuse_unknown(barriers, lost & (last == np.arange(len(last))))
    else:
        barriers.warn(lost, "downstream_id", "A dropped row's link leads to no barrier")
    # A link to no barrier that is taken for a mouth ends a river as a blank one does.
    ends = own_links.isna().to_numpy() | (
        (below < 0) & ~natural & (preparation.unknown_links == "mouth")
    )
    at_sea = gone & ~repeated & ends[last]
    if at_sea.any():
        opened = _open_habitat(barriers, at_sea, gone, below, drops, amounts, preparation)
        if not any(name.startswith("downstream_habitat") for name in cells):
            what = "A dropped row has no barrier below it, so its habitat is not counted"
            rows = at_sea & ~drops.counted & (opened > 0).any(axis=1)
            barriers.warn(rows, "habitat", f"{what} for sea-run fish,")
        _keep_basins(barriers, gone, at_sea, last, ends, opened)


def _last_dropped(below: Ints, gone: Bools) -> Ints:
    """For each row, the lowest of the run of dropped rows just below it, or else itself."""
    last = np.where(np.append(gone, False)[below], below, np.arange(len(below)))
    while np.any(last[last] != last):
        last = last[last]
    return last


def _habitat(barriers: Sheet, givers: Bools, preparation: Preparation) -> Floats:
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


def _pass_habitat(
    barriers: Sheet, givers: Bools, receiver: Ints, same: Ints, amounts: Floats
) -> None:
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


def _open_habitat(
    barriers: Sheet,
    at_sea: Bools,
    gone: Bools,
    below: Ints,
    drops: Drops,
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
        overlaps = at_sea & (cumulative | drops.counted) & (habitat >= 0)
        if overlaps.any():
            lowest = overlaps & (path_sums(within_drops, overlaps.astype(np.float64)) == 1)
            if preparation.species:
                lowest &= ~net_habitat.left_off_list(barriers, preparation.species, endings[t])
            net = habitat - cumulative * next_totals(habitat, below, gone)
            opened[lowest, t] = np.maximum(net[lowest], 0)
    return opened


def _keep_basins(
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
