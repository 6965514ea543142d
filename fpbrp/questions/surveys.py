"""Which barriers to survey: what it is worth to know each one's passability before planning."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from fpbrp.config.budgets import Amounts, Budget
from fpbrp.config.columns import IGNORED, WORD
from fpbrp.config.section import Name, Section, key
from fpbrp.config.study_config import StudyConfig
from fpbrp.config.where import Where, in_words
from fpbrp.model.problem import Bools, Ints, Problem
from fpbrp.model.solution import Solution
from fpbrp.model.status import UNPROVED, Status
from fpbrp.questions import plan_rows as shared
from fpbrp.questions import presentation as shown
from fpbrp.questions.attributes import Attributes
from fpbrp.questions.plan_rows import Row
from fpbrp.questions.planner import Planner
from fpbrp.questions.presentation import Heading, Listing, Presentation, WeightingResults
from fpbrp.questions.question import Question, label
from fpbrp.questions.study_data import StudyData
from fpbrp.solvers.information import Unknowns
from fpbrp.solvers.surveys import survey_values
from fpbrp.util.errors import Finding, count
from fpbrp.util.table_spec import Column, Frame, Table

_USER = "'surveys'"


class SurveySettings(Section):
    where: Where = key("The barriers that could be surveyed. `{}` is all of them.", ...)
    could_be: list[Annotated[float, Field(ge=0, le=1)]] = key(
        "The passabilities that a survey could find, all equally likely. Repeat a likelier one.",
        ...,
        max_length=100,
    )
    budgets: Amounts | None = key("By default, the study's.")
    targets: list[Name] | None = key(
        "Those whose passability is unknown. By default, all.", min_length=1
    )


Part = tuple[SurveySettings, Budget]


class Surveys(Question[SurveySettings, Part]):
    setting = SurveySettings
    description = "Ranks barriers of unknown passability by what a survey of each is worth."
    table = Table(
        "surveys",
        "What the plan gains, on average, if this barrier is surveyed before the plan is chosen.",
        [
            shared.WEIGHTING,
            shared.BUDGET,
            shared.PROJECT[0],
            Column(
                "expected_gain",
                float,
                "The mean of the best objective over `could_be`, less `objective_at_mean`.",
                blanks=True,
                least=0,
            ),
            Column(
                "objective_at_mean",
                float,
                "The best objective with this barrier at the mean of `could_be`.",
                blanks=True,
            ),
            shared.STATUS,
            Column("error", float, "The most by which the gain could be wrong.", True, least=0),
            shared.NOTE,
        ],
        key=("weighting", "budget", "barrier_id"),
        references={"barriers": ("barrier_id",)},
        title="What to survey",
    )

    def config_problems(self, settings: SurveySettings, config: StudyConfig) -> Iterator[Finding]:
        if len(set(settings.could_be)) < 2:
            yield Finding("'could_be' of 'surveys' needs two or more different passabilities.")
        for name, limit in config.limits.items():
            if limit.fixed and limit.target is not None:
                yield Finding(
                    f"'surveys' cannot keep to the limit '{name}': whether a plan meets a limit on"
                    " habitat depends on what the survey finds.",
                    "Ask for the surveys in a study without that limit.",
                )

    def check(self, settings: SurveySettings, data: StudyData) -> Iterator[Finding]:
        _targets(settings, data)
        barriers = Attributes(data.barriers, _USER)
        yield from barriers.warnings(settings.where)
        met = barriers.meeting(settings.where)
        if not met.any():
            problem = f"{_USER} has no effect: no barrier meets all of its 'where'."
            yield Finding(problem, "Correct it, or take it out.")
        for reason, rows in _settled(data).items():
            if (met & rows).any():
                yield Finding(f"{_USER} leaves out {barriers.some(met & rows)} {reason}.")

    def count_solves(
        self, settings: SurveySettings, config: StudyConfig, data: StudyData | None
    ) -> int:
        """At most: bounds spare many of them."""
        barriers = len(_to_survey(settings, data)) if data else 0
        return (1 + barriers * len(settings.could_be)) * len(settings.budgets or config.budgets)

    def parts(self, settings: SurveySettings, config: StudyConfig) -> Iterator[tuple[str, Part]]:
        for budget in settings.budgets or config.budgets:
            yield label(budget), (settings.model_copy(update={"budgets": None}), budget)

    def answer(self, part: Part, data: StudyData, planner: Planner) -> Iterator[Row]:
        settings, budget, planner = part[0], data.money(part[1]), planner.exact()
        barriers = _to_survey(settings, data)
        if not len(barriers):
            return
        ids, today = data.barriers["barrier_id"].tolist(), planner.best(budget)
        if not today.has_plan:
            blanks = dict.fromkeys(("expected_gain", "objective_at_mean", "error"), math.nan)
            why = {"status": today.status, "note": today.note}
            yield from ({"budget": budget, "barrier_id": ids[j]} | blanks | why for j in barriers)
            return
        closed, opened = _ends(settings, data)
        whole = Unknowns(planner.problem, closed.passability, opened.passability)

        def solve(barrier: int, value: float) -> Solution:
            passability = planner.problem.passability.copy()
            passability[barrier] = whole.passability(barrier, value)
            changed = replace(planner.problem, passability=passability)
            return replace(planner, problem=changed).best(budget, explain=False)

        ends = (replace(planner.task, problem=end).weighted.passability for end in (closed, opened))
        unknowns = Unknowns(planner.task.weighted, *ends)
        for barrier, worth in survey_values(
            unknowns, barriers, settings.could_be, today, solve, planner.settings, planner.effort
        ):
            unproved = Status.TIME_LIMIT if worth.stopped else Status.HEURISTIC
            yield {
                "budget": budget,
                "barrier_id": ids[barrier],
                "expected_gain": worth.expected_gain,
                "objective_at_mean": worth.objective_at_mean,
                "error": worth.error,
                "status": Status.OPTIMAL if worth.proved else unproved,
                "note": "",
            }

    def tabulate(
        self,
        settings: SurveySettings,
        rows: Frame,
        data: StudyData,
        planner: Planner,
        plans: Mapping[float, Ints],
    ) -> Iterator[tuple[str, Frame]]:
        rows = rows.reindex(columns=[column.name for column in self.table.columns[1:]])
        rows = rows.drop_duplicates(["budget", "barrier_id"])  # a share and a sum may be the same
        order = {"budget": True, "expected_gain": False, "barrier_id": True}
        yield self.name, rows.sort_values(list(order), ascending=list(order.values()))

    def present(self, settings: SurveySettings, results: WeightingResults) -> Presentation:
        rows = results.rows(self.name)

        def first_to_survey(at_budget: Frame) -> str:
            worth = at_budget[at_budget["expected_gain"] > 0]
            if at_budget["expected_gain"].isna().all():
                return shown.no_plan(at_budget)
            if worth.empty:
                return "no survey would change the plan."
            return (
                f"survey {shown.listed(worth['barrier_id'].head(3))} first. To know the passability"
                f" of {worth['barrier_id'].iloc[0]} before choosing the plan"
                f" {results.adds(worth['expected_gain'].iloc[0])}, on average. In all,"
                f" {len(worth):,} of the {count(len(at_budget), 'barrier')} could change the plan."
            )

        among = f" where {shown.listed(in_words(settings.where))}" if settings.where else ""
        assumptions = [
            "Measure the passability: the share of"
            f" {shown.listed(settings.targets or results.data.targets)} that get up past the"
            " barrier.",
            f"The barriers that could be surveyed are all those{among or ' of the study'}.",
            f"A survey could find {shown.listed(map(shown.percent, settings.could_be), 'or')},"
            " each as likely as the others.",
            "Each gain is for surveying that barrier alone, so the gains do not add up.",
        ]
        if rows.empty:
            return Presentation("There is no barrier to survey.", assumptions)
        headings = [
            shown.BARRIER,
            results.heading("expected_gain", "{} that a survey adds, on average"),
            Heading("budget", "For a budget of", "budget"),
            *shown.PLACE,
            Heading("error", "The gain may be out by", "objective"),
        ]
        worth = rows[(rows["expected_gain"] > 0) | (rows["status"].isin(UNPROVED))]
        worth = worth.assign(error=worth["error"].where(worth["status"] != Status.OPTIMAL))
        note = "Choose a barrier to find it on the map."
        listing = Listing("Barriers worth a survey", worth, headings, "surveys.csv", note, "budget")
        return Presentation(results.by_budget(rows, first_to_survey), assumptions, [listing])


def _targets(settings: SurveySettings, data: StudyData) -> list[int]:
    return [data.target(name, _USER) for name in settings.targets or data.targets]


def _to_survey(settings: SurveySettings, data: StudyData) -> Ints:
    met = Attributes(data.barriers, _USER).meeting(settings.where)
    return np.flatnonzero(met & ~np.any([*_settled(data).values()], axis=0))


def _settled(data: StudyData) -> dict[str, Bools]:
    """The barriers whose passability in the study is not their own, by the reason."""
    barriers = data.barriers
    force = barriers.get(f"{WORD}force", np.full(len(barriers), ""))
    return {
        "that the scope ignores": np.asarray(barriers[IGNORED], dtype=bool),
        "whose project is funded or built": np.asarray(force == "funded", dtype=bool),
    }


def _ends(settings: SurveySettings, data: StudyData) -> tuple[Problem, Problem]:
    """With every upstream passability at 0, and at 1. The downstream ones stay as they are."""
    from fpbrp.inventory.clean import by_target  # brings pandas

    problem, targets = data.problem, _targets(settings, data)
    closed, opened = problem.passability.copy(), problem.passability.copy()
    down = by_target(data.barriers, "downstream_passability", data.targets, 1.0)
    closed[:, targets], opened[:, targets] = 0, down[:, targets]
    return replace(problem, passability=closed), replace(problem, passability=opened)
