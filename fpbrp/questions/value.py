"""Each plan's benefit in money, and the plan whose benefit most exceeds its cost."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import ValidateAs

from fpbrp.config.budgets import parse_budget
from fpbrp.config.rates import Rate
from fpbrp.config.section import WHOLE, Scalar, Section, key
from fpbrp.config.study_config import StudyConfig
from fpbrp.model import evaluation
from fpbrp.model.problem import Floats, Ints, Problem
from fpbrp.model.solution import Solution
from fpbrp.model.status import Status
from fpbrp.model.task import Measure, Task
from fpbrp.questions import plan_rows as shared
from fpbrp.questions import presentation as shown
from fpbrp.questions.plan_rows import Row, plan_row
from fpbrp.questions.planner import NO_PLAN_FOUND, Planner
from fpbrp.questions.presentation import Heading, Listing, Presentation, WeightingResults
from fpbrp.questions.question import Question
from fpbrp.questions.remedies import why_not
from fpbrp.questions.study_data import StudyData
from fpbrp.solvers.solve import Solver
from fpbrp.util.amounts import short
from fpbrp.util.errors import Finding, InputError, count
from fpbrp.util.table_spec import Column, Frame, Table
from fpbrp.util.text import fold

FOR_BUDGET, BEST = "for_budget", "greatest_net_benefit"


def _money(given: Scalar) -> float:
    try:
        amount = parse_budget(given, signed=True)
    except InputError:
        amount = ""
    if isinstance(amount, str):
        raise InputError(f"'{given}' is no clear sum of money. Write one such as 40000 or 40k.")
    return amount


class Valuation(Section):
    per_habitat: dict[str, Annotated[float, ValidateAs(Scalar, _money)]] = key(
        "By target, the yearly value of each unit of accessible habitat, in the unit of cost, as"
        " in `{salmon: 40k}`; and the same for an effect. A harm has a negative value.",
        ...,
        min_length=1,
    )
    years: Annotated[int, WHOLE] = key("For how many years the benefit counts.", ..., ge=1, le=1000)
    discount: Rate = key("The yearly discount rate, as in `3%`.", ...)

    def benefit(self, data: StudyData) -> Measure:
        """Its present value. Each year's benefit comes at the end of that year."""
        years = math.fsum((1 + self.discount) ** -(y + 1) for y in range(self.years))
        values = {name: amount * years for name, amount in self.per_habitat.items()}
        return data.measure(values, "'value.per_habitat'")


