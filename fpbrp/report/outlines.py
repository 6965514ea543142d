"""Shapes in degrees, cut to the map's plane and made small enough for the page."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from fpbrp.model.problem import Floats
from fpbrp.report.backdrop import Shapes
from fpbrp.report.plane import SPAN, Plane

_COARSER_AWAY = 8  # times the tolerance, away from the study
_FIRST_TOLERANCE = SPAN / 100_000
_FEWEST_VERTICES = np.array([1, 2, 5])  # of a point, a line and a rectangle


@dataclass(frozen=True, eq=False)
class Outlines:
    shapes: Shapes  # single points, lines and polygons, on the plane
    tolerance: float  # near the study, in the plane's units
    n_left_out: int

    def encoded(self) -> dict[str, object]:
        """A line or ring is its first x and y, and then the steps to each next vertex."""
        points, lines, polygons = (
            self.shapes[shapely.get_dimensions(self.shapes) == n] for n in range(3)
        )
        # Vega tells a polygon's inside from the direction of its rings.
        oriented = shapely.orient_polygons(polygons, exterior_cw=True)
        rings, of_polygon = shapely.get_rings(oriented, return_index=True)
        by_polygon: list[list[list[int]]] = [[] for _ in polygons]
        for polygon, ring in zip(of_polygon, _steps(rings), strict=True):
            by_polygon[polygon].append(ring)
        places = shapely.get_coordinates(points).round().astype(np.int64)
        return {"points": places.tolist(), "lines": _steps(lines), "polygons": by_polygon}


def cut(shapes: Shapes, plane: Plane, half: Floats) -> Shapes:
    """The parts within `half` of the plane's centre, on the plane."""
    parts = _unwrapped(_single_parts(shapes))
    west, south, east, north = plane.box(half)
    left, bottom, right, top = shapely.bounds(parts).T
    found = []
    for shift in 360 * np.arange(math.floor(west / 360) - 1, math.ceil(east / 360) + 1):
        meets = (
            (left + shift <= east) & (right + shift >= west) & (bottom <= north) & (top >= south)
        )
        box = (west - shift, south, east - shift, north)
        try:
            inside = shapely.clip_by_rect(parts[meets], *box)
        except shapely.errors.GEOSException:  # a ring that crosses or folds back on itself
            inside = shapely.intersection(shapely.make_valid(parts[meets]), shapely.box(*box))
        moved = np.array([shift, 0])
        found.append(shapely.transform(inside, lambda xy, by=moved: plane.project(xy + by)))
    return _single_parts(np.concatenate(found))


def outline(shapes: Shapes, plane: Plane, most: int, tolerance: float = 0.0) -> Outlines:
    """At most `most` vertices of what lies in the plane's bounds."""

    def scaled_away(shapes: Shapes, factor: float) -> Shapes:
        def move(xy: Floats) -> Floats:
            near = xy.clip(-plane.near, plane.near)
            return np.asarray(near + (xy - near) * factor)

        return shapely.transform(shapes, move)

    # Past the bounds, so that the cut is never in view.
    whole = cut(shapes, plane, 1.02 * plane.bounds)
    # Shrinking what is far away lets one tolerance spend most vertices near the study.
    exact = scaled_away(whole, 1 / _COARSER_AWAY)
    if shapely.get_num_coordinates(exact).sum() > most:
        is_far = ~shapely.intersects(exact, shapely.box(*-plane.near, *plane.near))
        # Shuffled, so that points, which have no length, are thinned evenly.
        shuffled = np.random.default_rng(0).permutation(len(exact))
        exact = exact[np.lexsort([shuffled, -shapely.length(exact), is_far])]
        # A third of the vertices is kept back for detail.
        exact = exact[_FEWEST_VERTICES[shapely.get_dimensions(exact)].cumsum() <= most * 2 / 3]
    while True:
        kept = shapely.simplify(exact, tolerance, preserve_topology=False) if tolerance else exact
        if shapely.get_num_coordinates(kept).sum() <= most:
            n_left_out = len(whole) - int((~shapely.is_empty(kept)).sum())
            return Outlines(_single_parts(scaled_away(kept, _COARSER_AWAY)), tolerance, n_left_out)
        tolerance = max(2 * tolerance, _FIRST_TOLERANCE)


def _single_parts(shapes: Shapes) -> Shapes:
    parts = shapely.get_parts(shapes)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    return parts[~shapely.is_empty(parts)]


def _unwrapped(parts: Shapes) -> Shapes:
    """A part that jumps from 179° to -179° runs on to 181°. An edge of a whole 360° is meant."""
    west, _, east, _ = shapely.bounds(parts).T
    for wide in np.flatnonzero(east - west > 180):
        steps = np.abs(np.diff(shapely.get_coordinates(parts[wide])[:, 0]))
        if ((steps > 180) & (steps < 360)).any():
            parts[wide] = shapely.transform(parts[wide], lambda xy: xy + [360, 0] * (xy[:, :1] < 0))
    return parts


def _steps(lines: Shapes) -> list[list[int]]:
    xy = shapely.get_coordinates(lines).round().astype(np.int64)
    counts = shapely.get_num_coordinates(lines)
    steps, starts = np.diff(xy, axis=0, prepend=0), counts.cumsum() - counts
    steps[starts] = xy[starts]
    flat = steps.ravel().tolist()
    return [flat[2 * start : 2 * (start + n)] for start, n in zip(starts, counts, strict=True)]
