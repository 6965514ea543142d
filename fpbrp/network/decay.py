"""How fish are lost along a river, as a `Decay` for the model.

A fish gets along d of a stretch with the chance exp(-k d), as in Diebel et al. (2014) but for the
shape: only this one is a product over the parts of a path. A stretch of habitat v and loss x = k l
is then exactly two points, each of habitat v tanh(x / 2) / x, on either side of a fixed barrier of
passability exp(-x), but for its own pairs of places, which a constant corrects.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fpbrp.model import passage, topology
from fpbrp.model.decay import Channels, Decay
from fpbrp.model.objectives import resident
from fpbrp.model.problem import MOUTH, Bools, Floats, Ints, Problem

_ALL_LOST = 800.0  # exp(-800) is 0 in floating point, and sums of such losses stay exact
_SMALL_LOSS = 1e-2  # below which a series is the more exact


@dataclass(frozen=True, eq=False)
class RiverTree:
    """Nodes in breadth-first order: each basin's outlet, confluences, heads of reaches, and each
    barrier's foot and top. A node stands for the stretch from it down to the next."""

    downstream: Ints
    segment: Ints  # numbered as in `Channels`
    of_barrier: Ints  # the node at each barrier's top
    loss: Floats  # x; nodes × targets
    habitat: Floats  # of the stretch; nodes × targets

    def decay(self, residents: Bools) -> Decay:
        within = topology.path_sums(np.where(self._starts, MOUTH, self.downstream), self._loss)
        approach = np.exp(-within[self.downstream[self.of_barrier]])
        reached = self.by_segment(self._at_nodes * np.exp(-within))[: len(self.of_barrier)]
        has_loss = self.loss.any(axis=0)
        folds = has_loss & ~residents
        channels = self._contracted(residents) if (has_loss & residents).any() else None
        return Decay(np.where(folds, approach, 1.0), np.where(folds, reached, 1.0), channels)

    def shares(self, problem: Problem, plan: Ints, nodes: Ints, at: Floats) -> Floats:
        """At these fractions up the nodes' stretches: the share of sea-run fish that get there, or
        of its basin's habitat that a resident can reach from there; places × targets."""
        river, below = problem.after(plan), np.maximum(self.downstream[nodes], 0)
        passability = np.exp(-self._loss)
        passability[self.of_barrier] = river.passability
        z = passage.cumulative(self._tree, passability)
        x, at = self.loss[nodes], at[:, None]
        lower, upper = np.exp(-x * at), np.exp(-x * (1 - at))
        from_sea = np.where(x > 0, z[below] * lower, z[nodes])
        if not (basins := river.basins):
            return from_sea
        whole = Channels(
            self.downstream, self.segment, self.of_barrier, passability, self._at_nodes
        )
        fine = resident.in_channels(
            river.with_river(basins=replace(basins, channels=whole)), river.passability
        )
        assert fine.basins
        reach, total = resident.reach(fine, passability)[0], basins.total[fine.basin[nodes]]
        down, up = _shared_out(x * at, x * (1 - at))
        amount = np.vstack([river.habitat, basins.below])[self.segment[nodes]] * self._share[nodes]
        # What it reaches of its own stretch, less what the two points stand for.
        own = at * _mean_passing(x * at) + (1 - at) * _mean_passing(x * (1 - at))
        own -= _at_each_end(x) * (lower + upper)
        reached = down * reach[below] + up * reach[nodes] + resident.share(amount * own, total)
        return np.where(basins.resident, np.where(total > 0, reached, np.nan), from_sea)

    @cached_property
    def _loss(self) -> Floats:
        return np.minimum(self.loss, _ALL_LOST)

    @cached_property
    def _starts(self) -> Bools:
        """The lowest node of each segment."""
        starts = self.downstream == MOUTH
        starts[self.of_barrier] = True
        return np.asarray(starts)

    @cached_property
    def _tree(self) -> Problem:
        return Problem.without_projects(self.downstream, self._at_nodes, self._loss)

    @cached_property
    def _share(self) -> Floats:
        """Of each stretch, in its segment. If that has no habitat, any added is at its foot."""
        total = self.by_segment(self.habitat)[self.segment]
        return np.where(total > 0, resident.share(self.habitat, total), self._starts[:, None])

    @cached_property
    def _at_nodes(self) -> Floats:
        """The same at the two ends of each stretch."""
        ends = self._share * _at_each_end(self.loss)
        lower = np.where(self._starts, np.arange(len(ends)), self.downstream)
        return passage.pick_at(np.add, ends.copy(), lower, ends)

    def by_segment(self, amounts: Floats, nodes: Ints | slice = slice(None)) -> Floats:
        sums = np.zeros((np.count_nonzero(self._starts), amounts.shape[1]))
        return passage.pick_at(np.add, sums, self.segment[nodes], amounts)

    def _pairs(self, tree: Problem, passability: Floats, nodes: Ints) -> Floats:
        """The sum over each segment's own pairs of places, as in `resident.by_basin`."""
        passability = passability * ~self._starts[nodes, None]
        above = passage.reachable_above(tree, passability)
        return self.by_segment(above**2 * (1 - passability**2), nodes)

    def _contracted(self, residents: Bools) -> Channels:
        """Only the barriers' feet and tops are kept, and the forks between them. Habitat
        moves to those so that as much is in reach from each (Kron 1939)."""
        below, n, starts = self.downstream, len(self.downstream), self._starts
        leads_on = topology.sum_upstream(below, starts.astype(np.float64)) > 0
        kept = starts | (np.bincount(below[leads_on & (below != MOUTH)], minlength=n) > 1)
        kept[below[self.of_barrier]] = True

        # A branch with no barrier counts by what is in reach from its mouth.
        dead_ends = np.where(leads_on, MOUTH, below)
        lost = topology.path_sums(dead_ends, self._loss * ~leads_on[:, None])
        habitat = np.zeros(self.loss.shape)
        passage.pick_at(np.add, habitat, topology.roots(dead_ends), self._at_nodes * np.exp(-lost))

        # What is left are runs of nodes, each from just above one kept node up to the next.
        runs = np.where(starts | kept[below], MOUTH, below)
        first, from_below = topology.roots(runs), topology.path_sums(runs, self._loss)
        top, moved, between = np.zeros(n, np.int64), habitat * kept[:, None], leads_on & ~kept
        top[first[kept]] = np.flatnonzero(kept)
        upper, near = top[first[between]], from_below[between]
        shares = _shared_out(near, from_below[upper] - near)
        for to, share in zip((below[first[between]], upper), shares, strict=True):
            passage.pick_at(np.add, moved, to, habitat[between] * share)

        number = np.append(kept.cumsum() - 1, MOUTH)
        order, downstream = topology.downstream_first(number[below[first[kept]]])
        nodes = np.flatnonzero(kept)[order]
        passability = np.exp(-from_below[nodes])
        tree = Problem.without_projects(downstream, moved[nodes], passability)
        lacking = self._pairs(self._tree, np.exp(-self._loss), np.arange(n))
        lacking += self.by_segment(self._share**2 * _own_pairs_lacking(self.loss))
        lacking -= self._pairs(tree, passability, nodes)

        # The pairs that this loses go to a node of each segment that no fish can enter or leave.
        lowest = np.flatnonzero(starts[nodes])
        order, downstream = topology.downstream_first(np.append(downstream, lowest))
        segment = self.segment[nodes[np.append(np.arange(len(nodes)), lowest)]]
        share = np.vstack([moved[nodes], np.sqrt(lacking.clip(0))[segment[len(nodes) :]]])
        passability = np.pad(passability, ((0, len(lowest)), (0, 0)))
        is_start = np.pad(starts[nodes], (0, len(lowest)))[order]
        is_top = is_start & (downstream != MOUTH)
        return Channels(
            downstream,
            segment[order],
            np.flatnonzero(is_top)[np.argsort(segment[order][is_top])],
            np.where(residents, passability[order], 1.0),
            np.where(residents, share[order], is_top[:, None]),
        )


def _mean_passing(x: Floats) -> Floats:
    """The share of a stretch's habitat that is in reach from either end."""
    return resident.share(-np.expm1(-x), x, 1)


def _at_each_end(x: Floats) -> Floats:
    return resident.share(np.tanh(x / 2), x, 0.5)


def _own_pairs_lacking(x: Floats) -> Floats:
    small = np.minimum(x, _SMALL_LOSS)
    exact = resident.share(2 - 4 * _at_each_end(x), x)
    return np.where(x < _SMALL_LOSS, small / 6 - small**3 / 60, exact)


def _shared_out(below: Floats, above: Floats) -> tuple[Floats, Floats]:
    """For a point with these losses to two nodes: the shares of its habitat at those nodes that
    leave as much in reach from each."""
    both = np.expm1(-2 * (below + above))
    down = np.exp(-below) * resident.share(np.expm1(-2 * above), both)
    return down, np.exp(-above) * resident.share(np.expm1(-2 * below), both, 1)
