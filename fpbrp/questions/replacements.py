"""The replacement cost of each chosen project (Cabeza and Moilanen 2006)."""

from collections.abc import Iterator, Mapping

import numpy as np

from fpbrp.config.budgets import Amounts, Budget
from fpbrp.config.study_config import StudyConfig
from fpbrp.model.problem import BARRED, REQUIRED, Ints
from fpbrp.model.solution import Solution
from fpbrp.model.status import Status
from fpbrp.questions import plan_rows as shared
from fpbrp.questions import presentation as shown
from fpbrp.questions.plan_rows import Row
from fpbrp.questions.planner import Planner
from fpbrp.questions.presentation import Listing, Presentation, WeightingResults
from fpbrp.questions.question import Question, label
from fpbrp.questions.study_data import StudyData
from fpbrp.util.table_spec import Column, Frame, Table


class Replacements(Question[list[Budget], Budget]):
    setting = Amounts
    description = "Budgets at which to find what is lost if each chosen project cannot be built."
    table = Table(
        "replacements",
        "The loss if this project is ruled out, and the rest is planned again.",
        [
            shared.WEIGHTING,
            shared.BUDGET,
            *shared.PROJECT,
            shared.STATUS,
            shared.OBJECTIVE,
            Column("loss", float, "The objective lost without it.", blanks=True, least=0),
            shared.NOTE,
        ],
        references=shared.TO_PROJECTS,
        title="If a project cannot be built",
    )

    def parts(self, settings: list[Budget], config: StudyConfig) -> Iterator[tuple[str, Budget]]:
        return ((label(budget), budget) for budget in settings)

    def answer(self, part: Budget, data: StudyData, planner: Planner) -> Iterator[Row]:
        budget, problem = data.money(part), planner.problem
        best = planner.best(budget, explain=False)
        for project in best.plan.tolist():
            force = problem.force.copy()
            force[project] = BARRED
            at_barrier = problem.project_barrier == problem.project_barrier[project]
            if problem.force[project] == REQUIRED and not np.any(force[at_barrier] == REQUIRED):
                note = "This project is forced in."
                found = Solution.without_plan(budget, Status.INFEASIBLE, note=note)
            else:
                found = planner.forcing(force).best(budget)
            names = data.projects.iloc[project]
            yield {
                "budget": budget,
                **{column.name: names[column.name] for column in shared.PROJECT},
                "status": found.status,
                "objective": found.objective,
                "loss": max(best.objective - found.objective, 0.0),
                "note": found.note,
            }

    def tabulate(
        self,
        settings: list[Budget],
        rows: Frame,
        data: StudyData,
        planner: Planner,
        plans: Mapping[float, Ints],
    ) -> Iterator[tuple[str, Frame]]:
        rows = rows.reindex(columns=[column.name for column in self.table.columns[1:]])
        yield (
            self.name,
            rows.sort_values(["budget", "loss"], ascending=[True, False], kind="stable"),
        )

    def present(self, settings: list[Budget], results: WeightingResults) -> Presentation:
        rows = results.rows(self.name)
        assumptions = ["One project is ruled out at a time, and the whole budget is planned again."]
        if rows.empty:
            return Presentation("These budgets have no project to replace.", assumptions)

        def hardest(at_budget: Frame) -> str:
            if len(needed := at_budget["barrier_id"][at_budget["status"] == Status.INFEASIBLE]):
                return f"no plan can do without {shown.first_few(needed)}."
            if not (top := at_budget.iloc[0]).loss > 0:
                return "every project can be replaced with no loss."
            return (
                f"secure {top.barrier_id} first: without it, the best plan loses"
                f" {results.amount(top.loss)}."
            )

        headings = [
            shown.BUDGET,
            shown.BARRIER,
            results.heading("loss", "{} lost without it"),
            *shown.PROJECT,
            *shown.PLACE,
            *shown.PROOF,
        ]
        title, file = "The loss without each project", "replacements.csv"
        listing = Listing(title, rows, headings, file, group="budget")
        return Presentation(results.by_budget(rows, hardest), assumptions, [listing])
