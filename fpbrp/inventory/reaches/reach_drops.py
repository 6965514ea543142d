"""Reaches that a rule drops, such as canals. No fish swims through them.

They stay on the map with no outlet, so that a barrier on one is left out with it, and is not
snapped to the river beside it.
"""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import fields

import numpy as np
import shapely

from fpbrp.config.study import Preparation
from fpbrp.geometry.pieces import Pieces, Tree
from fpbrp.geometry.space import Shapes
from fpbrp.inventory.prepare.change_log import ChangeLog
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.reaches.reach_rules import apply_early_rules, early_rules, read_by_rules
from fpbrp.model.problem import MOUTH, Bools
from fpbrp.util.errors import Finding

CUT_OFF_ADVICE = (
    "No fish passes a dropped reach. To let them pass and count no habitat there, have the rule"
    " set 'habitat: 0' instead."
)


def drop_reaches(
    reaches: Sheet,
    outlets: Sheet | None,
    preparation: Preparation,
    build: Callable[[Sheet, Sheet | None], Pieces],
) -> Bools:
    """Apply the rules that come before the network is built, and give the dropped reaches.

    `build` gives the network with nothing dropped, in case these rules need its stream orders.
    """
    names = read_by_rules(early_rules(preparation.reach_rules, preparation.rivers))
    needs_order = any((reaches.find(name) or name) == "stream_order" for name in names)
    if needs_order and not reaches.given("stream_order").all():
        _fill_stream_order(reaches, build(*_scratch_copies(reaches, outlets)))
    dropped = apply_early_rules(reaches, preparation.reach_rules, preparation.rivers)
    if dropped.all():
        problem = "Every reach is dropped."
        reaches.change_log.errors.append(Finding(problem, "Check the rules under 'rivers.rules'."))
    return dropped


def with_dropped_lines(pieces: Pieces, lines: Shapes, dropped: Bools) -> Pieces:
    """Add a piece that leads nowhere for each part of a dropped reach. They come last, so that a
    barrier at a junction goes to the river."""
    parts, index = shapely.get_parts(lines[dropped], return_index=True)
    reach, size = np.flatnonzero(dropped)[index], len(parts)
    n_parts = np.bincount(index)[index]
    foot = (np.arange(size) - index.searchsorted(index)) / n_parts
    never = np.zeros(size, dtype=bool)
    added = Pieces(
        reach, foot, foot + 1 / n_parts, np.full(size, MOUTH), np.ones(size), never, never, parts
    )
    names = [field.name for field in fields(Pieces)]
    return Pieces(**{n: np.concatenate([getattr(pieces, n), getattr(added, n)]) for n in names})


def _scratch_copies(reaches: Sheet, outlets: Sheet | None) -> tuple[Sheet, Sheet | None]:
    """With a log of their own, so that the trial network leaves no warning or change behind."""
    tables = [*reaches.tables, *(outlets.tables if outlets else [])]
    shared: dict[int, object] = {id(table): table for table in tables}
    return deepcopy((reaches, outlets), shared | {id(reaches.change_log): ChangeLog()})


def _fill_stream_order(reaches: Sheet, pieces: Pieces) -> None:
    order = np.ones(len(reaches))
    np.maximum.at(order, pieces.reach, Tree(pieces.downstream).orders(pieces.diverges))
    blank = ~reaches.given("stream_order")
    reaches.change(blank, "stream_order", order[blank], "Strahler's order, before any is dropped")
