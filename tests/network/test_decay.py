"""Dispersal and unrecorded barriers, against a numerical integral. Plans are held to enumeration in
`tests/questions/test_combinations.py`."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import fpbrp
from fpbrp.network.movement import with_movement
from fpbrp.results.passage import shares_along
from tests.support import SIX

TARGETS, RESIDENT = ["salmon", "trout"], ["trout"]
DISPERSAL = {"salmon": 6, "trout": 3}
GAUSS = np.polynomial.legendre.leggauss(12)


def draw(seed):
    """Reaches that join at the head of another, with barriers anywhere on them."""
    rng, reaches = random.Random(seed), []
    for n in range(rng.randint(2, 9)):
        reach = {
            "reach_id": f"r{n}",
            "length": rng.uniform(0.2, 5),
            "quality": rng.choice([1, 0.4]),
        }
        reach["downstream_reach_id"] = rng.choice([None, *[r["reach_id"] for r in reaches] * 4])
        reach |= {"habitat": rng.choice([0, 1, 4, 9]), "unrecorded_per_km": rng.choice([0, 0.3])}
        reaches.append(reach | {"unrecorded_passability": 0.5, "unrecorded_passability_trout": 0.1})
    barriers = [
        {"barrier_id": f"b{n}", "reach_id": rng.choice(reaches)["reach_id"], "cost": 1 + n % 3}
        | {"position": rng.choice([0, 1, 0.5, rng.random()]), "passability": rng.choice([0, 0.4])}
        for n in range(rng.randint(1, 6))
    ]
    return reaches, barriers


def read(reaches, barriers, **settings):
    return fpbrp.read_inventory(
        pd.DataFrame(barriers), reaches=pd.DataFrame(reaches), targets=TARGETS, **settings
    )


class Integral:
    """Gauss's rule on each part of a reach between barriers. A place is (reach, position)."""

    def __init__(self, reaches, barriers, built, target):
        self.reaches, self.target = {r["reach_id"]: r for r in reaches}, target
        self.barriers = [
            b | {"passability": 1} if b["barrier_id"] in built else b for b in barriers
        ]

    def rate(self, reach):
        passes = reach.get(f"unrecorded_passability_{self.target}", reach["unrecorded_passability"])
        return math.log(2) / DISPERSAL[self.target] + reach["unrecorded_per_km"] * (1 - passes)

    def way_down(self, place):
        """How far up each reach the way from the sea goes."""
        name, way = place[0], {place[0]: place[1]}
        while name := self.reaches[name]["downstream_reach_id"]:
            way[name] = 1.0
        return way

    def passing(self, one, other=None):
        ways, share = (self.way_down(one), self.way_down(other) if other else {}), 1.0
        for name in {*ways[0], *ways[1]}:
            low, high = sorted(way.get(name, -1) for way in ways)
            reach = self.reaches[name]
            share *= math.exp(-self.rate(reach) * reach["length"] * (high - max(low, 0)))
            on_it = (b for b in self.barriers if b["reach_id"] == name)
            share *= math.prod(b["passability"] for b in on_it if low < b["position"] <= high)
        return share

    def places(self, also_cut=None):
        """Each with the habitat that it stands for."""
        for name, reach in self.reaches.items():
            cuts = {0, 1, *(b["position"] for b in self.barriers if b["reach_id"] == name)}
            cuts |= {also_cut[1]} if also_cut and also_cut[0] == name else set()
            for low, high in itertools.pairwise(sorted(cuts)):
                for x, weight in zip(*GAUSS, strict=True):
                    habitat = reach["habitat"] * reach["quality"] * (high - low) * weight / 2
                    yield (name, low + (high - low) * (x + 1) / 2), habitat

    def share_of_basin(self, place):
        mouth = list(self.way_down(place))[-1]
        near = [(p, v) for p, v in self.places(place) if v and mouth in self.way_down(p)]
        total = math.fsum(v for _, v in near)
        return math.fsum(v * self.passing(place, p) for p, v in near) / total if total else math.nan

    def accessible(self):
        if self.target in RESIDENT:
            return math.fsum(v * self.share_of_basin(p) for p, v in self.places() if v)
        # For a sea-run fish, only habitat above some barrier counts.
        closed = Integral(
            self.reaches.values(), [b | {"passability": 0} for b in self.barriers], (), self.target
        )
        return math.fsum(v * self.passing(p) for p, v in self.places() if not closed.passing(p))


def accessible(inventory, built=(), dispersal=DISPERSAL):
    found = fpbrp.evaluate(inventory, built, resident=RESIDENT, dispersal=dispersal)
    return found.habitat["accessible"].tolist()


