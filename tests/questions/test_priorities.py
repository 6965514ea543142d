"""The priority list, against enumeration."""

import math
from itertools import groupby, pairwise

import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

import fpbrp
from fpbrp.report.pictures import pictures_of
from fpbrp.report.workbook import write_workbook
from fpbrp.results import geopackage
from fpbrp.solvers.interface import TooLargeError
from fpbrp.solvers.priorities import priority_list
from fpbrp.solvers.priority import maximiser
from fpbrp.solvers.settings import SolverSettings
from fpbrp.solvers.sweep import sweep
from fpbrp.study.definition import config_without_inventory
from fpbrp.study.jobs import question_jobs
from tests.benchmarks.questions import washington
from tests.questions.programmes import SEEDS, drawn, named, rows_of, six_barriers, supermodular
from tests.report.support import stored


def near(value):
    return pytest.approx(value, rel=1e-8, abs=1e-9)


def checked_steps(study, data):
    """Checks what holds for any list. Gives the last row and the plan of each step."""
    rows, steps = rows_of(study, data, priorities=True), []
    plans = [
        study.river.plan(named(data, [row["project"] for row in rows[:end]]))
        for end in range(len(rows) + 1)
    ]
    for rank, (row, plan) in enumerate(zip(rows, plans[1:], strict=True), start=1):
        assert row["rank"] == rank == len(plan.projects)
        assert row["total_cost"] == near(plan.cost)
        assert row["objective"] == near(study.objective(plan))
        if row["proved_optimal"]:
            assert row["objective"] == pytest.approx(best_for(study, plan.cost), rel=1e-6)
    for _, own in groupby(rows, lambda row: row["step"]):
        first, *_, last = 2 * list(own)
        before, plan = plans[first["rank"] - 1], plans[last["rank"]]
        assert any(plan.projects == allowed.projects for allowed in study.river.plans)
        if plan.cost > before.cost:
            gain = study.objective(plan) - study.objective(before)
            assert last["gain_per_cost"] * (plan.cost - before.cost) == near(gain)
        steps.append((last, plan))
    numbers = [row["step"] for row, _ in steps if row["step"]]
    assert numbers == list(range(1, len(numbers) + 1))
    return steps


def best_for(study, budget):
    return max(map(study.objective, study.meeting(study.river.plans, budget)))


def check_optimal(study, data):
    steps = checked_steps(study, data)
    free = [(row, plan) for row, plan in steps if row["step"]]
    for row, plan in free:
        assert row["proved_optimal"] and row["objective"] == near(best_for(study, plan.cost))
        for barrier in plan.projects:  # nothing is idle
            if not study.river.barriers[barrier]["force"]:
                rest = {name: own for name, own in plan.projects.items() if name != barrier}
                assert study.objective(study.river.plan(rest)) < study.objective(plan)
    for (earlier, _), (later, _) in pairwise(free):
        assert later["gain_per_cost"] <= earlier["gain_per_cost"] * (1 + 1e-9)
    whole = steps[-1][1] if steps else study.river.plan({})
    assert study.objective(whole) == near(best_for(study, math.inf))
    return len(free)


@pytest.mark.parametrize("seed", SEEDS)
def test_where_the_theory_holds_each_step_is_the_best_plan_for_its_cost(seed):
    assert sum(check_optimal(*each) for each in drawn(seed, change=supermodular)) > 0


def test_the_hull_method_takes_over_from_a_state_graph_that_is_too_large(monkeypatch):
    def too_large(*_):
        raise TooLargeError

    monkeypatch.setattr(maximiser, "build_graph", too_large)
    assert sum(check_optimal(*each) for each in drawn(3, change=supermodular)) > 0


@pytest.mark.parametrize("seed", SEEDS)
def test_any_list_has_true_figures_and_claims_only_what_is_so(seed):
    unproved = 0
    for study, data in drawn(seed):
        steps = checked_steps(study, data)
        unproved += sum(not row["proved_optimal"] for row, _ in steps)
        if not any(own["force"] == "in" for own in study.river.barriers.values()):
            whole = steps[-1][1] if steps else study.river.plan({})
            assert study.objective(whole) == pytest.approx(best_for(study, math.inf), rel=1e-6)
    assert unproved


@pytest.mark.parametrize("seed", SEEDS)
def test_under_limits_each_step_keeps_to_them_and_the_last_is_the_best_plan(seed):
    n_steps = 0
    for study, data in drawn(seed, limits=True):
        if study.sides:
            steps, (budget,) = checked_steps(study, data), study.config["budgets"]
            assert all(study.meeting([plan], budget) for row, plan in steps if row["step"])
            whole = steps[-1][1] if steps else study.river.plan({})
            if study.meeting(study.river.plans, budget):
                assert study.objective(whole) == pytest.approx(best_for(study, budget), rel=1e-6)
            else:
                assert not steps
            n_steps += len(steps)
    assert n_steps


