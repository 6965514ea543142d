"""Cumulative habitat against the links: each total must hold those of the barriers above it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fpbrp.inventory.compare.step import Disagreement, Statement
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.validate import links
from fpbrp.model import topology
from fpbrp.model.problem import MOUTH, Bools, Floats, Ints
from fpbrp.util.amounts import rounded

ROUNDED = 1e-3  # the share by which rounded totals may fall short of their parts


@dataclass(frozen=True)
class Totals:
    """One column of cumulative habitat, while the rows to drop are still there."""

    barriers: Sheet
    column: str
    total: Floats  # blank where a row's habitat is not cumulative
    below: Ints  # with no loops
    gone: Bools


def next_totals(total: Floats, below: Ints, gone: Bools) -> Floats:
    """For each row, the sum over the next barriers up, past any dropped rows."""
    within_drops = np.where(np.append(gone, False)[below], below, MOUTH)
    handed_down = topology.sum_upstream(within_drops, np.where(gone, 0, np.nan_to_num(total)))
    return np.bincount(below + 1, handed_down, len(total) + 1)[1:].astype(np.float64)


def dropped_totals(totals: Totals) -> Iterator[Disagreement]:
    """A barrier's own total is checked when it is made net."""
    if not totals.gone.any():
        return
    total, above = totals.total, next_totals(totals.total, totals.below, totals.gone)
    yield Disagreement(
        totals.barriers,
        totals.gone & (total > 0) & (above - total > ROUNDED * total),
        totals.column,
        "habitat",
        Statement("the barriers above", lambda row: rounded(above[row])),
        Statement("the dropped row", lambda row: rounded(total[row])),
        "Some of it may count twice, as where both arms round an island hold the river above."
        " Correct the habitat or the links.",
        summary="The next barriers up have more cumulative habitat than a dropped row below them",
    )


def corrected_links(totals: Totals) -> Iterator[Disagreement]:
    """A total was measured with the file's own links, and so still holds what has been moved."""
    barriers, total, below = totals.barriers, totals.total, totals.below
    if not (moved := barriers.corrected["downstream_id"]).any():
        return
    ids = barriers.cells["barrier_id"]
    written = barriers.cells["downstream_id"].copy()
    for _, headers, rows in barriers.by_file():
        if "downstream_id" in headers:
            written[rows] = barriers.written(headers["downstream_id"])[rows].str.strip()
    former = links.rows_of(written.map(links.plain_id, "ignore"), ids.map(links.plain_id, "ignore"))
    net = total - next_totals(total, below, totals.gone)
    left = np.zeros(len(barriers))
    for row in np.flatnonzero(moved & (former >= 0) & (former != below) & (total > 0)).tolist():
        is_former = (np.arange(len(barriers)) == former[row]).astype(np.float64)
        if not topology.path_sums(below, is_former)[row]:  # it is no longer above that barrier
            left[former[row]] += total[row]
    yield Disagreement(
        barriers,
        (left > 0) & (net >= left * (1 - ROUNDED)) & ~totals.gone & ~_corrected(totals),
        totals.column,
        "habitat",
        Statement("this column", lambda row: rounded(total[row])),
        Statement("the links", lambda row: f"{rounded(max(total[row] - left[row], 0))} without it"),
        "If it was measured with the old link, it counts twice: correct this habitat too.",
        summary="Cumulative habitat may still hold that of a barrier which a correction has moved",
    )


def _corrected(totals: Totals) -> Bools:
    corrected = totals.barriers.corrected
    return np.asarray(corrected[totals.column] | corrected["habitat"])
