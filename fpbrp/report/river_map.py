"""What the page's map draws: river lines, else barriers' positions, else a schematic."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fpbrp.model.evaluation import NO_PROJECTS
from fpbrp.model.problem import MOUTH, Floats, Ints
from fpbrp.network.build import Network
from fpbrp.network.residents import basin_numbers
from fpbrp.report.contents import Results
from fpbrp.report.plane import SPAN, Plane
from fpbrp.report.schematic import draw_schematic
from fpbrp.results.passage import (
    CUT_OFF,
    losses_by_segment,
    place_of,
    places_of_segments,
    shares,
    shares_along,
)

_MOST_POINTS, _MOST_LINES, _MOST_SHARES = 12_000, 36_000, 5_000_000
_KM_PER_DEGREE = 111.2
_LOSS_IN_A_STEP, _MOST_CUTS = 0.05, 40


@dataclass(frozen=True, eq=False)
class RiverMap:
    kind: str  # rivers, points or schematic
    places: Floats  # of every barrier; blank where unknown
    points: Ints  # the barriers drawn
    lines: Floats  # straight pieces × 2 ends × 2
    barrier_below: Ints  # of each line; where it has none, another row of `passage.shares`
    basin: NDArray[np.object_]  # of each line
    left_out: list[str]
    plane: Plane | None = None  # a schematic has none
    # Where fish are lost along the river: each line's row of `segments`, and how far up it.
    along: tuple[Ints, Floats] | None = None

    @property
    def all_places(self) -> Floats:
        return np.concatenate([self.places, self.lines.reshape(-1, 2)])

    @cached_property
    def _colours(self) -> tuple[Ints, Ints]:
        """The places along the river that colour some line, as lines; and each line's place."""
        faded = np.flatnonzero(self.barrier_below != CUT_OFF) if self.along else self.points[:0]
        place = np.where(
            self.barrier_below < 0, self.barrier_below, self._rows.searchsorted(self.barrier_below)
        )
        if self.along:
            middles = self.along[0][faded] + 1j * self.along[1][faded]
            _, firsts, number = np.unique(middles, return_index=True, return_inverse=True)
            place[faded], faded = len(self._rows) + number, faded[firsts]
        return faded, place

    @cached_property
    def _rows(self) -> Ints:
        """Those of `passage.shares` that colour a point or a line."""
        below = self.barrier_below
        return self.points if self.along else np.union1d(self.points, below[below >= 0])

    @property
    def point_colours(self) -> Ints:
        """Rows of `shares`."""
        return self._rows.searchsorted(self.points)

    @property
    def line_colours(self) -> Ints:
        """The same, or `OPEN` or `CUT_OFF`."""
        return self._colours[1]

    def shares(self, network: Network, plan: Ints = NO_PROJECTS) -> Floats:
        """Places × targets, for just the places that colour something."""
        at_barriers, faded = shares(network.problem, plan)[self._rows], self._colours[0]
        if not self.along:
            return at_barriers
        rows, at = self.along
        return np.vstack([at_barriers, shares_along(network, plan, rows[faded], at[faded])])


