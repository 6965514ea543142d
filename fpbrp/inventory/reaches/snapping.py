"""Move barriers from their coordinates to the river: to their own reach, or to the nearest."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from fpbrp.geometry import lines as ops
from fpbrp.geometry.space import Shapes, Space
from fpbrp.inventory.compare.place import compare_axes, compare_named_reaches
from fpbrp.inventory.prepare import coordinates
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.prepare.words import is_one_of
from fpbrp.inventory.reaches import stream_names
from fpbrp.inventory.reaches.reach_codes import BLANKS, match_reaches
from fpbrp.inventory.validate import links
from fpbrp.model.problem import Bools, Floats, Ints
from fpbrp.util.errors import Finding

_AS_NEAR = 1.0  # metres by which another line must be nearer to count as nearer


@dataclass(frozen=True)
class Places:
    """Where each barrier is on the river. Snapping fills in the rows that have no position."""

    piece: Ints  # -1 for a barrier that is on none
    at: Floats
    moved: Floats  # metres
    swapped: Bools
    on_own_reach: Bools  # whether only the reach that it names was tried
    nearer: Ints  # the piece of another reach that is nearer than its own, or -1
    namesake: Ints  # the nearest piece with its stream's name, if it is on another; or -1

    @classmethod
    def given(cls, piece: Ints, at: Floats) -> "Places":
        n = len(piece)
        swapped, on_own_reach = np.zeros((2, n), dtype=bool)
        nearer, namesake = np.full((2, n), -1)
        return cls(piece, at, np.full(n, np.nan), swapped, on_own_reach, nearer, namesake)


def snap(
    barriers: Sheet,
    loose: Bools,
    places: Places,
    pieces: pd.DataFrame,
    lines: Shapes,
    space: Space,
    tolerance: float,
) -> None:
    """Fill `places` for the `loose` barriers."""
    lon_lat = barriers.cells[["longitude", "latitude"]].to_numpy()
    piece, at, moved = places.piece, places.at, places.moved
    piece[loose], at[loose], moved[loose] = _nearest(lines, space, lon_lat[loose])
    if (stray := loose & ~(moved <= tolerance)).any():
        for swapped in (lon_lat[stray, ::-1], coordinates.swapped_places(barriers, stray)):
            places.swapped[stray] |= _nearest(lines, space, swapped)[2] <= tolerance
    _check_files(barriers, loose, stray, places)

    reach, ids = pd.factorize(pieces["reach_id"])
    named = _named_reaches(barriers, loose, pd.Series(ids))
    places.on_own_reach[:] = named >= 0
    if (elsewhere := (named >= 0) & (named != reach[piece]) & np.isfinite(moved)).any():
        xy = space.from_lon_lat(lon_lat[elsewhere])
        points = shapely.points(xy)
        own = ops.nearest_within(lines, reach, points, named[elsewhere])
        at[elsewhere] = ops.fraction_along(lines[own], points)
        metres = space.metres(xy, ops.point_at(lines[own], at[elsewhere]))
        places.nearer[elsewhere] = np.where(
            metres > moved[elsewhere] + _AS_NEAR, piece[elsewhere], -1
        )
        piece[elsewhere], moved[elsewhere] = own, metres
    piece[loose & ~(moved <= tolerance)] = -1
    nearest = np.where(places.nearer >= 0, places.nearer, piece)
    compare_named_reaches(barriers, named, np.where(loose & (piece >= 0), reach[nearest], -1), ids)


def find_namesakes(
    barriers: Sheet,
    names: pd.Series,
    places: Places,
    pieces: pd.DataFrame,
    lines: Shapes,
    space: Space,
    tolerance: float,
) -> None:
    """For a barrier on a line without its stream's name, find a nearby line that has it."""
    theirs = pieces["stream_name"]
    same = stream_names.compare(names, theirs.reindex(places.piece))[0]
    rows = np.flatnonzero(names.notna().to_numpy() & ~same & (places.moved <= tolerance))
    if not len(rows) or theirs.isna().all():
        return
    xy = space.from_lon_lat(barriers.cells[["longitude", "latitude"]].to_numpy()[rows])
    points = shapely.points(xy)
    radius = tolerance * space.units_per_metre(xy)
    point, line = shapely.STRtree(lines).query(points, "dwithin", radius)
    same = stream_names.compare(names.iloc[rows[point]], theirs.iloc[line])[0]
    point, line = ops.nearest_of_pairs(lines, points, point[same], line[same])
    places.namesake[rows[point]] = line


def _nearest(lines: Shapes, space: Space, lon_lat: Floats) -> tuple[Ints, Floats, Floats]:
    xy = space.from_lon_lat(lon_lat)
    on_map = np.asarray(np.isfinite(xy).all(axis=1))
    piece, at = ops.nearest(lines, np.where(on_map[:, None], xy, 0))
    moved = space.metres(xy, ops.point_at(lines[piece], at))
    return piece, at, np.where(on_map, moved, np.inf)


def _named_reaches(barriers: Sheet, loose: Bools, ids: pd.Series) -> Ints:
    """The number of the reach that each loose barrier names, or -1."""
    if "reach_id" not in barriers.cells:
        return np.full(len(barriers), -1)
    match_reaches(barriers, ids)
    given = barriers.cells["reach_id"]
    named = np.where(loose, links.rows_of(given, ids), -1)
    barriers.warn(
        loose & (named < 0) & ~is_one_of(given, ["", *BLANKS]),
        "reach_id",
        "No reach has this id, so the nearest line is taken,",
        "Check that the ids are those of this network.",
    )
    return named


def _check_files(barriers: Sheet, loose: Bools, far: Bools, places: Places) -> None:
    """A file of which nothing snaps has a fault of its own, and not many stray barriers."""
    for table, _, rows in barriers.by_file():
        own, name = loose & rows, table.source.name
        if (places.swapped & own).sum() > (own & ~far).sum():
            compare_axes(barriers, places.swapped & own, "on the river", is_error=True)
        elif own.any() and far[own].all() and not (own.sum() < 3 and (~far).any()):
            nearest = places.moved[own].min()
            problem = f"No barrier snaps: the nearest is {nearest:,.0f} m from a line."
            mend = (
                "Check each CRS, the sign of the longitudes and the order of x and y in the lines,"
                " or raise rivers.snap_tolerance."
            )
            barriers.change_log.errors.append(Finding(problem, mend, name))
