"""The next best plans, found by adding an integer cut for each (Balas and Jeroslow 1972)."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from fpbrp.config.budgets import Amounts
from fpbrp.config.section import WHOLE, Section, key
from fpbrp.config.study_config import StudyConfig
from fpbrp.model.status import Status
from fpbrp.model.task import Limit, Measure
from fpbrp.questions import plan_rows as shared
from fpbrp.questions import presentation as shown
from fpbrp.questions.plan_rows import Row, counts, plan_row
from fpbrp.questions.planner import Planner
from fpbrp.questions.presentation import Heading, Listing, Presentation, WeightingResults
from fpbrp.questions.question import Question, label
from fpbrp.questions.study_data import StudyData
from fpbrp.util.errors import count
from fpbrp.util.table_spec import Column, Frame, Table


class AlternativesSettings(Section):
    budgets: Amounts = key("The budgets at which to find them.", ...)
    count: Annotated[int, Field(ge=1, le=100), WHOLE] = key("How many.", 3)
    differ_by: Annotated[int, Field(ge=1), WHOLE] = key(
        "The number of projects of each better plan that an alternative must lack.", 1
    )


class Alternatives(Question[AlternativesSettings, AlternativesSettings]):
    setting = AlternativesSettings
    description = "The next best plans."
    table = Table(
        "alternatives",
        "Rank 0 is the best plan. Each later plan leaves out projects of every plan before it.",
        [
            shared.WEIGHTING,
            shared.BUDGET,
            Column("rank", int, "From 0, for the best plan.", least=0),
            *shared.FIGURES,
            Column("loss", float, "The objective lost against rank 0.", blanks=True, least=0),
            Column("n_shared", int, "Its projects that rank 0 has too.", blanks=True, least=0),
            *shared.HABITAT_AND_NOTE,
        ],
        row_checks=shared.WITHIN_BUDGET,
        title="Alternative plans",
    )
    plan_key = ("budget", "rank")

    def count_solves(
        self, settings: AlternativesSettings, config: StudyConfig, data: StudyData | None
    ) -> int:
        return (settings.count + 1) * len(settings.budgets)

    def parts(
        self, settings: AlternativesSettings, config: StudyConfig
    ) -> Iterator[tuple[str, AlternativesSettings]]:
        for budget in settings.budgets:
            yield label(budget), settings.model_copy(update={"budgets": [budget]})

    def answer(
        self, part: AlternativesSettings, data: StudyData, planner: Planner
    ) -> Iterator[Row]:
        budget, planner, cuts = data.money(part.budgets[0]), planner.exact(), list[Limit]()
        first = found = planner.best(budget)
        for rank in range(part.count + 1):
            if rank:
                held = np.isin(np.arange(planner.problem.n_projects), found.plan).astype(np.float64)
                shared_projects = Measure(held, 0 * planner.weights)
                cuts.append(Limit(f"rank {rank - 1}", shared_projects, held.sum() - part.differ_by))
                found = planner.best(budget, cuts, explain=False)
                if found.status == Status.INFEASIBLE:
                    note = "No further plan differs so much from all those before."
                    found = planner.noted(replace(found, note=note))
            yield {
                "budget": budget,
                "rank": rank,
                **plan_row(planner, found),
                "loss": max(first.objective - found.objective, 0.0),
                **counts(found, n_shared=len(np.intersect1d(first.plan, found.plan))),
            }
            if not found.has_plan:
                return

    def present(self, settings: AlternativesSettings, results: WeightingResults) -> Presentation:
        rows = results.rows(self.name).drop_duplicates(["budget", "rank"])

        def next_best(at_budget: Frame) -> str:
            plans = at_budget.dropna(subset="gain")
            if len(plans) < 2:
                return "no other plan differs so much." if len(plans) else shown.no_plan(at_budget)
            best, other = plans.iloc[0], plans.iloc[1]
            return (
                f"the next best plan gives up {results.amount(other.loss)}. It keeps"
                f" {int(other.n_shared):,} of the best plan's"
                f" {count(int(best.n_projects), 'project')}."
            )

        def named(table: Frame) -> Frame:
            return table.assign(plan=[f"Alternative {n}" if n else "Best" for n in table["rank"]])

        headings = [
            shown.BUDGET,
            plan := Heading("plan", "Plan"),
            results.heading("loss", "{} lost against the best"),
            results.gain,
            *shown.SIZE,
            Heading("n_shared", "Projects shared with the best"),
            *results.by_target,
            *shown.PROOF,
        ]
        name = "alternatives_selections"
        chosen = named(results.rows(name).drop_duplicates(["budget", "rank", "barrier_id"]))
        in_plans = chosen.groupby(["budget", "barrier_id", "project_id"])["rank"].transform("size")
        differing = chosen[in_plans < chosen.groupby("budget")["rank"].transform("nunique")]
        listings = [
            Listing("The plans in order", named(rows), headings, "alternatives.csv", "", "budget"),
            results.projects("Where they differ", name, shown.BUDGET, plan, rows=differing),
        ]
        lacks = f"Each lacks at least {count(settings.differ_by, 'project')} of every better plan."
        return Presentation(results.by_budget(rows, next_best), [lacks], listings)
