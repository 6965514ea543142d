"""Take out rows that are no barriers. Links pass through them, and their habitat goes below."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from fpbrp.config import columns
from fpbrp.config.study import Preparation
from fpbrp.inventory.ids import among
from fpbrp.inventory.prepare import dropped_habitat
from fpbrp.inventory.prepare.presets import (
    kind_below_column,
    links_to_natural_barriers,
)
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.validate import links
from fpbrp.model import topology
from fpbrp.model.problem import MOUTH, Bools
from fpbrp.util.errors import Finding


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
    gone = drops.rows & ~among(ids, ids[~drops.rows]) & ids.notna().to_numpy()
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
        if columns.split(column)[0] in ("cost", "passability", *columns.AFTER_PROJECT):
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
    # For each row, the lowest of the run of dropped rows just below it, or else itself.
    last = topology.roots(np.where(np.append(gone, False)[below], below, MOUTH))
    rerouted = (last != np.arange(len(last))) & ~gone
    after = own_links.array[last[rerouted]]
    barriers.change(rerouted, "downstream_id", after, "passed through a dropped row")
    if kind := kind_below_column(barriers):
        cells.loc[rerouted, kind] = cells[kind].array[last[rerouted]]
    for index in np.flatnonzero(rerouted & (below[last] < 0) & own_links.notna().to_numpy()[last]):
        barriers.refer(int(index), "downstream_id", int(last[index]))  # where the fault is

    givers = gone & ~repeated & ~drops.counted
    receiver = links.rows_of(own_links.iloc[last], ids.mask(drops.rows))
    amounts = dropped_habitat.handed_down(barriers, givers, preparation)
    # Rows that repeat the receiver's id must stay alike, to be merged later.
    same = links.rows_of(ids, ids.mask(drops.rows))
    dropped_habitat.pass_down(barriers, givers & (receiver >= 0), receiver, same, amounts)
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
        opened = dropped_habitat.open_habitat(
            barriers, at_sea, gone, below, drops.counted, amounts, preparation
        )
        if not any(name.startswith("downstream_habitat") for name in cells):
            what = "A dropped row has no barrier below it, so its habitat is not counted"
            rows = at_sea & ~drops.counted & (opened > 0).any(axis=1)
            barriers.warn(rows, "habitat", f"{what} for sea-run fish,")
        dropped_habitat.keep_basins(barriers, gone, at_sea, last, ends, opened)
