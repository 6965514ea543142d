"""What to build in which year, so that the discounted sum of the years' objectives is greatest."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field, ValidateAs

from fpbrp.config.budgets import Budget, parse_budget
from fpbrp.config.limit_settings import Limits
from fpbrp.config.rates import Rate
from fpbrp.config.section import WHOLE, Scalar, Section, key
from fpbrp.config.study_config import StudyConfig
from fpbrp.model import tolerance
from fpbrp.model.commitments import Commitments
from fpbrp.model.programme import Programme
from fpbrp.model.solution import Solution
from fpbrp.model.status import Status
from fpbrp.questions import plan_rows as shared
from fpbrp.questions import presentation as shown
from fpbrp.questions.limit_warnings import limit_warnings
from fpbrp.questions.limits import rule_of
from fpbrp.questions.plan_rows import Row, counts, plan_row
from fpbrp.questions.planner import Planner
from fpbrp.questions.presentation import Heading, Listing, Presentation, WeightingResults
from fpbrp.questions.question import Question
from fpbrp.questions.stored import Stored, stored_setting
from fpbrp.questions.study_data import StudyData
from fpbrp.solvers.schedule import best_schedule
from fpbrp.util.amounts import figure
from fpbrp.util.errors import Finding, InputError, count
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
    inflation: Rate = key("The yearly rate at which costs rise from year 2, as in `4%`.", 0.0)
    each_year: Limits = key(
        "Caps on each year's new projects, in the form of `limits`. A share is of the year's money,"
        " and a list has a level for each year.",
        {},
    )

    @property
    def amounts(self) -> list[Budget]:
        given = self.per_year
        return given if isinstance(given, list) else [given] * (self.years or 0)

    def programme(self, data: StudyData, planner: Planner) -> Programme:
        money = np.array([data.money(amount) for amount in self.amounts], dtype=np.float64)
        factors = (1 + self.discount) ** -np.arange(len(money), dtype=np.float64)
        task = planner.task.under(math.inf, planner.limits(math.fsum(money.tolist())))
        caps = []
        for name, limit in self.each_year.items():
            levels = limit.levels if limit.swept else limit.levels * len(money)
            rules = {level: rule_of(data, name, limit, "at_most", level) for level in set(levels)}
            pairs = zip(levels, money.tolist(), strict=True)
            caps.append([rules[level].limit(data.problem, budget) for level, budget in pairs])
        return Programme(task, money, factors, self.carry_over, self.inflation, caps)


@dataclass(frozen=True)
class Asked:
    schedule: ScheduleSettings
    limits: Limits  # the study's own, which hold for the whole schedule


class Schedule(Question[Asked, ScheduleSettings]):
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
            Column("new_cost", float, "Their cost, at this year's prices.", blanks=True, least=0),
            Column(
                "price_level",
                float,
                "With `inflation`: those prices over year 1's.",
                least=1,
                optional=True,
            ),
            Column("budget", float, "All the money that has arrived so far.", least=0),
            Column("spent", float, "All that has been paid so far.", blanks=True, least=0),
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

    def settings(self, config: StudyConfig) -> Asked | None:
        given: ScheduleSettings | None = getattr(config, self.name)
        limits = {name: limit for name, limit in config.limits.items() if limit.fixed}
        return None if given is None else Asked(given, limits)

    def config_problems(self, settings: Asked, config: StudyConfig) -> Iterator[Finding]:
        given = settings.schedule
        if not given.amounts:
            yield Finding("'schedule' needs 'years'.", "Add it, or list each year in 'per_year'.")
        elif given.years not in (None, len(given.amounts)):
            yield Finding(
                f"'schedule' has 'years: {given.years}', but 'per_year' lists"
                f" {count(len(given.amounts), 'amount')}.",
                "Give one for each year, or one for all with no brackets.",
            )
        for name, limit in settings.limits.items():
            if limit.of is None or "at_least" in limit.fixed:
                yield Finding(
                    f"'schedule' cannot keep to the limit '{name}', which is no cap on projects.",
                    "Use 'phases', which does, or ask for the schedule in a study without it.",
                )
        for name, limit in given.each_year.items():
            problem = limit.problem()
            if limit.of is None or limit.at_least is not None:
                problem = "Give a cap on projects, with 'of' and 'at_most'."
            elif limit.swept and len(limit.levels) != len(given.amounts):
                problem = "Give one level, or a list with one for each year."
            elif any(not isinstance(level, str) and level < 0 for level in limit.levels):
                problem = "Give a level of 0 or more."
            if problem:
                yield Finding(f"In '{name}' of 'schedule.each_year': {problem}")

    def check(self, settings: Asked, data: StudyData) -> Iterator[Finding]:
        for name, limit in (*settings.limits.items(), *settings.schedule.each_year.items()):
            if (rule_of(data, name, limit, "at_most", 0.0).per_project < 0).any():
                raise InputError(
                    f"'schedule' cannot keep to the limit '{name}', since '{limit.of}' is below 0"
                    " for some projects. Leave those out with 'where'."
                )
        for name, limit in settings.schedule.each_year.items():
            yield from limit_warnings(data, name, limit)

    def parts(self, settings: Asked, config: StudyConfig) -> Iterator[tuple[str, ScheduleSettings]]:
        yield "all", settings.schedule

    def answer(self, part: ScheduleSettings, data: StudyData, planner: Planner) -> Iterator[Row]:
        programme = part.programme(data, planner)
        found = best_schedule(programme, planner.settings, planner.effort)
        status, gap, paid = found.status(planner.settings.gap), found.gap, list[float]()
        for year, budget in enumerate(programme.money_to_date.tolist()):
            if found.plan is None:
                note = _why_not(programme, status) if year == 0 else "See year 1."
                standing, new = Solution.without_plan(budget, status, note=note), []
            else:
                plan, new = np.flatnonzero(found.plan <= year), found.plan == year
                objective = planner.task.value(plan)
                standing = Solution(budget, plan, status, objective, found.bound, gap, 0.0)
            added, level = np.flatnonzero(new), float(programme.price_level[year])
            paid += (costs := (data.problem.cost[added] * level).tolist())
            yield {
                "year": year + 1,
                "new_money": float(programme.money[year]),
                **({"price_level": level} if part.inflation else {}),
                "budget": budget,
                **plan_row(planner, standing),
                **counts(
                    standing, n_new=len(added), new_cost=math.fsum(costs), spent=math.fsum(paid)
                ),
                "discounted": float(programme.discount_factor[year]) * standing.objective,
                "total": found.value,
                "bound": found.bound,
                "plan": added.tolist(),
            }

    def faults(self, stored: Stored) -> Iterator[str]:
        settings: ScheduleSettings = stored_setting(stored.config, self.name, ScheduleSettings)
        plans = stored.plans("schedule_selections", "weighting", "year")
        for name in stored.read(self.name).dropna(subset="spent")["weighting"].unique():
            programme = settings.programme(stored.data, stored.planners[name])
            years = {year: plans[name, year + 1] for year in range(programme.n_years)}
            broken = programme.broken(programme.schedule_of(years))
            yield from (f"{name}: it does not keep to {what}" for what in broken)

    def present(self, settings: Asked, results: WeightingResults) -> Presentation:
        given, rows = settings.schedule, results.rows(self.name)
        money = [results.budget(amount) for amount in rows["new_money"]]
        assumptions = [
            f"{money[0]} arrives each year, for {count(len(rows), 'year')}."
            if len(set(money)) == 1
            else f"The years bring {shown.listed(money)}.",
            f"Later gains are discounted at {shown.percent(given.discount)} a year."
            if given.discount
            else "Gains are not discounted, but a project counts for each year in which it stands.",
            "Money that a year does not spend is carried over."
            if given.carry_over
            else "Money that a year does not spend is lost.",
            *(
                f"Each year's new projects keep to a cap, {name}: {words}."
                for name, limit in given.each_year.items()
                for words in limit.in_words(swept=True)
            ),
        ]
        if given.inflation:
            assumptions.append(
                f"Costs rise by {shown.percent(given.inflation)} a year from year 2. The years"
                " show what is paid, and the list of projects has year 1's prices."
            )
        if settings.limits or results.config.funds:
            what = " and ".join(
                name for name in ("limits", "funds") if getattr(results.config, name)
            )
            assumptions.append(f"The study's {what} hold for all the years together.")
        first, last = rows.iloc[0], rows.iloc[-1]
        if math.isnan(last.spent):
            return Presentation(f"There is no schedule. {first.note}", assumptions)
        margin = f" by more than {100 * max(last.gap, 1e-6):.2g}%" if last.gap else ""
        proof = f"No schedule does better{margin}."
        if last.status != Status.OPTIMAL:
            proof = "It is not proved best." + (f" {proof}" if last.gap < 1 else "")
        answer = (
            f"Build {results.plan(last)} over {count(len(rows), 'year')}, starting with"
            f" {int(first.n_new):,} in year 1. By the last year that {results.adds(last.gain)}."
            f" {proof}"
        )
        left = rows["new_money"] - rows["new_cost"]
        rows = rows.assign(
            left=(left.cumsum() if given.carry_over else left).clip(0),
            new_gain=np.diff(rows["gain"], prepend=0),
        )
        headings = [
            year := Heading("year", "Year"),
            Heading("n_new", "Projects built"),
            Heading("new_cost", "Their cost", "cost"),
            results.heading("new_gain", "{} that they add"),
            Heading("new_money", "New money", "cost"),
            Heading("left", "Carried over" if given.carry_over else "Left unspent", "cost"),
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
    if programme.task.limits or programme.yearly_caps or programme.inflation:
        return "No schedule builds the forced projects within the money and the caps."
    return "The forced projects do not fit the years' amounts. They would with 'carry_over: true'."
