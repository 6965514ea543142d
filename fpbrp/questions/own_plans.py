"""The user's own plans, each beside the best for the same money."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, ValidationInfo

from fpbrp.config.inventory_settings import Choices
from fpbrp.config.sources import resolve
from fpbrp.config.study_config import StudyConfig
from fpbrp.inventory.read.source_files import source_checksum
from fpbrp.model import evaluation
from fpbrp.model.problem import Ints
from fpbrp.model.solution import Solution
from fpbrp.model.status import Status
from fpbrp.questions import plan_rows as shared
from fpbrp.questions import presentation as shown
from fpbrp.questions.plan_rows import Row, plan_row
from fpbrp.questions.planner import Planner
from fpbrp.questions.presentation import Heading, Listing, Presentation, WeightingResults
from fpbrp.questions.question import Question
from fpbrp.questions.study_data import StudyData
from fpbrp.util.amounts import reading
from fpbrp.util.errors import Finding, InputError
from fpbrp.util.table_spec import Column, Table

Plans = dict[str, str | Choices]  # text is the path of a file


def _with_full_paths(plans: Plans, info: ValidationInfo) -> Plans:
    assert info.context
    files = {n: resolve(p, info.context.folder) for n, p in plans.items() if isinstance(p, str)}
    for name, path in files.items():
        if not path.is_file():
            hint = f"For one barrier, write [{path.name}]."
            raise InputError(f"The plan '{name}' is not at {path}. {hint}")
    return plans | {name: str(path) for name, path in files.items()}


@dataclass(frozen=True)
class OwnPlan:
    name: str
    given: str | Choices
    checksum: str | None  # of its file, so that an edit is noticed


class OwnPlans(Question[Plans, OwnPlan]):
    setting = Annotated[Plans, AfterValidator(_with_full_paths)]
    description = (
        "Named plans to score: each a list of barriers, a map of barrier to project, or a file with"
        " `barrier_id` and `project_id`."
    )
    table = Table(
        "own_plans",
        "Each plan of your own, then the best for the same money.",
        [
            shared.WEIGHTING,
            Column("name", str, "The name of your plan."),
            Column("plan_is", str, "Which of the two this row is.", choices=("own", "best")),
            *shared.FIGURES,
            Column("loss", float, "The objective lost against the best.", blanks=True),
            *shared.HABITAT_AND_NOTE,
        ],
        key=("weighting", "name", "plan_is"),
        row_checks=shared.PLAN_CHECKS,
        title="Your own plans",
    )
    plan_key = ("name", "plan_is")

    def input_files(self, settings: Plans) -> list[str]:
        return [given for given in settings.values() if isinstance(given, str)]

    def check(self, settings: Plans, data: StudyData) -> list[Finding]:
        errors: list[Finding] = []
        for given in settings.values():
            try:
                _find(data, given)
            except InputError as error:
                errors += error.findings
        if errors:
            raise InputError(errors)
        return []

    def count_solves(self, settings: Plans, config: StudyConfig, data: StudyData | None) -> int:
        return len(settings)

    def parts(self, settings: Plans, config: StudyConfig) -> Iterator[tuple[str, OwnPlan]]:
        for name, given in settings.items():
            checksum = source_checksum(Path(given)) if isinstance(given, str) else None
            yield name, OwnPlan(name, given, checksum)

    def answer(self, part: OwnPlan, data: StudyData, planner: Planner) -> Iterator[Row]:
        plan, note = _find(data, part.given)
        return ({"name": part.name} | row for row in beside_best(planner, plan, note))

    def present(self, settings: Plans, results: WeightingResults) -> Presentation:
        rows, sentences = results.rows(self.name), list[str]()
        for name, pair in rows.groupby("name", sort=False):
            own, best = pair.itertuples()
            verdict = "No plan for that money does better."
            if math.isnan(best.objective):
                verdict = "No plan for that money meets all that is asked."
            elif reading(best.gain) != reading(own.gain):
                verdict = f"The best plan for that money {results.adds(best.gain)}."
            told = f"“{name}”, {results.plan(own)}, {results.adds(own.gain)}."
            sentences += filter(None, [told, own.note, verdict])
        rows = rows.assign(whose=rows["plan_is"].map({"own": "yours", "best": "the best"}))
        headings = [
            plan := Heading("name", "Plan"),
            Heading("whose", "Which"),
            results.gain,
            *shown.SIZE,
            *results.by_target,
            *shown.PROOF,
        ]
        chosen = results.rows("own_plans_selections")
        chosen = chosen.drop_duplicates(["name", "barrier_id", "project_id"], keep=False)
        chosen = chosen.assign(change=chosen["plan_is"].map({"own": "drop", "best": "add"}))
        title, change = "From your plan to the best", Heading("change", "Change")
        listings = [
            Listing("Each beside the best", rows, headings, "own_plans.csv", group="name"),
            results.projects(title, "own_plans_selections", plan, change, rows=chosen),
        ]
        assumptions = ["The best plan has the money that yours costs, and keeps to any limits."]
        return Presentation(" ".join(sentences), assumptions, listings)


def beside_best(planner: Planner, plan: Ints, note: str = "") -> Iterator[Row]:
    spent = evaluation.spent(planner.problem, plan)
    value, best = planner.task.value(plan), planner.exact().best(spent)
    faults = planner.faults(plan, spent)
    if faults:
        note = f"{note} It breaks {' and '.join(faults)}.".lstrip()
    given = Solution(spent, plan, Status.GIVEN, value, math.nan, math.nan, math.nan, note)
    for which, found in (("own", given), ("best", best)):
        yield {
            "plan_is": which,
            **plan_row(planner, found),
            "loss": best.objective - found.objective,
        }


def _find(data: StudyData, given: str | Choices) -> tuple[Ints, str]:
    from fpbrp.network.choices import find_plan  # brings pandas

    choices = Path(given) if isinstance(given, str) else given
    return find_plan(data.barriers, data.projects, choices)
