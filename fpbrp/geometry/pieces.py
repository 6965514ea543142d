"""The river as a tree of pieces. A piece is a reach, or a part of one between confluences."""

from dataclasses import dataclass

import numpy as np

from fpbrp.geometry.space import Shapes
from fpbrp.model import topology
from fpbrp.model.problem import MOUTH, Bools, Floats, Ints

_NEARLY_ALL = 0.9


@dataclass(frozen=True, eq=False)
class Pieces:
    reach: Ints
    # Positions on the reach, from 0 at its downstream end: of the piece's foot and of its head.
    foot: Floats
    head: Floats
    downstream: Ints  # the piece that it flows into, or MOUTH
    joins_at: Floats  # how far up that piece, from 0 to 1
    diverges: Bools  # whether it starts where it leaves the main path
    drains: Bools  # for a piece with nothing downstream, whether it ends at an outlet
    lines: Shapes | None  # each from its foot to its head


def usual_direction(directions: Bools) -> bool | None:
    """That in which nearly all the lines are drawn, or None if they are drawn either way."""
    share = directions.mean() if len(directions) else 0.5
    return bool(share > 0.5) if max(share, 1 - share) >= _NEARLY_ALL else None


class Tree:
    def __init__(self, downstream: Ints) -> None:
        self.downstream = downstream
        self.root = topology.roots(downstream)

    def inherited(self, numbers: Ints) -> Ints:
        """Each piece's number, or where that is negative, the first one downstream."""
        return numbers[topology.roots(np.where(numbers < 0, self.downstream, MOUTH))]

    def orders(self, diverges: Bools) -> Ints:
        """Strahler's stream order; 0 for a side channel, down to where other water joins it."""
        size = len(diverges)
        order, downstream = [0] * size, self.downstream.tolist()
        highest, times = [-1] * (size + 1), [0] * (size + 1)  # of the pieces that flow in
        top_first = topology.downstream_first(self.downstream)[0][::-1]
        for piece, side in zip(top_first.tolist(), diverges[top_first].tolist(), strict=True):
            most = highest[piece]
            strahler = order[piece] = (
                most + (times[piece] > 1) if most > 0 else int(most < 0 and not side)
            )
            below = downstream[piece]
            if strahler > highest[below]:
                highest[below], times[below] = strahler, 1
            elif strahler == highest[below]:
                times[below] += 1
        return np.array(order)
