"""A condition means the same wherever it is used."""

import pandas as pd
import pytest

import fpbrp

TABLE = pd.DataFrame(
    {
        "barrier_id": [*"ABC"],
        "downstream_id": None,
        "habitat_salmon": [1, 2, 4],
        "habitat_trout": 0,
        "Status": ["Total", "Partial", "Total"],
        "Price": [100, 300, 150],
        "post_passability": [1, 1, 0.9],
        "rise": [0.1, 0.2, 0.7],
        "code": [55000900000001, 55000900000002, 55000900000003],
    }
)
READING = {
    "columns": {"passability": "Status", "cost": "Price"},
    "values": {"passability": {"Total": 0, "Partial": 0.5}},
    "rules": [{"when": {}, "set": {"drop_m": {"formula": "rise * 3"}}}],
}


def by_scope(where):
    return fpbrp.read_inventory(TABLE, scope={"where": where}, **READING).projects


def by_surveys(where):
    asked = {"where": where, "could_be": [0, 1], "budgets": 0}
    return fpbrp.ask(fpbrp.read_inventory(TABLE, **READING), surveys=asked)["surveys"]


def by_limit(where):
    ban = {"ban": {"of": "projects", "where": where, "at_most": 0}}
    built = fpbrp.ask(fpbrp.read_inventory(TABLE, **READING), budgets=999, limits=ban)["selections"]
    assert not [name for name in built if name.startswith("_") or name == "Price"]
    return TABLE[~TABLE["barrier_id"].isin(built["barrier_id"])]


@pytest.mark.parametrize("use", [by_scope, by_surveys, by_limit])
@pytest.mark.parametrize(
    ("where", "barriers"),
    [
        ({"cost": {"under": 200}}, "AC"),
        ({"price": {"over": 100}}, "BC"),
        ({"post_passability": 0.9}, "C"),
        ({"status": "Partial"}, "B"),
        ({"passability": "Total"}, "AC"),
        # In binary, 0.1 × 3 is over 0.3, and 0.7 × 3 is under 2.1.
        ({"drop_m": {"at_most": 0.3}}, "A"),
        ({"drop_m": {"under": 2.1}}, "AB"),
        ({"drop_m": 2.1}, "C"),
        ({"code": {"over": 55000900000002}}, "C"),
    ],
)
def test_it_meets_the_same_barriers(use, where, barriers):
    assert "".join(sorted(use(where)["barrier_id"])) == barriers


@pytest.mark.parametrize("use", [by_scope, by_surveys, by_limit])
@pytest.mark.parametrize("name", ["prise", "_row", "_in_scope"])
def test_a_message_lists_no_internal_column(use, name):
    with pytest.raises(fpbrp.InputError) as error:
        use({name: 1})
    listed = str(error.value).split("The columns are")[1]
    assert " cost" in listed and " _" not in listed


def test_a_barrier_has_the_columns_of_its_cheapest_project_and_its_place_in_the_river():
    barriers = {"barrier_id": [*"AB"], "downstream_id": [None, "A"], "habitat": 1, "passability": 0}
    projects = {"barrier_id": [*"AAB"], "project_id": [*"xyz"], "cost": [9, 1, 5], "kw": [*"abc"]}
    river = fpbrp.read_inventory(pd.DataFrame(barriers), pd.DataFrame(projects))
    for where in ({"cost": {"under": 5}}, {"kw": "b"}, {"barriers_above": 1}):
        asked = {"where": where, "could_be": [0, 1], "budgets": 0}
        assert fpbrp.ask(river, surveys=asked)["surveys"]["barrier_id"].tolist() == ["A"]


@pytest.mark.parametrize(
    "where",
    [{"region": "South"}, {"region": {"not": ["North", "South"]}}, {"project_id": "ladder"}],
)
def test_a_word_outside_the_study_area_is_no_misspelling(write, where):
    header = "barrier_id,downstream_id,habitat,passability,cost,region\n"
    inventory = fpbrp.read_inventory(
        write("b.csv", f"{header}A,,5,0,10,North\nB,,4,0,10,South\n"),
        write("p.csv", "barrier_id,project_id,cost\nB,ladder,5\n"),
        scope={"where": {"region": "North"}},
    )
    cap = {"of": "cost", "where": where, "at_most": 0}
    assert fpbrp.solve(inventory, 10, limits={"cap": cap}).objective == 5
    with pytest.raises(fpbrp.InputError, match="looks for 'sooth'"):
        fpbrp.solve(inventory, 10, limits={"cap": cap | {"where": {"region": "Sooth"}}})
