"""Repeated ids, links to nothing, and loops: what the settings repair, and the errors for the rest.

The schemas' named checks find the faults.
"""

import re
import unicodedata

import numpy as np
import pandas as pd

from fpbrp.config import columns
from fpbrp.inventory.prepare.link_lists import pick_from_lists
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.validate.input_schemas import failing_rows, repeated_keys
from fpbrp.inventory.validate.link_checks import find_loops as find_loops
from fpbrp.inventory.validate.link_checks import rows_of as rows_of
from fpbrp.model import topology
from fpbrp.model.problem import Bools
from fpbrp.util.errors import count

_LOOP_SHOWN = 20
_MANY = 20  # barriers, among which some are sure to share a river


def check_repeats(sheet: Sheet, key: list[str], repeats: str) -> None:
    """Keep one of identical rows, with a warning. Rows that differ under one id are an error."""
    if (repeated := _repeated(sheet, key)).any():
        copies = repeated & sheet.cells.duplicated().to_numpy()
        sheet.warn(copies, key[-1], "An earlier row is repeated exactly, and counted once,")
        _record_left_out(sheet, copies, key, "left out as an exact repeat")
        sheet.keep(~copies)
        if repeats != "refuse":
            _merge_repeats(sheet, key, repeats)
    if not (later := repeated_keys(sheet, key)).any():
        return
    mend = "Keep one of the rows, or give each an id of its own."
    if repeats == "latest":
        mend += (
            " For 'repeats' to keep the latest, each needs another date, in a column that"
            " 'columns: {date: NAME}' can name."
        )
    elif sheet.kind == "barriers":
        mend += " The setting 'repeats' can merge them, or keep the latest."
    first = sheet.cells.reset_index(names=columns.ROW).groupby(key)[columns.ROW].transform("first")
    for index in np.flatnonzero(later).tolist():
        problem = f"This id is also at {sheet.place(int(first[index]))}, with other values."
        sheet.change_log.errors.append(sheet.finding(index, key[-1], problem, mend))


def _repeated(sheet: Sheet, key: list[str]) -> Bools:
    given = np.all([sheet.cells[name].notna() for name in key], axis=0)
    return np.asarray(sheet.cells.duplicated(key, keep=False).to_numpy() & given)


def _merge_repeats(sheet: Sheet, key: list[str], repeats: str) -> None:
    rows = sheet.cells[_repeated(sheet, key)]
    bases = {name: columns.split(name)[0] for name in rows if sheet.is_ours(name)}
    passing = [name for name, base in bases.items() if base == "passability"]
    modelled = [
        n for n, b in bases.items() if b in (*columns.PER_TARGET, "downstream_id", "cost", "force")
    ]
    what = "A row agrees with another of its id, and is merged into it,"
    if repeats == "least_passable":
        modelled = [name for name in modelled if name not in passing]
        what = "A row is no less passable than another of its id, and is left out,"
    # Sorted in full, so that the row that stays does not depend on the order in the file.
    order = rows.sort_values(list(dict.fromkeys([*passing, *rows])), kind="stable")
    spare = np.zeros(len(sheet), dtype=bool)
    spare[order.index[order.duplicated([*key, *modelled])]] = True
    sheet.warn(spare, key[-1], what)
    _record_left_out(sheet, spare, key, f"left out by 'repeats: {repeats}'")
    sheet.keep(~spare)


def _record_left_out(sheet: Sheet, where: Bools, key: list[str], how: str) -> None:
    sheet.record(where, key[-1], sheet.cells[key[-1]].array[where], None, how)


def match_ids(sheet: Sheet, column: str, known: pd.Series) -> None:
    """An id that matches none may be one as a spreadsheet saves it: `700003.0` for `700003`."""
    ids = sheet.cells[column]
    lost = (ids.notna() & (rows_of(ids, known) < 0)).to_numpy()
    if lost.any():
        known = known.dropna().drop_duplicates()
        forms = pd.Series(known.array, index=known.map(_plain_id))
        found = ids[lost].map(_plain_id).map(forms[~forms.index.duplicated(keep=False)]).dropna()
        sheet.change(ids.index.isin(found.index), column, found.array, "matched to an id")


def _plain_id(text: str) -> str:
    return re.sub(r"^([0-9]+)[.,]0+$", r"\1", unicodedata.normalize("NFC", text))


