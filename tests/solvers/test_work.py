"""The work that a few solves take, which is the same on any machine. A count may fall, but one
that rises by a fifth shows a slower search: find out why before raising it here."""

import numpy as np
import pytest

from fpbrp.model import topology
from fpbrp.model.problem import Problem
from fpbrp.model.task import Groups, Limit, Measure
from tests.support import tuned


def state(n, size, back, n_targets):
    """Synthetic basins of `size` barriers, each above one of the `back` before it. One in twelve is
    a dam that costs ten times as much."""
    random, number = np.random.default_rng(1), np.arange(n)
    place = number % size
    below = number - 1 - (random.random(n) * np.minimum(place, back)).astype(int)
    _, downstream = topology.downstream_first(np.where(place > 0, below, -1))
    passability = (
        random.choice([0, 0, 0.3, 0.5, 0.8], (n, n_targets))
        if back > 1
        else random.uniform(0.7, 0.99, (n, n_targets))
    )
    cost = random.lognormal(11, 0.8, n).round() * np.where(number % 12, 1, 10)
    habitat = random.lognormal(0, 1.3, (n, n_targets))
    return Problem(downstream, habitat, passability, number, cost, np.ones((n, n_targets)))


STATE = state(3000, 30, 30, 2)
RESIDENT = STATE.with_residents(np.array([True, False]), STATE.basin, np.ones((100, 2)))


def shares(groups, share, budget=2e7):
    names = tuple(map(str, range(groups.max() + 1)))
    return [
        Limit(
            "each", Measure(STATE.cost, np.zeros(2)), share * budget, False, Groups(names, groups)
        )
    ]


CASES = {
    "budget": (STATE, [1, 1], []),
    "unwanted": (STATE, [1, -0.5], []),
    "resident": (RESIDENT, [1, 0], []),
    "weirs in a row": (state(400, 100, 1, 2), [1, 1], []),
    "owners": (STATE, [1, 1], shares(np.minimum(np.arange(3000) % 5, 2), 0.36)),
    "basins": (STATE, [1, 1], shares(STATE.basin // 10, 0.105)),
    "projects": (STATE, [1, 1], [Limit("crews", Measure(np.ones(3000), np.zeros(2)), 200)]),
    "target": (STATE, [1, 0], [Limit("cap", Measure(np.zeros(3000), np.eye(2)[1]), 1050)]),
}
COUNTED = ("work", "nodes", "master LPs", "HiGHS runs")
MOST = {
    "budget": (76_878, 1, 0, 0),
    "unwanted": (83_970, 1, 0, 0),
    "resident": (2_490_403, 23, 0, 0),
    "weirs in a row": (819_050, 11, 0, 0),
    "owners": (167_084, 2, 7, 0),
    "basins": (323_161, 2, 7, 2),
    "projects": (289_700, 4, 13, 0),
    "target": (159_337, 2, 5, 0),
}


@pytest.mark.parametrize("name", CASES)
def test_the_work_of_a_solve(name):
    problem, weights, limits = CASES[name]
    planner = tuned(problem, np.array(weights, dtype=float))
    assert planner.best(2e7, limits).status == "optimal"
    counts = [planner.effort.counts[kind] for kind in COUNTED]
    assert np.all(counts <= np.ceil(1.2 * np.array(MOST[name]))), counts
