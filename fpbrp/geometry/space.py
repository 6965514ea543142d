"""A plane in which to find what is near, and the ellipsoid on which to measure it."""

from functools import lru_cache
from typing import Any

import numpy as np
import pyproj
import shapely

from fpbrp.model.problem import Floats

Shapes = Any  # a NumPy array of shapely geometries
LON_LAT = "EPSG:4326"
_EARTH = pyproj.Geod(ellps="WGS84")


@lru_cache(maxsize=64)
def transformer(source: str, target: str = LON_LAT) -> pyproj.Transformer:
    """Kept, since PROJ searches its database for each new one."""
    return pyproj.Transformer.from_crs(source, target, always_xy=True)


class Space:
    """A projected CRS. Its scale may be far from true, so no distance is taken from it."""

    def __init__(self, crs: str) -> None:
        self.crs = crs
        self._out = transformer(crs)
        self._in = transformer(LON_LAT, crs)

    def to_lon_lat(self, xy: Floats) -> Floats:
        return np.column_stack(self._out.transform(xy[:, 0].copy(), xy[:, 1].copy()))

    def from_lon_lat(self, lon_lat: Floats) -> Floats:
        return np.column_stack(self._in.transform(lon_lat[:, 0].copy(), lon_lat[:, 1].copy()))

    def metres(self, start: Floats, end: Floats) -> Floats:
        return geodesics(self.to_lon_lat(start), self.to_lon_lat(end))

    def units_per_metre(self, xy: Floats) -> Floats:
        east, north = (self.metres(xy, xy + step) for step in np.eye(2))
        return np.asarray(2 / (east + north))

    def lengths(self, lines: Shapes) -> Floats:
        """True lengths in metres. The gaps between a line's parts do not count."""
        parts, line = shapely.get_parts(lines, return_index=True)
        xy, part = shapely.get_coordinates(parts, return_index=True)
        lon_lat, within = self.to_lon_lat(xy), part[1:] == part[:-1]
        steps = geodesics(lon_lat[:-1][within], lon_lat[1:][within])
        return np.bincount(line[part[1:][within]], steps, len(lines)).astype(np.float64)


def flatten(lines: Shapes, crs: str) -> tuple[Shapes, Space]:
    """Projected lines stay as they are. Others go to a Mercator, which keeps angles."""
    lines = shapely.force_2d(lines)
    if not pyproj.CRS(crs).is_geographic:
        return lines, Space(crs)
    longitudes = np.radians(shapely.get_coordinates(lines)[:, 0])
    middle = np.degrees(np.angle(np.exp(1j * longitudes).mean()))  # right across 180° too
    space = Space(f"+proj=merc +lon_0={middle:.0f} +datum=WGS84 +type=crs")
    project = transformer(crs, space.crs).transform
    # Long straight stretches would otherwise bend away from the points on them.
    lines = shapely.segmentize(lines, 0.01)
    return shapely.transform(lines, lambda xy: np.column_stack(project(*xy.T.copy()))), space


def geodesics(start: Floats, end: Floats) -> Floats:
    """Metres between pairs of a longitude and a latitude."""
    return np.asarray(_EARTH.inv(*start.T.copy(), *end.T.copy())[2], dtype=np.float64)