def read_links(barriers: Sheet, unknown_links: str) -> None:
    """Leave each link as one id, spelt as its barrier's is."""
    if {"barrier_id", "downstream_id"} <= set(barriers.cells):
        match_ids(barriers, "downstream_id", barriers.cells["barrier_id"])
        pick_from_lists(barriers, unknown_links)


def check_links(barriers: Sheet, unknown_links: str) -> None:
    ids = barriers.cells["barrier_id"]
    totals = ids.str.fullmatch(r"(?i)(grand )?totals?:?|sum:?").to_numpy(dtype=bool)
    barriers.error(totals, "barrier_id", "This looks like a row of totals.", "Delete the row.")
    linked = barriers.cells[["barrier_id", "downstream_id"]]
    lost, looped = failing_rows("barriers", linked, "links_exist", "no_loops")
    at_mouth = lost | linked["downstream_id"].isna().to_numpy()
    if len(barriers) >= _MANY and barriers.has("downstream_id").all() and at_mouth.all():
        what = "No barrier has another below it, so each is taken to stand at a mouth,"
        barriers.warn(~lost, "downstream_id", what, "If that is wrong, give their links.")
    if unknown_links == "mouth":
        barriers.warn(lost, "downstream_id", "A link to no barrier is taken for a mouth")
        barriers.change(lost, "downstream_id", None, "a link to no barrier, taken for a mouth")
    elif unknown_links == "refuse":
        refuse_unknown(barriers, lost)
    if looped.any():
        for loop in find_loops(rows_of(linked["downstream_id"].where(looped), ids)):
            report_loop(barriers, loop)


def refuse_unknown(barriers: Sheet, lost: Bools) -> None:
    barriers.error(
        lost,
        "downstream_id",
        "No barrier has this id.",
        "Correct it, add that barrier, or leave the cell blank at a mouth. If it marks a mouth,"
        " map it to \"\" under 'values', or set 'unknown_links: mouth'. If it may stop all fish,"
        " set 'unknown_links: blocked'.",
    )


def report_loop(barriers: Sheet, loop: list[int]) -> None:
    shown = show_loop(barriers.cells["barrier_id"], loop)
    problem = f"The links run in a loop and never reach the sea: {shown}."
    mend = "Point the lowest of these barriers at the next one below, or leave its link blank."
    barriers.change_log.errors.append(barriers.finding(loop[0], "downstream_id", problem, mend))


def block_unknown(barriers: Sheet) -> Bools:
    """The barriers at or above a link to no barrier, which is then cleared. It needs no loops."""
    below = rows_of(barriers.cells["downstream_id"], barriers.cells["barrier_id"])
    lost = barriers.cells["downstream_id"].notna().to_numpy() & (below < 0)
    blocked = lost.copy()
    if lost.any():
        order, downstream = topology.downstream_first(below)
        blocked[order] = lost[order][topology.mouths_and_depths(downstream)[0]]
        what = "A link to no barrier is taken to stop all fish"
        mend = f"No habitat counts at or above it: {count(int(blocked.sum()), 'barrier')} in all."
        barriers.warn(lost, "downstream_id", what, mend)
        barriers.change(lost, "downstream_id", None, "a link to no barrier, taken as blocked")
        barriers.record(blocked, "habitat", None, None, "not counted, above a blocked link")
    return np.asarray(blocked)


def check_project_barriers(projects: Sheet, barriers: Sheet) -> None:
    ids, known = projects.cells["barrier_id"], barriers.cells["barrier_id"]
    side_by_side = pd.DataFrame({"barrier_id": ids, "barriers.barrier_id": known})
    (lost,) = failing_rows("projects", side_by_side, "links_exist")
    projects.error(
        lost[: len(projects)],
        "barrier_id",
        "No barrier has this id.",
        "Correct it, or add the barrier to a barrier file.",
    )


def show_loop(ids: pd.Series, loop: list[int]) -> str:
    shown = ids.iloc[[*loop[:_LOOP_SHOWN], loop[0]]].tolist()
    if len(loop) > _LOOP_SHOWN:
        shown.insert(-1, f"({len(loop) - _LOOP_SHOWN:,} more)")
    return " -> ".join(shown)
