"""The priority list: known cases. Random rivers are in `test_combinations`."""

import math

import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

import fpbrp
from fpbrp.model import evaluation
from fpbrp.report.pictures import pictures_of
from fpbrp.report.workbook import write_workbook
from fpbrp.results import geopackage
from fpbrp.solvers import priority_steps
from fpbrp.solvers.effort import Effort
from fpbrp.solvers.priorities import priority_list
from fpbrp.solvers.settings import SolverSettings
from fpbrp.study.definition import config_without_inventory
from fpbrp.study.jobs import question_jobs
from tests.benchmarks.questions import washington
from tests.questions.support import count_seconds, river_of, six_barriers
from tests.questions.test_combinations import check, drawn, rows_of_jobs, study_data
from tests.report.support import stored
from tests.support import counting_clock, sweep


def near(value):
    return pytest.approx(value, rel=1e-8, abs=1e-9)


def test_the_hull_method_takes_over_from_a_state_graph_that_is_too_large(tune):
    tune(few_arcs=0, arcs_per_barrier=0)
    studies = [s for s in drawn(3, 50, "programmes") if "priorities" in s.config]
    for study, data in zip(studies, study_data(studies), strict=True):
        check(study, rows_of_jobs(data, study.config, confirm=False))


@pytest.mark.parametrize("names", [["baffles", "bridge"], ["weirs", "bridge"]])
def test_of_equally_cheap_projects_at_a_forced_barrier_the_better_is_listed(names):
    projects = {"barrier_id": "A", "project_id": names, "cost": 100, "post_passability": [0.3, 1]}
    columns = {"habitat": 10, "passability": 0, "cost": [None, 50], "force": ["in", None]}
    river = river_of("AB", [None, "A"], pd.DataFrame(projects), **columns)
    tables = fpbrp.ask(river, budgets=150, priorities=True, rankings=True)
    table = tables["priorities"]
    assert table["project_id"].tolist() == ["bridge", "fix"] and table["proved_optimal"].all()
    assert table["objective"].tolist() == [10, 20] and not tables["rankings"]["loss"].any()


def test_steps_with_an_unwanted_resident():
    columns = {"habitat_trout": 10, "habitat_pike": 10, "downstream_habitat": 10, "passability": 0}
    river = river_of("BCD", cost=[1, 100, 10], outlet_id=["bay", "bay", "creek"], **columns)
    asked = {"resident": ["trout", "pike"], "weightings": {"w": {"trout": 1, "pike": -0.5}}}
    table = fpbrp.ask(river, priorities=True, **asked)["priorities"]
    # Half of the pairs that are joined, times 100, over the basin's 30 or 20 km.
    assert table["barrier_id"].tolist() == [*"BDC"] and table["step"].tolist() == [1, 2, 3]
    assert table["gain_per_cost"].tolist() == near([100 / 30, 100 / 20 / 10, 200 / 30 / 100])


def weirs(n):
    rng, ids = np.random.default_rng(n), [f"w{j}" for j in range(n)]
    figures = {"cost": rng.uniform(1, 9, n), "passability": rng.uniform(0.5, 0.99, n)}
    return river_of(ids, [None, *ids[:-1]], habitat=rng.uniform(1, 9, n), **figures)


@pytest.mark.parametrize("resident", [False, True])
@pytest.mark.parametrize("limit", [1, 4, 30])
def test_a_list_that_runs_out_of_time_is_whole_and_true(limit, resident, monkeypatch):
    problem = weirs(200)._network.problem
    problem = problem.with_residents(np.array([resident]), np.zeros(200, int), np.ones((1, 1)))
    count_seconds(monkeypatch)
    passes, gains = [], priority_steps.gains_at_once
    monkeypatch.setattr(priority_steps, "gains_at_once", lambda *a: passes.append(a) or gains(*a))
    listed = priority_list(problem, SolverSettings(time_limit=limit), Effort())
    assert listed.stopped and len(passes) <= limit + 20  # and not one for each project
    assert sorted(listed.projects) == list(range(200))
    values = [evaluation.objective(problem, listed.projects[:end]) for end in range(201)]
    assert listed.gain.tolist() == near(np.diff(values).tolist())
    ends = [0, *listed.ends]
    spent = np.append(0, problem.cost[listed.projects].cumsum())
    rates = np.diff(np.take(values, ends)) / np.diff(spent[ends])
    assert np.all(np.diff(rates) <= 1e-9)
    monkeypatch.undo()
    (best,) = sweep(problem, np.ones(1), [spent[20]], SolverSettings())
    assert listed.bound[19] >= best.objective - values[0] - 1e-9


def test_under_limits_steps_that_there_is_no_time_to_check_are_joined():
    listed = priority_list(chain()._network.problem, SolverSettings(), Effort())
    cut = listed.stopping_where(lambda plan: True, Effort(1, clock=counting_clock()))
    assert cut.step.tolist() == [1, 2, 2] and cut.stopped and not listed.stopped


def test_the_time_limit_gets_a_warning(caplog):
    fpbrp.ask(weirs(9), priorities=True)
    assert "time_limit" not in caplog.text
    fpbrp.ask(weirs(9), priorities=True, solver={"time_limit": 1e-9})
    assert "The priority list reached 'solver.time_limit'" in caplog.text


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


def test_a_free_step_is_not_joined_to_one_that_only_starts_free():
    river = river_of("abc", [None, None, "b"], habitat=[1, 0, 1], passability=0, cost=[0, 0, 1])
    assert fpbrp.ask(river, priorities=True)["priorities"]["step"].tolist() == [1, 2, 2]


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
    listed = priority_list(problem, settings, Effort())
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
