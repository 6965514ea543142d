import math
import random
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fpbrp
from fpbrp.model.topology import preorder
from fpbrp.questions.longest_open import LongestOpen
from fpbrp.questions.study_data import StudyData
from fpbrp.solvers import tree_knapsack
from fpbrp.study.definition import config_without_inventory
from fpbrp.study.jobs import Weighting
from tests.rivers import rivers
from tests.support import HEADER, fewer

# A waterfall W cuts off the largest piece. E is open already.
ROWS = "A,,1,0,50,4\nB,A,5,0.5,10,\nC,B,7,0,10,\nW,C,11,0,,\nD,A,2,0,5,\nE,D,1,1,,\n"
SMALL = HEADER.strip() + ",downstream_habitat\n" + ROWS


def largest(river, plan, passable, below):
    """All first barriers share an outlet, and None is the segment below them."""
    wanted = {t: w for t, w in enumerate(river.weights.values()) if w > 0}
    totals = {None: below * sum(wanted.values())}
    for name, barrier in river.barriers.items():
        while name and all(river.passes(name, plan, t) >= passable for t in wanted):
            name = river.barriers[name]["below"]
        own = sum(w * barrier["habitat"][t] * barrier["quality"][t] for t, w in wanted.items())
        totals[name] = totals.get(name, 0) + own
    return max(totals.values())


@fewer
@given(rivers(), st.randoms(use_true_random=True))
def test_against_enumeration(river, draw):
    river = replace(river, weights=river.weights | {"t0": abs(river.weights["t0"])})
    below, force = draw.choice([0, 2.5]), {}
    for name, barrier in river.barriers.items():
        if barrier["projects"] and draw.random() < 0.2:
            force[name] = draw.choice(["in", "out", *barrier["projects"]])
    barriers, projects = river.tables()
    barriers = barriers.assign(
        outlet_id="sea",
        downstream_habitat=np.where(barriers["downstream_id"].isna(), below, np.nan),
        force=barriers["barrier_id"].map(force),
    )
    data = StudyData.of(fpbrp.read_inventory(barriers, projects)._network)
    forced = [
        plan
        for plan in river.plans()
        if all(how in ("in", plan[b]) if b in plan else how == "out" for b, how in force.items())
    ]
    for passable, budget, side, level in [
        (1, river.budget, None, 0),
        (0.5, river.budget, None, 0),
        (0.5, 1e9, "at_most", 1),
        (1, river.budget, "at_least", 2),
    ]:
        config = config_without_inventory(
            {
                "weightings": {"w": river.weights},
                "longest_open": {"budgets": budget, "passable": passable},
                "limits": {"n": {"of": "projects", side: level}} if side else {},
                "solver": {"gap": 0},
            }
        )
        planner = Weighting.of(config, "w").planner(data)
        (row,) = LongestOpen().answer(config.longest_open, data, planner)
        allowed = [
            plan
            for plan in forced
            if round(river.cost(plan), 9) <= budget
            and (len(plan) <= level if side == "at_most" else len(plan) >= level)
        ]
        assert row["status"] == ("optimal" if allowed else "infeasible")
        if allowed:
            plan = dict(data.projects[["barrier_id", "project_id"]].to_numpy()[row["plan"]])
            best = max(largest(river, each, passable, below) for each in allowed)
            assert plan in allowed
            assert largest(river, plan, passable, below) == pytest.approx(best)
            assert row["open_habitat"] == pytest.approx(best)
            assert row["open_habitat_now"] == pytest.approx(largest(river, {}, passable, below))
            assert row["objective"] == pytest.approx(river.objective(plan))
            for name in plan:  # no project is idle
                rest = {b: p for b, p in plan.items() if b != name}
                assert rest not in allowed or largest(river, rest, passable, below) < best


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

    def solved(deadline=math.inf):
        found = tree_knapsack.SubtreeSearch(parent, value, cost, 200, 0).solve(deadline)
        assert set(parent[found.nodes[1:]]) <= set(found.nodes)
        assert cost[found.nodes[1:]].sum() <= 200
        assert value[found.nodes].sum() == pytest.approx(found.value)
        assert found.value - 1e-9 <= best <= found.bound + 1e-9
        return found

    assert solved().bound == pytest.approx(best, rel=1e-11) == solved().value
    assert solved(deadline=0).stopped
    monkeypatch.setattr(tree_knapsack, "_BEAM", 1)
    monkeypatch.setattr(tree_knapsack, "_MOST_AT_A_NODE", 1)
    assert solved().bound > best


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
