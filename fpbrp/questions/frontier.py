"""The whole trade-off between two or three criteria: the plans that no other beats on them all."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fpbrp.config.budgets import Amounts, Budget
from fpbrp.config.columns import unclaimed
from fpbrp.config.section import WHOLE, Section, key
from fpbrp.config.study_config import StudyConfig
from fpbrp.model import evaluation
from fpbrp.model.problem import Floats, Ints
from fpbrp.model.solution import Solution
from fpbrp.model.task import Measure
from fpbrp.questions import plan_rows as shared
from fpbrp.questions import presentation as shown
from fpbrp.questions.plan_rows import Row, plan_row
from fpbrp.questions.planner import NO_PLAN_FOUND, Planner
from fpbrp.questions.presentation import Heading, Listing, Presentation, WeightingResults
from fpbrp.questions.question import Question, label
from fpbrp.questions.stored import Stored, named, stored_setting
from fpbrp.questions.study_data import StudyData
from fpbrp.solvers.epsilon_constraint import FrontierSearch, mixes, undominated
from fpbrp.solvers.result import Result
from fpbrp.solvers.solve import Solver
from fpbrp.util.amounts import figure, reading
from fpbrp.util.errors import Finding, count
from fpbrp.util.table_spec import Column, Frame, Table
from fpbrp.util.text import fold

MOST_POINTS = 500
_POINTS_PER_JOB = 6
_EXACT_GAP = 1e-9
_COST = "cost"
_CUT_SHORT = (
    f"The frontier has more than {MOST_POINTS} plans. Those between this one and the last are left"
    " out: give a number of 'points' to spread them."
)


class FrontierSettings(Section):
    budgets: Amounts | None = key("By default, the study's.")
    criteria: dict[str, Literal["max", "min"]] = key(
        "Two or three of the targets, the effects and `cost`, as in `{salmon: max, power: min}`.",
        ...,
        min_length=2,
        max_length=3,
    )
    points: Annotated[int, Field(ge=2, le=MOST_POINTS), WHOLE] | Literal["all"] = key(
        f"The most plans for each budget. With two criteria, `all` gives up to {MOST_POINTS}.",
        20,
    )

    def measures(self, data: StudyData) -> list[Measure]:
        """Unsigned."""
        spending = Measure(data.problem.cost, np.zeros(len(data.targets)))
        return [
            spending if fold(name) == _COST else data.measure({name: 1}, "'frontier.criteria'")
            for name in self.criteria
        ]

    def figures(self, data: StudyData, plans: list[Ints]) -> Floats:
        """Plans × criteria."""
        measures = self.measures(data)
        reached = ((plan, evaluation.accessible(data.problem, plan)) for plan in plans)
        return np.reshape(
            [[m.of(*each) for m in measures] for each in reached], (-1, len(measures))
        )

    @property
    def signs(self) -> Floats:
        return np.array([1.0 if goal == "max" else -1.0 for goal in self.criteria.values()])

    @property
    def columns(self) -> list[str]:
        taken = [*(column.name for column in Frontier.table.columns), "plan", "proof", "weighting"]
        return [unclaimed(name, taken, "criterion") for name in self.criteria]

    def headings(self, config: StudyConfig) -> list[Heading]:
        effects = {fold(name): effect.label(name) for name, effect in config.effects.items()}
        return [
            Heading(column, "Cost", "cost")
            if fold(name) == _COST
            else Heading(column, effects[fold(name)])
            if fold(name) in effects
            else Heading(column, f"In reach of {name}", "habitat")
            for name, column in zip(self.criteria, self.columns, strict=True)
        ]


@dataclass(frozen=True)
class Part:
    settings: FrontierSettings
    budget: Budget
    first: int  # of the points between the extremes


class Frontier(Question[FrontierSettings, Part]):
    setting = FrontierSettings
    description = "The [whole trade-off](funds.md#the-frontier) between two or three criteria."
    table = Table(
        "frontier",
        "Plans of which none is better than another on every criterion, whatever the weighting.",
        [
            shared.BUDGET,
            Column("point", int, "Its number, from 1, over all budgets.", least=1),
            shared.STATUS,
            replace(shared.GAP, description="The share by which a criterion could be better."),
            *shared.SIZE,
            *shared.HABITAT_AND_NOTE,
        ],
        other_columns="Each criterion, under its own name.",
        key=("point",),
        row_checks=shared.BUDGET_CHECK,
        title="The trade-off",
    )
    plan_key = ("budget", "point")
    per_weighting = False

    def config_problems(self, settings: FrontierSettings, config: StudyConfig) -> Iterator[Finding]:
        n_criteria = len(settings.criteria)
        if len(set(map(fold, settings.criteria))) < n_criteria:
            yield Finding("'frontier.criteria' names one twice.", "Keep one.")
        if n_criteria == 3 and settings.points in ("all", 2):
            problem = f"'frontier' cannot have 'points: {settings.points}' with three criteria."
            yield Finding(problem, "Give a number of 3 or more, or two criteria.")

    def check(self, settings: FrontierSettings, data: StudyData) -> list[Finding]:
        settings.measures(data)
        return []

    def count_solves(
        self, settings: FrontierSettings, config: StudyConfig, data: StudyData | None
    ) -> int:
        points = MOST_POINTS if settings.points == "all" else settings.points
        return points * len(settings.criteria) * len(settings.budgets or config.budgets)

    def parts(self, settings: FrontierSettings, config: StudyConfig) -> Iterator[tuple[str, Part]]:
        plain = settings.model_copy(update={"budgets": None})
        for budget in settings.budgets or config.budgets:
            for first in range(0, max(len(_mixes(settings)), 1), _POINTS_PER_JOB):
                yield f"{label(budget)}_{first + 1}", Part(plain, budget, first)

    def answer(self, part: Part, data: StudyData, planner: Planner) -> Iterator[Row]:
        asked, budget, planner = part.settings, data.money(part.budget), planner.exact()
        gap = min(planner.settings.gap, _EXACT_GAP if asked.points == "all" else 1)
        pairs = zip(asked.measures(data), asked.signs, strict=True)
        solver = Solver(replace(planner.settings, gap=gap), planner.effort)
        search = FrontierSearch(
            solver, planner.under(budget), [m if s > 0 else -m for m, s in pairs]
        )

        def row(found: Result, note: str = "") -> Row:
            status = found.status(gap)
            if found.plan is None:
                solution = Solution.without_plan(budget, status, note=note or NO_PLAN_FOUND)
            else:
                solution = Solution(budget, found.plan, status, 0.0, math.nan, found.gap, 0.0, note)
            figures = plan_row(planner, planner.noted(solution))
            del figures["objective"]
            return {"budget": budget, **figures}

        if (first := search.extremes[0]).plan is None:
            if not part.first:
                yield row(first, planner.best(budget).note)
        elif asked.points == "all":
            points = search.whole()
            *found, last = islice(points, MOST_POINTS - 1)
            following = list(islice(points, 2))
            is_cut = len(following) == 2
            yield from (*map(row, found), row(last, _CUT_SHORT if is_cut else ""))
            yield from map(row, search.extremes[1:] if is_cut else following)
        else:
            between = map(search.between, _mixes(asked)[part.first : part.first + _POINTS_PER_JOB])
            for point in (*(() if part.first else search.extremes), *between):
                if point.plan is not None or point.stopped:  # a mix of three may hold no plan
                    yield row(point)

    def tabulate(
        self,
        settings: FrontierSettings,
        rows: Frame,
        data: StudyData,
        planner: Planner,
        plans: Mapping[float, Ints],
    ) -> Iterator[tuple[str, Frame]]:
        import pandas as pd  # which a solve job never needs

        parts = []
        for _, found in rows.groupby("budget"):
            lacking, found = found[found["spent"].isna()], found.dropna(subset="spent")
            figures = settings.figures(data, [np.array(plan, int) for plan in found["plan"]])
            order = np.lexsort((-figures * settings.signs).T[::-1])
            order = order[undominated(figures * settings.signs)[order]]
            found = found.assign(**dict(zip(settings.columns, figures.T, strict=True)))
            parts += [found.iloc[order], lacking.iloc[:1]]
        table = pd.concat(parts, ignore_index=True)
        yield self.name, table.assign(point=np.arange(1, len(table) + 1))

    def faults(self, stored: Stored) -> Iterator[str]:
        settings: FrontierSettings = stored_setting(stored.config, self.name, FrontierSettings)
        by_point = stored.plans("frontier_selections", "point")
        planner = next(iter(stored.planners.values()))
        for budget, rows in stored.read(self.name).dropna(subset="spent").groupby("budget"):
            plans = [by_point[point,] for point in rows["point"]]
            figures = settings.figures(stored.data, plans)
            kept = undominated(figures * settings.signs)
            for row, plan, own, is_kept in zip(
                rows.to_dict("records"), plans, figures, kept, strict=True
            ):
                faults = [f"it breaks {what}" for what in planner.faults(plan, budget)]
                faults += [] if is_kept else ["another plan is as good on every criterion"]
                faults += (
                    f"{name} is stored as {figure(row[name])}, but comes to {figure(value)}"
                    for name, value in zip(settings.columns, own.tolist(), strict=True)
                    if not math.isclose(row[name], value, rel_tol=1e-9)
                )
                yield from (f"{named(budget, row['point'])}: {fault}" for fault in faults)

    def present(self, settings: FrontierSettings, results: WeightingResults) -> Presentation:
        rows, headings = results.rows(self.name), settings.headings(results.config)

        def amounts(row: Frame) -> str:
            return shown.listed(
                results.money(row[column])
                if fold(name) == _COST
                else f"{reading(row[column])} {results.one_unit(name)}"
                for name, column in zip(settings.criteria, settings.columns, strict=True)
            )

        def trade_off(at_budget: Frame) -> str:
            if (plans := at_budget.dropna(subset="spent")).empty:
                return shown.no_plan(at_budget)
            if len(plans) == 1:
                return f"one plan is best on every count, with {amounts(plans.iloc[0])}."
            first, last = plans.iloc[0], plans.iloc[-1]
            return (
                f"the choice is among {count(len(plans), 'plan')}, from {amounts(first)} (plan"
                f" {first.point}) to {amounts(last)} (plan {last.point}). None of them is better"
                " than another on every count."
            )

        wishes = (
            f"{'more' if way == 'max' else 'less'} {n}" for n, way in settings.criteria.items()
        )
        assumptions = [
            f"The aims are {shown.listed(wishes)}. No weighting plays a part.",
            "Every plan of that kind is sought."
            if settings.points == "all"
            else f"Up to {settings.points} plans are spread out. Others may lie between them.",
        ]
        point = Heading("point", "Plan")
        size = shown.SIZE[1:] if _COST in map(fold, settings.criteria) else shown.SIZE
        chosen = results.projects("The projects of each plan", "frontier_selections", point)
        of_plans = [point, shown.BUDGET, *headings, *size, *shown.PROOF]
        listings = [
            replace(chosen, for_chart=True),
            Listing("The plans side by side", rows, of_plans, "frontier.csv"),
        ]
        return Presentation(results.by_budget(rows, trade_off), assumptions, listings)


def _mixes(settings: FrontierSettings) -> list[tuple[float, ...]]:
    return [] if settings.points == "all" else mixes(len(settings.criteria), settings.points)
