"""What a plan does besides passing fish: the sum of a column over its projects."""

import copy
import math
from collections.abc import Iterator, Mapping

import numpy as np

from fpbrp.config.study_config import StudyConfig
from fpbrp.config.weights import EffectsByName, effect_findings, ordered_weights
from fpbrp.model.problem import Ints
from fpbrp.questions import plan_rows as shared
from fpbrp.questions import presentation as shown
from fpbrp.questions.attributes import Attributes
from fpbrp.questions.plan_rows import Row, effect_totals
from fpbrp.questions.planner import Planner
from fpbrp.questions.presentation import Listing, Presentation, WeightingResults
from fpbrp.questions.question import Question
from fpbrp.questions.stored import Stored, named
from fpbrp.questions.study_data import StudyData
from fpbrp.util.amounts import figure, reading
from fpbrp.util.errors import Finding, InputError
from fpbrp.util.table_spec import Column, Frame, Table


def with_effects(data: StudyData, effects: EffectsByName) -> StudyData:
    if not effects or data.effects:
        return data
    amounts, errors = {}, list(effect_findings(effects, data.targets))
    for name, effect in effects.items():
        try:
            every = np.ones(data.problem.n_projects, dtype=bool)
            amounts[name] = _projects(data, name).amounts(effect.column, every, effect.blank)
        except InputError as error:
            errors += error.findings
    if errors:
        raise InputError(errors)
    data = copy.copy(data)  # with the tables that it has read
    vars(data)["effects"] = amounts
    return data


def _projects(data: StudyData, name: str) -> Attributes:
    return Attributes(data.coded_projects, f"The effect '{name}'")


class Effects(Question[EffectsByName, None]):
    table = Table(
        "effects",
        "Each effect of each of the study's plans, in its own unit and not weighted.",
        [
            shared.WEIGHTING,
            shared.BUDGET,
            Column("effect", str, "Its name."),
            Column("total", float, "The sum of its column over the plan's projects."),
            Column("unit", str, "As the config gives it.", blanks=True),
        ],
        key=("weighting", "budget", "effect"),
        references={"summary": ("weighting", "budget")},
        title="Effects besides habitat",
    )

    def check(self, settings: EffectsByName, data: StudyData) -> Iterator[Finding]:
        for name, effect in settings.items():
            yield from (projects := _projects(data, name)).warnings({}, effect.column)
            if not data.effects[name].any():
                problem = (
                    f"{projects.user} adds up '{effect.column}', which is 0 for every project."
                )
                yield Finding(problem, "Correct it, or take it out.")

    def parts(self, settings: EffectsByName, config: StudyConfig) -> list[tuple[str, None]]:
        return []  # it needs no solve

    def answer(self, part: None, data: StudyData, planner: Planner) -> list[Row]:
        return []

    def tabulate(
        self,
        settings: EffectsByName,
        rows: Frame,
        data: StudyData,
        planner: Planner,
        plans: Mapping[float, Ints],
    ) -> Iterator[tuple[str, Frame]]:
        import pandas as pd  # which a solve job never needs

        totals = [
            (budget, name, total, settings[name].unit)
            for budget, plan in plans.items()
            for name, total in zip(settings, effect_totals(data, plan).values(), strict=True)
        ]
        yield self.name, pd.DataFrame(totals, columns=["budget", "effect", "total", "unit"])

    def faults(self, stored: Stored) -> Iterator[str]:
        plans = stored.plans("selections", "weighting", "budget")
        for row in stored.read(self.name).itertuples():
            amounts = stored.data.effects[row.effect][plans[row.weighting, row.budget]]
            if not math.isclose(row.total, total := math.fsum(amounts), rel_tol=1e-9):
                yield (
                    f"{named(row.weighting, row.budget)}: {row.effect} is stored as"
                    f" {figure(row.total)}, but comes to {figure(total)}"
                )

    def present(self, settings: EffectsByName, results: WeightingResults) -> Presentation:
        rows = results.rows("summary")
        for table, key, amount, prefix in (
            ("habitat", "target", "accessible", "accessible_"),
            (self.name, "effect", "total", "effect_"),
        ):
            wide = results.rows(table).pivot(index="budget", columns=key, values=amount)
            rows = rows.join(wide.add_prefix(prefix), on="budget")

        def totals(at_budget: Frame) -> str:
            if math.isnan((row := at_budget.iloc[0]).spent):
                return shown.no_plan(at_budget)
            each = (
                f"{reading(row[f'effect_{name}'])} {effect.unit or 'units'} of {name}"
                for name, effect in settings.items()
            )
            return f"the plan's projects add up to {shown.listed(each)}."

        weights = ordered_weights(results.config.weights[results.weighting] or {}, list(settings))
        each = "percent of its largest total" if results.config.scale_targets else "unit"
        assumptions = [
            f"The effect {name} is the sum of the column {effect.column}. "
            + (f"Each {each} weighs {weight:g}." if weight else "It had no part in the choice.")
            for (name, effect), weight in zip(settings.items(), weights, strict=True)
        ]
        headings = [shown.BUDGET, *results.by_target, *shown.SIZE]
        listing = Listing("Habitat and effects of each plan", rows, headings, "effects.csv")
        return Presentation(results.by_budget(rows, totals), assumptions, [listing])
