"""The shape of the rivers: which barrier stands above which."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from fpbrp.datasets.synthetic import maine
from fpbrp.datasets.synthetic.rounding import Floats, Ints, Mask, apportion
from fpbrp.model import topology

MAX_DEPTH = 22
_DEPTH_SHAPE = 4  # of a negative binomial; about one barrier in 30 is then at a mouth
_TRIBUTARY_SPREAD = 2.6  # log standard deviation of drainage area


@dataclass(frozen=True)
class Rivers:
    """Barriers in order of depth, the number of barriers below: mouths come first."""

    downstream: Ints  # -1 at a mouth
    levels: tuple[slice, ...]  # the barriers of each depth

    def __len__(self) -> int:
        return len(self.downstream)

    @cached_property
    def below(self) -> Floats:
        """The number of barriers between each barrier and the sea."""
        return topology.depths(self.downstream).astype(np.float64)

    @cached_property
    def above(self) -> Floats:
        """The number of barriers upstream of each barrier."""
        return topology.sum_upstream(self.downstream, np.ones(len(self))) - 1

    @cached_property
    def basin(self) -> Ints:
        """The mouth that each barrier drains to."""
        return topology.roots(self.downstream)

    def from_mouth(self, combine: np.ufunc, values: Floats) -> Floats:
        """The running sum or product of `values`, up to and including each barrier."""
        return topology.along_paths(combine, self.downstream, values)

    def run_lengths(self, marked: Mask) -> Ints:
        """How many marked barriers stand in a row, from each barrier downstream."""
        within_runs = np.where(marked, self.downstream, -1)
        return topology.path_sums(within_runs, marked.astype(np.float64)).astype(np.int64)


def draw_rivers(size: int, rng: np.random.Generator) -> Rivers:
    """Grow basins inland, a depth at a time; the more a river drains, the more barriers it gets."""
    edges = [0, *np.cumsum(_barriers_by_depth(size)).tolist()]
    levels = tuple(slice(start, stop) for start, stop in pairwise(edges))
    downstream = np.full(size, -1, dtype=np.int64)
    # Basin areas fall off with rank: a few great rivers, and many coastal streams.
    drainage = (rng.permutation(edges[1]) + 2.5) ** -1.8
    for lower, level in pairwise(levels):
        count = level.stop - level.start
        river = np.sort(rng.choice(len(drainage), count, p=drainage / drainage.sum()))
        downstream[level] = lower.start + river
        # Very uneven shares make one main stem and many brooks.
        share = rng.lognormal(0, _TRIBUTARY_SPREAD, count)
        drainage = drainage[river] * share / np.bincount(river, share)[river]
    return Rivers(downstream, levels)


def _barriers_by_depth(size: int) -> Ints:
    """How many barriers stand at each depth, so that the mean depth is Maine's at any size."""
    depth = np.arange(1, MAX_DEPTH + 1)
    odds = maine.BARRIERS_BELOW / (maine.BARRIERS_BELOW + _DEPTH_SHAPE)
    frequency = np.cumprod(np.r_[1.0, odds * (depth + _DEPTH_SHAPE - 1) / depth])
    counts = apportion(size, frequency.astype(np.float64))
    return counts[counts > 0]  # a small inventory leaves gaps in the tail
