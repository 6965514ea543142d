"""`surveys`: known cases. Random rivers are in `test_combinations`."""

import pandas as pd
import pytest
from pytest import approx

import fpbrp

# With money for one project: fix A if it is closed, and B if A is open.
TWO = pd.DataFrame(
    {
        "barrier_id": ["A", "B", "C"],
        "downstream_id": None,
        "habitat": [10, 8, 1],
        "Percent Passable": ["Unknown", "50%", None],
        "cost": 1,
    }
)
COULD_BE = {"could_be": [0, 1], "budgets": [1]}


@pytest.fixture(scope="module")
def two():
    return fpbrp.read_inventory(
        TWO,
        columns={"passability": "Percent Passable"},
        values={"passability": {"Unknown": 0.5}},
        rules=[{"when": {"passability": ""}, "set": {"passability": 0.5}}],
    )


def test_the_table_ranks_barriers_by_their_gain(two):
    table = fpbrp.ask(two, surveys={"where": {}} | COULD_BE)["surveys"]
    # A closed gives 14.5, open 18.5, and at a half 14.5. B closed gives 13.5, and open 18.5.
    # Whatever C is, A is fixed.
    assert table["barrier_id"].tolist() == ["A", "B", "C"]
    assert table["expected_gain"].tolist() == approx([2, 1.5, 0])


@pytest.mark.parametrize(
    ("where", "barriers"),
    [
        ({"percent_passable": "Unknown"}, "A"),
        ({"percent_passable": "50%"}, "BC"),
        ({"percent_passable": {"contains": "unk"}}, "A"),
        ({"passability": "unknown"}, "A"),
        ({"passability": ""}, "C"),
        ({"passability": 0.5}, "ABC"),
    ],
)
def test_where_sees_the_words_of_the_file(two, where, barriers):
    table = fpbrp.ask(two, surveys={"where": where} | COULD_BE)["surveys"]
    assert "".join(table["barrier_id"]) == barriers


def test_a_where_that_reaches_nothing_gets_a_warning(two, caplog):
    table = fpbrp.ask(two, surveys={"where": {"habitat": {"over": 99}}} | COULD_BE)["surveys"]
    assert table.empty and "no barrier meets all of its 'where'" in caplog.text


@pytest.mark.parametrize(
    ("asked", "limits", "message"),
    [
        ({"where": {"percent_passable": "Unknwon"}}, {}, "Did you mean 'unknown'"),
        ({"could_be": [0.5, 0.5]}, {}, "two or more different"),
        ({"could_be": [0, 33]}, {}, "could_be"),
        ({"targets": ["pike"]}, {}, "'pike', which is not a target"),
        ({}, {"floor": {"target": "fish", "at_least": 1}}, "cannot keep to the limit 'floor'"),
    ],
)
def test_it_refuses(two, asked, limits, message):
    with pytest.raises(fpbrp.InputError, match=message):
        fpbrp.ask(two, surveys={"where": {}} | COULD_BE | asked, limits=limits)
