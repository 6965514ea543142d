"""Indices of a forest of segments whose links are open or closed (Pascual-Hortal and Saura 2006;
on rivers, Erős et al. 2011). `below` is negative at a closed link, and else a lower number."""

import numpy as np

from fpbrp.model import topology
from fpbrp.model.problem import Floats, Ints


def integral_sums(below: Ints, habitat: Floats) -> Floats:
    """The IIC's numerator, Σ a_i a_j / (1 + links), split by the lowest segment of each path."""
    sums, closeness = habitat**2, 1 / np.arange(1, len(below) + 1)
    by_links: dict[int, Floats] = {}  # the habitat so far at 0, 1, ... links above a segment
    for k in np.flatnonzero(below >= 0)[::-1].tolist():
        j = int(below[k])
        branch = np.concatenate([[0], by_links.pop(k, habitat[k : k + 1])])
        others = by_links.get(j, habitat[j : j + 1].copy())
        pairs = np.convolve(others, branch)
        sums[j] += 2 * pairs @ closeness[: len(pairs)]
        shorter, by_links[j] = sorted((others, branch), key=len)
        by_links[j][: len(shorter)] += shorter
    return sums


def betweenness(below: Ints, basin: Ints) -> Floats:
    """For each segment, the share of the pairs of others in its basin whose path is open and runs
    through it (Freeman 1977)."""
    size = topology.sum_upstream(below, np.ones(len(below)))
    joined, linked = size[topology.roots(below)], below >= 0
    # The pairs of others in its stretch, less those that lie on one side of it.
    one_side = (joined - size) ** 2 + np.bincount(below[linked], size[linked] ** 2, len(below))
    others = np.bincount(basin)[basin] - 1.0
    return np.asarray(((joined - 1) ** 2 - one_side) / np.maximum(others * (others - 1), 1))
