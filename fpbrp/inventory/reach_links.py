"""Each reach's next one downstream, from fpbrp's column, HydroRIVERS or NHDPlus."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fpbrp.errors import Finding
from fpbrp.inventory import links
from fpbrp.inventory.sheet import Sheet
from fpbrp.inventory.words import is_one_of
from fpbrp.problem import MOUTH, Bools, Ints


@dataclass(frozen=True)
class ReachLinks:
    downstream: Ints
    diverges: Bools
    drains: Bools


def has_links(reaches: Sheet) -> bool:
    return "downstream_reach_id" in reaches.cells or _is_nhdplus(reaches)


def reach_links(reaches: Sheet, unknown_links: str) -> ReachLinks:
    if "downstream_reach_id" in reaches.cells:
        column, own = "downstream_reach_id", reaches.cells["reach_id"]
        links.match_ids(reaches, column, own)
    else:  # the main path out of each flowline
        column, own = str(reaches.find("DnHydroseq")), reaches.cells[reaches.find("Hydroseq")]
        own = own.mask(is_one_of(own, ["0"]))
        links.match_ids(reaches, column, own)
        mend = "Keep one of the flowlines."
        reaches.error(own.duplicated() & own.notna(), own.name, "This is repeated.", mend)
    named = reaches.cells[column]
    downstream = links.rows_of(named, own)
    outside = (downstream == MOUTH) & ~is_one_of(named, ["", "0"])
    published = reaches.headers[0].get(column, column).casefold() != "downstream_reach_id"
    if published or unknown_links == "mouth":  # an extract of a national network ends somewhere
        what = "The river flows on out of the table, and is taken to reach the sea,"
        reaches.warn(outside, column, what, "Any barrier further down is not counted.")
    else:
        mend = "Correct it, leave it blank at an outlet, or set 'unknown_links: mouth'."
        reaches.error(outside, column, "No reach has this id.", mend)

    coast = _flag(reaches, "FTYPE", ["coastline", "566"])
    downstream[
        _flag(reaches, "TerminalFl", ["1"]) | coast | np.append(coast, False)[downstream]
    ] = MOUTH
    for loop in links.find_loops(downstream):
        problem = f"The reaches run in a loop: {links.show_loop(reaches.cells['reach_id'], loop)}."
        reaches.ledger.errors.append(reaches.finding(loop[0], column, problem, "Correct one link."))
    drains = own.notna().to_numpy() & ~coast & ~_flag(reaches, "ENDORHEIC", ["1"])
    return ReachLinks(downstream, _flag(reaches, "Divergence", ["2"]), drains)


def no_topology(name: str) -> Finding:
    mend = (
        "Give downstream_reach_id, NHDPlus's Hydroseq and DnHydroseq, or HydroRIVERS's NEXT_DOWN;"
        " or give lines, and name their outlets under inventory.outlets."
    )
    return Finding("Nothing says which way the reaches flow.", mend, name)


def _is_nhdplus(reaches: Sheet) -> bool:
    return bool(reaches.find("Hydroseq") and reaches.find("DnHydroseq"))


def _flag(reaches: Sheet, name: str, words: list[str]) -> Bools:
    column = reaches.find(name)
    return is_one_of(reaches.cells[column] if column else pd.Series([None] * len(reaches)), words)
