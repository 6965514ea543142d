"""Pieces from a table that names each reach's next one downstream."""

import numpy as np
import shapely

from fpbrp.problem import MOUTH, Bools, Floats, Ints
from fpbrp.rivers import lines as ops
from fpbrp.rivers.pieces import Pieces
from fpbrp.rivers.space import Shapes, Space


def linked_pieces(
    downstream: Ints,
    diverges: Bools,
    drains: Bools,
    lines: Shapes | None,
    space: Space | None,
    tolerance: float,
) -> Pieces:
    n = len(downstream)
    joins_at = np.ones(n)
    if lines is not None and space is not None:
        lines = ops.bridged(lines)
        slack = max(tolerance, 0.01) * space.units_per_metre(ops.ends(lines)[0])
        lines = _from_foot_to_head(lines, downstream, slack)
        inland = np.flatnonzero(downstream != MOUTH)
        (feet, heads), slack = ops.ends(lines), slack[inland]
        # Only a reach that ends away from the head of the next can join it in mid-line.
        apart = np.hypot(*(feet[inland] - heads[downstream[inland]]).T) > slack
        own, below = shapely.points(feet[inland[apart]]), lines[downstream[inland[apart]]]
        touches = shapely.distance(own, below) <= slack[apart]
        joins_at[inland[apart][touches]] = ops.fraction_along(below[touches], own[touches])
    return Pieces(
        np.arange(n), np.zeros(n), np.ones(n), downstream, joins_at, diverges, drains, lines
    )


def _from_foot_to_head(lines: Shapes, downstream: Ints, slack: Floats) -> Shapes:
    """A line's foot is the end nearer the next reach down. With none, its head is where other
    reaches flow in. Failing both, it is taken to be drawn like most of the others."""
    first, last = ops.ends(lines)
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
    return np.where(np.where(evidence == 0, usual, evidence > 0), lines, shapely.reverse(lines))
