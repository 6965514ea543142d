"""A scenario, the config that is saved of it, and the files that it must leave alone."""

import random
import shutil

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from fpbrp.cli.studies import open_study
from fpbrp.config.budgets import parse_budget
from fpbrp.config.dump import commented_yaml, dump_yaml
from fpbrp.config.parse import parse_yaml
from fpbrp.questions.weighting import Weighting
from fpbrp.serve.differences import DescribedPlan
from fpbrp.serve.live_study import LiveStudy
from fpbrp.serve.saving import save_study
from fpbrp.serve.scenario import Scenario, as_written, budget_text
from fpbrp.study.definition import load_study
from fpbrp.util.errors import InputError
from tests.report.support import AWKWARD
from tests.serve.support import CONFIG, write_study
from tests.support import ROOT

# The config's own commitments, area and limits, with resident and scaled targets.
COMMITTED = CONFIG.replace(
    "budgets:",
    """\
  force: {in: [B0], out: [B7], projects: {B1: ladder}, funded: [B5]}
  scope: {where: {latitude: {under: 45.35}}, below: adjustable}
resident: [trout]
scale_targets: true
solver: {method: milp}
limits:
  crews: {of: projects, at_most: 8}
  pike: {target: pike, at_most: [+5%, +50%]}
budgets:""",
)


def saved(live, scenario):
    setup = live.set_up(scenario)
    plan = DescribedPlan.of(setup, setup.planner.best(setup.budget))
    return setup, plan, *save_study(live, scenario, plan)


def assert_same_problem(setup, path, weighting, budget):
    config, _, data = open_study(path)
    planner = Weighting.of(config, weighting).planner(data)
    assert setup.budget == data.money(config.budgets[budget])
    assert setup.planner.weights.tolist() == planner.weights.tolist()
    assert setup.planner.problem.resident.tolist() == planner.problem.resident.tolist()
    for name, array in planner.problem.arrays.items():
        assert np.array_equal(setup.planner.problem.arrays[name], array), name
    for ours, theirs in zip(setup.planner.limits(1e6), planner.limits(1e6), strict=True):
        assert (ours.name, ours.most) == (theirs.name, theirs.most)
        assert np.array_equal(ours.measure.per_project, theirs.measure.per_project)
    return planner


def test_dispersal_and_unrecorded_barriers_are_planned_with_and_saved(tmp_path):
    folder = shutil.copytree(ROOT / "config", tmp_path / "config")
    live = LiveStudy(load_study(path := folder / "resident_distance.yaml"))
    setup, _, copy, _ = saved(live, live.first.model_copy(update={"budget": "250k"}))
    for planner in (
        assert_same_problem(setup, path, "trout_only", 1),
        assert_same_problem(setup, copy, "trout_only", 0),
    ):
        found = planner.best(250e3)
        assert found.objective == setup.planner.best(250e3).objective
        assert found.objective == pytest.approx(20.45, abs=0.01)


def test_the_first_scenario_is_the_configs_own(tmp_path):
    live = LiveStudy(load_study(path := write_study(tmp_path, COMMITTED)))
    setup, _, copy, notes = saved(live, live.first)
    assert_same_problem(setup, path, "native", 1)
    assert_same_problem(setup, copy, "native", 0)
    assert notes == [
        "Left out of it: least_cost, the sweep of 'pike'.",
        "Its method is auto, which the planner uses, and not milp.",
    ]


def test_scenarios_leave_no_trace_on_the_next_and_each_saved_study_gives_its_plan(tmp_path):
    live, draw = LiveStudy(load_study(write_study(tmp_path))), random.Random(3)
    for _ in range(6):
        kinds = dict(zip(draw.sample(range(2, 12), 3), ("in", "out", "funded"), strict=True))
        keys = as_written(live.first) | {
            "budget": draw.choice(["20%", 1_234_567.5, "2M"]),
            "weights": [
                draw.choice([1.0, 3.0]),
                draw.choice([0.0, 1e-5]),
                draw.choice([0.0, -1.0]),
            ],
            "force": [{"barrier": f"B{j}", "kind": kind} for j, kind in kinds.items()],
            "below": draw.choice(["fixed", "adjustable", "ignored"]),
        }
        if draw.random() < 0.6:
            regions = {live.barriers.at[f"B{j}", "region"] for j in kinds if kinds[j] == "in"}
            keys["region"] = {"column": "region", "values": sorted(regions)}
        if draw.random() < 0.5:
            owners = {live.barriers.at[f"B{j}", "owner"] for j in kinds if kinds[j] == "in"}
            keys["owner"] = {"column": "owner", "values": sorted({"county", *owners})}
        if draw.random() < 0.5:
            cap = {"of": "cost", "by": "region", "at_most": "45%"}
            keys["limits"] = [{"name": "cap", "limit": cap}]
        setup, plan, path, _ = saved(live, Scenario.model_validate(keys))
        planner = assert_same_problem(setup, path, setup.weighting, 0)
        assert planner.best(setup.budget).plan.tolist() == plan.solution.plan.tolist()


def test_saving_takes_a_free_name_and_refuses_an_inventory_that_has_changed(tmp_path):
    live = LiveStudy(load_study(write_study(tmp_path)))
    (tmp_path / "study-scenario-1.yaml").write_text("mine")
    (tmp_path / "study-scenario-2-results").mkdir()
    _, plan, path, _ = saved(live, live.first)
    assert path.name == "study-scenario-3.yaml"
    assert (tmp_path / "study-scenario-1.yaml").read_text() == "mine"
    again = LiveStudy(load_study(path))
    assert again.first == live.first
    assert save_study(again, again.first, plan)[0].name == "study-scenario-4.yaml"

    with (tmp_path / "projects.csv").open("a") as file:
        file.write("B2,ladder,1,1\n")
    with pytest.raises(InputError, match=r"projects\.csv changed after the planner read it"):
        save_study(live, live.first, plan)
    assert not (tmp_path / "study-scenario-5.yaml").exists()


WORDS = st.one_of(
    st.sampled_from([*AWKWARD, "007", "5e6", "No", "true", "null", "<<", "1,000", "a\xa0b", ""]),
    st.sampled_from([r"C:\new\table.csv", r'"C:\new.csv"', 'a "b.csv', "x: \xa0y", " a ", "é"]),
    st.text(),
)


@given(st.dictionaries(WORDS, st.lists(WORDS | st.floats(1e-30, 1e30) | st.integers()), min_size=1))
def test_a_saved_config_reads_back_as_it_was(config):
    text = dump_yaml(config)
    assert parse_yaml(text, "") == config == yaml.safe_load(text)
    comments = {(key,): key for key in config}
    assert parse_yaml(commented_yaml(config, comments, list(config)), "") == config


@given(st.integers(0, 10**12) | st.sampled_from([1250, 1.25, 1234.567, 2_505_000, 1e18]))
def test_a_budget_in_the_field_is_read_as_itself(amount):
    assert parse_budget(budget_text(float(amount))) == amount
