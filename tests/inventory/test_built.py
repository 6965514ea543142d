"""Work that is done: the column `built`, the table `progress`, and plans that hold such work."""

import pandas as pd
import pytest

import fpbrp
from tests.support import column, errors

# A chain from the sea, and C on a river of its own.
RIVER = pd.DataFrame({"barrier_id": [*"ABC"], "downstream_id": [None, "A", None]}).assign(
    habitat=[10, 20, 40], passability=[0.5, 0, 0], cost=[1, 2, 4]
)
AT_A = pd.DataFrame({"barrier_id": "A", "project_id": ["ladder", "ramp"], "cost": [5, 7]}).assign(
    post_passability=[0.75, 0.9]
)


def progress(inventory, *columns, **config):
    return fpbrp.ask(inventory, **config)["progress"][list(columns)].to_numpy().tolist()


@pytest.mark.parametrize(
    "given", [2024, 2024.0, "2024-03-04", "3/4/2024", "31.12.24", "4 March 2024", "45355"]
)
def test_a_year_or_a_date_makes_the_work_part_of_todays_river(given):
    inventory = fpbrp.read_inventory(RIVER.assign(built=[None, given, None]))
    funded = fpbrp.read_inventory(RIVER, force={"funded": ["B"]})
    assert fpbrp.evaluate(inventory).objective == fpbrp.evaluate(funded).objective == 15
    assert sorted(inventory.projects["barrier_id"]) == ["A", "C"]
    assert progress(inventory, "year", "opened") == [[2024, 10]]


def test_progress_counts_each_year_from_the_river_before_any_work():
    river = RIVER.assign(built=["2025", "2023", None], habitat_pike=1).rename(
        columns={"habitat": "habitat_salmon"}
    )
    names = ("year", "n_built", "cost", "opened", "total_cost", "total_opened", "opened_pike")
    assert progress(river, *names, weightings={"w": {"salmon": 2}}) == [
        [2023, 1, 2, 20, 2, 20, 0.5],
        [2024, 0, 0, 0, 2, 20, 0],
        [2025, 1, 1, 30, 3, 50, 1],
    ]
    shares = progress(river, "pct_of_blocked", weightings={"w": {"salmon": 1}})
    assert shares[-1] == pytest.approx([100 * 25 / 65])
    assert progress(RIVER, "year") == []


def test_projects_built_in_turn_at_one_barrier_each_count_in_their_year():
    inventory = fpbrp.read_inventory(RIVER, AT_A.assign(built=["2020", "2021"]))
    assert progress(inventory, "cost", "opened") == [[5, 2.5], [7, pytest.approx(1.5)]]
    assert fpbrp.evaluate(inventory).objective == 9
    assert sorted(inventory.projects["barrier_id"]) == ["B", "C"]
    tied = errors(RIVER, AT_A.assign(built="2020"))
    assert [(error.row, "same time" in error.problem) for error in tied] == [(2, True), (3, True)]


def test_only_the_latest_work_at_a_barrier_keeps_the_habitat_that_it_adds():
    work = AT_A.assign(built=["2020", "2021"], added_habitat=[10, 30], post_passability=1)
    inventory = fpbrp.read_inventory(RIVER, work)
    assert fpbrp.evaluate(inventory).objective == 40
    assert progress(inventory, "opened", "total_opened") == [[15, 15], [20, 35]]


def test_among_several_projects_the_built_one_must_be_named():
    river = RIVER.assign(built=["2025", None, None])
    assert "not clear which was built" in errors(river, AT_A)[0].problem
    named = fpbrp.read_inventory(river, AT_A, force={"projects": {"A": "ladder"}})
    assert progress(named, "cost", "opened") == [[5, 2.5]]


@pytest.mark.parametrize("kind", ["in", "out", "funded"])
def test_last_years_force_gives_way_to_built(kind):
    inventory = fpbrp.read_inventory(RIVER.assign(built=[None, None, 2025]), force={kind: ["C"]})
    assert fpbrp.solve(inventory, 0).objective == 45
    assert "cleared, as the work is built" in set(inventory.changes["how"])


def test_what_is_no_date_is_refused_unless_it_is_said_to_be_blank():
    river = RIVER.assign(built=["no", "2025", "no"])
    assert [(e.row, e.value, e.problem) for e in errors(river)][1] == (
        4,
        "no",
        "This is no year or date.",
    )
    for settings in ({"missing": ["no"]}, {"values": {"built": {"no": ""}}}):
        assert fpbrp.evaluate(fpbrp.read_inventory(river, **settings)).objective == 15


def test_the_years_in_which_dams_went_up_fix_nothing_unless_the_config_says_so():
    river = RIVER.assign(Built=["1923", "1988", "unknown"])
    inventory = fpbrp.read_inventory(river)
    assert fpbrp.evaluate(inventory).objective == 5
    assert column(inventory, "built")["A"] == "1923"
    assert "The years go back to 1923" in inventory.warnings[0]
    meant = fpbrp.read_inventory(river[:2], columns={"built": "Built"})
    assert fpbrp.evaluate(meant).objective == 30


def test_work_with_no_project_or_with_the_passability_after_it_gets_a_warning():
    river = RIVER.assign(built=2025, cost=[1, None, 4], passability=[1, 0, 0])
    warnings = " ".join(fpbrp.read_inventory(river).warnings)
    assert "no progress is counted, in 1 row (3)" in warnings
    assert "opening nothing, in 1 row (2)" in warnings


@pytest.mark.parametrize(("below", "counted"), [("fixed", [[2, 3, 20]]), ("ignored", [[1, 2, 20]])])
def test_progress_leaves_out_work_that_the_study_area_does(below, counted):
    scope = {"where": {"barrier_id": "B"}, "below": below}
    inventory = fpbrp.read_inventory(RIVER.assign(built=2025), scope=scope)
    assert progress(inventory, "n_built", "cost", "opened") == counted


def test_an_own_plan_is_scored_without_what_is_built_and_says_so(caplog):
    inventory = fpbrp.read_inventory(
        RIVER.assign(built=[None, 2025, None]), force={"funded": ["C"]}
    )
    own = fpbrp.ask(inventory, own_plans={"old": [*"ABC"]})["own_plans"].iloc[0]
    assert (own.objective, own.spent) == (70, 1)
    assert "without 2 projects built or funded already (B, C)" in own.note
    assert fpbrp.evaluate(inventory, [*"AB"]).spent == 1 and "already (B)" in caplog.text
    with pytest.raises(fpbrp.InputError, match="'C' is outside the study area"):
        fpbrp.evaluate(fpbrp.read_inventory(RIVER, scope={"where": {"barrier_id": "A"}}), ["C"])
