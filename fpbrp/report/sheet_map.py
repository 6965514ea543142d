"""A sheet's small map: the river above one barrier, in the pixels of an SVG."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fpbrp.model import topology
from fpbrp.model.problem import MOUTH, Bools, Floats, Ints
from fpbrp.network.build import Network
from fpbrp.report.plane import EQUATOR_KM, SPAN
from fpbrp.report.river_map import RiverMap
from fpbrp.util.amounts import reading

SIZE, LOCATOR = np.array([340.0, 250.0]), 64.0
_BESIDE_LOCATOR = SIZE - [LOCATOR, 0]
_MARGIN, _LEAST_KM, _BAR_PIXELS = 24, 2.0, 100
_MOST_OTHER_LINES, _MOST_OTHER_POINTS = 600, 150


@dataclass(frozen=True)
class SheetMap:
    """Each text is the `d` of a path."""

    opened: str  # the river above, up to any barrier that lets no fish pass
    other_rivers: str
    planned: str  # the plan's other barriers
    other_barriers: str
    site: tuple[int, int]
    in_locator: tuple[int, int] | None  # which a schematic lacks, as it does a scale
    scale: tuple[int, str] | None  # a bar's length, and its text


class SheetMaps:
    def __init__(self, network: Network, drawn: RiverMap) -> None:
        self.drawn, self._below = drawn, network.problem.downstream
        # In depth-first order, the barriers above one come straight after it.
        self._first = np.argsort(topology.preorder(self._below)[0])
        self._last = self._first + network.topology["barriers_above"].to_numpy()
        on_barrier = (drawn.barrier_below >= 0) & (drawn.barrier_below < len(self._below))
        self._line_barrier = np.where(on_barrier, drawn.barrier_below, MOUTH)
        self._reach = max(float(np.nanmax(np.abs(drawn.all_places))), 1.0)

    @cached_property
    def locator(self) -> str:
        """All of the study's barriers, in a corner of each map."""
        return _dots(self._located(self.drawn.places[self.drawn.points]))

    def above(self, barrier: int) -> Bools:
        """With the barrier itself."""
        return np.asarray(
            (self._first >= self._first[barrier]) & (self._first <= self._last[barrier])
        )

    def draw(self, barrier: int, planned: Bools, n_closed: Floats) -> SheetMap | None:
        """`n_closed` counts, at and below each barrier, those that no fish pass with the plan. None
        if the barrier has no position."""
        drawn, site = self.drawn, self.drawn.places[barrier]
        if np.isnan(site).any():
            return None
        is_open = self.above(barrier) & (n_closed == n_closed[barrier])
        opened = np.append(is_open, False)[self._line_barrier]
        shown = [drawn.lines[opened].reshape(-1, 2), [site]]
        if drawn.kind != "rivers" and self._below[barrier] != MOUTH:
            shown.append([drawn.places[self._below[barrier]]])
        xy = np.concatenate(shown)
        low, high = np.nanmin(xy, axis=0), np.nanmax(xy, axis=0)
        km = self._km_per_unit(site)
        least = _LEAST_KM / km if km else SPAN / 1000
        pixels = float(((_BESIDE_LOCATOR - 2 * _MARGIN) / np.maximum(high - low, least)).min())

        def on_map(places: Floats) -> Floats:
            return np.asarray(
                (places - (low + high) / 2) * [pixels, -pixels] + SIZE - _BESIDE_LOCATOR / 2
            )

        lines, points = on_map(drawn.lines), on_map(drawn.places)
        near = ((lines.max(axis=1) >= 0) & (lines.min(axis=1) <= SIZE)).all(axis=1)
        inside = np.asarray(((points >= 0) & (points <= SIZE)).all(axis=1))
        inside[barrier] = False
        return SheetMap(
            opened=_lines(lines[opened]),
            other_rivers=_lines(lines[near & ~opened][:_MOST_OTHER_LINES]),
            planned=_dots(points[inside & planned]),
            other_barriers=_dots(points[inside & ~planned][:_MOST_OTHER_POINTS]),
            site=_pixel(points[barrier]),
            in_locator=_pixel(self._located(site)) if km else None,
            scale=_scale_bar(km / pixels) if km else None,
        )

    def _located(self, places: Floats) -> Floats:
        return np.asarray(LOCATOR / 2 * (1 + 0.85 * places * [1, -1] / self._reach))

    def _km_per_unit(self, place: Floats) -> float | None:
        if not (plane := self.drawn.plane):
            return None
        north = plane.centre[1] + place[1] / plane.world
        return EQUATOR_KM / plane.world / math.cosh(2 * math.pi * north)


def _pixel(place: Floats) -> tuple[int, int]:
    return round(place[0]), round(place[1])


def _distinct(pixels: Floats) -> list[list[int]]:
    whole: Ints = np.unique(pixels.round().astype(np.int64), axis=0)
    return list(whole.tolist())


def _lines(lines: Floats) -> str:
    return "".join(f"M{x} {y}L{x2} {y2}" for x, y, x2, y2 in _distinct(lines.reshape(-1, 4)))


def _dots(points: Floats) -> str:
    """Lines of no length, which a round cap makes dots of."""
    return "".join(f"M{x} {y}h0" for x, y in _distinct(points))


def _scale_bar(km_per_pixel: float) -> tuple[int, str]:
    most = km_per_pixel * _BAR_PIXELS
    power = 10.0 ** math.floor(math.log10(most))
    km = max(step * power for step in (1, 2, 5) if step * power <= most * (1 + 1e-9))
    return round(km / km_per_pixel), f"{reading(km)} km" if km >= 1 else f"{reading(1000 * km)} m"
