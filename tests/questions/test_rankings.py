"""Rankings, against lists that are followed here."""

import math

import pandas as pd
import pytest

import fpbrp
from fpbrp.report import charts
from fpbrp.solvers.rankings import DownstreamFirst
from tests.questions.programmes import SEEDS, drawn, named, rows_of, six_barriers, supermodular
from tests.report.support import stored

FIRST_ONLY = {"w": {"t1": 1}}


def followed(study, data, budget):
    """Down the column kw, highest first."""
    river = study.river
    cheapest = min(river.plans, key=lambda plan: (len(plan.projects), plan.cost)).projects
    if not study.meeting([river.plan(cheapest)], budget):
        return None
    allowed = {pair for plan in river.plans for pair in plan.projects.items()}
    chosen, listed = dict(cheapest), data.projects.sort_values("cost", kind="stable")
    for row in sorted(listed.itertuples(), key=lambda row: -float(row.kw)):
        more = {row.barrier_id: row.project_id} | chosen
        if (row.barrier_id, row.project_id) in allowed and study.meeting(
            [river.plan(more)], budget
        ):
            chosen = more
    return river.plan(chosen)


@pytest.mark.parametrize("seed", SEEDS)
def test_each_ranking_gives_a_plan_within_the_budget_and_a_score_is_followed(seed):
    for study, data in drawn(seed):
        (budget,), plans = study.config["budgets"], study.river.plans
        rows = rows_of(study, data, rankings={"mine": {"column": "kw"}})
        assert [row["ranking"] for row in rows] == ["priorities", "downstream_first", "mine"]
        if (mine := followed(study, data, budget)) is None:
            assert all(math.isnan(row["objective"]) for row in rows)
            continue
        figures = [(plan.cost, study.objective(plan)) for plan in study.meeting(plans, budget)]
        found = [pytest.approx((row["spent"], row["objective"]), abs=1e-9) for row in rows]
        assert all(each in figures for each in found)
        assert found[-1] == (mine.cost, study.objective(mine))


@pytest.mark.parametrize("seed", SEEDS)
def test_downstream_first_builds_only_where_fish_arrive_and_leaves_no_useful_money(seed):
    for study, data in drawn(seed, change=supermodular):
        river, (budget,) = study.river, study.config["budgets"]
        weights = data.weights(study.config["weightings"]["w"], study.config["scale_targets"])
        if (projects := DownstreamFirst(data.problem.weighted(weights), 60).plan(budget)) is None:
            continue
        plan = river.plan(named(data, projects))
        for other in study.meeting(river.plans, budget):
            if len(other.projects.items() - plan.projects.items()) == 1:
                is_larger = len(other.projects) > len(plan.projects)
                assert not is_larger or study.objective(other) <= study.objective(plan) + 1e-9
        for barrier in plan.projects if not river.resident else ():
            below = [river.passes(name, plan.projects.get(name)) for name in river.path(barrier)][
                1:
            ]
            arriving = map(math.prod, zip(weights, *below, strict=True))
            assert river.barriers[barrier]["force"] or any(arriving)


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


def test_figure_5_draws_downstream_first_and_the_users_own():
    scores = {"cheapest": {"column": "cost", "highest_first": False}}
    results = stored(six_barriers(), budgets=[200], weightings=FIRST_ONLY, rankings=scores)
    points = charts.figure5(results)["data"]["values"]
    assert {p["method"]: p["habitat"] for p in points if p["budget"]} == pytest.approx(
        {"Optimised": 3.318, "Ranked, downstream first": 3.318, "Ranked by cheapest": 1.328}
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
