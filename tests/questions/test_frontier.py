"""`frontier`: known cases. Random rivers are in `test_combinations`."""

import pytest

import fpbrp
from fpbrp.questions import frontier
from fpbrp.study.definition import config_without_inventory
from fpbrp.study.jobs import question_jobs
from tests.questions.support import river_of

CRITERIA = {"fish": "max", "power": "min"}
POWER = {"effects": {"power": {"column": "kw"}}}


def dams():
    """Only one fits. B lies inside the convex hull, and D is as good for fish as C."""
    return river_of("ABCD", habitat=[1, 4, 10, 10], passability=0, cost=1, kw=[0, 5, 10, 11])


def doubling():
    """Each of its 32 plans is on the frontier."""
    sizes = [1, 2, 4, 8, 16]
    return river_of("ABCDE", habitat=sizes, passability=0, cost=sizes)


def test_it_has_the_plans_that_no_weighting_finds_and_none_that_is_beaten():
    asked = {"budgets": [1], "criteria": CRITERIA, "points": "all"}
    weightings = {"one": {"fish": 1}, "two": {"fish": 2}}
    tables = fpbrp.ask(dams(), frontier=asked, weightings=weightings, **POWER)
    rows = tables["frontier"]
    assert rows[["point", "fish", "power"]].to_numpy().tolist() == [
        [1, 10, 10],
        [2, 4, 5],
        [3, 1, 0],
    ]
    assert set(rows["status"]) == {"optimal"} and "weighting" not in rows
    chosen = tables["frontier_selections"]
    assert dict(chosen[["point", "barrier_id"]].to_numpy()) == {1: "C", 2: "B", 3: "A"}


def test_points_are_spread_between_the_extremes_and_numbered_over_all_budgets():
    asked = {"budgets": [30, 2], "criteria": {"cost": "min", "fish": "max"}, "points": 11}
    rows = fpbrp.ask(doubling(), frontier=asked)["frontier"]
    assert rows["cost"].tolist() == [0, 1, 2, *range(0, 31, 3)]
    assert rows["point"].tolist() == list(range(1, 15))


def test_it_fans_out_once_for_the_study():
    weightings = {"one": {"fish": 1}, "two": {"fish": 2}}
    config = config_without_inventory(
        {"frontier": {"criteria": CRITERIA}, "weightings": weightings}
    )
    assert list(question_jobs(config)) == [("study", "frontier", f"0_{n}") for n in (1, 7, 13)]


@pytest.mark.parametrize(("most", "is_cut"), [(5, True), (31, True), (32, False)])
def test_a_whole_frontier_says_where_it_is_cut_short(monkeypatch, most, is_cut):
    monkeypatch.setattr(frontier, "MOST_POINTS", most)
    asked = {"budgets": [31], "criteria": {"fish": "max", "cost": "min"}, "points": "all"}
    rows = fpbrp.ask(doubling(), frontier=asked)["frontier"]
    assert rows["fish"].tolist() == [*range(31, 32 - most, -1), 0]
    assert ("are left out" in rows["note"].iloc[-2]) == is_cut


def test_a_criterion_does_not_hide_a_column_of_the_table():
    asked = {"budgets": [1], "criteria": {"fish": "max", "status": "min"}, "points": 2}
    rows = fpbrp.ask(dams(), frontier=asked, effects={"status": {"column": "kw"}})["frontier"]
    assert rows["criterion_status"].tolist() == [10, 0] and set(rows["status"]) == {"optimal"}


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"criteria": {"fish": "max"}}, "Give at least 2"),
        ({"criteria": {"fish": "most", "cost": "min"}}, "Give 'max' or 'min'"),
        ({"criteria": {"fish": "max", "pwoer": "min"}}, "Did you mean 'power'"),
        ({"criteria": CRITERIA | {"cost": "min"}, "points": "all"}, "with three criteria"),
        ({"criteria": CRITERIA, "points": 501}, "at most 500"),
    ],
)
def test_it_refuses(asked, message):
    with pytest.raises(fpbrp.InputError, match=message):
        fpbrp.ask(dams(), frontier=asked, **POWER)
