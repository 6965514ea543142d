"""Pieces from a table that names each reach's next one downstream."""

from dataclasses import dataclass

import numpy as np
import shapely

from fpbrp.geometry import lines as ops
from fpbrp.geometry.parts import extremes, ordered_parts
from fpbrp.geometry.pieces import Pieces, usual_direction
from fpbrp.geometry.space import Shapes, Space
from fpbrp.model.problem import MOUTH, Bools, Floats, Ints


@dataclass(frozen=True)
class Linked:
    pieces: Pieces
    # For each reach:
    broken: Bools  # whether its parts are further apart than the tolerance
    gap: Floats  # metres from its nearer end to the next reach's line
    guessed: Bools  # whether nothing tells which end is its foot, not even the other lines


def linked_pieces(
    downstream: Ints,
    diverges: Bools,
    drains: Bools,
    lines: Shapes | None,
    space: Space | None,
    tolerance: float,
    mouths: Floats,
) -> Linked:
    """A piece for each part of each line. `tolerance` is in metres. `mouths` has, for each reach,
    the place of an outlet that is given at one of its ends, or NaN."""
    n = len(downstream)
    broken = np.zeros(n, dtype=bool)
    if lines is None or space is None:
        foot, head = np.zeros(n), np.ones(n)
        pieces = Pieces(np.arange(n), foot, head, downstream, head, diverges, drains, None)
        return Linked(pieces, broken, np.zeros(n), np.zeros(n, dtype=bool))

    shapes, reach = shapely.get_parts(lines, return_index=True)
    lowest, n_parts = reach.searchsorted(np.arange(n)), np.bincount(reach)
    first, last = (end[lowest] for end in ops.ends(shapes))
    several = np.flatnonzero(n_parts > 1).tolist()
    for r in several:
        first[r], last[r] = extremes(lines[r])
    metre = space.units_per_metre(first)
    slack = max(tolerance, 0.01) * metre
    foot_first, gap, guessed = _starts_at_foot(lines, first, last, downstream, slack, mouths)
    shapes = np.where(foot_first[reach], shapes, shapely.reverse(shapes))

    size = len(shapes)
    foot, head, joins_at, below = np.zeros(size), np.ones(size), np.ones(size), np.full(size, MOUTH)
    for r in several:
        end = shapely.Point(first[r] if foot_first[r] else last[r])
        parts = ordered_parts(lines[r], end if downstream[r] == MOUTH else lines[downstream[r]])
        rows, along = lowest[r] + np.arange(n_parts[r]), shapely.length(parts.lines).cumsum()
        shapes[rows], joins_at[rows], head[rows] = parts.lines, parts.joins_at, along / along[-1]
        foot[rows[1:]], below[rows[1:]] = head[rows[:-1]], rows[parts.downstream[1:]]
        broken[r] = parts.gaps.max() > slack[r]

    inland = np.flatnonzero(downstream != MOUTH)
    feet = shapely.points(ops.ends(shapes)[0][lowest[inland]])
    onto = ops.nearest_within(shapes, reach, feet, downstream[inland])
    below[lowest[inland]] = onto
    joins_at[lowest[inland]] = _joins_at(shapes[onto], feet, slack[inland])
    pieces = Pieces(reach, foot, head, below, joins_at, diverges[reach], drains[reach], shapes)
    return Linked(pieces, broken, gap / metre, guessed)


def _joins_at(below: Shapes, feet: Shapes, slack: Floats) -> Floats:
    """Only a reach that ends away from the head of the next can join it in mid-line."""
    at = np.ones(len(feet))
    apart = np.flatnonzero(shapely.distance(feet, shapely.get_point(below, -1)) > slack)
    touching = apart[shapely.distance(feet[apart], below[apart]) <= slack[apart]]
    at[touching] = ops.fraction_along(below[touching], feet[touching])
    return at


def _starts_at_foot(
    lines: Shapes, first: Floats, last: Floats, downstream: Ints, slack: Floats, mouths: Floats
) -> tuple[Bools, Floats, Bools]:
    """A line's foot is the end nearer the next reach down. With none, its head is where other
    reaches flow in, or else its foot is at its outlet. Failing all, it is taken to be drawn like
    most of the others. Also gives `Linked.gap`, in the lines' unit, and `Linked.guessed`."""
    inland = np.flatnonzero(downstream != MOUTH)
    below = lines[downstream[inland]]
    gaps = [shapely.distance(shapely.points(end[inland]), below) for end in (first, last)]
    evidence = np.zeros(len(lines))  # above 0 where the first point is the foot
    evidence[inland] = np.sign(gaps[1] - gaps[0])
    usual = evidence.sum() > 0

    feeding = inland[downstream[downstream[inland]] == MOUTH]
    foot_first = np.where(evidence == 0, usual, evidence > 0)
    feet = np.where(foot_first[feeding, None], first[feeding], last[feeding])
    outlet = downstream[feeding]
    for sign, end in ((-1, first), (1, last)):
        meets = np.hypot(*(feet - end[outlet]).T) <= slack[feeding]
        evidence[outlet[meets]] += sign
    named = (evidence == 0) & ~np.isnan(mouths[:, 0])
    from_first, from_last = (np.hypot(*(end[named] - mouths[named]).T) for end in (first, last))
    evidence[named] = np.sign(from_last - from_first)
    gap, known = np.zeros(len(lines)), evidence != 0
    gap[inland] = np.minimum(*gaps)
    either_way = known.any() and usual_direction(evidence[known] > 0) is None
    return np.where(known, evidence > 0, usual), gap, ~known & (downstream == MOUTH) & either_way
