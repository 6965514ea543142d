"""Checks across rows: repeated ids, links to nothing, and loops."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse import csgraph

from fpbrp.inventory.sheet import Sheet
from fpbrp.problem import Ints

_LOOP_SHOWN = 20


def check_repeats(sheet: Sheet, key: list[str]) -> None:
    """Keep one of identical rows, with a warning. Rows that differ under one id are an error."""
    repeated = sheet.cells.duplicated(key, keep=False) & sheet.cells[key].notna().all(axis=1)
    if not repeated.any():
        return
    copies = (repeated & sheet.cells.duplicated()).to_numpy()
    sheet.warn(copies, key[-1], "An earlier row is repeated exactly, and counted once,")
    sheet.keep(~copies)
    first: dict[tuple[str, ...], int] = {}
    for index, *ids in sheet.cells.loc[repeated.to_numpy()[~copies], key].itertuples():
        if (earlier := first.setdefault(tuple(ids), index)) != index:
            problem = f"This id is also at {sheet.place(earlier)}, with other values."
            mend = "Keep one of the rows, or give each an id of its own."
            sheet.findings.errors.append(sheet.finding(index, key[-1], problem, mend))


def rows_of(ids: pd.Series, barrier_ids: pd.Series) -> Ints:
    """The first row of each id among the barriers, or -1."""
    known = barrier_ids.dropna().drop_duplicates()
    return np.asarray(np.append(known.index, -1)[pd.Index(known).get_indexer(ids)])


def check_links(barriers: Sheet) -> None:
    cells = barriers.cells
    below = rows_of(cells["downstream_id"], cells["barrier_id"])
    barriers.error(
        cells["downstream_id"].notna() & (below < 0),
        "downstream_id",
        "No barrier has this id.",
        "Correct it, add that barrier, or leave the cell blank at a mouth. If this value marks"
        ' a mouth, map it to "" under inventory.values.downstream_id.',
    )
    for loop in _loops(below):
        ids = cells["barrier_id"].iloc[[*loop[:_LOOP_SHOWN], loop[0]]].tolist()
        if len(loop) > _LOOP_SHOWN:
            ids.insert(-1, f"({len(loop) - _LOOP_SHOWN:,} more)")
        problem = f"The links run in a loop and never reach the sea: {' -> '.join(ids)}."
        mend = "Point the lowest of these barriers at the next one below, or leave its link blank."
        barriers.findings.errors.append(barriers.finding(loop[0], "downstream_id", problem, mend))


def check_project_barriers(projects: Sheet, barriers: Sheet) -> None:
    ids = projects.cells["barrier_id"]
    projects.error(
        ids.notna() & (rows_of(ids, barriers.cells["barrier_id"]) < 0),
        "barrier_id",
        "No barrier has this id.",
        "Correct it, or add the barrier to a barrier file.",
    )


def _loops(below: Ints) -> list[list[int]]:
    linked = np.flatnonzero(below >= 0)
    graph = sparse.csr_array(
        (np.ones(len(linked)), (linked, below[linked])), shape=(len(below), len(below))
    )
    _, group = csgraph.connected_components(graph, connection="strong")
    looped = linked[group[linked] == group[below[linked]]]
    loops = []
    for start in np.sort(looped[np.unique(group[looped], return_index=True)[1]]).tolist():
        loop = [start]
        while (following := int(below[loop[-1]])) != start:
            loop.append(following)
        loops.append(loop)
    return loops
