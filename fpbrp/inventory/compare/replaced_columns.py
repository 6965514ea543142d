"""The links and habitat in a barrier table, against those that the river gives in their place."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fpbrp.inventory.compare.step import Disagreement, Statement, compare_sources
from fpbrp.inventory.prepare.sheet import Sheet

_SHARE = 0.05  # by which two measurements of one habitat may differ


@dataclass(frozen=True)
class _Replaced:
    barriers: Sheet
    given: pd.DataFrame


def compare_replaced(barriers: Sheet, given: pd.DataFrame) -> None:
    """`given` holds the table's columns, and `barriers` by now the river's."""
    compare_sources(_Replaced(barriers, given), [_table_against_river])


def _table_against_river(replaced: _Replaced) -> Iterator[Disagreement]:
    barriers = replaced.barriers
    for name, before in replaced.given.items():
        column = f"habitat_{barriers.endings[0]}" if name == "habitat" else name
        rows = before.notna().to_numpy()
        if column != "downstream_id" and not column.startswith("habitat"):
            barriers.warn(rows, name, "The river's own value is used in its place")
            continue
        after = barriers.cells[column]
        if column == "downstream_id":  # in which a blank is a mouth
            rows = barriers.has(name) & rows.any() & (before.fillna("") != after.fillna(""))
        else:
            rows = rows & ~np.isclose(before, after, rtol=_SHARE, atol=0.005)
        yield Disagreement(
            barriers,
            np.asarray(rows),
            name,
            "next barrier" if column == "downstream_id" else "habitat",
            _statement("the river", after),
            _statement("the table", before),
            "To use the table's, take 'reaches' out of the config.",
        )


def _statement(source: str, values: pd.Series) -> Statement:
    def shown(row: int) -> str:
        if pd.isna(value := values.iloc[row]):
            return "none"
        return f"'{value}'" if isinstance(value, str) else f"{value:,.3f}"

    return Statement(source, shown)
