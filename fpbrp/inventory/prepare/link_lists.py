"""Links given as a list of all the barriers below, as in `a;b;c` or `{a,b,c}`."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from fpbrp.inventory.prepare.sheet import Sheet

_BRACKETS = r"^(?:c?\(|[{\[])(.*)[)}\]]$"  # of PostgreSQL, JSON, Python and R


def list_members(cell: str) -> frozenset[str]:
    parts = re.split("[;,|]", re.sub(_BRACKETS, r"\1", cell.strip()))
    return frozenset(part.strip().strip("\"'") for part in parts) - {"", "NULL"}


def pick_from_lists(barriers: Sheet, unknown_links: str, plain_id: Callable[[str], str]) -> None:
    """The next barrier is the member whose own list is the rest, in whatever order they come."""
    ids, cells = barriers.cells["barrier_id"], barriers.cells["downstream_id"]
    listed = cells.str.contains(r"[;,|]|^(?:c?\(|[{\[])").to_numpy(dtype=bool)
    if not listed.any() or not (listed := listed & ~cells.isin(ids).to_numpy()).any():
        return
    lists = {cell: list_members(cell) for cell in cells[listed].unique()}
    known_ids = set(ids.dropna())
    strangers = frozenset[str]().union(*lists.values()) - known_ids
    if respelt := {m: plain_id(m) for m in strangers if plain_id(m) in known_ids}:
        lists = {cell: frozenset(respelt.get(m, m) for m in lists[cell]) for cell in lists}
    below = {
        barrier: lists.get(cell, frozenset([cell] if isinstance(cell, str) else []))
        for barrier, cell in zip(ids.tolist(), cells.tolist(), strict=True)
    }
    picked: dict[str, str | None] = {}
    forks, gaps = [], []
    for cell, members in lists.items():
        known, unknown = _uppermost(members, below)
        if len(known) > 1:
            forks.append(cell)
        elif known and unknown and unknown_links == "mouth":
            gaps.append(cell)  # the barriers that the table does have still count
            unknown = []
        picked[cell] = next(iter([*unknown, *known]), None)
    barriers.error(
        cells.isin(forks),
        "downstream_id",
        "No barrier in this list has all the others below it.",
        "Correct this list or theirs, or give the next barrier alone.",
    )
    barriers.warn(cells.isin(gaps), "downstream_id", "An id that no barrier has is passed over")
    links = pd.array(np.array([picked[cell] for cell in cells[listed]], dtype=object), dtype="str")
    barriers.change(listed, "downstream_id", links, "the next barrier, taken from a list")


def _uppermost(
    members: frozenset[str], below: dict[str, frozenset[str]]
) -> tuple[list[str], list[str]]:
    """The members that lie below no other: those that are barriers, and those that are not."""
    top = max(members, key=lambda member: len(below.get(member, ())), default="")
    if top in below and below[top] == members - {top}:
        return [top], []
    lower = frozenset[str]().union(*(below.get(member, ()) for member in members))
    uppermost = sorted(members - lower or members)
    return [m for m in uppermost if m in below], [m for m in uppermost if m not in below]