@pytest.mark.parametrize("seed", range(12))
def test_the_evaluator_and_the_map_against_an_integral(seed):
    reaches, barriers = draw(seed)
    inventory, built = read(reaches, barriers), [b["barrier_id"] for b in barriers[::2]]
    salmon, trout = (Integral(reaches, barriers, built, target) for target in TARGETS)
    assert accessible(inventory, built) == approx(
        [salmon.accessible(), trout.accessible()], rel=1e-10
    )

    network, segments = (
        with_movement(inventory._network, RESIDENT, DISPERSAL),
        inventory._clean.river_tables["segments"],
    )
    plan, rows = (
        np.flatnonzero(network.projects["barrier_id"].isin(built)),
        np.arange(len(segments)),
    )
    found = shares_along(network, plan, rows, np.full(len(rows), 0.3))
    places = zip(
        segments["reach_id"],
        0.7 * segments["from_position"] + 0.3 * segments["to_position"],
        strict=True,
    )
    expected = [[salmon.passing(place), trout.share_of_basin(place)] for place in places]
    assert found == approx(np.array(expected), rel=1e-9, nan_ok=True)


@pytest.mark.parametrize("seed", range(4))
def test_cutting_each_reach_in_two_changes_nothing(seed):
    reaches, barriers = draw(seed)
    halves = []
    for reach in reaches:
        half, below = (
            {"length": reach["length"] / 2, "habitat": reach["habitat"] / 2},
            reach["downstream_reach_id"],
        )
        halves.append(reach | half | {"downstream_reach_id": below and f"{below} upper"})
        halves.append(
            reach
            | half
            | {"reach_id": f"{reach['reach_id']} upper", "downstream_reach_id": reach["reach_id"]}
        )
    moved = [
        b
        | {
            "reach_id": b["reach_id"] + " upper" * (b["position"] > 0.5),
            "position": 2 * b["position"] - (b["position"] > 0.5),
        }
        for b in barriers
    ]
    assert accessible(read(halves, moved), ["b0"]) == approx(
        accessible(read(reaches, barriers), ["b0"]), rel=1e-12
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(4))
def test_very_long_and_very_short_half_distances(seed):
    reaches, barriers = draw(seed)
    inventory = read([reach | {"unrecorded_per_km": 0} for reach in reaches], barriers)
    assert with_movement(inventory._network, RESIDENT, {}).problem.decay is None
    today = accessible(inventory, ["b0"], None)
    assert accessible(inventory, ["b0"], dict.fromkeys(TARGETS, 1e15)) == approx(today, rel=1e-12)
    assert accessible(inventory, ["b0"], {"trout": 3})[0] == approx(today[0], rel=1e-15)
    for half in (1e-6, 1e-300):
        plan = fpbrp.solve(inventory, 2, resident=RESIDENT, dispersal=dict.fromkeys(TARGETS, half))
        assert plan.status == "optimal" and 0 <= plan.objective < 1e-3


def one_reach(rules=(), **more):
    reach = {"reach_id": "r", "downstream_reach_id": None, "length": 8, **more}
    barrier = {"barrier_id": "A", "reach_id": "r", "position": 0, "passability": 0, "cost": 1}
    return read([reach], [barrier], **({"rivers": {"rules": rules}} if rules else {}))


def test_a_half_distance_is_in_the_studys_unit_of_length():
    """Over one half-distance, fish reach 1 / (2 ln 2) of the habitat."""
    assert accessible(one_reach(), ["A"], {"salmon": 8})[0] == approx(8 / 2 / math.log(2))
    in_miles = with_movement(
        replace(one_reach()._network, habitat_unit="mi"), [], {"salmon": 8 / 1.609344}
    )
    assert in_miles.problem.decay.reached[0, 0] == approx(1 / 2 / math.log(2))


def test_rules_fill_unrecorded_barriers():
    rules = [{"set": {"unrecorded_per_km": 0.25, "unrecorded_passability_salmon": "50%"}}]
    inventory = one_reach(rules)
    assert accessible(inventory, ["A"], None)[0] == approx(8 * (1 - math.exp(-1)))
    assert not any("nothing uses" in warning for warning in inventory.warnings)
    assert any("0 is assumed" in warning for warning in inventory.warnings)


@pytest.mark.parametrize(
    ("read_it", "dispersal", "message"),
    [
        (lambda: fpbrp.read_inventory(SIX), {"t1": 8}, "'dispersal' needs distances"),
        (one_reach, {"trot": 8}, "'dispersal' names 'trot'.*Did you mean 'trout'"),
        (one_reach, {"trout": 0}, "more than 0"),
        (lambda: one_reach(unrecorded_per_km=-1), {}, "unrecorded_per_km.*out of range"),
        (lambda: one_reach(unrecorded_passability=2), {}, "unrecorded_passability.*out of range"),
        (
            lambda: fpbrp.read_inventory(pd.read_csv(SIX).assign(unrecorded_per_km=1)),
            {},
            "'unrecorded_per_km' must be a column of the reaches",
        ),
        (
            lambda: fpbrp.read_inventory(SIX, rules=[{"set": {"unrecorded_per_km": 1}}]),
            {},
            "'unrecorded_per_km' in rule 1 must be a column of the reaches",
        ),
        (
            lambda: fpbrp.read_inventory(
                SIX, rivers={"rules": [{"set": {"unrecorded_per_km": 1}}]}
            ),
            {},
            "'rivers' is of no use without 'reaches'",
        ),
    ],
)
def test_it_refuses(read_it, dispersal, message):
    with pytest.raises(fpbrp.InputError, match=message):
        fpbrp.ask(read_it(), dispersal=dispersal)
