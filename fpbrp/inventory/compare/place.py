"""Where a barrier or an outlet is: by its position, its coordinates and its geometry."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fpbrp.geometry.space import geodesics
from fpbrp.inventory.compare.step import Disagreement, Statement, compare_sources
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.reaches.reach_codes import REACH_IDS
from fpbrp.inventory.validate.links import rows_of
from fpbrp.model.problem import Bools, Floats, Ints

_SOURCES = {
    "position": "reach_id and position",
    "coordinates": "the columns of longitude and latitude",
    "geometry": "the geometry",
}
_CORRECTABLE = {"position": ("position",), "coordinates": ("longitude", "latitude"), "geometry": ()}
_METRES = 25.0  # more than a GPS fix or five decimals of a degree are out by


@dataclass(frozen=True)
class Whereabouts:
    sheet: Sheet
    lon_lat: dict[str, Floats]  # by each choice of `rivers.place_by`; NaN where a row has none
    used: dict[str, Bools]
    snap_tolerance: float
    from_the_head: Floats | None = None  # where the positions would be, if they ran the other way


def choose_sources(sheet: Sheet, has: dict[str, Bools], place_by: str) -> dict[str, Bools]:
    """The rows that each source places. A corrected cell comes before the setting."""
    used = {name: np.zeros(len(sheet), dtype=bool) for name in has}
    free = np.ones(len(sheet), dtype=bool)
    turns = [(name, _corrected(sheet, name)) for name in has]
    turns += [(name, free.copy()) for name in (place_by, *has) if name in has]
    for name, rows in turns:
        used[name] |= free & rows & has[name]
        free &= ~used[name]
    return used


def compare_places(given: Whereabouts) -> None:
    compare_sources(given, [_places_apart])


def _corrected(sheet: Sheet, source: str) -> Bools:
    rows = np.zeros(len(sheet), dtype=bool)
    for column in _CORRECTABLE[source]:
        rows |= sheet.corrected[column]
    return rows


def _places_apart(given: Whereabouts) -> Iterator[Disagreement]:
    for used, rows in given.used.items():
        rows = rows & ~_corrected(given.sheet, used)
        for other in (name for name in given.lon_lat if name != used):
            both = rows & np.isfinite(given.lon_lat[used] + given.lon_lat[other]).all(axis=1)
            if both.any():
                yield _apart(given, used, other, both)


def _apart(given: Whereabouts, used: str, other: str, both: Bools) -> Disagreement:
    here, there = given.lon_lat[used], given.lon_lat[other]
    metres = np.zeros(len(both))
    metres[both] = np.nan_to_num(geodesics(here[both], there[both]), nan=0.0)
    # A position is on the river, and a point may be as far from that as it can snap.
    by_position = "position" in (used, other)
    limit = max(given.snap_tolerance, _METRES) if by_position else _METRES
    rows, remedy = metres > limit, f"To use the other, set 'rivers.place_by: {other}'."
    if by_position and given.from_the_head is not None and rows.any():
        point = there if used == "position" else here
        if (geodesics(given.from_the_head[rows], point[rows]) <= limit).mean() > 0.5:
            remedy = f"The positions seem to start upstream, but 0 is the downstream end. {remedy}"
    return Disagreement(
        given.sheet,
        rows,
        "position" if by_position else "longitude",
        "place",
        Statement(_SOURCES[used], lambda row: degrees(here[row])),
        Statement(_SOURCES[other], lambda row: f"{degrees(there[row])}, {metres[row]:,.0f} m away"),
        remedy,
    )


def compare_axes(sheet: Sheet, rows: Bools, fits: str, is_error: bool) -> None:
    """For `rows` that lie where they should only with x and y swapped. `fits` says where."""

    def swapped(sheet: Sheet) -> Iterator[Disagreement]:
        lon_lat = sheet.cells[["longitude", "latitude"]].to_numpy()
        yield Disagreement(
            sheet,
            rows,
            "longitude",
            "place",
            Statement("the file as it is", lambda row: degrees(lon_lat[row])),
            Statement("the two swapped", lambda row: f"a place {fits}"),
            "Swap them under 'columns'. In a projected CRS, longitude is the easting and latitude"
            " the northing, whichever is called X.",
            is_error,
            "Its longitude and latitude look swapped",
        )

    compare_sources(sheet, [swapped])


def compare_named_reaches(barriers: Sheet, named: Ints, nearest: Ints, ids: pd.Index) -> None:
    """`named` and `nearest` number each snapped barrier's reach among the `ids`, or are -1."""

    def reach(source: str, numbers: Ints) -> Statement:
        return Statement(source, lambda row: f"'{ids[numbers[row]]}'")

    def other_reach(barriers: Sheet) -> Iterator[Disagreement]:
        line = reach("the nearest line", nearest)
        yield Disagreement(
            barriers,
            (nearest >= 0) & (named >= 0) & (named != nearest),
            "reach_id",
            "reach",
            reach("the table", named),
            line,
            "Clear the id to use the nearest. See review.csv.",
            summary="The barrier is put on its own reach, though another line is nearer,",
        )
        for column in filter(None, map(barriers.find, REACH_IDS)):
            unmapped = rows_of(barriers.cells[column], pd.Series(ids))
            yield Disagreement(
                barriers,
                (nearest >= 0) & (named < 0) & (unmapped >= 0) & (unmapped != nearest),
                column,
                "reach",
                line,
                reach("the table", unmapped),
                f"To use the table's, give the barrier file 'columns: {{reach_id: {column}}}'.",
            )

    compare_sources(barriers, [other_reach])


def degrees(lon_lat: Floats) -> str:
    return f"({lon_lat[0]:.5f}, {lon_lat[1]:.5f})" if np.isfinite(lon_lat).all() else "no place"
