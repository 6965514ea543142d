"""Effects and added habitat: known cases. Random rivers are in `test_combinations`."""

import pandas as pd
import pytest
from pytest import approx

import fpbrp
from tests.support import HEADER, errors

RIVER = pd.DataFrame(
    {
        "barrier_id": ["dam", "road", "pipe"],
        "downstream_id": [None, "dam", None],
        "habitat": [10, 0, 4],
        "passability": [0, 1, 0],
        "cost": 10,
        "kw": [30, None, None],
        "risk": [0, 20, 2],
    }
)
EFFECTS = {"safety": {"column": "risk"}, "power": {"column": "kw", "blank": 0, "unit": "kW"}}
WEIGHTINGS = {"fish": {"fish": 1}, "board": {"fish": 1, "safety": 0.5, "power": -0.3}}
ADDED = HEADER.strip() + ",added_habitat"


def test_a_project_is_built_for_safety_alone_and_each_effect_keeps_its_unit():
    tables = fpbrp.ask(RIVER, budgets=[20], effects=EFFECTS, weightings=WEIGHTINGS, phases=[20])
    chosen = tables["selections"].groupby("weighting")["barrier_id"].agg(sorted).to_dict()
    assert chosen == {"fish": ["dam", "pipe"], "board": ["pipe", "road"]}
    assert tables["summary"]["objective"].tolist() == [14, 15]
    assert tables["habitat"]["accessible"].tolist() == [14, 4]
    assert tables["effects"]["total"].tolist() == [2, 30, 22, 0]
    assert tables["effects"]["unit"].fillna("").tolist() == ["", "kW"] * 2
    assert tables["phases"]["effect_power"].tolist() == [30, 0]


@pytest.mark.parametrize("method", ["auto", "milp", "dp", "greedy", "rank"])
def test_each_method_sees_effects_and_added_habitat(method):
    river, weightings = RIVER.assign(added_habitat=[9, None, -4]), {"w": WEIGHTINGS["board"]}
    tables = fpbrp.ask(
        river, budgets=[20], effects=EFFECTS, weightings=weightings, solver={"method": method}
    )
    assert tables["summary"]["objective"].item() == approx(10 + 9 - 9 + 10)


def test_a_scaled_weight_is_for_each_percent_of_the_largest_total():
    weightings = {"w": {"safety": 1, "power": 2}}
    tables = fpbrp.ask(
        RIVER, budgets=[20], effects=EFFECTS, weightings=weightings, scale_targets=True
    )
    assert tables["summary"]["objective"].item() == approx(200 + 100 * 20 / 22)


def test_value_prices_an_effect():
    value = {"per_habitat": {"fish": 3, "safety": 1, "power": -1}, "years": 1, "discount": 0}
    best = fpbrp.ask(RIVER, effects=EFFECTS, value=value)["value"].iloc[-1]
    assert (best["present_benefit"], best["net_benefit"]) == (12 + 22, 12 + 22 - 20)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"effects": {"power": {"column": "kw"}}}, "effect 'power' adds up 'kw', which is blank"),
        ({"effects": {"power": {"column": "kwh"}}}, "effect 'power' uses 'kwh', which is no col"),
        ({"effects": {"Fish": {"column": "risk"}}}, "'Fish' has the name of a target"),
        ({"effects": {"cost": {"column": "risk"}}}, "'cost' has the name of the cost"),
        ({"weightings": {"w": {"saftey": 1}}}, "not a target or an effect. Did you mean 'safety'"),
        ({"weightings": WEIGHTINGS, "solver": {"method": "paper"}}, "paper cannot express effects"),
    ],
)
def test_effects_that_are_refused(config, message):
    with pytest.raises(fpbrp.InputError, match=message):
        fpbrp.ask(RIVER, **{"effects": EFFECTS} | config)


def test_fish_reach_added_habitat_as_they_reach_the_rest(write):
    river = write("b.csv", f"{ADDED},quality\nA,,8,0.5,,,1\nB,A,2,0,5,6,0.5\n")
    assert fpbrp.evaluate(river).objective == 4
    assert fpbrp.evaluate(river, ["B"]).objective == 4 + 0.5 * 0.5 * (2 + 6)


def test_added_habitat_is_converted_and_may_come_from_a_rule(write):
    river = write("b.csv", f"{ADDED}\nA,,8,0,1,500\nB,,2,0,,\n")
    project = {"project_id": "drain", "cost": 1, "added_habitat": -1.5}
    inventory = fpbrp.read_inventory(
        river,
        units={"habitat": "km", "added_habitat": "m"},
        rules=[{"when": {"barrier_id": "B"}, "project": project}],
    )
    assert fpbrp.evaluate(inventory, ["A", "B"]).objective == 8.5 + 0.5


def test_a_species_that_is_not_listed_gains_no_added_habitat(write):
    river = write("b.csv", f"{ADDED},species\nA,,8,0,1,5,coho\nB,,2,0,1,-2,coho;chum\n")
    inventory = fpbrp.read_inventory(river, species={"column": "species"}, targets=["coho", "chum"])
    assert fpbrp.evaluate(inventory, ["A", "B"]).habitat["accessible"].tolist() == [13, 0]
    assert "added_habitat_chum" in set(inventory.changes["column"])


def test_a_project_cannot_take_away_more_habitat_than_there_is(write):
    (found,) = errors(write("b.csv", f"{ADDED}\nA,,8,0,1,-8\nB,A,2,0,1,-2.5\n"))
    assert (found.row, found.column) == (3, "added_habitat")
    assert "takes away 2.5, but the habitat just above 'B' is 2" in found.problem


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"resident": ["fish"]}, "'added_habitat' cannot be used for the resident target fish"),
        ({"longest_open": [10]}, "'longest_open' cannot count the projects' added_habitat"),
        ({"solver": {"method": "paper"}}, "paper cannot express added_habitat"),
    ],
)
def test_where_added_habitat_is_refused(config, message):
    with pytest.raises(fpbrp.InputError, match=message):
        fpbrp.ask(RIVER.assign(added_habitat=1), **config)
