"""What a programme works from: a schedule, and what to survey."""

import time

import numpy as np

from fpbrp.model.programme import Programme
from fpbrp.model.task import Task
from fpbrp.questions.planner import Planner
from fpbrp.questions.schedule import ScheduleSettings
from fpbrp.questions.study_data import StudyData
from fpbrp.questions.surveys import Surveys, SurveySettings
from fpbrp.solvers.effort import Effort
from fpbrp.solvers.schedule import best_schedule
from fpbrp.solvers.settings import SolverSettings
from tests.benchmarks.questions import ONE, timed, washington
from tests.benchmarks.solvers import AUTO, MAINSTEM, STATEWIDE, WASHINGTON, problem

BEST_OF_TEN_DIVES = 404_421.686  # on mainstem.csv, from a trial solver apart from fpbrp


def schedules():
    for data, discount, least, widest in (
        (MAINSTEM, 0, BEST_OF_TEN_DIVES, 1e-2),
        (WASHINGTON, 0.03, 0, 1e-3),
        (STATEWIDE, 0.03, 0, 1e-3),
    ):
        factors, start = (1 + discount) ** -np.arange(10.0), time.perf_counter()
        programme = Programme(Task.of(problem(data)), np.full(10, 2.5e6), factors, carry_over=True)
        found = best_schedule(programme, SolverSettings(time_limit=120), Effort())
        yield (
            found.value >= least and found.gap < widest,
            f"{data}, 2.5M for 10 years: {found.value:,.3f} in {time.perf_counter() - start:.1f} s,"
            f" gap {found.gap:.4%}, target {widest:.1%}",
        )


def capped_schedules():
    data, crews = StudyData.of(washington()), {"crews": {"of": "projects", "at_most": 30}}
    for per_year, inflation in (("2.5M", 0), ("2.5M", "4%"), ("1M", "4%")):
        asked = {"years": 10, "per_year": per_year, "discount": "3%", "inflation": inflation}
        programme = ScheduleSettings(**asked, each_year=crews).programme(
            data, Planner(data.problem, ONE, AUTO)
        )
        start = time.perf_counter()
        found = best_schedule(programme, SolverSettings(time_limit=120), Effort())
        seconds = time.perf_counter() - start
        yield (
            found.gap < 0.01 and seconds <= 120,
            f"Washington, 30 projects and {per_year} a year, inflation {inflation}: "
            f"{seconds:.1f} s, gap {found.gap:.4%}, target 1% in 120 s",
        )


def surveys():
    data, budget = StudyData.of(washington()), 25e6
    asked = SurveySettings(where={"percent_passable": "Unknown"}, could_be=[0, 0.33, 0.67, 1])
    plain, _ = timed(lambda: [Planner(data.problem, ONE, AUTO).best(budget)])
    own, rows = timed(
        lambda: Surveys().answer((asked, budget), data, Planner(data.problem, ONE, AUTO))
    )
    yield (
        own <= 100 * plain and [row["status"] for row in rows] == ["optimal"] * 309,
        f"{len(rows)} culverts at 25M: {own:.2f} s, one solve {plain:.3f} s: {own / plain:.0f}×,"
        " target 100×",
    )


CASES = {"schedule": schedules, "crews": capped_schedules, "surveys": surveys}
