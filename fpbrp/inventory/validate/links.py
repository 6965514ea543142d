"""Repeated ids, links to nothing, and loops: what the settings repair, and the errors for the rest.

The schemas' named checks find the faults.
"""

import re
import unicodedata
from decimal import Decimal

import numpy as np
import pandas as pd

from fpbrp.config import columns
from fpbrp.inventory.prepare.link_lists import pick_from_lists
from fpbrp.inventory.prepare.presets import links_to_natural_barriers
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.validate.input_schemas import failing_rows, repeated_keys
from fpbrp.inventory.validate.link_checks import find_loops as find_loops
from fpbrp.inventory.validate.link_checks import rows_of as rows_of
from fpbrp.model import topology
from fpbrp.model.problem import Bools
from fpbrp.util.errors import count
from fpbrp.util.text import fold_word

_LOOP_SHOWN = 20
# R and Python keep every digit in this form. A spreadsheet, which writes E, rounds them away.
_R_EXPONENT = re.compile(r"[1-9]([.,][0-9]+)?e\+[0-9]{2}")
_ROUNDED_ID = r"[1-9]([.,][0-9]+)?E\+[0-9]{2}"
_MANY = 20  # barriers, among which some are sure to share a river


def check_repeats(sheet: Sheet, key: list[str], repeats: str) -> None:
    """Keep one of identical rows, with a warning. Rows that differ under one id are an error."""
    drop_copies(sheet, key)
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


def repeated(sheet: Sheet, key: list[str]) -> Bools:
    given = np.all([sheet.cells[name].notna() for name in key], axis=0)
    return np.asarray(sheet.cells.duplicated(key, keep=False).to_numpy() & given)


def drop_copies(sheet: Sheet, key: list[str]) -> None:
    if (rows := repeated(sheet, key)).any():
        copies = rows & sheet.cells.duplicated().to_numpy()
        sheet.warn(copies, key[-1], "An earlier row is repeated exactly, and counted once,")
        leave_out(sheet, copies, key[-1], "left out as an exact repeat")


def leave_out(sheet: Sheet, where: Bools, column: str, how: str) -> None:
    sheet.record(where, column, sheet.cells[column].array[where], None, how)
    sheet.keep(~where)


def match_ids(sheet: Sheet, column: str, known: pd.Series) -> None:
    """An id that matches none may have been saved as a number: `700003.0`, or R's `1e+05`."""
    ids = sheet.cells[column]
    lost = (ids.notna() & (rows_of(ids, known) < 0)).to_numpy()
    if lost.any():
        known = known.dropna().drop_duplicates()
        forms = pd.Series(known.array, index=known.map(plain_id))
        found = ids[lost].map(plain_id).map(forms[~forms.index.duplicated(keep=False)]).dropna()
        sheet.change(ids.index.isin(found.index), column, found.array, "matched to an id")


def plain_id(text: str) -> str:
    if _R_EXPONENT.fullmatch(text):
        number = Decimal(text.replace(",", "."))
        return str(int(number)) if number == int(number) else text
    return re.sub(r"^([0-9]+)[.,]0+$", r"\1", unicodedata.normalize("NFC", text))


def read_links(barriers: Sheet, unknown_links: str) -> None:
    """Leave each link as one id, spelt as its barrier's is."""
    if {"barrier_id", "downstream_id"} <= set(barriers.cells):
        match_ids(barriers, "downstream_id", barriers.cells["barrier_id"])
        pick_from_lists(barriers, unknown_links, plain_id)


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
    if lost.any():
        barriers.error(
            lost & linked["downstream_id"].str.fullmatch(_ROUNDED_ID).to_numpy(dtype=bool),
            "downstream_id",
            "A spreadsheet has put this id in scientific notation, which can lose digits.",
            "Export it again, with the columns of ids formatted as text.",
        )
        lost &= ~links_to_natural_barriers(barriers)  # these are blocked in the end
    if unknown_links == "mouth":
        barriers.warn(lost, "downstream_id", "A link to no barrier is taken for a mouth")
        barriers.change(lost, "downstream_id", None, "a link to no barrier, taken for a mouth")
    elif unknown_links == "refuse":
        refuse_unknown(barriers, lost)
    if looped.any():
        for loop in find_loops(rows_of(linked["downstream_id"].where(looped), ids)):
            report_loop(barriers, loop)


def refuse_unknown(barriers: Sheet, lost: Bools) -> None:
    if not lost.any():
        return
    links = barriers.cells["downstream_id"]
    spellings = {
        fold_word(known): known for known in barriers.cells["barrier_id"].dropna().tolist()
    }
    for index in np.flatnonzero(lost & ~barriers.faulty["downstream_id"]).tolist():
        if near := spellings.get(fold_word(links[index])):
            problem = f"No barrier has this id. Did you mean '{near}'?"
            fix = "Write it exactly as the barrier's id is written."
            barriers.change_log.errors.append(
                barriers.finding(index, "downstream_id", problem, fix)
            )
            barriers.faulty["downstream_id"][index] = True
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
    blocked = lost[topology.roots(below)]
    if lost.any():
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