def draw_map(results: Results) -> RiverMap:
    network, tables = results.network, results.tables
    problem, n = network.problem, network.problem.n_barriers
    # Each place that colours a point or a line needs a share for every plan and target.
    room = _MOST_SHARES // ((len(results.cells) + 1) * len(network.targets))
    n_places = n + (len(problem.basins.total) if problem.basins else 0)
    n_places += _MOST_LINES if problem.decay else 0
    most_points, most_lines = (
        most if n_places <= room else min(most, room // 2) for most in (_MOST_POINTS, _MOST_LINES)
    )
    places = network.places(tables.get("review")).to_numpy(dtype=np.float64)
    placed = ~np.isnan(places).any(axis=1)
    kind = _kind(places, tables)
    left_out = []
    if kind == "schematic":
        feet, places, forks = draw_schematic(problem)
        placed[:] = True
    elif not placed.all():
        left_out.append(f"Barriers with no position are not on the map: {(~placed).sum():,}.")
    upstream = network.habitat_by_target("total_habitat").sum(axis=1)
    points = np.flatnonzero(placed)
    points = np.sort(points[np.argsort(-upstream[points], kind="stable")[:most_points]])
    if len(points) < placed.sum():
        left_out.append(
            f"Besides the listed projects, the map draws the {len(points):,} of {n:,} barriers"
            " with the most habitat above them."
        )
    below, basin = problem.downstream[points], network.topology["basin"].to_numpy()[points]
    if kind == "schematic":
        below = place_of(problem, below, basin_numbers(network)[points])
        stops = np.stack([feet[points], places[points], forks[points]], axis=1)
        lines, below = np.concatenate([stops[:, :2], stops[:, 1:]]), np.concatenate([below, points])
        return _fitted(RiverMap(kind, places, points, lines, below, np.tile(basin, 2), left_out))
    along = None
    if kind == "points":
        linked = (below != MOUTH) & placed[below]
        below, basin = below[linked], basin[linked]
        lines = np.stack([places[below], places[points[linked]]], axis=1)
    else:
        segments = _largest(tables["segments"], most_lines, left_out)
        if problem.decay:
            segments = _in_steps(segments, network, most_lines)
        lines, of_line = _river_lines(segments, left_out)
        below, basin = (
            places_of_segments(network, segments)[of_line],
            segments["basin"].to_numpy()[of_line],
        )
        if problem.decay:
            along = segments.index.to_numpy()[of_line], segments["_middle"].to_numpy()[of_line]
    plane = Plane.around(np.concatenate([places, lines.reshape(-1, 2)]))
    places, lines = plane.place(places), plane.place(lines)
    return RiverMap(kind, places, points, lines, below, basin, left_out, plane, along)


def study_plane(network: Network, tables: Mapping[str, pd.DataFrame]) -> Plane | None:
    """The plane around all barriers and rivers, which needs no results. A schematic has none."""
    import shapely

    places = network.places(tables.get("review")).to_numpy(dtype=np.float64)
    kind = _kind(places, tables)
    if kind == "rivers":
        rivers = shapely.from_wkb(tables["segments"]["geometry"].to_numpy())
        places = np.concatenate([places, shapely.get_coordinates(rivers)])
    return None if kind == "schematic" else Plane.around(places)


def _kind(places: Floats, tables: Mapping[str, pd.DataFrame]) -> str:
    if "geometry" in tables.get("segments", ()):
        return "rivers"
    return "points" if (~np.isnan(places).any(axis=1)).mean() >= 0.5 else "schematic"


def _largest(segments: pd.DataFrame, most: int, left_out: list[str]) -> pd.DataFrame:
    if len(segments) <= most:
        return segments
    left_out.append(f"The map draws the largest {most:,} of {len(segments):,} river stretches.")
    return segments.sort_values(["stream_order", "km"], ascending=False, kind="stable").head(most)


def _in_steps(segments: pd.DataFrame, network: Network, most: int) -> pd.DataFrame:
    """Each is cut into steps short enough that its colour fades, as far as there is room."""
    import shapely

    from fpbrp.geometry.lines import stretches

    loss = losses_by_segment(network, segments.index.max() + 1)[segments.index]
    cuts = np.minimum(loss / _LOSS_IN_A_STEP, _MOST_CUTS)
    counts = 1 + (cuts * min((most - len(segments)) / (cuts.sum() or 1), 1)).astype(np.int64)
    row = np.repeat(np.arange(len(segments)), counts)
    start, step = np.arange(len(row)) - (counts.cumsum() - counts)[row], 1 / counts[row]
    whole = shapely.from_wkb(segments["geometry"].to_numpy())
    cut = stretches(whole, row, start * step, (start + 1) / counts[row])
    return segments.iloc[row].assign(geometry=shapely.to_wkb(cut), _middle=(start + 0.5) * step)


def _river_lines(segments: pd.DataFrame, left_out: list[str]) -> tuple[Floats, Ints]:
    """Straight pieces, and the row of each."""
    import shapely  # which a study with no lines never needs

    exact = shapes = shapely.from_wkb(segments["geometry"].to_numpy())
    degrees = 1e-5
    while (shapely.get_num_coordinates(shapes) - 1).clip(0).sum() > _MOST_LINES:
        degrees *= 2
        shapes = shapely.simplify(exact, degrees, preserve_topology=False)
    if shapes is not exact:
        metres = math.ceil(1000 * _KM_PER_DEGREE * degrees)
        left_out.append(f"River lines are straightened by up to {metres:,} m.")
    xy, segment = shapely.get_coordinates(shapes, return_index=True)
    within = np.flatnonzero(segment[:-1] == segment[1:])
    return np.stack([xy[within], xy[within + 1]], axis=1), segment[within]


def _fitted(drawn: RiverMap) -> RiverMap:
    """Centred on 0, in whole numbers."""
    xy = drawn.all_places
    low, high = np.nanmin(xy, axis=0), np.nanmax(xy, axis=0)
    centre, scale = (low + high) / 2, SPAN / max(float((high - low).max()), 0.01)
    places, lines = (((part - centre) * scale).round() for part in (drawn.places, drawn.lines))
    return replace(drawn, places=places, lines=lines)
