"""Goals and levels that are a share of blocked habitat."""

import pandas as pd
import pytest

import fpbrp

# Fish reach 50 of 100 today. Each barrier is on a river of its own.
RIVER = pd.DataFrame(
    {"barrier_id": [*"ABCD"], "habitat": [50, 30, 15, 5], "passability": [1, 0, 0, 0]}
).assign(downstream_id=None, cost=[9, 3, 2, 1])
WASHINGTON = {
    "columns": {"barrier_id": "site_id", "habitat": "habitat_km", "cost": "cost_usd"}
    | {"passability": "percent_passable"},
    "values": {"passability": {"Unknown": 0.5}},
}


def test_a_goal_counts_from_today_where_a_plain_share_counts_from_nothing():
    goals = ["80%", "80% of blocked", "100 % Of  Blocked", "0% of blocked", "120% of blocked"]
    rows = fpbrp.ask(RIVER, least_cost=goals)["least_cost"]
    assert rows["goal"].tolist() == pytest.approx([80, 90, 100, 50, 110])
    assert rows["spent"].fillna(-1).tolist() == [3, 5, 6, 0, -1]


def test_building_moves_neither_a_goal_nor_a_level():
    built = RIVER.assign(built=[None, "2025", None, None])
    (row,) = fpbrp.ask(built, least_cost=["80% of blocked"])["least_cost"].itertuples()
    assert (row.goal, row.spent) == (pytest.approx(90), 2)
    cap = {"fish": {"target": "fish", "at_most": "70% of blocked"}}
    assert fpbrp.solve(built, 9, limits=cap).objective == 85


def test_levels_and_ranges_take_it():
    levels = {"from": 0, "to": "100% of blocked", "step": "50% of blocked"}
    limits = {"fish": {"target": "fish", "at_most": levels}}
    rows = fpbrp.ask(RIVER, budgets=[9], limits=limits)["tradeoffs"]
    assert rows[["level", "objective"]].to_numpy().tolist() == [[50, 50], [75, 70], [100, 100]]


@pytest.mark.parametrize(
    ("config", "said"),
    [
        ({"budgets": ["90% of blocked"]}, "is no amount"),
        ({"least_cost": ["90 of blocked"]}, "no share of what is blocked"),
        ({"least_cost": {"to": "90% of blocked", "step": "10%"}}, "cannot be stepped"),
        ({"limits": {"a": {"target": "fish", "at_most": "+5% of blocked"}}}, "no share of what"),
        ({"limits": {"a": {"of": "cost", "at_most": "5% of blocked"}}}, "Only a target's habitat"),
    ],
)
def test_it_is_refused_where_it_means_nothing(config, said):
    with pytest.raises(fpbrp.InputError, match=said):
        fpbrp.ask(RIVER, **config)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scope", "least"),
    [
        ({}, 183_786_614),
        ({"where": {"owner_code": 5}, "below": "ignored", "above": "ignored"}, 26_521_595),
    ],
)
def test_washingtons_least_costs(reference, scope, least):
    inventory = fpbrp.read_inventory(
        reference / "washington/culverts.csv", scope=scope, **WASHINGTON
    )
    rows = fpbrp.ask(inventory, least_cost=["90% of blocked"])["least_cost"]
    assert rows["spent"][0] == pytest.approx(least, rel=1e-6)
