"""Warnings and sites, by the share of a plan's gain that rests on them."""

import re

import pandas as pd
import pytest

import fpbrp
from fpbrp.report.ranked_doubts import ranked_doubts
from tests.report.support import rendered, stored

# With all projects, the gain is 15 at B, 5 at C and 30 at D. A lets half the fish pass, and stays.
RIVER = """barrier_id,downstream_id,habitat,quality,passability,cost,type
A,lost,8,1,0.5,,waterfall
B,A,30,1,0,1,dam
C,B,10,,0,1,dam
D,,30,1,0,0,dam
"""


def ranking(results):
    (found,) = ranked_doubts(results).values()
    warnings = [(re.search(r"column (\w+)", text)[1], pct) for text, pct in found.warnings]
    return warnings, [(site.barrier_id, site.pct_of_gain) for site in found.sites]


@pytest.fixture
def inventory(write):
    return fpbrp.read_inventory(write("b.csv", RIVER), unknown_links="mouth")


def test_each_kind_of_doubt_has_its_share_and_each_plan_its_order(inventory):
    warnings, sites = ranking(stored(inventory, budgets=[2]))
    assert warnings == [("cost", 60), ("downstream_id", 40), ("quality", 10)]
    assert sites == [("D", 60), ("A", 40), ("C", 10)]
    assert ranking(stored(inventory, budgets=[0])) == ([("cost", 100)], [("D", 100)])


def test_the_page_has_a_list_for_each_plan(inventory):
    page = rendered(stored(inventory, budgets=[0, 2]))
    lists = re.findall(r"<h3>What to check first, for a budget of (\d).*?</tbody>", page, re.S)
    assert lists == ["0", "2"]
    assert (
        '<th scope="row">A</th><td>40.0</td><td class="words">downstream_id: A link to no' in page
    )


def test_all_of_a_residents_gain_rests_on_the_barrier_between_its_two_parts(write):
    rows = "barrier_id,downstream_id,habitat,passability,cost,downstream_habitat\nA,lost,4,0,1,6\n"
    inventory = fpbrp.read_inventory(write("b.csv", rows), unknown_links="mouth")
    warnings, sites = ranking(stored(inventory, budgets=[1], resident=["fish"]))
    assert dict(warnings) == pytest.approx({"downstream_id": 100})
    assert dict(sites) == pytest.approx({"A": 100})


def test_a_reach_in_doubt_counts_for_its_part_of_the_habitat(write):
    reaches = "reach_id,downstream_reach_id,length,quality\nlow,,3,1\ntop,low,1,\n"
    barrier = pd.DataFrame({"barrier_id": ["A"], "reach_id": "low", "position": 0})
    inventory = fpbrp.read_inventory(
        barrier.assign(passability=0, cost=1), reaches=write("r.csv", reaches)
    )
    assert ranking(stored(inventory, budgets=[1])) == ([("quality", 25)], [("A", 25)])


def test_rows_that_are_left_out_and_the_study_area_are_no_doubts(write):
    rows = "barrier_id,downstream_id,habitat,passability,cost\nA,,1,0.5,1\nB,A,4,0,1\nB,A,4,0,1\n"
    inventory = fpbrp.read_inventory(write("b.csv", rows), scope={"where": {"barrier_id": "B"}})
    assert len(inventory.warnings) == 2 and not ranked_doubts(stored(inventory, budgets=[1]))


def test_nearly_half_of_washingtons_gain_rests_on_suspects(reference):
    names = {"barrier_id": "site_id", "habitat": "habitat_km", "cost": "cost_usd"}
    inventory = fpbrp.read_inventory(
        reference / "washington" / "culverts.csv",
        columns=names | {"passability": "percent_passable"},
        values={"passability": {"Unknown": 0.5}},
    )
    (found,) = ranked_doubts(stored(inventory, budgets=["25M"])).values()
    assert [round(pct) for _, pct in found.warnings] == [47]
    assert [site.barrier_id for site in found.sites][:3] == ["370408", "922838", "XID1167"]
