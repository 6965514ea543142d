"""A row that is left out, against the row of the same id that is kept in its place."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fpbrp.config.study import Preparation
from fpbrp.inventory.compare.step import Disagreement, Statement
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.model.problem import Bools, Ints
from fpbrp.util.amounts import plain
from fpbrp.util.text import fold_word

_SAME_SITE_METRES = 50  # two readings of a hand-held GPS, from either end of a culvert
_SAME_POSITION = 0.01  # of a reach
_CHOOSE = "If they are two barriers, give each an id of its own. If not, drop one by a rule."


@dataclass(frozen=True)
class Repeats:
    barriers: Sheet
    kept: Ints  # for each row, the row that stands for it: itself, unless it is left out
    preparation: Preparation
    must_agree: bool = False  # on their place, since it decides their links and habitat

    def disagreement(
        self, rows: Bools, column: str, fact: str, values: Statement, is_error: bool = False
    ) -> Disagreement:
        def kept_value(row: int) -> str:
            kept = int(self.kept[row])
            return f"{values.value(kept)} at {self.barriers.place(kept)}"

        used = Statement("the row that is kept", kept_value)
        summary = f"Another row of the same id has another {fact}"
        return Disagreement(
            self.barriers, rows, column, fact, used, values, _CHOOSE, is_error, summary
        )


def coordinates(repeats: Repeats) -> Iterator[Disagreement]:
    barriers, kept = repeats.barriers, repeats.kept
    if not {"longitude", "latitude"} <= set(barriers.cells):
        return
    import pyproj  # slow to import

    lon, lat = (barriers.cells[name].to_numpy() for name in ("longitude", "latitude"))
    metres = np.asarray(pyproj.Geod(ellps="WGS84").inv(lon, lat, lon[kept], lat[kept])[2])

    def place(row: int) -> str:
        away = f", {metres[row]:,.0f} m away" if kept[row] != row else ""
        return f"{lon[row]:.5f} {lat[row]:.5f}{away}"

    apart = metres > _SAME_SITE_METRES
    refused = apart & (metres > repeats.preparation.rivers.snap_tolerance) & repeats.must_agree
    refused &= ~barriers.given("position")[kept]  # which places a barrier, whatever its coordinates
    values = Statement("this row", place)
    yield repeats.disagreement(refused, "barrier_id", "location", values, is_error=True)
    yield repeats.disagreement(apart & ~refused, "barrier_id", "location", values)


def places_on_reaches(repeats: Repeats) -> Iterator[Disagreement]:
    cells, kept = repeats.barriers.cells, repeats.kept
    if not {"reach_id", "position"} <= set(cells):
        return
    reach, position = cells["reach_id"], cells["position"].to_numpy()
    apart = np.abs(position - position[kept])
    differs = (apart > _SAME_POSITION) | (_differs(reach, kept) & ~np.isnan(apart))
    values = Statement("this row", lambda row: f"{plain(position[row])} of reach {reach[row]}")
    yield repeats.disagreement(differs, "position", "position", values, repeats.must_agree)


def groupings(repeats: Repeats) -> Iterator[Disagreement]:
    """The columns that put a barrier in a basin, the study area or a species' range."""
    barriers, species = repeats.barriers, repeats.preparation.species
    names = ["outlet_id", *(repeats.preparation.scope.where or {})]
    names += [species.column] if species else []
    for column in dict.fromkeys(filter(None, map(barriers.find, names))):
        cells = barriers.cells[column].astype("str").fillna("")
        differs = _differs(cells.map(fold_word), repeats.kept)
        yield repeats.disagreement(differs, column, "value", _words(cells))


def same_day_surveys(repeats: Repeats) -> Iterator[Disagreement]:
    kept, shares = repeats.kept, repeats.barriers.cells["passability"].fillna(-1).to_numpy()

    def share(row: int) -> str:
        return plain(shares[row]) if shares[row] >= 0 else "blank"

    yield Disagreement(
        repeats.barriers,
        shares != shares[kept],
        "passability",
        "passability",
        Statement("the survey entered last, or else the lowest,", lambda row: share(kept[row])),
        Statement("this row", share),
        "To use another, correct it.",
        summary="Another survey of the same day has another result",
    )


def _differs(cells: pd.Series, kept: Ints) -> Bools:
    codes = pd.factorize(cells)[0]
    return np.asarray((codes != codes[kept]) & (codes >= 0) & (codes[kept] >= 0))


def _words(cells: pd.Series) -> Statement:
    return Statement("this row", lambda row: repr(cells[row]) if cells[row] else "blank")
