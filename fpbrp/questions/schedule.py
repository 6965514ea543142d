"""What to build in which year, so that the discounted sum of the years' objectives is greatest."""

import math
from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field, ValidateAs

from fpbrp.config.budgets import Budget, parse_budget
from fpbrp.config.rates import Rate
from fpbrp.config.section import WHOLE, Scalar, Section, key
from fpbrp.config.study_config import StudyConfig
from fpbrp.model import evaluation, tolerance
from fpbrp.model.commitments import Commitments
from fpbrp.model.programme import Programme
from fpbrp.model.solution import Solution
from fpbrp.model.status import Status
from fpbrp.questions import plan_rows as shared
from fpbrp.questions import presentation as shown
from fpbrp.questions.plan_rows import Row, counts, plan_row
from fpbrp.questions.planner import Planner
from fpbrp.questions.presentation import Heading, Listing, Presentation, WeightingResults
from fpbrp.questions.question import Question
from fpbrp.questions.study_data import StudyData
from fpbrp.solvers.schedule import best_schedule
from fpbrp.util.amounts import figure
from fpbrp.util.errors import Finding, count
from fpbrp.util.table_spec import Column, Table

_MOST_YEARS = 100


def _yearly(given: Scalar | list[Scalar]) -> Budget | list[Budget]:
    """Unlike a list of budgets, it keeps its order and its repeats."""
    return list(map(parse_budget, given)) if isinstance(given, list) else parse_budget(given)


_AsGiven = Scalar | Annotated[list[Scalar], Field(min_length=1, max_length=_MOST_YEARS)]


class ScheduleSettings(Section):
    years: Annotated[int, Field(ge=1, le=_MOST_YEARS), WHOLE] | None = key(
        "How many. It may be left out if `per_year` is a list."
    )
    per_year: Annotated[Budget | list[Budget], ValidateAs(_AsGiven, _yearly)] = key(
        "The money that arrives each year: one amount, or a list with one for each year.", ...
    )
    discount: Rate = key("The yearly rate at which later habitat counts for less, as in `3%`.", 0.0)
    carry_over: bool = key("Whether money that a year does not spend is kept for later.", True)

    @property
    def amounts(self) -> list[Budget]:
        given = self.per_year
        return given if isinstance(given, list) else [given] * (self.years or 0)