def test_the_six_barrier_river():
    table = fpbrp.ask(six_barriers(), weightings={"w": {"t1": 1}}, priorities=True)["priorities"]
    assert list(table)[:9] == [
        *("weighting", "rank", "step", "barrier_id", "project_id"),
        *("cost", "total_cost", "objective", "gain_per_cost"),
    ]
    # B, C and A gain 7.057 for 440, which no part of them matches. A alone pays best.
    assert table["barrier_id"].tolist() == [*"ABCEF"] and table["step"].tolist() == [1, 1, 1, 2, 3]
    assert table["objective"].tolist() == near([3.095, 5.285, 8.295, 8.775, 9.0])
    assert table["gain_per_cost"].tolist() == near([7.057 / 440] * 3 + [0.0048, 0.0045])
    assert table["proved_optimal"].tolist() == [False, False, True, True, True]


def chain(**columns):
    ids = list("abc")
    table = pd.DataFrame({"barrier_id": ids, "downstream_id": [None, *ids[:-1]], "passability": 0})
    return fpbrp.read_inventory(table.assign(**{"habitat": 1, "cost": 1} | columns))


def test_projects_that_pay_equally_well_are_separate_steps():
    assert fpbrp.ask(chain(), priorities=True)["priorities"]["step"].tolist() == [1, 2, 3]


def test_attributes_never_hide_the_lists_own_columns():
    table = fpbrp.ask(chain(rank=[*"xyz"], Step=[*"uvw"]), priorities=True)["priorities"]
    assert table["rank"].tolist() == [1, 2, 3] and table["barrier_rank"].tolist() == [*"xyz"]
    assert table["barrier_Step"].tolist() == [*"uvw"]


def test_a_list_may_be_empty_for_some_weightings_or_all():
    weightings = {"against": {"fish": -1}, "for": {"fish": 1}}
    table = fpbrp.ask(chain(), weightings=weightings, priorities=True)["priorities"]
    assert table["weighting"].tolist() == ["for"] * 3 and table["proved_optimal"].all()
    assert fpbrp.ask(chain(post_passability=0), priorities=True)["priorities"].empty


def test_on_washington_steps_equal_the_plans_solved_for_their_costs(reference):
    problem, settings = washington().problem, SolverSettings(gap=1e-9)
    listed = priority_list(problem, settings)
    ends = listed.ends[[0, 30, 700, 3000, -1]]
    budgets = [math.fsum(problem.cost[listed.projects[:end]]) for end in ends]
    today, *best = (cell.objective for cell in sweep(problem, np.ones(1), [0, *budgets], settings))
    assert (today + listed.gain.cumsum()[ends - 1]).tolist() == near(best)


def test_the_list_is_in_the_geopackage_the_workbook_and_the_page(tmp_path):
    river = chain(habitat=[1, 2, 3], longitude=[1, 2, 3], latitude=50, name=["=1+1", "<b>", "c"])
    results = stored(river, budgets=[1], priorities=True)
    layer = geopackage.priority_layer(river._network, results.tables["priorities"][::-1], None)
    geopackage.write_layers(tmp_path / "plans.gpkg", iter([layer]), "")
    points = pyogrio.read_arrow(tmp_path / "plans.gpkg", layer="priorities")[1].to_pydict()
    assert points["rank"] == shapely.get_x(shapely.from_wkb(points["geom"])).tolist() == [3, 2, 1]
    write_workbook(tmp_path / "report.xlsx", results)
    sheet = pd.read_excel(tmp_path / "report.xlsx", "Priority list")
    assert sheet[["name", "objective"]].to_numpy().tolist() == [["=1+1", 1], ["<b>", 3], ["c", 6]]
    ((_, chart),) = pictures_of(results, "equal")
    line = [(point["cost"], point["habitat"]) for point in chart["layer"][0]["data"]["values"]]
    assert line == [(0, 0), (1, 1), (2, 3), (3, 6)]


def test_each_weightings_list_is_one_job_whatever_the_budgets():
    given = {"priorities": True, "budgets": [1, 2], "weightings": {"a": {"t": 1}, "b": {"t": 2}}}
    jobs = question_jobs(config_without_inventory(given))
    assert list(jobs) == [("a", "priorities", "all"), ("b", "priorities", "all")]
