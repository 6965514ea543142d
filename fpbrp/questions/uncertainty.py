"""Plans under uncertain passability, cost and habitat, by Monte Carlo draws."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from fpbrp.config.budgets import Budget
from fpbrp.config.rates import Share
from fpbrp.config.section import WHOLE, Section, key
from fpbrp.config.study_config import StudyConfig
from fpbrp.config.where import in_words
from fpbrp.model import evaluation, tolerance
from fpbrp.model.problem import Ints
from fpbrp.model.status import Status
from fpbrp.questions import plan_rows as shared
from fpbrp.questions import presentation as shown
from fpbrp.questions.draws import DrawRange, Draws
from fpbrp.questions.plan_rows import Row
from fpbrp.questions.planner import Planner
from fpbrp.questions.presentation import Heading, Listing, Presentation, WeightingResults
from fpbrp.questions.question import Question
from fpbrp.questions.study_data import StudyData
from fpbrp.util.amounts import reading
from fpbrp.util.errors import Finding, count
from fpbrp.util.table_spec import Column, Frame, Table

_DRAWS_PER_JOB = 25
_PERCENTILES = (5, 50, 95)


class UncertaintySettings(Section):
    draws: Annotated[int, Field(ge=1, le=100_000), WHOLE] = key("How many.", 100)
    seed: Annotated[int, Field(ge=0), WHOLE] = key("The same seed gives the same draws.", 0)
    ranges: list[DrawRange] = key(
        "A list, each with an optional `where` and `[low, high]` for any of `passability_shift`,"
        " `post_passability_shift`, `cost_factor` and `habitat_factor`. With `shared: true`, one"
        " draw serves all that the range matches.",
        ...,
        min_length=1,
    )
    fit_budget: Share | None = key(
        "Also finds, for each budget, a plan that fits it in this share of draws, as in `90%`."
    )


@dataclass(frozen=True)
class Batch:
    """It lacks the number of draws, so that asking for more keeps the solved ones."""

    ranges: list[DrawRange]
    seed: int
    budgets: list[Budget]
    numbers: range


_PROJECTS = Table(
    "uncertainty_projects",
    "How often each project is in the best plan of a draw.",
    [
        shared.WEIGHTING,
        shared.BUDGET,
        *shared.PROJECT,
        Column("in_plan", bool, "Whether the study's own plan has it."),
        Column("pct_chosen", float, "The percentage of draws that choose it.", least=0, most=100),
    ],
    key=("weighting", "budget", "barrier_id", "project_id"),
    references=shared.TO_PROJECTS,
    title="Projects under uncertainty",
)
_DRAWS = Table(
    "uncertainty_draws",
    "Each draw's best objective, beside what the study's own plan gives in it.",
    [
        shared.WEIGHTING,
        shared.BUDGET,
        Column("draw", int, "Its number, from 0.", least=0),
        shared.STATUS,
        Column("best_objective", float, "That of the draw's own best plan.", blanks=True),
        Column("objective", float, "That of the study's plan.", blanks=True),
        Column("spent", float, "The cost of the study's plan.", blanks=True, least=0),
    ],
    key=("weighting", "budget", "draw"),
)


class Uncertainty(Question[UncertaintySettings, Batch]):
    setting = UncertaintySettings
    description = "Plans again at each budget, for draws of passability and cost."
    table = Table(
        "uncertainty",
        "How each plan fares when costs and passabilities are drawn from their ranges.",
        [
            shared.WEIGHTING,
            shared.BUDGET,
            Column("draws", int, "The number of draws.", least=1),
            Column("draws_unproved", int, "Those with no plan that is proved optimal.", least=0),
            Column("objective_p<NN>", float, "Percentiles 05, 50 and 95.", blanks=True),
            Column("spent_p<NN>", float, "The same for the plan's cost.", blanks=True, least=0),
            Column("pct_over_budget", float, "Of the draws.", blanks=True, least=0, most=100),
        ],
        key=("weighting", "budget"),
        title="Uncertainty",
    )

    @property
    def tables(self) -> list[Table]:
        return [self.table, _PROJECTS, _DRAWS]

    def config_problems(
        self, settings: UncertaintySettings, config: StudyConfig
    ) -> Iterator[Finding]:
        for number, given in enumerate(settings.ranges, start=1):
            if not given.ends or any(low > high for low, high in given.ends.values()):
                yield Finding(
                    f"Range {number} of 'uncertainty' needs a quantity with [low, high], low first."
                )
        if settings.fit_budget and not any(given.cost_factor for given in settings.ranges):
            problem = "'uncertainty.fit_budget' needs a range with a 'cost_factor'."
            yield Finding(problem, "Add one, or take it out.")

    def check(self, settings: UncertaintySettings, data: StudyData) -> Iterator[Finding]:
        return Draws(data, settings.ranges, settings.seed).warnings()

    def count_solves(
        self, settings: UncertaintySettings, config: StudyConfig, data: StudyData | None
    ) -> int:
        return settings.draws * len(config.budgets)

    def parts(
        self, settings: UncertaintySettings, config: StudyConfig
    ) -> Iterator[tuple[str, Batch]]:
        for first in range(0, settings.draws, _DRAWS_PER_JOB):
            numbers = range(first, min(first + _DRAWS_PER_JOB, settings.draws))
            batch = Batch(settings.ranges, settings.seed, config.budgets, numbers)
            yield f"draws_{first}-{numbers[-1]}", batch

    def answer(self, part: Batch, data: StudyData, planner: Planner) -> Iterator[Row]:
        draws = Draws(data, part.ranges, part.seed)
        for number in part.numbers:
            drawn = replace(planner, problem=draws.draw(number))
            for budget in dict.fromkeys(map(data.money, part.budgets)):
                found = drawn.best(budget, explain=False)
                figures = {"status": found.status, "best_objective": found.objective}
                yield {"budget": budget, "draw": number, **figures, "plan": found.plan.tolist()}

    def tabulate(
        self,
        settings: UncertaintySettings,
        rows: Frame,
        data: StudyData,
        planner: Planner,
        plans: Mapping[float, Ints],
    ) -> Iterator[tuple[str, Frame]]:
        import pandas as pd  # which the jobs of other questions do without

        draws, scores = Draws(data, settings.ranges, settings.seed), []
        for number in range(settings.draws):
            drawn = replace(planner, problem=draws.draw(number)).task
            scores += [
                (budget, number, drawn.value(plan), evaluation.spent(drawn.problem, plan))
                for budget, plan in plans.items()
            ]
        scored = pd.DataFrame(scores, columns=["budget", "draw", "objective", "spent"], dtype=float)
        rows = rows.merge(scored, how="left", on=["budget", "draw"]).sort_values(["budget", "draw"])
        yield _DRAWS.name, rows.drop(columns="plan")
        for budget, alike in rows.groupby("budget"):
            yield self.name, pd.DataFrame([_spread(budget, alike, budget in plans)])
            yield _PROJECTS.name, _frequencies(data, budget, alike["plan"].tolist(), plans)

    def present(self, settings: UncertaintySettings, results: WeightingResults) -> Presentation:
        rows = results.rows(self.name)

        def spread(at_budget: Frame) -> str:
            row = at_budget.iloc[0]
            if np.isnan(row.pct_over_budget):
                return "there is no plan."
            return (
                f"the plan goes over budget in {row.pct_over_budget:.0f}% of the draws. In nine"
                f" draws of ten it costs from {results.money(row.spent_p05)} to"
                f" {results.money(row.spent_p95)}, and its result is from"
                f" {reading(row.objective_p05)} to {results.amount(row.objective_p95)}."
            )

        assumptions = [
            f"There are {count(settings.draws, 'draw')}, each spread evenly over the ranges.",
            *map(_range_in_words, settings.ranges),
            _kinds_in_words(settings.ranges),
        ]
        ends = dict(zip(_PERCENTILES, ("low", "middle", "high"), strict=True))
        headings = [
            shown.BUDGET,
            Heading("pct_over_budget", "Draws over budget", "percent"),
            *(Heading(f"spent_p{n:02}", f"Cost, {end}", "cost") for n, end in ends.items()),
            *(results.heading(f"objective_p{n:02}", f"{{}}, {e}") for n, e in ends.items()),
            Heading("draws_unproved", "Draws not proved best", usual=0),
        ]
        note = "Low, middle and high are the 5th, 50th and 95th percentiles of the draws."
        of_projects = [
            shown.BUDGET,
            shown.BARRIER,
            Heading("pct_chosen", "Draws that choose it", "percent"),
            Heading("in_plan", "In the study's plan"),
            *shown.PROJECT,
            *shown.PLACE,
        ]
        projects, file = results.rows(_PROJECTS.name), f"{_PROJECTS.name}.csv"
        listings = [
            Listing("How each plan fares", rows, headings, "uncertainty.csv", note),
            Listing("How often each project is chosen", projects, of_projects, file, "", "budget"),
        ]
        return Presentation(results.by_budget(rows, spread), assumptions, listings)


def _range_in_words(given: DrawRange) -> str:
    names = {
        "passability_shift": "passability may be out by {:+g} to {:+g}",
        "post_passability_shift": "passability after a project may be out by {:+g} to {:+g}",
        "cost_factor": "cost may be {:g} to {:g} times the estimate",
        "habitat_factor": "habitat may be {:g} to {:g} times the estimate",
    }
    where = f"Where {shown.listed(in_words(given.where))}" if given.where else "At any barrier"
    what = shown.listed(names[name].format(*ends) for name, ends in given.ends.items())
    kind = (
        "shared: one draw for them all" if given.shared else "independent: a draw for each barrier"
    )
    return f"{where}, {what} ({kind})."


def _kinds_in_words(ranges: Sequence[DrawRange]) -> str:
    if any(given.shared for given in ranges):
        return "A barrier takes the first independent range that applies, and shared ones on top."
    return (
        "A barrier takes the first range that applies to it. Independent errors mostly cancel over"
        " a plan, so this leaves out prices that rise together."
    )


def _spread(budget: float, draws: Frame, has_plan: bool) -> Row:
    over = 100 * (draws["spent"] > tolerance.spending_limit(budget)).mean()
    return {
        "budget": budget,
        "draws": len(draws),
        "draws_unproved": int((draws["status"] != Status.OPTIMAL).sum()),
        **{
            f"{name}_p{percent:02}": draws[name].quantile(percent / 100)
            for name in ("objective", "spent")
            for percent in _PERCENTILES
        },
        "pct_over_budget": over if has_plan else np.nan,
    }


def _frequencies(
    data: StudyData, budget: float, drawn: Sequence[Any], plans: Mapping[float, Ints]
) -> Frame:
    n_projects = data.problem.n_projects
    times = np.bincount(np.concatenate([[], *drawn]).astype(np.int64), minlength=n_projects)
    in_plan = np.isin(np.arange(n_projects), plans.get(budget, []))
    table = data.projects[[column.name for column in shared.PROJECT]].assign(
        budget=budget, in_plan=in_plan, pct_chosen=100 * times / len(drawn)
    )
    return table[in_plan | (times > 0)].sort_values("pct_chosen", ascending=False, kind="stable")
