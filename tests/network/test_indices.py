"""The indices on reaches, and known cases. Random rivers are in `test_combinations`."""

import itertools
import math
import random

import numpy as np
import pandas as pd
import pytest

import fpbrp
from fpbrp.cli import main
from fpbrp.config.index_settings import IndexSettings
from fpbrp.network import c_metric
from fpbrp.questions import index_inputs
from fpbrp.questions.study_data import StudyData
from fpbrp.results.further_indices import further_indices
from tests.questions.index_answers import status
from tests.support import HEADER, ROOT

CHAIN = HEADER.strip() + ",width\nA,,1,0,1,4\nB,A,2,0.5,1,4\nC,B,3,1,,\n"


def found(inventory, plan, **settings):
    network = inventory._network
    data = StudyData.of(network, inventory._clean.river_tables.get("river_points"))
    return dict(further_indices(IndexSettings(**settings), network, data, [plan]))


@pytest.mark.parametrize("seed", range(3))
def test_c_on_reaches_in_two_basins(seed, monkeypatch):
    monkeypatch.setattr(c_metric, "_BLOCK", 100)
    draw, names = random.Random(seed), [f"r{k}" for k in range(16)]
    below = {r: draw.choice(names[k % 2 : k : 2]) if k > 1 else None for k, r in enumerate(names)}
    km = {r: draw.uniform(1, 30) for r in names}
    order, quality = ({r: draw.choice([1, 2, 3]) for r in names} for _ in range(2))
    at = {r: draw.uniform(0.1, 0.9) for r in draw.sample(names, 8)}
    passability = {r: draw.choice([0, 0.3, 0.8]) for r in at}
    falls = list(at)[:2]
    columns = {"downstream_reach_id": below, "length": km, "stream_order": order}
    reaches = pd.DataFrame(columns | {"quality": quality}).reset_index(names="reach_id")
    barriers = pd.DataFrame({"position": at, "passability": passability})
    barriers = barriers.reset_index(names="reach_id").assign(barrier_id=list(at), cost=1)
    inventory = fpbrp.read_inventory(barriers, reaches=reaches)
    index = found(inventory, np.array([], int), names=["c"], natural={"barrier_id": falls})["c"]

    def down(site):
        """How far up each reach the way from the outlet to the middle of a site goes."""
        reach, start, stop = site
        way = {reach: (start + stop) / 2}
        while reach := below[reach]:
            way[reach] = 1
        return way

    def spans(i, j):
        return {r: sorted([down(i).get(r, 0), down(j).get(r, 0)]) for r in down(i) | down(j)}

    def passes(i, j, among=tuple(at)):
        on = (r for r, (low, high) in spans(i, j).items() if r in among and low < at[r] < high)
        return math.prod(passability[r] for r in on)

    for b, basin in enumerate((names[::2], names[1::2])):
        ends = {r: [0, at[r], 1] if r in at else [0, 1] for r in basin}
        sites = [(r, *pair) for r in basin for pair in itertools.pairwise(ends[r])]
        habitat = {s: km[s[0]] * quality[s[0]] * (s[2] - s[1]) for s in sites}
        c = status(
            habitat,
            {s: order[s[0]] for s in sites},
            lambda i, j: sum(km[r] * (high - low) for r, (low, high) in spans(i, j).items()),
            passes,
            lambda i, j: passes(i, j, falls),
            d0=20,
        )
        expected = sum(habitat[s] * c[s] for s in sites) / sum(habitat.values())
        assert index.by_basin[0, b, 0] == pytest.approx(100 * expected)


def test_c_counts_a_sites_own_habitat_as_the_manual_says(write):
    dam = write("b.csv", HEADER + "A,,10,0,100\nB,A,10,0,100\n")
    tables = fpbrp.ask(dam, indices={"names": ["c"], "length": "habitat", "d0_km": 71})
    beyond_the_dam = 10 / (1 + (10 / 71) ** 2)
    assert tables["connectivity"]["c"][0] == pytest.approx(100 * 10 / (10 + beyond_the_dam))


def test_the_tables(write):
    inventory = fpbrp.read_inventory(write("b.csv", CHAIN + "Z,,4,0,,\n"), force={"in": ["B"]})
    tables = fpbrp.ask(inventory, budgets=[0, 1], indices=["iic", "bci"])
    rows = tables["connectivity"].set_index(["budget", "basin"])
    # Squares give 14. B and C are 1 link apart; the plan adds A at 1 from B and 2 from C.
    assert rows.loc[(1, "A"), ["iic_now", "iic", "bci_now", "bci"]].tolist() == pytest.approx(
        [100 * 20 / 36, 100 * 24 / 36, 0, 100 / 3 / 4]
    )
    assert rows["iic"][1, "Z"] == 100 and rows["iic"][0].isna().all() and "c" not in rows
    segments = tables["segment_connectivity"].query("bci > 0")
    assert segments[["budget", "basin", "barrier_below"]].to_numpy().tolist() == [[1, "A", "B"]]
    plain = fpbrp.ask(inventory)
    assert "segment_connectivity" not in plain and "iic" not in plain["connectivity"]


@pytest.mark.parametrize(
    ("indices", "message"),
    [
        (["dci"], "iic.*bci"),
        (["c"], "needs distances along the river"),
        ({"names": ["c"], "length": "km"}, "'km', which is no column"),
        ({"names": ["c"], "length": "width"}, r"none for 1 barrier \(at C\)"),
        ({"names": ["c"], "length": "habitat", "habitat_type": "width"}, "blank for 1 barrier"),
        ({"names": ["iic"], "d0_km": 5}, "'indices.d0_km' is only for c"),
        (["iic"], "4 segments in the basin 'A' are more than the limit of 3"),
        ({"names": ["c"], "length": "habitat"}, "The work for c grows with their square"),
    ],
)
def test_refusals(write, monkeypatch, indices, message):
    monkeypatch.setattr(index_inputs, "MOST_FOR_IIC", 3)
    monkeypatch.setattr(index_inputs, "MOST_FOR_C", 3)
    with pytest.raises(fpbrp.InputError, match=message):
        fpbrp.ask(write("b.csv", CHAIN), indices=indices)


def test_the_command_check_refuses_a_basin_that_is_too_large(monkeypatch, capsys):
    monkeypatch.setattr(index_inputs, "MOST_FOR_C", 3)
    assert main(["check", str(ROOT / "config" / "rivers.yaml")]) != 0
    assert "pieces of reaches in the basin" in "".join(capsys.readouterr())


def test_ask_gives_c_from_reaches():
    reaches = pd.DataFrame({"reach_id": ["r"], "downstream_reach_id": [None], "length": [40]})
    barrier = {"barrier_id": ["A"], "reach_id": "r", "position": 0.5, "passability": 0, "cost": 1}
    inventory = fpbrp.read_inventory(pd.DataFrame(barrier), reaches=reaches)
    row = fpbrp.ask(inventory, budgets=1, indices=["c"])["connectivity"].iloc[0]
    # The halves are 20 km apart, so each counts half for the other.
    assert [row["c_now"], row["c"]] == pytest.approx([100 / 1.5, 100])
