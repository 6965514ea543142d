"""What a map shows at each place under a plan.

For a sea-run target it is the share of fish that get there from the sea. For a resident one it is
the share of its basin's habitat that a fish can reach from there, and is blank where the basin has
no habitat that counts.
"""

import numpy as np
import pandas as pd

from fpbrp.model import evaluation
from fpbrp.model.objectives import resident
from fpbrp.model.problem import Floats, Ints, Problem
from fpbrp.network.build import Network
from fpbrp.network.movement import river_tree

OPEN, CUT_OFF = -1, -2  # the last two rows of `shares`


def shares(problem: Problem, plan: Ints = evaluation.NO_PROJECTS) -> Floats:
    """Places × targets. With no plan, the shares are today's.

    The places are: just above each barrier; with a resident target, below each basin's first
    barriers; river that reaches no outlet; and river that is open to the sea.
    """
    problem = problem.folded.after(plan)
    passability = problem.passability
    above = evaluation.cumulative(problem, passability)
    ends = np.where(problem.resident, np.nan, [[0.0], [1.0]])
    if not (basins := problem.basins):
        return np.vstack([above, ends])
    from_sea = np.vstack([above, np.ones(basins.total.shape)])
    has_habitat = np.vstack([basins.total[basins.of_barrier], basins.total]) > 0
    in_reach = np.where(has_habitat, np.vstack(resident.reach(problem, passability)), np.nan)
    return np.vstack([np.where(problem.resident, in_reach, from_sea), ends])


def shares_along(network: Network, plan: Ints, segments: Ints, at: Floats) -> Floats:
    """Where fish are lost along the river: the same at fractions up these rows of `segments`,
    which must reach an outlet."""
    (tree, nodes), table = river_tree(network), network.river_tree
    assert table is not None
    rows = np.flatnonzero(table["segment"] >= 0)
    ends = (table["segment"].to_numpy() + 1j * table["up_to"].to_numpy())[rows]
    order = ends.argsort()  # complex numbers sort by segment, then by fraction
    ends, found = ends[order], ends[order].searchsorted(segments + 1j * at)
    start = np.where((found > 0) & (ends.real[found - 1] == segments), ends.imag[found - 1], 0)
    along = (at - start) / (ends.imag[found] - start)
    return tree.shares(network.problem, plan, nodes[rows[order[found]]], along)


def losses_by_segment(network: Network, n_segments: int) -> Floats:
    """The greatest of any target along each row of `segments`, as minus a logarithm."""
    (tree, nodes), table = river_tree(network), network.river_tree
    assert table is not None
    return np.bincount(table["segment"] + 1, tree.loss[nodes].max(axis=1), n_segments + 1)[
        1:
    ].astype(np.float64)


def place_of(problem: Problem, below: Ints, basin: Ints) -> Ints:
    """The row of `shares` for river with this next barrier below, in this basin. A negative number
    stands for none."""
    lowest = problem.n_barriers + basin if problem.basins else OPEN
    return np.where(below >= 0, below, np.where(basin >= 0, lowest, CUT_OFF))


def places_of_segments(network: Network, segments: pd.DataFrame) -> Ints:
    below = pd.Index(network.barriers["barrier_id"]).get_indexer(segments["barrier_below"])
    basin = pd.Index(network.basins["basin"].unique()).get_indexer(segments["basin"])
    return place_of(network.problem, below, basin)
