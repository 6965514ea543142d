"""The loss of fish between the recorded barriers, to distance and to unrecorded barriers.

Habitat is given as a share of its segment's, so none of this changes with a weight or a draw.
"""

from dataclasses import dataclass, replace

import numpy as np

from fpbrp.model.topology import MOUTH, Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Channels:
    """A finer tree for resident targets, whose other nodes are barriers that no project changes.

    Nodes are in breadth-first order, from one at each basin's outlet. Segments are numbered as the
    barriers below them are, and then come those below each basin's first barriers.
    """

    downstream: Ints
    segment: Ints
    of_barrier: Ints  # each barrier's node
    passability: Floats  # nodes × targets; a barrier's own takes the place of its node's
    share: Floats  # of its segment's habitat; nodes × targets

    def with_targets(self, kept: Bools | Ints) -> "Channels":
        return replace(self, passability=self.passability[:, kept], share=self.share[:, kept])

    def with_sea_run_target(self) -> "Channels":
        """One more, which has all its habitat at the barriers' own nodes."""
        share = np.zeros(len(self.segment))
        share[self.of_barrier] = 1
        return replace(
            self,
            passability=np.column_stack([self.passability, np.ones(len(share))]),
            share=np.column_stack([self.share, share]),
        )

    def with_basins(self, barriers: Ints, basins: Ints) -> "Channels":
        segments = np.append(barriers, len(self.of_barrier) + basins)
        nodes = np.flatnonzero(np.isin(self.segment, segments))
        below = self.downstream[nodes]
        return Channels(
            np.where(below == MOUTH, MOUTH, nodes.searchsorted(below)),
            segments.searchsorted(self.segment[nodes]),
            nodes.searchsorted(self.of_barrier[barriers]),
            self.passability[nodes],
            self.share[nodes],
        )


@dataclass(frozen=True, eq=False)
class Decay:
    """The two factors are barriers × targets, and 1 for resident ones."""

    approach: Floats  # the share of fish that get to its foot from the barrier or outlet below
    reached: Floats  # the share of its habitat that those which pass it reach
    channels: Channels | None  # only if a resident target decays
