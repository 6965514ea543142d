"""`longest_open`: known cases. Random rivers are in `test_combinations`."""

import math
import random

import numpy as np
import pandas as pd
import pytest

import fpbrp
from fpbrp.model.topology import preorder
from fpbrp.solvers import tree_knapsack
from fpbrp.solvers.effort import Effort, Tuning
from fpbrp.solvers.milp import highs
from tests.questions.support import river_of
from tests.support import HEADER

# A waterfall W cuts off the largest piece. E is open already.
ROWS = "A,,1,0,50,4\nB,A,5,0.5,10,\nC,B,7,0,10,\nW,C,11,0,,\nD,A,2,0,5,\nE,D,1,1,,\n"
SMALL = HEADER.strip() + ",downstream_habitat\n" + ROWS


def tree(seed, size=150):
    draw = random.Random(seed)
    parent = preorder(np.array([draw.randrange(max(k - 30, -1), k) for k in range(size)]))[1]
    cost = np.array([draw.randint(1, 30) for _ in parent], dtype=float)
    return parent, cost + [draw.random() for _ in parent], cost  # close ratios make it hard


def by_table(parent, value, cost, budget):
    """The textbook programme over whole budgets."""
    most = [np.full(budget + 1, own) for own in value]
    for k in reversed(np.flatnonzero(parent >= 0)):
        price, before = int(cost[k]), most[parent[k]].copy()
        for b in range(price, budget + 1):
            joined = before[: b - price + 1] + most[k][b - price :: -1]
            most[parent[k]][b] = max(before[b], joined.max())
    return max(own[-1] for own in most)


@pytest.mark.parametrize("seed", range(3))
def test_a_larger_river_and_the_bound_when_time_or_memory_runs_out(seed, monkeypatch):
    parent, value, cost = tree(seed)
    best = by_table(parent, value, cost, 200)

    def solved(deadline=math.inf, **tuning):
        found = tree_knapsack.SubtreeSearch(parent, value, cost, 200, 0).solve(
            Effort(deadline, Tuning(**tuning))
        )
        assert set(parent[found.nodes[1:]]) <= set(found.nodes)
        assert cost[found.nodes[1:]].sum() <= 200
        assert value[found.nodes].sum() == pytest.approx(found.value)
        assert found.value - 1e-9 <= best <= found.bound + 1e-9
        return found

    assert solved().bound == pytest.approx(best, rel=1e-11) == solved().value
    assert solved(deadline=0).stopped
    assert solved(first_beam=1, stretch_states=1).bound > best


@pytest.mark.parametrize("more", [{}, {"resident": ["fish"]}])
def test_the_tables_of_a_small_river(write, more):
    tables = fpbrp.ask(write("b.csv", SMALL), longest_open=[0, 10, 25, "100%", 75], **more)
    rows = tables["longest_open"]
    assert rows["open_habitat"].tolist() == [11, 12, 16, 20]
    assert rows["spent"].tolist() == [0, 10, 25, 75]
    assert set(rows["open_habitat_now"]) == {11} and set(rows["basin"]) == {"A"}

    def listed(table, column):
        return tables[table][column].fillna("-").groupby(tables[table]["budget"]).sum().to_dict()

    assert listed("longest_open_selections", "barrier_id") == {10: "C", 25: "BDC", 75: "ABDC"}
    segments = listed("longest_open_segments", "barrier_below")
    assert segments == {0: "W", 10: "BC", 25: "ABDCE", 75: "-ABDCE"}


def test_habitat_and_projects_outside_the_study_area_do_not_count(write):
    scope = {"where": {"barrier_id": ["B", "D", "E"]}}
    inventory = fpbrp.read_inventory(write("b.csv", SMALL), scope=scope)
    row = fpbrp.ask(inventory, longest_open=1000)["longest_open"].iloc[0]
    assert (row["open_habitat"], row["open_habitat_now"], row["spent"]) == (8, 5, 15)


