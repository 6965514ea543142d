"""The connectivity status C of Diebel et al. (2014), as the manual of Alberta's stream
connectivity indicator (ABbiodiversity/StreamConnectivity) sets it out. Unlike Alberta's code,
it counts a site's own habitat: docs/indices.md says why."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fpbrp.model import topology
from fpbrp.model.problem import Floats, Ints
from fpbrp.network.segments import Segments

_BLOCK = 500_000  # pairs held at a time
_CLOSED = 800.0  # in place of -log 0: exp(-800) is 0 in floating point


@dataclass(frozen=True, eq=False)
class Sites:
    """A forest of points on the river. Those with a segment stand for the habitat around them,
    and the others are confluences."""

    below: Ints
    km: Floats  # to the point below, or to the outlet
    basin: Ints
    segment: Ints  # or -1
    kind: Ints  # the habitat type
    habitat: Floats  # points × targets


def segment_status(
    segments: Segments, sites: Sites, d0: float, natural: Floats, cases: Sequence[Floats]
) -> Floats:
    """Cases × segments × targets: the sum of habitat × C over each segment's sites.

    `natural` and each of the cases are passabilities, as barriers × targets.
    """
    from scipy import sparse  # slow to import

    # Passabilities multiply along a path, so their logarithms add up as distances do.
    resistance = np.stack([_resistance(segments, p) for p in (natural, *cases)])
    km, status = topology.path_sums(sites.below, sites.km), np.zeros(resistance[1:].shape)
    for (points, point_below), (cut, cut_below) in zip(
        _basins(sites.below, sites.basin), _basins(segments.below, segments.basin), strict=True
    ):
        places = np.flatnonzero((sites.segment[points] >= 0) & sites.habitat[points].any(axis=1))
        if not len(places):
            continue
        own, by_number = points[places], cut.argsort()
        segment = by_number[cut.searchsorted(sites.segment[own], sorter=by_number)]
        # Sites of one type in one segment are alike but for their distance, so they are summed.
        groups, group = np.unique(sites.kind[own] * len(cut) + segment, return_inverse=True)
        kind_starts = np.unique(groups // len(cut), return_index=True)[1]
        group_segment, depth = groups % len(cut), np.append(km[points], 0)
        summing = [
            sparse.csr_array((habitat, (group, np.arange(len(own)))))
            for habitat in sites.habitat[own].T
        ]
        step = max(_BLOCK // max(len(points), len(cut)), 1)
        for rows in (slice(start, start + step) for start in range(0, len(own), step)):
            fork = topology.common_ancestors(point_below, places[rows])[:, places]
            distance = depth[places[rows], None] + depth[places] - 2 * depth[fork]
            nearness = np.ascontiguousarray(1 / (1 + (distance.T / d0) ** 2))
            focal, of_row = np.unique(segment[rows], return_inverse=True)
            turn = topology.common_ancestors(cut_below, focal)[:, group_segment]
            for t, matrix in enumerate(summing):
                near, reached = np.ascontiguousarray((matrix @ nearness).T), []
                for r in resistance[:, cut, t]:
                    passed = np.exp(2 * r[turn] - r[focal, None] - r[group_segment])
                    reached.append(np.add.reduceat(near * passed[of_row], kind_starts, axis=1))
                weighted = _mean_share(np.array(reached)) * sites.habitat[own[rows], t]
                np.add.at(status[:, :, t].T, sites.segment[own[rows]], weighted.T)
    return status


def _mean_share(reached: Floats) -> Floats:
    """From the habitat reached, as (natural, *cases) × sites × types, to C as cases × sites."""
    present = reached[0] > 0
    shares = np.minimum(reached[1:], reached[0]) / np.where(present, reached[0], 1)
    return np.asarray(shares.sum(axis=2) / np.maximum(present.sum(axis=1), 1))


def _resistance(segments: Segments, passability: Floats) -> Floats:
    """Segments × targets: minus the logarithm of the passability from the basin's lowest."""
    logs = np.log(passability, out=np.full(passability.shape, -_CLOSED), where=passability > 0)
    return topology.path_sums(segments.below, np.pad(-logs, ((segments.n_basins, 0), (0, 0))))


def _basins(below: Ints, basin: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Each basin's nodes in preorder, and the place among them of each one's parent."""
    nodes = topology.preorder(below)[0]
    place = np.full(len(below) + 1, -1)
    by_basin = nodes[np.argsort(basin[nodes], kind="stable")]
    for own in np.split(by_basin, np.bincount(basin).cumsum()[:-1]):
        place[own] = np.arange(len(own))
        yield own, place[below[own]]
