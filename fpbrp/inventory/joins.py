"""Fill the barriers' blanks from another table, such as a cost sheet."""

import numpy as np
import pandas as pd

from fpbrp.errors import Finding, suggestion
from fpbrp.inventory import links
from fpbrp.inventory.sheet import MEASURE, Sheet
from fpbrp.text import fold, fold_word


def join(barriers: Sheet, other: Sheet) -> None:
    source = other.tables[0].source
    ours, theirs = barriers.find(source.on), other.find(source.on)
    for sheet, key in ((barriers, ours), (other, theirs)):
        if key is None:
            mend = f"{suggestion(source.on, sheet.cells)}Map it under 'columns', or set 'on'."
            problem = "The column to join on is missing."
            finding = Finding(problem, mend, sheet.tables[0].source.name, column=source.on)
            barriers.ledger.errors.append(finding)
    if ours is None or theirs is None:
        return
    other.error(~other.given(theirs), theirs, "A value is needed here.", "Fill or delete the row.")
    keys = barriers.cells[ours]
    if ours != "barrier_id":  # words, which match as they do in rules
        keys = keys.map(fold_word, na_action="ignore")
        other.cells[theirs] = other.cells[theirs].map(fold_word, na_action="ignore")
    links.match_ids(other, theirs, keys)
    links.check_repeats(other, [theirs], "refuse")
    at = links.rows_of(keys, other.cells[theirs])
    matched = at >= 0
    if len(other) and not matched.any():
        problem, mend = (
            f"No value here matches one of the {barriers.kind}.",
            "Check that both files use the same ids.",
        )
        barriers.ledger.errors.append(Finding(problem, mend, source.name, column=source.on))
    other.warn(
        ~other.cells[theirs].isin(keys),
        theirs,
        f"None of the {barriers.kind} matches, so nothing is used,",
    )

    if "downstream_id" in other.cells:  # a blank link is a mouth, so absence must not pass for one
        barriers.error(
            ~matched & ~barriers.has("downstream_id") & ~barriers.corrected["downstream_id"],
            ours,
            f"{source.name}, which gives the downstream ids, has no row for this barrier.",
            "Add one, with a blank link if the barrier is at a mouth.",
        )
    spelling = {fold(name): name for name in barriers.cells}
    origins = f"{source.name} row " + pd.array(other.rows, dtype="str").take(at, allow_fill=True)
    for name in other.cells.columns.difference([theirs, "barrier_id"], sort=False):
        column = spelling.get(fold(name), name)
        values = other.cells[name].reindex(at).reset_index(drop=True)
        offered, free = values.notna().to_numpy(), barriers.fillable(column)
        if column not in barriers.cells:
            barriers.cells[column] = values.where(np.zeros(len(barriers), dtype=bool))
        if barriers.is_ours(column):
            differs = offered & barriers.given(column) & (values != barriers.cells[column])
            barriers.warn(differs, column, f"{source.name} has another value, which is not used,")
            barriers.supplied.add(column)
        if name.startswith(MEASURE) or not barriers.is_ours(column):
            barriers.cells.loc[offered & free, column] = values[offered & free]
        else:
            fill = offered & free
            how = f"joined from {source.name}"
            barriers.change(fill, column, values[fill].array, how, origins[fill])
        barriers.faulty[column] |= free & np.append(other.faulty[name], False)[at]
