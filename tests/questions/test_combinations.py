"""Random combinations of questions, limits, funds, effects, added habitat, forced projects, study
areas, resident targets, decay and weights, against enumeration.

`FPBRP_RIVERS=20000` makes a long run."""

import itertools
import logging
import math
import os
import random
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import settings

import fpbrp
from fpbrp.config.columns import IGNORED, IN_SCOPE, WORD
from fpbrp.network.movement import with_movement
from fpbrp.questions.registry import QUESTIONS
from fpbrp.questions.study_data import StudyData
from fpbrp.solvers import schedule_diving
from fpbrp.study.answering import answer_question, confirm_cells, solve_cells
from fpbrp.study.definition import config_without_inventory
from fpbrp.study.jobs import question_jobs, solve_jobs
from tests.questions import answers, index_answers, programme_answers
from tests.questions.programmes import PASSABLE, draw_programmes
from tests.questions.studies import draw_studies

PLAN_KEYS = {question.name: list(question.plan_key) for question in QUESTIONS}
CHECKS = answers.CHECKS | programme_answers.CHECKS
KINDS = ("plans", "programmes")
BATCH = 50
N_RIVERS = int(os.environ.get("FPBRP_RIVERS", 4 * settings().max_examples))


@pytest.fixture(autouse=True)
def without_warnings(caplog):
    caplog.set_level(logging.ERROR, "fpbrp")


def read(studies, **barrier_columns):
    rows = [study.river.rows() for study in studies]
    barriers, projects = (
        pd.DataFrame([row for own in part for row in own]) for part in zip(*rows, strict=True)
    )
    river = studies[0].river
    scope = {"scope": {"where": {"area": "in"}, "below": river.below}} if river.below else {}
    barriers = barriers.assign(**barrier_columns)
    if river.dispersal is not None:
        scope["reaches"] = pd.DataFrame([row for s in studies for row in s.river.reach_rows()])
        given = barriers.filter(regex="^(downstream_id|outlet_id|downstream_habitat|habitat_.*)$")
        barriers = barriers.drop(columns=given).assign(reach_id=barriers["barrier_id"], position=0)
    return fpbrp.read_inventory(barriers, projects, targets=river.targets, **scope)


def vary_the_search(tune, seed):
    """Small rivers go down the paths that large ones take."""
    rng = random.Random(seed)
    choices = {
        "tiny_core": [0, 0, 12],
        "small_core": [0, 400],
        "costly": [0, 3],
        "first_core": [1, 2, 40],
        "few_rows": [0, 1, 4, 4],
        "first_beam": [1, 64],
        "beam": [1, *[1024] * 4],
        "master_parts": [1, 100],
        "arcs_per_project": [0, *[20] * 29],
        "least_screened": [0, 0, 0, 200],
        "presolved_in_a_second": [1e-3, 2500],
    }
    tune(**{name: rng.choice(values) for name, values in choices.items()})


def vary_the_questions(monkeypatch, seed):
    if random.Random(seed).random() < 0.5:  # so that branching must find the schedule
        monkeypatch.setattr(schedule_diving.Diver, "_fix", lambda *_: None)


def check(study, tables):
    asked = {"summary", *study.config.keys() & CHECKS}
    asked |= {"tradeoffs"} if "swept" in study.config["limits"] else set()
    asked |= {"fit_budget"} & study.config.get("uncertainty", {}).keys()
    for name in sorted(asked):
        CHECKS[name](study, tables[name])
    if "payments" in tables:
        answers.payments(study, tables["payments"], tables["summary"][0]["plan"])
    if "rankings" in study.config:
        programme_answers.rankings(study, tables["rankings"], tables["priorities"])


def study_data(studies):
    """Reading takes far longer than solving, so all the rivers are read as one inventory."""
    moving = (studies[0].config[key] for key in ("resident", "dispersal"))
    whole = StudyData.of(with_movement(read(studies)._network, *moving))
    used = ["barrier_id", "project_id", "cost", "kw", "owner", "area", "basin"]
    used += [
        IGNORED,
        IN_SCOPE,
        f"{WORD}force",
        *(f"downstream_passability_{t}" for t in whole.targets),
    ]
    barriers, projects = (table.filter(used) for table in (whole.barriers, whole.projects))
    basins = whole.read("basins")
    for study in studies:
        own = np.flatnonzero(barriers["barrier_id"].isin(list(study.river.barriers)))
        tables = {
            "barriers": barriers.iloc[own].reset_index(drop=True),
            "basins": basins[basins["basin"].isin(barriers["basin"].iloc[own])],
            "projects": projects[np.isin(whole.problem.project_barrier, own)],
            "built": whole.read("built"),
        }
        yield StudyData(whole.problem.with_basins(own), whole.targets, tables.get)


