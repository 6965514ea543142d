"""Operations on many lines at once."""

import numpy as np
import shapely

from fpbrp.problem import Floats, Ints
from fpbrp.rivers.space import Shapes


def merged(lines: Shapes) -> Shapes:
    """Multi-part lines become single ones wherever their parts meet."""
    lines = lines.copy()
    multiple = shapely.get_type_id(lines) == shapely.GeometryType.MULTILINESTRING
    single = multiple & (shapely.get_num_geometries(lines) == 1)
    lines[single] = shapely.get_geometry(lines[single], 0)
    lines[multiple & ~single] = shapely.line_merge(lines[multiple & ~single])
    return lines


def bridged(lines: Shapes) -> Shapes:
    """Single lines, drawn straight across any gap between parts."""
    xy, line = shapely.get_coordinates(lines, return_index=True)
    return shapely.linestrings(xy, indices=line)


def ends(lines: Shapes) -> tuple[Floats, Floats]:
    """The first and the last point of each."""
    xy, last = shapely.get_coordinates(lines), shapely.get_num_coordinates(lines).cumsum() - 1
    return xy[np.append(0, last[:-1] + 1)], xy[last]


def fraction_along(lines: Shapes, points: Shapes) -> Floats:
    return np.asarray(np.nan_to_num(shapely.line_locate_point(lines, points, normalized=True)))


def point_at(lines: Shapes, fraction: Floats) -> Floats:
    return np.asarray(
        shapely.get_coordinates(shapely.line_interpolate_point(lines, fraction, normalized=True))
    )


def stretches(lines: Shapes, line: Ints, start: Floats, stop: Floats) -> Shapes:
    """The part of each `line` between two fractions of its length, the lower one first."""
    result = lines[line]
    cut = np.flatnonzero((start > 0) | (stop < 1))
    if not len(cut):
        return result
    own, start, stop = result[cut], start[cut], stop[cut]
    xy, owner = shapely.get_coordinates(own, return_index=True)
    steps = np.append(0, np.hypot(*np.diff(xy, axis=0).T) * (owner[1:] == owner[:-1]))
    along = steps.cumsum()
    along -= along[owner.searchsorted(owner)]
    length = shapely.length(own)[owner]
    inside = (along > start[owner] * length) & (along < stop[owner] * length)
    numbers = np.arange(len(own))
    points = np.concatenate([point_at(own, start), xy[inside], point_at(own, stop)])
    owner = np.concatenate([numbers, owner[inside], numbers])
    order = owner.argsort(kind="stable")
    result[cut] = shapely.linestrings(points[order], indices=owner[order])
    return result


def nearest(lines: Shapes, xy: Floats) -> tuple[Ints, Floats]:
    """For each point, the nearest line (the first, of equals) and the fraction along it."""
    points = shapely.points(xy)
    point, line = shapely.STRtree(lines).query_nearest(points)
    found = np.full(len(xy), len(lines))
    np.minimum.at(found, point, line)
    return found, fraction_along(lines[found], points)
