"""The barriers that each warning puts in doubt, so that the report can say what rests on them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fpbrp.config import columns

# What a doubt is about: a barrier's project, its own habitat, or the passage of fish through it.
PROJECT, HABITAT, PASSAGE = "project", "habitat", "passage"
_ABOUT = dict.fromkeys(("habitat", "quality"), HABITAT) | dict.fromkeys(
    (
        *("passability", "downstream_passability", "barrier_id", "downstream_id"),
        *("", "longitude", "latitude", "geometry", "reach_id", "position"),  # its place
    ),
    PASSAGE,
)


@dataclass(frozen=True)
class Doubt:
    warning: str  # in full
    summary: str  # with no file or rows
    about: str


def subject_of(column: str) -> str:
    """What a warning about this column of the barriers or projects is about."""
    return _ABOUT.get(columns.split(column)[0], PROJECT)


def doubt_table(doubts: Sequence[tuple[Doubt, Any, Any]] = ()) -> pd.DataFrame:
    """A row for each doubt, with its `ids`, and the `parts` of each one's habitat in doubt."""
    rows = [
        (d.warning, d.summary, d.about, np.asarray(ids, dtype=object), np.full(len(ids), parts))
        for d, ids, parts in doubts
        if len(ids)
    ]
    table = pd.DataFrame(rows, columns=["warning", "summary", "about", "ids", "parts"])
    return table.astype(dict.fromkeys(("warning", "summary", "about"), "str"))


def on_barriers(of_reaches: pd.DataFrame, segments: pd.DataFrame | None) -> pd.DataFrame:
    """A reach in doubt puts in doubt its part, by length, of the habitat of the barrier below."""
    if segments is None or of_reaches.empty:
        return doubt_table()
    barrier, ids = pd.factorize(segments["barrier_below"])
    reach, reach_ids = pd.factorize(segments["reach_id"])
    km = segments["km"].fillna(0).to_numpy()
    whole, found = np.bincount(barrier + 1, km, len(ids) + 1)[1:], []
    for doubt in of_reaches.itertuples():
        doubted = np.bincount(barrier + 1, km * reach_ids.isin(doubt.ids)[reach], len(ids) + 1)[1:]
        at = np.flatnonzero(doubted > 0)
        found.append(
            (Doubt(doubt.warning, doubt.summary, HABITAT), ids[at], doubted[at] / whole[at])
        )
    return doubt_table(found)
