"""The basins of a plain barrier table, with any habitat given below their first barriers."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fpbrp.inventory.clean import by_target
from fpbrp.inventory.prepare.sheet import MEASURE, Sheet


def below_columns(ending: str) -> tuple[str, str]:
    """Hidden columns of the first barriers above dropped rows: all the habitat below them, and
    that adjusted for quality."""
    return f"{MEASURE}habitat below {ending}", f"{MEASURE}adjusted habitat below {ending}"


def basin_table(barriers: Sheet, targets: Sequence[str]) -> pd.DataFrame:
    """First barriers with one `outlet_id` share a basin, and so the habitat below them."""
    cells = barriers.cells
    first = cells["downstream_id"].isna().to_numpy()
    basin = cells.get("outlet_id", cells["barrier_id"]).fillna(cells["barrier_id"])
    below = by_target(cells, "downstream_habitat", tuple(targets), np.nan)
    parts = []
    for target, ending, own in zip(targets, barriers.endings, below.T, strict=True):
        column = next(
            (c for c in (f"downstream_habitat_{ending}", "downstream_habitat") if c in cells), ""
        )
        given = ~np.isnan(own)
        by_basin = pd.Series(own)[first].groupby(basin[first]).first()
        if given.any():
            barriers.warn(
                given & ~first, column, "Only a first barrier's value is used, and not the one"
            )
            shared = by_basin.reindex(basin).to_numpy()
            mend = "Give it, or 0, for one first barrier of each basin."
            barriers.error(first & np.isnan(shared), column, "A value is needed here.", mend)
            problem = "Another first barrier of this outlet has another value."
            barriers.error(
                first & given & (own != shared), column, problem, "Give the basin's total once."
            )
        figures = dict.fromkeys(("habitat_below", "adjusted_habitat_below"), by_basin.to_numpy())
        for name, hidden in zip(figures, below_columns(ending), strict=True):
            if hidden in cells:
                with_dropped = cells[hidden][first].groupby(basin[first]).first()
                figures[name] = with_dropped.fillna(by_basin).to_numpy()
        parts.append(pd.DataFrame({"basin": by_basin.index, "target": target, **figures}))
    return pd.concat(parts).sort_values("basin", kind="stable", ignore_index=True)
