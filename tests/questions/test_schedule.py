"""`schedule`: known cases. Random rivers are in `test_combinations`."""

import time

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import fpbrp
from fpbrp.solvers import schedule_diving
from tests.questions.support import river_of

# The dam takes two years' money. The culverts are worth having, but not a year's wait for the dam.
SAVING = pd.DataFrame(
    {
        "barrier_id": ["dam", "c1", "c2"],
        "downstream_id": None,
        "habitat": [100, 10, 8],
        "passability": 0,
        "cost": [20, 10, 10],
    }
)


def test_with_no_time_to_search_a_forced_barrier_gets_the_better_of_equally_cheap_projects():
    projects = {"barrier_id": "A", "project_id": ["baffles", "bridge"], "cost": 100}
    projects = pd.DataFrame(projects | {"post_passability": [0.3, 1]})
    river = river_of("A", projects=projects, habitat=10, passability=0, force="in")
    tables = fpbrp.ask(river, schedule={"per_year": [100]}, solver={"time_limit": 1e-9})
    assert tables["schedule_selections"]["project_id"].tolist() == ["bridge"]


def test_it_saves_for_a_dam_where_phases_spend():
    asked = {"years": 4, "per_year": 10, "discount": "25%"}
    tables = fpbrp.ask(SAVING, schedule=asked, phases=[10, 20, 30, 40])
    years, chosen = tables["schedule"], tables["schedule_selections"]
    assert tables["phases"]["objective"].tolist() == [10, 18, 18, 118]
    assert years["objective"].tolist() == [0, 100, 110, 118]
    assert years["new_cost"].tolist() == [0, 20, 10, 10]
    assert years["discounted"].tolist() == approx([0, 80, 70.4, 60.416])
    assert years["total"].tolist() == approx([210.816] * 4)
    assert chosen[["barrier_id", "year"]].to_numpy().tolist() == [["dam", 2], ["c1", 3], ["c2", 4]]


def test_prices_rise_while_it_saves():
    asked = {"per_year": [10, 10, 10, 10], "inflation": "10%"}
    years = fpbrp.ask(SAVING, schedule=asked)["schedule"]
    assert years["objective"].tolist() == [0, 0, 100, 110]
    assert years["new_cost"].tolist() == approx([0, 0, 24.2, 13.31])
    assert years["spent"].tolist() == approx([0, 0, 24.2, 37.51])


def test_a_yearly_cap_and_a_cap_on_the_whole_schedule():
    asked = {"per_year": [40, 0, 0], "each_year": {"crews": {"of": "projects", "at_most": 1}}}
    assert fpbrp.ask(SAVING, schedule=asked)["schedule"]["objective"].tolist() == [100, 110, 118]
    tables = fpbrp.ask(SAVING, schedule=asked, limits={"two": {"of": "projects", "at_most": 2}})
    assert tables["schedule"]["objective"].tolist() == [100, 110, 110]


def test_a_search_that_is_cut_short_is_no_worse_than_phases_and_claims_no_proof(monkeypatch, tune):
    tune(schedule_solves=0, schedule_dives=1)
    monkeypatch.setattr(schedule_diving.Diver, "replan", lambda *_: None)
    row = fpbrp.ask(SAVING, schedule={"years": 4, "per_year": 10})["schedule"].iloc[0]
    assert row["status"] == "heuristic"
    assert 10 + 18 + 18 + 118 <= row["total"] <= 0 + 100 + 110 + 118 <= row["bound"]


def test_it_stops_in_time_with_a_schedule_and_a_bound():
    rng, n = np.random.default_rng(0), 1500
    river = pd.DataFrame(
        {
            "barrier_id": range(n),
            "downstream_id": [None, *(str(rng.integers(j)) for j in range(1, n))],
            "habitat": rng.uniform(1, 9, n),
            "passability": rng.uniform(0, 0.9, n),
            "cost": rng.lognormal(0, 1.5, n),
        }
    )
    inventory, asked = fpbrp.read_inventory(river), {"years": 100, "per_year": 2}
    start = time.process_time()
    rows = fpbrp.ask(inventory, schedule=asked, solver={"time_limit": 0.2})["schedule"]
    assert time.process_time() - start < 3  # the tables take time too
    assert set(rows["status"]) == {"time_limit"} and (rows["spent"] <= rows["budget"]).all()
    # The first year's best plan could stand for all the years.
    assert rows["bound"][0] >= 100 * fpbrp.solve(inventory, 2).objective


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"schedule": {"per_year": 10}}, "needs 'years'"),
        ({"schedule": {"years": 3, "per_year": [10, 10]}}, "lists 2 amounts"),
        ({"schedule": {"years": 3, "per_year": -1}}, "is no amount"),
        ({"schedule": {"years": 3, "per_year": 10, "discount": 3}}, "3%"),
        (
            {"schedule": {"per_year": [10]}, "limits": {"many": {"of": "projects", "at_least": 1}}},
            "cannot keep to the limit 'many'",
        ),
        (
            {"schedule": {"per_year": [10]}, "limits": {"kw": {"of": "kw", "at_most": 1}}},
            "cannot keep to the limit 'kw', since 'kw' is below 0",
        ),
        (
            {"schedule": {"per_year": [10], "each_year": {"c": {"target": "fish", "at_most": 1}}}},
            "In 'c' of 'schedule.each_year': Give a cap on projects",
        ),
        (
            {"schedule": {"per_year": [10], "each_year": {"c": {"of": "cost", "at_most": [1, 2]}}}},
            "a list with one for each year",
        ),
    ],
)
def test_it_refuses(config, message):
    with pytest.raises(fpbrp.InputError, match=message):
        fpbrp.ask(SAVING.assign(kw=-1), **config)
