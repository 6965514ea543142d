"""A table's own value, against the one that a joined table gives."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from fpbrp.inventory.compare.step import Disagreement, Statement
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.read.typed import cell_text
from fpbrp.util.text import fold_word


@dataclass(frozen=True)
class Joined:
    sheet: Sheet
    column: str
    file: str
    values: pd.Series  # the joined table's, for each row of the sheet


def joined_values(joined: Joined) -> Iterator[Disagreement]:
    sheet, column, offered = joined.sheet, joined.column, joined.values
    cells = sheet.cells[column]
    differs = (offered.notna() & cells.notna() & (offered != cells)).to_numpy(copy=True)
    if column in ("type", "name", "region"):  # words, in which case makes no difference
        differs[differs] = offered[differs].map(fold_word) != cells[differs].map(fold_word)
    yield Disagreement(
        sheet,
        differs,
        column,
        "value",
        Statement("this table or an earlier join", lambda row: cell_text(cells.iloc[row])),
        Statement(joined.file, lambda row: cell_text(offered.iloc[row])),
        "A join fills only blanks: to use its value, clear the cell here.",
        summary=f"{joined.file} has another value, which is not used,",
    )