class Schedule(Question[ScheduleSettings, ScheduleSettings]):
    setting = ScheduleSettings
    description = "Chooses what to build in which year, with money that arrives year by year."
    table = Table(
        "schedule",
        "What stands in each year. Status, total, bound and gap are those of the whole schedule.",
        [
            shared.WEIGHTING,
            Column("year", int, "Its number, from 1.", least=1),
            Column("new_money", float, "The money that arrives in this year.", least=0),
            Column("n_new", int, "The projects built in this year.", blanks=True, least=0),
            Column("new_cost", float, "Their cost.", blanks=True, least=0),
            Column("budget", float, "All the money that has arrived so far.", least=0),
            Column("spent", float, "The cost of all built so far.", blanks=True, least=0),
            Column("n_projects", int, "The number built so far.", blanks=True, least=0),
            shared.OBJECTIVE,
            Column("discounted", float, "`objective`, discounted to year 1.", blanks=True),
            shared.STATUS,
            Column("total", float, "The sum of `discounted` over all years.", blanks=True),
            Column("bound", float, "No schedule has a greater total.", blanks=True),
            Column("gap", float, "The share by which `bound` passes `total`.", True, least=0),
            *shared.HABITAT_AND_NOTE,
        ],
        key=("weighting", "year"),
        row_checks=shared.WITHIN_BUDGET
        | {"no total is above its bound": lambda t: ~(t.total > t.bound)},
        title="Schedule",
    )
    plan_key = ("year",)
    cumulative = True

    def config_problems(self, settings: ScheduleSettings, config: StudyConfig) -> Iterator[Finding]:
        if not settings.amounts:
            yield Finding("'schedule' needs 'years'.", "Add it, or list each year in 'per_year'.")
        elif settings.years not in (None, len(settings.amounts)):
            yield Finding(
                f"'schedule' has 'years: {settings.years}', but 'per_year' lists"
                f" {count(len(settings.amounts), 'amount')}.",
                "Give one for each year, or one for all with no brackets.",
            )
        for name in (name for name, limit in config.limits.items() if limit.fixed):
            yield Finding(
                f"'schedule' cannot keep to the limit '{name}'.",
                "Use 'phases', which does, or ask for the schedule in a study with no limits.",
            )

    def parts(
        self, settings: ScheduleSettings, config: StudyConfig
    ) -> Iterator[tuple[str, ScheduleSettings]]:
        yield "all", settings

    def answer(self, part: ScheduleSettings, data: StudyData, planner: Planner) -> Iterator[Row]:
        money = np.array([data.money(amount) for amount in part.amounts], dtype=np.float64)
        factors = (1 + part.discount) ** -np.arange(len(money), dtype=np.float64)
        weighted = planner.task.weighted
        programme = Programme(weighted, money, factors, part.carry_over)
        found = best_schedule(programme, planner.settings, planner.effort)
        status, gap = found.status(planner.settings.gap), found.gap
        for year, budget in enumerate(programme.money_to_date.tolist()):
            if found.plan is None:
                note = _why_not(programme, status) if year == 0 else "See year 1."
                own, new = Solution.without_plan(budget, status, note=note), []
            else:
                plan, new = np.flatnonzero(found.plan <= year), found.plan == year
                objective = planner.task.value(plan)
                own = Solution(budget, plan, status, objective, found.bound, gap, 0.0)
            added = np.flatnonzero(new)
            yield {
                "year": year + 1,
                "new_money": float(money[year]),
                "budget": budget,
                **plan_row(planner, own),
                **counts(own, n_new=len(added), new_cost=evaluation.spent(weighted, added)),
                "discounted": float(factors[year]) * own.objective,
                "total": found.value,
                "bound": found.bound,
                "plan": added.tolist(),
            }

    def present(self, settings: ScheduleSettings, results: WeightingResults) -> Presentation:
        rows = results.rows(self.name)
        money = [results.budget(amount) for amount in rows["new_money"]]
        assumptions = [
            f"{money[0]} arrives each year, for {count(len(rows), 'year')}."
            if len(set(money)) == 1
            else f"The years bring {shown.listed(money)}.",
            f"Later gains are discounted at {shown.percent(settings.discount)} a year."
            if settings.discount
            else "Gains are not discounted, but a project counts for each year in which it stands.",
            "Money that a year does not spend is carried over."
            if settings.carry_over
            else "Money that a year does not spend is lost.",
        ]
        first, last = rows.iloc[0], rows.iloc[-1]
        if math.isnan(last.spent):
            return Presentation(f"There is no schedule. {first.note}", assumptions)
        proof = "No schedule does better."
        if last.status != Status.OPTIMAL:
            proof = f"It is not proved best, but none is better by over {100 * last.gap:.2g}%."
        answer = (
            f"Build {results.plan(last)} over {count(len(rows), 'year')}, starting with"
            f" {int(first.n_new):,} in year 1. By the last year that {results.adds(last.gain)}."
            f" {proof}"
        )
        left = rows["new_money"] - rows["new_cost"]
        rows = rows.assign(
            left=(left.cumsum() if settings.carry_over else left).clip(0),
            new_gain=np.diff(rows["gain"], prepend=0),
        )
        headings = [
            year := Heading("year", "Year"),
            Heading("n_new", "Projects built"),
            Heading("new_cost", "Their cost", "cost"),
            results.heading("new_gain", "{} that they add"),
            Heading("new_money", "New money", "cost"),
            Heading("left", "Carried over" if settings.carry_over else "Left unspent", "cost"),
            Heading("spent", "Spent so far", "cost"),
            results.heading("gain", "Gain so far"),
            *results.by_target,
        ]
        listings = [
            Listing("Year by year", rows, headings, "schedule.csv"),
            results.projects("What to build in each year", "schedule_selections", year),
        ]
        return Presentation(answer, assumptions, listings)


def _why_not(programme: Programme, status: Status) -> str:
    cost = Commitments(programme.problem).cost
    if status != Status.INFEASIBLE:
        return "No schedule that builds the forced projects was found, though one may exist."
    if cost > tolerance.spending_limit(math.fsum(programme.money.tolist())):
        return f"The forced projects cost {figure(cost, 1)}, more than the money of all the years."
    return "The forced projects do not fit the years' amounts. They would with 'carry_over: true'."
