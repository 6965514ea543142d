"""`repeats`: of the rows of one barrier that agree in what the model uses, keep one."""

import numpy as np

from fpbrp.config import columns
from fpbrp.config.study import Preparation
from fpbrp.inventory.compare import repeated_rows
from fpbrp.inventory.compare.step import compare_sources
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.validate import links

_KEY = ["barrier_id"]
_MODELLED = (*columns.PER_TARGET, "downstream_id", "cost", "force", "built")


def merge_repeats(barriers: Sheet, preparation: Preparation, has_river: bool) -> None:
    if preparation.repeats == "refuse" or "barrier_id" not in barriers.cells:
        return
    links.drop_copies(barriers, _KEY)
    rows = barriers.cells[links.repeated(barriers, _KEY)]
    if rows.empty:
        return
    bases = {name: columns.split(name)[0] for name in rows if barriers.is_ours(name)}
    passing = [name for name, base in bases.items() if base == "passability"]
    modelled = [name for name, base in bases.items() if base in _MODELLED]
    what = "A row agrees with another of its id, and is merged into it,"
    if preparation.repeats == "least_passable":
        modelled = [name for name in modelled if name not in passing]
        what = "A row is no less passable than another of its id, and is left out,"
    # Sorted in full, so that the row that stays does not depend on the order in the file.
    order = rows.sort_values(list(dict.fromkeys([*passing, *rows])), kind="stable")
    alike = order.index.to_series().groupby([order[n] for n in [*_KEY, *modelled]], dropna=False)
    kept = np.arange(len(barriers))
    kept[order.index] = alike.transform("first")
    compare_sources(
        repeated_rows.Repeats(barriers, kept, preparation, must_agree=has_river),
        [repeated_rows.coordinates, repeated_rows.places_on_reaches, repeated_rows.groupings],
    )
    spare = kept != np.arange(len(barriers))
    barriers.warn(spare, "barrier_id", what)
    links.leave_out(barriers, spare, "barrier_id", f"left out by 'repeats: {preparation.repeats}'")
