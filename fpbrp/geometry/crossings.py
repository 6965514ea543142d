"""Where the river crosses or leaves a barrier that is drawn as a line or an outline."""

import numpy as np
import shapely

from fpbrp.geometry import lines as ops
from fpbrp.geometry.space import Shapes, Space
from fpbrp.model.problem import MOUTH, Bools, Floats, Ints

# Metres. A line is given a little width, so that one drawn on the river does not miss it.
_WIDTH, _INSIDE, _ALONG = 0.1, 0.2, 2.0


def river_places(
    shapes: Shapes, lines: Shapes, downstream: Ints, size: Floats, space: Space
) -> tuple[Floats, Bools]:
    """For each shape, the lowest point in it of the largest stream that it meets, or else its
    point nearest to a stream. Also gives the shapes that more than one stream leaves.

    `lines` run from foot to head, and their `size` grows downstream.
    """
    metre = space.units_per_metre(shapely.get_coordinates(shapely.centroid(shapes)))
    is_area = shapely.get_dimensions(shapes) == 2
    areas = np.where(is_area, shapely.make_valid(shapes), shapely.buffer(shapes, _WIDTH * metre))
    index = shapely.STRtree(lines)
    shape, line = index.query(areas, "intersects")
    inside = shapely.intersection(lines[line], areas[shape])
    length = shapely.length(inside)
    # A culvert drawn along its stream does not block the river that its end touches.
    along = length > _ALONG * metre[shape]
    only_touches = ~along & ~is_area[shape] & np.isin(shape, shape[along])
    meets = ~only_touches & (length > 0)
    shape, line, inside, length = shape[meets], line[meets], inside[meets], length[meets]
    stays = np.isin(shape * len(lines) + downstream[line], shape * len(lines) + line)
    leaves = ~stays | (downstream[line] == MOUTH)
    several = np.bincount(shape[leaves], minlength=len(shapes)) > 1

    order = np.lexsort((line, -size[line], shape))
    best = order[np.unique(shape[order], return_index=True)[1]]
    met, river = shape[best], lines[line[best]]
    xy, pair = shapely.get_coordinates(inside[best], return_index=True)
    lowest = np.ones(len(best))
    np.minimum.at(lowest, pair, ops.fraction_along(river[pair], shapely.points(xy)))
    # Just inside the shape, so that one which ends at a confluence is on its own stream.
    step = np.minimum(_INSIDE * metre[met], length[best] / 2) / shapely.length(river)
    places = np.empty((len(shapes), 2))
    places[met] = ops.point_at(river, lowest + step)

    apart = np.setdiff1d(np.arange(len(shapes)), met)
    nearest = lines[index.query_nearest(shapes[apart], all_matches=False)[1]]
    places[apart] = shapely.get_coordinates(shapely.shortest_line(shapes[apart], nearest))[::2]
    return places, several
