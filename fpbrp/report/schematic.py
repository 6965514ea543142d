"""A drawing of a network that has no coordinates: each basin is a fan that opens from its mouth."""

import math

import numpy as np

from fpbrp.model import topology
from fpbrp.model.problem import MOUTH, Floats, Problem

_HALF_ANGLE = 1.1  # radians
_ASPECT = 1.8


def draw_schematic(problem: Problem) -> tuple[Floats, Floats, Floats]:
    """For each barrier: where its stream begins below, the barrier, and the fork above it."""
    below = problem.downstream
    mouth, depth = topology.mouths_and_depths(below)
    is_top = np.bincount(below + 1, minlength=len(below) + 1)[1:] == 0
    tops = topology.sum_upstream(below, is_top.astype(np.float64))
    # Siblings stand side by side, so each starts where those before it end.
    before = np.cumsum(tops) - tops
    start = np.where(below == MOUTH, 0, before - before[below.searchsorted(below)])
    start = topology.path_sums(below, start)
    angle = _HALF_ANGLE * (2 * (start + tops / 2) / tops[mouth] - 1)

    radius = np.sqrt(np.bincount(mouth))
    deepest = np.zeros(len(radius))
    np.maximum.at(deepest, mouth, depth)
    step = (radius / (deepest + 1.5))[mouth, None] * np.column_stack([np.sin(angle), np.cos(angle)])
    sea = _pack_in_rows(radius)[mouth]
    fork = sea + (depth[:, None] + 1.5) * step
    foot = np.where((below == MOUTH)[:, None], sea, fork[below])
    return foot, sea + (depth[:, None] + 1) * step, fork


def _pack_in_rows(radius: Floats) -> Floats:
    """The basins' mouths, in rows from the largest down."""
    width = math.sqrt(_ASPECT * 2.2 * float((radius**2).sum()))
    mouths, x, y = np.zeros((len(radius), 2)), math.inf, 0.0
    for basin in np.argsort(-radius, kind="stable").tolist():
        size = float(radius[basin])
        if x + size > width:
            x, y = 0.0, y - 1.1 * size
        mouths[basin] = x + size, y
        x += 2 * size
    return mouths
