"""Money that comes in steps. Each phase is the best plan that includes the one before."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fpbrp.config.budgets import Amounts, Budget
from fpbrp.config.study_config import StudyConfig
from fpbrp.model import evaluation
from fpbrp.model.problem import BARRED, REQUIRED
from fpbrp.model.status import Status
from fpbrp.questions import plan_rows as shared
from fpbrp.questions import presentation as shown
from fpbrp.questions.plan_rows import Row, counts, plan_row
from fpbrp.questions.planner import Planner
from fpbrp.questions.presentation import Heading, Listing, Presentation, WeightingResults
from fpbrp.questions.question import Question
from fpbrp.questions.study_data import StudyData
from fpbrp.util.table_spec import Column, Table

Budgets = list[Budget]


class Phases(Question[Budgets, Budgets]):
    setting = Amounts
    description = "Running totals of money, in which each plan includes the one before."
    table = Table(
        "phases",
        "Each phase includes the one before. The loss is against the best plan for that money.",
        [
            shared.WEIGHTING,
            Column("phase", int, "Its number, from 1.", least=1),
            shared.BUDGET,
            *shared.FIGURES,
            Column("n_new", int, "The projects that this phase adds.", blanks=True, least=0),
            Column("new_cost", float, "Their cost.", blanks=True, least=0),
            Column("free_objective", float, "The best for this budget alone.", blanks=True),
            Column("loss", float, "`free_objective` less `objective`.", blanks=True, least=0),
            *shared.HABITAT_AND_NOTE,
        ],
        key=("weighting", "phase"),
        row_checks=shared.WITHIN_BUDGET,
        title="Phases",
    )
    plan_key = ("phase", "budget")

    def count_solves(self, settings: Budgets, config: StudyConfig, data: StudyData | None) -> int:
        return len(settings)

    def parts(self, settings: Budgets, config: StudyConfig) -> Iterator[tuple[str, Budgets]]:
        yield "all", settings

    def answer(self, part: Budgets, data: StudyData, planner: Planner) -> Iterator[Row]:
        problem, committed, before = planner.problem, planner, evaluation.NO_PROJECTS
        for phase, budget in enumerate(sorted(set(map(data.money, part))), start=1):
            # A value offered for a later phase would change the phases before it too.
            found = free = planner.best(budget, explain=phase == 1)
            if free.has_plan and not np.isin(before, free.plan).all():
                found = committed.best(budget, explain=False)
            if found.status == Status.INFEASIBLE and phase > 1 and planner.rules:
                also = ", and holds the phase before" if free.has_plan else ""
                found = planner.noted(
                    replace(found, note=f"No plan meets all that is asked{also}.")
                )
            added = np.setdiff1d(found.plan, before)
            yield {
                "phase": phase,
                "budget": budget,
                **plan_row(planner, found),
                **counts(found, n_new=len(added), new_cost=evaluation.spent(problem, added)),
                "free_objective": max(free.objective, found.objective),
                "loss": max(free.objective - found.objective, 0.0),
            }
            if len(added):
                force, before = problem.force.copy(), found.plan
                force[np.isin(problem.project_barrier, problem.project_barrier[before])] = BARRED
                force[before] = REQUIRED
                committed = planner.forcing(force)

    def present(self, settings: Budgets, results: WeightingResults) -> Presentation:
        rows = results.rows(self.name)
        totals = shown.listed(map(results.budget, rows["budget"]))
        assumptions = [f"The money comes to {totals} in turn.", "Nothing that is built is undone."]
        if (planned := rows.dropna(subset="gain")).empty:
            return Presentation(f"In every phase {shown.no_plan(rows)}", assumptions)
        first, last = planned.iloc[0], planned.iloc[-1]
        loss = f"{results.amount(last.loss)} less than" if last.loss else "as much as"
        answer = (
            f"Start with {results.plan(first)}. By phase {last.phase} the whole,"
            f" {results.plan(last)}, {results.adds(last.gain)}: {loss} if all the money came at"
            " once."
        )
        headings = [
            phase := Heading("phase", "Phase"),
            Heading("n_new", "New projects"),
            Heading("new_cost", "Their cost", "cost"),
            Heading("budget", "Money so far", "budget"),
            results.heading("gain", "Gain so far"),
            results.heading("loss", "{} lost by building in phases"),
            *results.by_target,
            *shown.PROOF,
        ]
        new = results.rows("phases_selections").drop_duplicates(["barrier_id", "project_id"])
        listings = [
            Listing("Phase by phase", rows, headings, "phases.csv"),
            results.projects("What each phase adds", "phases_selections", phase, rows=new),
        ]
        return Presentation(answer, assumptions, listings)
