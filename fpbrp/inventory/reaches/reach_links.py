"""Each reach's next one downstream, from fpbrp's column, HydroRIVERS or NHDPlus."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.prepare.words import is_one_of
from fpbrp.inventory.reaches.reach_codes import BLANKS, national_column
from fpbrp.inventory.validate import links
from fpbrp.model.problem import MOUTH, Bools, Ints
from fpbrp.util.errors import Finding

_YES = ["1", "true", "yes"]


@dataclass(frozen=True)
class ReachLinks:
    downstream: Ints
    diverges: Bools
    drains: Bools
    coast: Bools  # coastlines, which are no river
    to_coast: Bools  # reaches that flow into one
    flows_on: Bools  # reaches that flow into one that is not in the table
    endorheic: Bools


def has_links(reaches: Sheet) -> bool:
    return "downstream_reach_id" in reaches.cells or _is_nhdplus(reaches)


def reach_links(
    reaches: Sheet, unknown_links: str, has_outlets: bool, dropped: Bools
) -> ReachLinks:
    if "downstream_reach_id" in reaches.cells:
        column, own = "downstream_reach_id", reaches.cells["reach_id"]
    else:  # the main path out of each flowline
        column = str(national_column(reaches, "DnHydroseq"))
        own = reaches.cells[national_column(reaches, "Hydroseq")]
        own = own.str.strip().mask(is_one_of(own, ["0", *BLANKS]) | own.str.match(r"\s*-"))
        reaches.cells[column] = reaches.cells[column].str.strip()
        mend = "Keep one of the flowlines."
        reaches.error(own.duplicated() & own.notna(), own.name, "This is repeated.", mend)
    links.match_ids(reaches, column, own)
    named = reaches.cells[column]
    downstream = links.rows_of(named, own)
    blank = (downstream == MOUTH) & is_one_of(named, list(BLANKS))
    flows_on = (downstream == MOUTH) & ~blank & ~is_one_of(named, ["", "0"])
    reaches.change(blank, column, None, "a word for a blank, read as an outlet")

    coast = _flag(reaches, "FTYPE", ["coastline", "566"])
    coast = coast | _flag(reaches, "FCODE", ["coastline", "56600"])
    to_coast = np.append(coast, False)[downstream]
    terminal, endorheic = _flag(reaches, "TerminalFl", _YES), _flag(reaches, "ENDORHEIC", _YES)
    drains = own.notna().to_numpy() & ~coast & ~endorheic & ~dropped
    unknown = flows_on & drains & ~terminal
    _report_unknown(reaches, column, unknown, unknown_links, has_outlets)
    if unknown_links == "blocked":
        drains &= ~unknown

    downstream[terminal | coast | to_coast | dropped] = MOUTH
    for loop in links.find_loops(downstream):
        problem = f"The reaches run in a loop: {links.show_loop(reaches.cells['reach_id'], loop)}."
        reaches.change_log.errors.append(
            reaches.finding(loop[0], column, problem, "Correct one link.")
        )
    diverges = _flag(reaches, "Divergence", ["2"])
    return ReachLinks(downstream, diverges, drains, coast, to_coast, flows_on, endorheic)


def _report_unknown(
    reaches: Sheet, column: str, unknown: Bools, unknown_links: str, has_outlets: bool
) -> None:
    published = reaches.headers[0].get(column, column).casefold() != "downstream_reach_id"
    if has_outlets and (published or unknown_links != "refuse"):
        what = "The river flows on out of the table, and is kept only if an outlet lies on it,"
        reaches.warn(unknown, column, what, "Any barrier further down is not counted.")
    elif unknown_links == "blocked":
        what = "The river flows on out of the table, and is taken to be blocked there,"
        reaches.warn(unknown, column, what, "It is left out, with its barriers.")
        reaches.change(unknown, column, None, "a link to no reach, taken to be blocked")
    elif published or unknown_links == "mouth":  # an extract of a national network ends somewhere
        what = "The river flows on out of the table, and is taken to reach the sea,"
        reaches.warn(unknown, column, what, "Any barrier further down is not counted.")
        reaches.change(unknown, column, None, "a link to no reach, taken for an outlet")
    else:
        mend = "Correct it, blank it at an outlet, or set 'unknown_links: mouth' or 'blocked'."
        reaches.error(unknown, column, "No reach has this id.", mend)


def no_topology(name: str) -> Finding:
    mend = (
        "Give downstream_reach_id, NHDPlus's Hydroseq and DnHydroseq, or HydroRIVERS's NEXT_DOWN;"
        " or give lines, and name their outlets under inventory.outlets."
    )
    return Finding("Nothing says which way the reaches flow.", mend, name)


def _is_nhdplus(reaches: Sheet) -> bool:
    return bool(national_column(reaches, "Hydroseq") and national_column(reaches, "DnHydroseq"))


def _flag(reaches: Sheet, name: str, words: list[str]) -> Bools:
    column = national_column(reaches, name)
    return is_one_of(reaches.cells[column] if column else pd.Series([None] * len(reaches)), words)
