"""Rankings: known cases. Random rivers are in `test_combinations`."""

import pandas as pd
import pytest

import fpbrp
from fpbrp.report import charts
from tests.questions.support import count_seconds, river_of, six_barriers
from tests.report.support import stored

FIRST_ONLY = {"w": {"t1": 1}}


def test_the_six_barrier_river():
    scores = {"dearest": {"column": "cost"}, "cheapest": {"column": "cost", "highest_first": False}}
    tables = fpbrp.ask(six_barriers(), budgets=[200, 440], weightings=FIRST_ONLY, rankings=scores)
    table = tables["rankings"]
    assert list(table) == ["weighting", "budget", "ranking", "objective", "spent", "loss"]
    # At 200: B and C three times, then F and C. At 440: A, B and C three times, then all but A.
    assert table["spent"].tolist() == [190, 190, 190, 120, 440, 440, 440, 340]
    assert table["loss"].tolist() == pytest.approx([0, 0, 0, 1.99, 0, 0, 0, 4.695])


def test_the_priority_list_passes_over_what_a_skipped_barrier_blocks():
    table = pd.DataFrame({"barrier_id": [*"abc"], "downstream_id": [None, "a", None]})
    river = fpbrp.read_inventory(table.assign(habitat=[1, 100, 1], passability=0, cost=[9, 1, 1]))
    rows = fpbrp.ask(river, budgets=[1], rankings=True)["rankings"]
    assert rows["objective"].tolist() == [1, 1]


@pytest.mark.parametrize("fishway", [None, 500])
def test_a_trap_for_unwanted_fish_does_not_wait_for_wanted_ones(fishway):
    # Only lamprey climb the falls F. W holds them back from 10 km, and D gives salmon 40.
    passabilities = {
        **{
            "passability_salmon": [0, 1, 0],
            "post_passability_salmon": [1 if fishway else None, 1, 1],
        },
        **{
            "passability_lamprey": [1, 1, 0],
            "post_passability_lamprey": [1 if fishway else None, 0, 0],
        },
    }
    river = river_of(
        "FWD", [None, "F", None], habitat=[1, 10, 40], cost=[fishway, 50, 100], **passabilities
    )
    weightings = {"w": {"salmon": 1, "lamprey": -1}}
    table = fpbrp.ask(river, budgets=[50, 150], weightings=weightings, rankings=True)["rankings"]
    assert table["objective"].tolist() == [-1, -1, 39, 39]


def test_downstream_first_scores_again_only_while_there_is_time(monkeypatch, caplog):
    # The bridge is scored first and is too dear, so the baffles come in a second round.
    projects = {"barrier_id": "A", "project_id": ["baffles", "bridge"], "cost": [1, 9]}
    projects = pd.DataFrame(projects | {"post_passability": [0.5, 1]})
    river = river_of("A", projects=projects, habitat=10, passability=0)
    count_seconds(monkeypatch)
    for limit, objective in ((1e6, 5), (1, 0)):
        table = fpbrp.ask(river, budgets=1, rankings=True, solver={"time_limit": limit})["rankings"]
        assert table["objective"][1] == objective
        assert ("'downstream_first' reached 'solver.time_limit'" in caplog.text) == (limit == 1)


def test_figure_5_draws_downstream_first_and_the_users_own():
    scores = {"cheapest": {"column": "cost", "highest_first": False}}
    results = stored(six_barriers(), budgets=[200], weightings=FIRST_ONLY, rankings=scores)
    points = charts.figure5(results)["data"]["values"]
    assert {p["method"]: p["habitat"] for p in points if p["budget"]} == pytest.approx(
        {"Optimised": 3.318, "Ranked, downstream first": 3.318, "Ranked by “Cheapest”": 1.328}
    )


def scored(scores):
    table = pd.DataFrame({"barrier_id": [*"ab"], "downstream_id": None, "score": scores})
    return fpbrp.read_inventory(table.assign(habitat=[1, 2], passability=0, cost=1))


def test_a_barrier_with_no_score_is_left_out_with_a_warning(caplog):
    asked = {"budgets": [2], "rankings": {"mine": {"column": "score"}}}
    assert fpbrp.ask(scored(["7", None]), **asked)["rankings"]["loss"].tolist() == [0, 0, 2]
    assert "leaves out 1 project (at b)" in caplog.text


@pytest.mark.parametrize(
    ("scores", "config", "message"),
    [
        ([1, 2], {"rankings": {"mine": {"column": "scor"}}}, "'scor', which is no column"),
        (["high", "1"], {}, "'high' is no clear number"),
        ([None, None], {}, "'score'"),
        ([1, 2], {"rankings": {"Priorities": {"column": "score"}}}, "built-in"),
        ([1, 2], {"limits": {"crews": {"of": "projects", "at_most": 1}}}, "the limit 'crews'"),
    ],
)
def test_bad_input_is_refused(scores, config, message):
    with pytest.raises(fpbrp.InputError, match=message):
        fpbrp.ask(scored(scores), **{"rankings": {"mine": {"column": "score"}}} | config)