def rows_of_jobs(data, config, confirm):
    config, cells = config_without_inventory(config), []
    for job in solve_jobs(config).values():
        job = replace(job, cells=[cell for cell in job.cells if cell[1] != math.inf])
        rows = solve_cells(data, job)
        cells += confirm_cells(data, job, rows) if confirm else rows
    assert not any(cell["confirm_note"].startswith("Fault") for cell in cells)
    tables = {"summary": [cell for cell in cells if cell["method"] == config.solver.method]}
    for job in question_jobs(config).values():
        tables.setdefault(job.question, []).extend(answer_question(data, job))
    names = list(zip(data.projects["barrier_id"], data.projects["project_id"], strict=True))
    for row in (row for rows in tables.values() for row in rows if "plan" in row):
        row["plan"] = dict(names[project] for project in row["plan"])
    if "rankings" in tables:
        (cell,), (_, compared, _) = tables["summary"], tables["rankings"]
        assert cell["ranked_objective"] == pytest.approx(compared["objective"], nan_ok=True)
    for row in tables.get("priorities", ()):
        row["barrier_id"], row["project_id"] = names[row["project"]]
    return tables


def drawn(seed, number, kind, may_decay=True):
    studies = draw_studies(seed, number, may_decay)
    return draw_programmes(seed, studies) if kind == "programmes" else studies


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(math.ceil(N_RIVERS / BATCH)))
def test_the_rows_that_jobs_give(seed, kind, monkeypatch, tune):
    studies = drawn(seed, BATCH, kind)
    for number, (study, data) in enumerate(zip(studies, study_data(studies), strict=True)):
        vary_the_search(tune, seed * BATCH + number)
        vary_the_questions(monkeypatch, seed * BATCH + number)
        try:
            check(study, rows_of_jobs(data, study.config, kind == "plans" and number % 5 == 0))
        except Exception as error:
            error.add_note(f"River {number} of seed {seed}: {study.config}")
            raise
        monkeypatch.undo()


@pytest.mark.parametrize("seed", range(math.ceil(N_RIVERS / BATCH)))
def test_the_indices(seed):
    """Of today and of a plan, for a batch of rivers as one study."""
    studies, passable = drawn(seed, BATCH, "programmes", False), PASSABLE[-1 - (seed + 1) % 4]
    settings = {"passable": passable, "length": "quality", "habitat_type": "owner", "d0_km": 3}
    tables = fpbrp.ask(
        read(studies, type=lambda rows: np.where(rows["owner"] == "farm", "Waterfall", "dam")),
        **{key: studies[0].config.get(key, {}) for key in ("resident", "effects", "weightings")},
        budgets=["100%"],
        solver={"method": "rank"},  # any plan will do
        indices={"names": ["iic", "bci", "c"], **settings},
    )
    plan = dict(tables["selections"][["barrier_id", "project_id"]].to_numpy())
    rows = [*tables["connectivity"].itertuples(), *tables["segment_connectivity"].itertuples()]
    found = {}
    for row in rows:
        segment = getattr(row, "barrier_below", "all")
        found[row.basin, row.target, None if pd.isna(segment) else segment] = row
    for river in (study.river for study in studies):
        for (basin, segments), (t, target), (ending, projects) in itertools.product(
            index_answers.basins(river).items(),
            enumerate(river.targets),
            [("", plan), ("_now", {})],
        ):
            whole, each = index_answers.indices(river, segments, t, projects, passable, d0=3)
            for segment, expected in (each | {"all": whole}).items():
                row = found[basin, target, segment]
                shares = {name: getattr(row, name + ending) / 100 for name in expected}
                assert shares == pytest.approx(expected, nan_ok=True), (basin, target, segment)


def rows_of_tables(tables, targets):
    summary = tables["summary"].assign(
        **{f"accessible_{row.target}": row.accessible for row in tables["habitat"].itertuples()}
    )
    tables |= {"summary": summary, "summary_selections": tables["selections"]}
    found = {}
    for name in tables.keys() & {*CHECKS, "rankings", "payments"}:
        rows = found[name] = tables.get(f"{name}_draws", tables[name]).to_dict("records")
        for row in rows if f"{name}_selections" in tables else ():
            chosen, keys = tables[f"{name}_selections"], PLAN_KEYS.get(name, [])
            chosen = (
                chosen[(chosen[keys] == [row[key] for key in keys]).all(axis=1)] if keys else chosen
            )
            row["plan"] = dict(chosen[["barrier_id", "project_id"]].to_numpy())
            row["accessible"] = [row[f"accessible_{target}"] for target in targets]
    return found


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(math.ceil(N_RIVERS / 100)))
def test_the_tables_that_a_user_gets(seed, kind, monkeypatch, tune):
    (study,) = drawn(-1 - seed, 1, kind)
    vary_the_search(tune, seed)
    tables = fpbrp.ask(read([study]), **study.config)
    check(study, rows_of_tables(tables, study.river.targets))
