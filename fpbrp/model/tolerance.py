"""The one rule for comparing a computed figure with a budget, cap, floor, goal or other level.

A sum may pass its level by a share of the terms that were added, whatever their signs. So
0.1 + 0.2 fits a budget of 0.3, and 3.3 - 1.1 - 2.2 reaches a goal of 0, but a single term above 0
never meets a cap of 0.
"""

import math
from typing import TypeVar

import numpy as np

from fpbrp.model.problem import Bools, Floats

Terms = TypeVar("Terms", float, Floats)

AMOUNT = 1e-13  # for costs, counts and columns, which are added as given
HABITAT = 1e-10  # for accessible habitat, where each term is a long product


def lenient(terms: Terms, share: float) -> Terms:
    """The terms less their tolerance. A sum of these is compared with a cap exactly."""
    return terms - share * abs(terms)


def snapped(figures: Floats, level: float | Floats) -> Floats:
    """With the level in place of each figure that misses it only by rounding, as 0.8 × 0.7 misses
    0.56. A whole number stays as it is, since it may be an id of 14 digits."""
    with np.errstate(invalid="ignore"):  # where both are infinite
        near = np.abs(figures - level) <= AMOUNT * np.abs(figures)
    return np.where(near & (figures != figures.round()), level, figures)


def reaches(figures: Terms, level: float, share: float = AMOUNT) -> Bools:
    """Whether each is at least the level."""
    return np.asarray(figures >= lenient(level, share))


def spending_limit(budget: float) -> float:
    """Equation (4) under the rule. No cost is negative, so the tolerance can go on the budget."""
    return budget / lenient(1.0, AMOUNT)


def working_limit(budget: float) -> float:
    """Half the tolerance, for a method's running sums, which are rougher than the evaluator's."""
    return budget / lenient(1.0, AMOUNT / 2)


def spendable(limit: float, step: float) -> float:
    """The limit less what no plan can use, where all costs are multiples of one sum."""
    if not step or limit > 2**50 * step:
        return limit
    return min(limit, working_limit(math.floor(limit / step * (1 + 1e-15)) * step))


def common_step(cost: Floats) -> float:
    """The largest sum, to three decimals, of which every cost is a multiple; or 0."""
    for scale in (1, 1000):
        units = np.rint(cost * scale)
        if units.max(initial=0) < 2**50 and np.all(np.abs(cost * scale - units) <= 1e-15 * units):
            return int(np.gcd.reduce(units.astype(np.int64))) / scale
    return 0.0
