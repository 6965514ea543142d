"""The river's lines for the map: those in view, the likely outlets, and where a click lands."""

from functools import cached_property
from typing import Any

import numpy as np
import shapely

from fpbrp.geometry import lines as ops
from fpbrp.geometry.likely_outlets import LooseEnds, loose_ends
from fpbrp.geometry.space import Shapes, Space
from fpbrp.model.problem import Bools, Floats

_MOST_LINES, _MOST_POINTS = 40_000, 200_000  # in one answer
_MOST_SUGGESTED, _SMALLEST_KM = 8, 5
_PIXELS = 3000  # across a view, to which lines are simplified


class RiverLines:
    def __init__(self, lines: Shapes, space: Space, left_out: Bools, join_tolerance: float) -> None:
        parts, line = shapely.get_parts(lines, return_index=True)
        drawn = shapely.length(parts) > 0
        self._lines, self._left_out = parts[drawn], left_out[line][drawn]
        self._space, self._join_tolerance = space, join_tolerance

    @cached_property
    def _in_degrees(self) -> Shapes:
        return shapely.transform(self._lines, self._space.to_lon_lat)

    @cached_property
    def _bounds(self) -> Floats:
        return np.asarray(shapely.bounds(self._in_degrees))

    @cached_property
    def _loose_ends(self) -> LooseEnds:
        return loose_ends(self._lines[self._left_out], self._space, self._join_tolerance)

    def in_view(self, box: list[float] | None) -> dict[str, Any]:
        """A large river is thinned, and the page asks again as it zooms in."""
        west, south, east, north = box or shapely.total_bounds(self._in_degrees)
        low, high = self._bounds[:, :2], self._bounds[:, 2:]
        inside = np.flatnonzero(np.all((low <= [east, north]) & (high >= [west, south]), axis=1))
        shown = inside[np.argsort(-shapely.length(self._lines[inside]))[:_MOST_LINES]]
        lines = self._in_degrees[shown]
        if is_thinned := shapely.get_num_coordinates(lines).sum() > _MOST_POINTS:
            lines = shapely.simplify(lines, max(east - west, north - south) / _PIXELS, False)
        flat = shapely.get_coordinates(lines).round(6).ravel()
        ends = 2 * shapely.get_num_coordinates(lines).cumsum()
        return {
            "lines": [line.tolist() for line in np.split(flat, ends)[:-1]],
            "leftOut": self._left_out[shown].tolist(),
            "isWhole": len(shown) == len(self._lines) and not is_thinned,
            "hidden": len(inside) - len(shown),
        }

    def likely_outlets(self) -> list[dict[str, float]]:
        """Of the rivers that have none yet, the largest first. Scraps under 1% get none."""
        if not self._left_out.any():
            return []
        ends = self._loose_ends
        wanted = (ends.rank == 0) | ((ends.rank < 3) & (ends.km == ends.km.max(initial=0)))
        wanted &= ends.km >= min(_SMALLEST_KM, self._space.lengths(self._lines).sum() / 1000 / 100)
        order = np.lexsort((ends.rank, -ends.km))
        order = order[wanted[order]][:_MOST_SUGGESTED]
        places = self._space.to_lon_lat(ends.xy[order]).round(7).tolist()
        return [
            {"longitude": lon, "latitude": lat, "km": km, "rank": rank}
            for (lon, lat), km, rank in zip(
                places, ends.km[order].tolist(), ends.rank[order].tolist(), strict=True
            )
        ]

    def snap(self, lon_lat: list[float], metres: float, is_outlet: bool) -> list[float] | None:
        """The nearest point of a line, if it is near enough. An outlet prefers a loose end."""
        xy = self._space.from_lon_lat(np.array([lon_lat]))
        if not np.isfinite(xy).all():
            return None
        line, at = ops.nearest(self._lines, xy)
        choices = [ops.point_at(self._lines[line], at)]
        if is_outlet and self._left_out.any() and len(ends := self._loose_ends.xy):
            choices.insert(0, ends[[np.hypot(*(ends - xy).T).argmin()]])
        near = (place for place in choices if self._space.metres(xy, place)[0] <= metres)
        return next((self._space.to_lon_lat(place)[0].round(7).tolist() for place in near), None)