class Value(Question[Valuation, Valuation]):
    setting = Valuation
    description = "What habitat is [worth in money](value.md). fpbrp supplies no values of its own."
    table = Table(
        "value",
        "The benefit of each plan at your values, and the plan of greatest net benefit, whose"
        " budget is the one to ask for. That plan follows the values, and not the weighting.",
        [
            shared.WEIGHTING,
            Column("plan_is", str, "The study's plan, or the best.", choices=[FOR_BUDGET, BEST]),
            Column("budget", float, f"For `{BEST}`, its cost.", blanks=True, least=0),
            *shared.SIZE,
            Column("present_benefit", float, "The present value of its gain.", blanks=True),
            Column("net_benefit", float, "That, less `spent`.", blanks=True),
            Column("benefit_cost_ratio", float, "Blank if nothing is spent.", blanks=True),
            shared.OBJECTIVE,
            replace(
                shared.STATUS,
                description=f"How the solve for `{BEST}` ended. `summary` has the other plans'.",
                blanks=True,
            ),
            replace(shared.GAP, description="The share by which net benefit could be greater."),
            *shared.HABITAT_AND_NOTE,
        ],
        row_checks=shared.WITHIN_BUDGET,
        title="Benefits and costs",
    )
    plan_key = ("plan_is", "budget")

    def config_problems(self, settings: Valuation, config: StudyConfig) -> Iterator[Finding]:
        if len(set(map(fold, settings.per_habitat))) < len(settings.per_habitat):
            yield Finding("'value.per_habitat' names a target twice.", "Keep one.")
        if not any(settings.per_habitat.values()):
            yield Finding("'value.per_habitat' has no value but 0.", "Give some target a value.")
        yield from self.shares_of_no_budget(config)

    def check(self, settings: Valuation, data: StudyData) -> Iterator[Finding]:
        settings.benefit(data)
        valued = set(map(fold, settings.per_habitat))
        if others := [target for target in data.targets if fold(target) not in valued]:
            yield Finding(
                f"'value.per_habitat' leaves out {', '.join(others)}, whose habitat is then worth"
                " nothing.",
                "Give each a value, even if it is 0.",
            )
        if others := [effect for effect in data.effects if fold(effect) not in valued]:
            problem = f"'value.per_habitat' leaves out the effect {', '.join(others)}, as if free."
            yield Finding(problem, "Give each a value, even if it is 0.")

    def parts(self, settings: Valuation, config: StudyConfig) -> Iterator[tuple[str, Valuation]]:
        yield "all", settings

    def answer(self, part: Valuation, data: StudyData, planner: Planner) -> Iterator[Row]:
        row = plan_row(planner, planner.noted(_best(planner.exact(), part.benefit(data))))
        yield {"plan_is": BEST, "budget": row["spent"], **row}

    def tabulate(
        self,
        settings: Valuation,
        rows: Frame,
        data: StudyData,
        planner: Planner,
        plans: Mapping[float, Ints],
    ) -> Iterator[tuple[str, Frame]]:
        import pandas as pd  # which a solve job never needs

        own = []
        for budget, plan in plans.items():
            objective = planner.task.value(plan)
            solution = Solution(
                budget, plan, Status.HEURISTIC, objective, math.nan, math.nan, math.nan
            )
            row = plan_row(planner, solution) | {"status": None}
            own.append({"plan_is": FOR_BUDGET, "budget": budget, **row})
        table = pd.DataFrame([*own, *rows.to_dict("records")])
        today, values = _today(data.problem), settings.benefit(data)
        gains = (
            values.of(plan, evaluation.accessible(data.problem, plan) - today)
            for plan in (np.array(listed, int) for listed in table["plan"])
        )
        spent = table["spent"].astype(float)
        benefit = pd.Series(list(gains)).where(spent.notna())
        ratio = benefit / spent.where(spent > 0)
        figures = {"net_benefit": benefit - spent, "benefit_cost_ratio": ratio}
        yield self.name, table.assign(present_benefit=benefit, **figures)

    def present(self, settings: Valuation, results: WeightingResults) -> Presentation:
        rows = results.rows(self.name)
        best = rows[rows["plan_is"] == BEST].iloc[0]
        if math.isnan(best.spent):
            answer = f"No plan can be recommended. {best.note}"
        elif not best.n_projects:
            answer = "Ask for nothing: at your values, no project is worth its cost."
        else:
            answer = (
                f"Ask for about {results.money(best.spent)}. At your values the best plan,"
                f" {results.plan(best)}, brings benefits of {results.money(best.present_benefit)}:"
                f" a net benefit of {results.money(best.net_benefit)}."
            )
        assumptions = [
            *(
                f"Each {results.one_unit(name)} is worth {results.budget(amount)} a year."
                for name, amount in settings.per_habitat.items()
            ),
            f"Benefits count for {count(settings.years, 'year')}, and are discounted at"
            f" {shown.percent(settings.discount)} a year.",
        ]
        names = [
            "Greatest net benefit" if plan == BEST else f"For {short(budget)}"
            for plan, budget in zip(rows["plan_is"], rows["budget"], strict=True)
        ]
        headings = [
            Heading("plan", "Plan"),
            Heading("net_benefit", "Net benefit", "cost"),
            Heading("present_benefit", "Benefit, in today's money", "cost"),
            *shown.SIZE,
            Heading("benefit_cost_ratio", "Benefit ÷ cost"),
            results.gain,
            *shown.PROOF,
        ]
        rows, chosen = rows.assign(plan=names), results.rows("value_selections")
        chosen = chosen[chosen["plan_is"] == BEST]
        listings = [
            Listing("What each plan is worth", rows.sort_values("spent"), headings, "value.csv"),
            results.projects("The plan of greatest net benefit", "value_selections", rows=chosen),
        ]
        return Presentation(answer, assumptions, listings)


def _today(problem: Problem) -> Floats:
    return evaluation.accessible(problem, evaluation.NO_PROJECTS)


def _best(planner: Planner, benefit: Measure) -> Solution:
    """The plan of greatest net benefit. Its gap is on that, and not on the value of all habitat."""
    problem, solver, gap = planner.problem, planner.solver, planner.settings.gap
    net_benefit = replace(benefit, per_project=benefit.per_project - problem.cost)
    task = Task(problem, net_benefit, limits=planner.limits(math.inf))
    today, effort = task.value(evaluation.NO_PROJECTS), solver.start(task)
    found = solver.solve(task, effort)
    if found.plan is None:
        status = found.status(gap)
        note = why_not(solver, task, effort) if status == Status.INFEASIBLE else NO_PLAN_FOUND
        return Solution.without_plan(math.nan, status, note=note)
    if found.value:
        gap *= min(abs((found.value - today) / found.value), 1)
    if not (found.closed(gap) or found.stopped):
        again = Solver(replace(planner.settings, gap=gap)).solve(task, effort, found.plan)
        better = max(again, found, key=lambda outcome: outcome.value)
        found = replace(better, bound=min(found.bound, again.bound), stopped=again.stopped)
    assert found.plan is not None
    status = found.status(gap)
    net, bound = found.value - today, (found.value if found.closed(0) else found.bound) - today
    objective = planner.task.value(found.plan)
    short_by = evaluation.relative_gap(net, bound)
    return Solution(math.nan, found.plan, status, objective, math.nan, short_by, math.nan)
