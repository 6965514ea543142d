"""The barrier files' own column names and words, which a question's `where` may use."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fpbrp.config import columns
from fpbrp.inventory.clean import Originals
from fpbrp.inventory.prepare.forcing import FUNDED
from fpbrp.inventory.prepare.naming import name_columns
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.model.problem import Bools
from fpbrp.util.text import fold


def mark_blanks(barriers: Sheet) -> None:
    """Before a rule fills them: a blank passability is often a barrier that nobody surveyed."""
    for column in filter(barriers.is_ours, barriers.cells):
        if columns.split(column)[0] == "passability":
            barriers.rows_with_word(column)[""] |= barriers.cells[column].isna().to_numpy()


def originals_of(
    barriers: Sheet,
    projects: Sheet | None,
    tables: Sequence[RawTable],
    targets: Sequence[str],
    left_out: pd.DataFrame,
) -> Originals:
    renamed = {
        header: column
        for table in tables
        if table.source.table in ("barriers", "join")
        for column, header in name_columns(table, targets).items()
        if fold(header) != fold(column)
    }
    words = [_words(barriers, [("force", FUNDED, barriers.corrected[FUNDED])])]
    if projects is not None:
        words.append(_words(projects, []))
    headers = pd.DataFrame(renamed.items(), columns=["header", "column"], dtype="str")
    return Originals(headers, pd.concat(words, ignore_index=True), left_out.reset_index(drop=True))


def _words(sheet: Sheet, further: list[tuple[str, str, Bools]]) -> pd.DataFrame:
    marks = [(c, word, rows) for c, held in sheet.words.items() for word, rows in held.items()]
    marks += further
    rows = [np.flatnonzero(marked) for _, _, marked in marks]
    words = pd.DataFrame([mark[:2] for mark in marks], columns=["column", "word"], dtype="str")
    words = words.loc[words.index.repeat(list(map(len, rows)))].reset_index(drop=True)
    at = np.concatenate([np.empty(0, dtype=np.int64), *rows])
    words["barrier_id"] = sheet.cells["barrier_id"].array.take(at)
    of_projects = sheet.cells["project_id"].array.take(at) if sheet.kind == "projects" else None
    return words.assign(project_id=pd.Series(of_projects, index=words.index, dtype="str"))
