"""Operations on many lines at once."""

import numpy as np
import shapely

from fpbrp.geometry.space import Shapes
from fpbrp.model.problem import Floats, Ints


def merged(lines: Shapes) -> Shapes:
    """Multi-part lines become single ones wherever their parts meet."""
    lines = lines.copy()
    multiple = shapely.get_type_id(lines) == shapely.GeometryType.MULTILINESTRING
    single = multiple & (shapely.get_num_geometries(lines) == 1)
    lines[single] = shapely.get_geometry(lines[single], 0)
    several = lines[multiple & ~single]
    joined = shapely.line_merge(several)  # empty, if no part has a length
    lines[multiple & ~single] = np.where(
        shapely.is_empty(joined), shapely.get_geometry(several, 0), joined
    )
    return lines


def ends(lines: Shapes) -> tuple[Floats, Floats]:
    """The first and the last point of each."""
    xy, last = shapely.get_coordinates(lines), shapely.get_num_coordinates(lines).cumsum() - 1
    return xy[np.append(0, last[:-1] + 1)], xy[last]


def nearest_end(lines: Shapes, xy: Floats) -> Floats:
    """Of each line, the end that is nearest to its point. Any part's end will do."""
    parts, line = shapely.get_parts(lines, return_index=True)
    tips, line = np.concatenate(ends(parts)), np.tile(line, 2)
    order = np.lexsort((np.hypot(*(tips - xy[line]).T), line))
    return np.asarray(tips[order[np.unique(line[order], return_index=True)[1]]])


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
    to_cut, start, stop = result[cut], start[cut], stop[cut]
    xy, owner = shapely.get_coordinates(to_cut, return_index=True)
    steps = np.append(0, np.hypot(*np.diff(xy, axis=0).T) * (owner[1:] == owner[:-1]))
    along = steps.cumsum()
    along -= along[owner.searchsorted(owner)]
    length = shapely.length(to_cut)[owner]
    inside = (along > start[owner] * length) & (along < stop[owner] * length)
    numbers = np.arange(len(to_cut))
    points = np.concatenate([point_at(to_cut, start), xy[inside], point_at(to_cut, stop)])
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


def nearest_within(lines: Shapes, group: Ints, points: Shapes, wanted: Ints) -> Ints:
    """For each point, the nearest of the lines in its `wanted` group. `group` is sorted."""
    start = group.searchsorted(wanted)
    sizes = group.searchsorted(wanted, side="right") - start
    point = np.repeat(np.flatnonzero(sizes > 1), sizes[sizes > 1])
    line = start[point] + np.arange(len(point)) - point.searchsorted(point)
    point, line = nearest_of_pairs(lines, points, point, line)
    start[point] = line
    return start


def nearest_of_pairs(lines: Shapes, points: Shapes, point: Ints, line: Ints) -> tuple[Ints, Ints]:
    """Of pairs of a point and a line, the nearest pair of each point."""
    order = np.lexsort((line, shapely.distance(points[point], lines[line]), point))
    best = order[np.unique(point[order], return_index=True)[1]]
    return point[best], line[best]