def test_rows_with_no_plan_and_a_solve_that_is_stopped(write):
    inventory = fpbrp.read_inventory(write("b.csv", SMALL), force={"in": ["D"]})
    weightings = {"for": {"fish": 1}, "against": {"fish": -1}}
    tables = fpbrp.ask(
        inventory, longest_open=[1, 25], weightings=weightings, solver={"time_limit": 1e-9}
    )
    rows = tables["longest_open"]
    assert rows["status"].tolist() == ["infeasible", "time_limit", "refused", "refused"]
    assert rows["open_habitat"][1] * (1 + rows["gap"][1]) >= 16 - 1e-9
    assert pd.isna(rows["basin"][0]) and set(tables["longest_open_segments"]["budget"]) == {25}


def test_a_passability_that_is_the_level_but_for_rounding_is_open(caplog):
    weir = {"passability": 0.8, "downstream_passability": 0.7, "downstream_habitat": 10}
    # The project gives 0.56 too, so it neither raises passability nor lowers it.
    river = river_of(
        "A", habitat=10, cost=9, post_passability=0.56, post_downstream_passability=1, **weir
    )
    open_at = {"passable": 0.56}
    tables = fpbrp.ask(
        river,
        budgets=9,
        longest_open={"budgets": 9} | open_at,
        indices={"names": ["iic"]} | open_at,
    )
    assert tables["longest_open"][["open_habitat_now", "spent"]].to_numpy().tolist() == [[20, 0]]
    assert tables["connectivity"]["iic_now"].tolist() == pytest.approx([75])
    assert tables["selections"].empty
    same = {"post_passability": 0.8, "post_downstream_passability": 0.7}
    river = river_of("A", habitat=10, cost=9, passability=0.56, **same)
    fpbrp.ask(river, budgets=9, longest_open={"budgets": 9} | open_at, solver={"method": "paper"})
    assert "lowers" not in caplog.text and "No project gives" not in caplog.text


@pytest.mark.parametrize(
    ("limit", "habitat"),
    [
        # B and C join all above A, and leave enough for the farm.
        ({"of": "cost", "by": "owner", "at_least": "30%"}, 24),
        ({"of": "cost", "where": {"owner": "farm"}, "at_least": 20}, 18),
        ({"of": "projects", "where": {"owner": "town"}, "at_most": 1}, 18),
    ],
)
@pytest.mark.parametrize("set_up", [0.01, 15_000])
def test_under_limits_there_is_a_plan_even_if_highs_finds_none(
    limit, habitat, set_up, monkeypatch, tune
):
    stops = []
    monkeypatch.setattr(
        highs, "run_highs", lambda *given: stops.append(given[1]) or (None, math.inf)
    )
    tune(presolved_in_a_second=0.01, set_up_in_a_second=set_up)
    columns = {"habitat": [10, 8, 6, 1, 1], "owner": ["town"] * 3 + ["farm"] * 2}
    river = river_of("ABCYZ", [None, "A", "A", None, None], passability=0, cost=10, **columns)
    row = fpbrp.ask(river, budgets=0, longest_open=30, limits={"owners": limit})[
        "longest_open"
    ].iloc[0]
    assert row["open_habitat"] == habitat and not any(stop.presolve for stop in stops)
    assert set_up > 1 or (not stops and row["status"] in ("optimal", "time_limit"))


def test_a_limit_with_no_groups_changes_nothing():
    river = river_of("AB", [None, "A"], habitat=[1, 2], passability=0, cost=1, owner=["x", "y"])
    nowhere = {
        "of": "cost",
        "where": {"owner": "x", "barrier_id": "B"},
        "by": "owner",
        "at_most": 1,
    }
    limits = {"nowhere": nowhere, "none": {"of": "projects", "at_most": 0}}
    row = fpbrp.ask(river, longest_open=2, limits=limits)["longest_open"].iloc[0]
    assert (row["status"], row["open_habitat"]) == ("optimal", 2)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"longest_open": ["lots"]}, "The budget 'lots' is no amount"),
        ({"longest_open": {"budgets": 5, "passable": 0}}, "longest_open.passable"),
        ({"longest_open": 5, "limits": {"few": {"target": "fish", "at_most": 3}}}, "'few' is one"),
    ],
)
def test_bad_settings(write, config, message):
    with pytest.raises(fpbrp.InputError, match=message):
        fpbrp.ask(write("b.csv", SMALL), **config)
