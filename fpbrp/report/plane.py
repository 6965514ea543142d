"""The map's plane: Web Mercator, as online tiles use, centred on the study."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from fpbrp.model.problem import Floats

SPAN = 1_000_000  # of the study's longer side, so that whole numbers are fine enough
EQUATOR_KM = 40_075.017
_LAST_LATITUDE = 85.0511
_LEAST_SPAN = 0.01 / 360
# Half the width and height that a reader can pan over: in study sizes, and at least in km.
_BOUNDS, _LEAST_BOUNDS_KM = np.array([5.0, 2.5]), np.array([300.0, 150.0])


@dataclass(frozen=True, eq=False)
class Plane:
    centre: Floats  # in widths of the world, east and north of 0°, 0°
    world: float  # the width of the world, in the plane's units
    reach: Floats  # half the study's width and height

    @classmethod
    def around(cls, degrees: Floats) -> Self:
        middle = float(np.nanquantile(degrees[:, 0], 0.5, method="lower"))
        xy = _mercator(_beside(degrees, middle))
        low, high = np.nanmin(xy, axis=0), np.nanmax(xy, axis=0)
        world = SPAN / max(float((high - low).max()), _LEAST_SPAN)
        return cls((low + high) / 2, world, (high - low) / 2 * world)

    @property
    def km_per_unit(self) -> float:
        """At the centre."""
        return EQUATOR_KM / self.world / math.cosh(2 * math.pi * self.centre[1])

    @property
    def near(self) -> Floats:
        """Half the width and height of the study and its surroundings."""
        return self.reach + SPAN / 10

    @property
    def bounds(self) -> Floats:
        """Half the width and height of the background."""
        return np.asarray(np.maximum(_BOUNDS * SPAN / 2, _LEAST_BOUNDS_KM / self.km_per_unit))

    def project(self, degrees: Floats) -> Floats:
        return (_mercator(degrees) - self.centre) * self.world

    def place(self, degrees: Floats) -> Floats:
        """In whole numbers, and on the study's side of the date line."""
        return self.project(_beside(degrees, 360 * self.centre[0])).round()

    def box(self, half: Floats) -> Floats:
        """West, south, east and north in degrees. Longitudes may pass 180."""
        x, y = (self.centre + np.array([-half, half]) / self.world).T
        return np.column_stack([360 * x, np.degrees(np.arctan(np.sinh(2 * np.pi * y)))]).ravel()


def _beside(degrees: Floats, middle: float) -> Floats:
    longitude = (degrees[..., 0] - middle + 180) % 360 + middle - 180
    return np.stack([longitude, degrees[..., 1]], axis=-1)


def _mercator(degrees: Floats) -> Floats:
    latitude = np.radians(degrees[..., 1].clip(-_LAST_LATITUDE, _LAST_LATITUDE))
    return np.stack([degrees[..., 0] / 360, np.arcsinh(np.tan(latitude)) / (2 * np.pi)], axis=-1)
