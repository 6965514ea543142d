"""What each job does, with or without the workflow: solve, confirm, or answer a question."""

import logging
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fpbrp.model.evaluation import NO_PROJECTS
from fpbrp.model.solution import Solution
from fpbrp.model.status import Status
from fpbrp.questions.effects import with_effects
from fpbrp.questions.plan_rows import Row, plan_row
from fpbrp.questions.planner import Planner
from fpbrp.questions.registry import QUESTIONS
from fpbrp.questions.study_data import StudyData
from fpbrp.results.catalogue import CONFIRMED_BY, FAULT, NOT_ASKED
from fpbrp.solvers.rankings import DownstreamFirst
from fpbrp.study.jobs import QuestionJob, SolveJob
from fpbrp.util.amounts import figure, rounded, short
from fpbrp.util.errors import InputError

if TYPE_CHECKING:
    from fpbrp.solvers.confirm import Confirmer

# Gives the row that is kept under a key, or else makes it.
Cache = Callable[[object, Callable[[], Row]], Row]

log = logging.getLogger("fpbrp")


def _no_cache(key: object, make: Callable[[], Row]) -> Row:
    return make()


def solve_cells(
    data: StudyData, job: SolveJob, log_file: str | None = None, cache: Cache = _no_cache
) -> Iterator[Row]:
    """With no limits, the study's own cells also have the objective of `downstream_first`. With
    decay, they have the best plan without it."""
    study, planners = job.weighting.planner(data, log_file), {}
    ranking = plain = None
    for solver, given in job.cells:
        if solver not in planners:
            planners[solver] = replace(study, settings=solver)
        budget = data.money(given)
        key = (replace(job.weighting, name="", solver=solver), budget)
        row = cache(key, partial(_solved, planners[solver], job, budget))
        ranked = math.nan
        if solver == study.settings and math.isfinite(budget) and not study.rules:
            task = planners[solver].task
            ranking = ranking or DownstreamFirst(task.weighted, solver.time_limit, study.effort)
            if (plan := ranking.plan(budget)) is not None:
                ranked = task.value(plan)
        others: Row = {"ranked_objective": ranked, "plain_gain": math.nan, "plain_plan": []}
        if solver == study.settings and math.isfinite(budget) and data.problem.decay:
            plain = plain or _without_decay(data, job, study)
            others |= cache(("no decay", *key), partial(_plain_cell, plain, budget))
        yield row | {"weighting": job.weighting.name} | others


def _without_decay(data: StudyData, job: SolveJob, study: Planner) -> Planner:
    """Its weights stay as they are, even if scaled, so that the two gains compare."""
    plain = replace(data, problem=replace(data.problem, decay=None))
    return replace(study, problem=plain.problem, rules=job.weighting.planner(plain).rules)


def _plain_cell(planner: Planner, budget: float) -> Row:
    found = planner.best(budget, explain=False)
    gain = found.objective - planner.task.value(NO_PROJECTS)
    return {"plain_gain": gain, "plain_plan": found.plan.tolist()}


def _solved(planner: Planner, job: SolveJob, budget: float) -> Row:
    method, name = planner.settings.method, job.weighting.name
    compared = method not in ("auto", job.weighting.solver.method)
    try:
        # The maximum, to which % Max and goals refer, is free of the limits too.
        cell = (planner if math.isfinite(budget) else replace(planner, rules=())).best(budget)
    except InputError as refusal:
        if not compared:
            raise
        cell = Solution.without_plan(budget, Status.REFUSED, note=str(refusal.findings[0]))
    outcome = f"{rounded(cell.objective)}, {cell.status.with_gap(cell.gap)} ({cell.seconds:.2f} s)"
    level = logging.DEBUG if compared and method == "rank" else logging.INFO
    by = "" if method == job.weighting.solver.method == "auto" else f" by {method}"
    log.log(level, "%s%s at %s: %s", name, by, short(budget), cell.note or outcome)
    return cell_row(planner, cell)


def cell_row(planner: Planner, cell: Solution) -> Row:
    return {
        "method": planner.settings.method,
        "budget": cell.budget,
        **plan_row(planner, cell),
        "bound": cell.bound,
        "seconds": cell.seconds,
        "limited": cell.limited,
        "confirmed_by": None,
        "confirm_note": NOT_ASKED,
    }


def confirm_cells(
    data: StudyData,
    job: SolveJob,
    rows: Iterable[Row],
    log_file: str | None = None,
    cache: Cache = _no_cache,
) -> Iterator[Row]:
    """The job's rows again, with what HiGHS says of those that are the study's own plans."""
    from fpbrp.solvers.confirm import Confirmer  # brings cvxpy

    planner = job.weighting.planner(data, log_file)
    confirmer = Confirmer(planner.task, planner.settings, planner.effort)
    for row in rows:
        if row["method"] == planner.settings.method and math.isfinite(row["budget"]):
            result = [row[name] for name in ("budget", "status", "objective", "plan")]
            key = ("confirmed", replace(job.weighting, name=""), result)
            row = row | cache(key, partial(_confirmed, confirmer, planner, row))
            if row["confirm_note"].startswith(FAULT):
                place = f"{row['weighting']} at {short(row['budget'])}"
                log.error("%s: %s", place, row["confirm_note"])
        yield row


def _confirmed(confirmer: "Confirmer", planner: Planner, row: Row) -> Row:
    """The columns that change."""
    budget, plan = row["budget"], np.array(row["plan"], dtype=np.int64)
    figures = (row[name] for name in ("objective", "bound", "gap", "seconds"))
    cell = Solution(budget, plan, Status(row["status"]), *figures)
    verdict = confirmer.confirm(task := planner.under(budget), cell)
    if verdict.invalid:
        raise RuntimeError(f"{FAULT} at the budget {short(budget)}. {verdict.reason}")
    if verdict.better is None:
        by = None if verdict.reason else CONFIRMED_BY
        return {"confirmed_by": by, "confirm_note": verdict.reason}
    better = planner.solution(task, verdict.better, cell.seconds)
    ours = figure(cell.objective) if cell.has_plan else "none"
    return cell_row(planner, planner.noted(better)) | {
        "confirmed_by": CONFIRMED_BY if better.status == Status.OPTIMAL else None,
        "confirm_note": f"{FAULT}: HiGHS found a plan of {figure(better.objective)} where fpbrp's"
        f" search found {ours}. HiGHS's plan is the one given. Please report this.",
    }


def answer_question(
    data: StudyData, job: QuestionJob, log_file: str | None = None
) -> Iterator[Row]:
    question = next(question for question in QUESTIONS if question.name == job.question)
    data = with_effects(data, job.weighting.effects)
    rows = question.answer(job.part, data, job.weighting.planner(data, log_file))
    return ({"weighting": job.weighting.name} | row for row in rows)
