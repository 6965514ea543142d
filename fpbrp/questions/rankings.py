"""What is lost by spending each budget down a ranked list."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from fpbrp.config.budgets import Budget
from fpbrp.config.section import Filled, Section, key
from fpbrp.config.study_config import StudyConfig
from fpbrp.model import evaluation
from fpbrp.model.commitments import Commitments
from fpbrp.model.problem import Ints, Problem
from fpbrp.questions import plan_rows as shared
from fpbrp.questions import presentation as shown
from fpbrp.questions.attributes import Attributes
from fpbrp.questions.plan_rows import Row
from fpbrp.questions.planner import Planner
from fpbrp.questions.presentation import Heading, Listing, Presentation, WeightingResults
from fpbrp.questions.priorities import warn_of_time_limit
from fpbrp.questions.question import Question
from fpbrp.questions.study_data import StudyData
from fpbrp.solvers.priorities import priority_list
from fpbrp.solvers.rankings import DownstreamFirst, Waits, follow, waits_in_list
from fpbrp.util.errors import Finding, InputError
from fpbrp.util.table_spec import Column, Frame, Table
from fpbrp.util.text import fold

PRIORITIES, DOWNSTREAM_FIRST = "priorities", "downstream_first"


class Score(Section):
    column: Filled = key("The column of the barriers or projects that holds the score.", ...)
    highest_first: bool = key("`false` where the lowest comes first, as with a rank.", True)


Scores = dict[str, Score]


@dataclass(frozen=True)
class Part:
    scores: Scores
    budgets: list[Budget]


class Rankings(Question[Scores, Part]):
    setting = Scores | bool
    description = (
        "Your own [scores to compare](rankings.md) with the study's plans, as in"
        " `{agency: {column: priority_index, highest_first: true}}`. `true` compares only the two"
        " built-in rankings."
    )
    table = Table(
        "rankings",
        "Each budget spent down each ranked list. Blank if it does not cover the forced projects.",
        [
            shared.WEIGHTING,
            shared.BUDGET,
            Column("ranking", str, f"`{PRIORITIES}`, `{DOWNSTREAM_FIRST}`, or one of your own."),
            shared.OBJECTIVE,
            shared.SIZE[0],
            Column(
                "loss",
                float,
                "The objective of the study's plan, less this one. It can be negative only if that"
                " plan is not proved optimal.",
                blanks=True,
            ),
        ],
        key=("weighting", "budget", "ranking"),
        title="Rankings compared",
    )

    def settings(self, config: StudyConfig) -> Scores | None:
        given: Scores | bool | None = getattr(config, self.name)
        if isinstance(given, bool):
            return {} if given else None
        return given

    def config_problems(self, settings: Scores, config: StudyConfig) -> Iterator[Finding]:
        for name in settings:
            if fold(name) in (PRIORITIES, DOWNSTREAM_FIRST):
                yield Finding(f"The ranking '{name}' has a built-in ranking's name.", "Rename it.")
        for name, limit in config.limits.items():
            if limit.fixed:
                problem = f"A ranked list cannot keep to the limit '{name}'."
                yield Finding(problem, "Take out 'rankings', or the limit.")
        if config.funds:
            yield Finding("A ranked list cannot keep to 'funds'.", "Take out one of the two.")

    def check(self, settings: Scores, data: StudyData) -> Iterator[Finding]:
        for name, score in settings.items():
            attributes = _attributes(data, name)
            yield from attributes.warnings({}, score.column)
            blank = np.isnan(attributes.numbers(score.column))
            if blank.any() and blank.all():
                raise InputError(f"{attributes.user} finds no number in '{score.column}'. Fill it.")
            if blank.any():
                yield Finding(
                    f"{attributes.user} leaves out {attributes.some(blank)} with no number in"
                    f" '{score.column}'.",
                    "Fill it, if they should be ranked.",
                )

    def parts(self, settings: Scores, config: StudyConfig) -> Iterator[tuple[str, Part]]:
        yield "all", Part(settings, config.budgets)

    def answer(self, part: Part, data: StudyData, planner: Planner) -> Iterator[Row]:
        weighted = planner.task.weighted
        forced, ours = (
            Commitments(weighted),
            priority_list(weighted, planner.settings, planner.effort),
        )
        built, order = np.sort(ours.projects[ours.step == 0]), ours.projects[ours.step > 0]
        today = weighted.after(built)
        careful = DownstreamFirst(weighted, planner.settings.time_limit, planner.effort)
        plans: dict[str, Callable[[float], Ints | None]] = {
            PRIORITIES: partial(
                _followed, today, forced, built, order, waits_in_list(today, order)
            ),
            DOWNSTREAM_FIRST: careful.plan,
        }
        for name, score in part.scores.items():
            order = _ranked(data, name, score)
            plans[name] = partial(_followed, weighted, forced, forced.built, order, None)
        for budget in sorted(set(map(data.money, part.budgets))):
            for name, plan_for in plans.items():
                objective = spent = math.nan
                if (plan := plan_for(budget)) is not None:
                    objective = planner.task.value(plan)
                    spent = evaluation.spent(weighted, plan)
                yield {"budget": budget, "ranking": name, "objective": objective, "spent": spent}
        for name, stopped in ((PRIORITIES, ours.stopped), (DOWNSTREAM_FIRST, careful.stopped)):
            if stopped:
                warn_of_time_limit(f"The ranking '{name}'")

    def tabulate(
        self,
        settings: Scores,
        rows: Frame,
        data: StudyData,
        planner: Planner,
        plans: Mapping[float, Ints],
    ) -> Iterator[tuple[str, Frame]]:
        best, rounding = (
            rows["budget"].map({b: figure(plan) for b, plan in plans.items()})
            for figure in (planner.task.value, planner.task.rounding)
        )
        loss = best.astype(float) - rows["objective"]
        yield self.name, rows.assign(loss=loss.mask(loss.abs() <= rounding.astype(float), 0.0))

    def present(self, settings: Scores, results: WeightingResults) -> Presentation:
        rows = results.rows(self.name)
        best = rows["gain"] + rows["loss"]
        rows = rows.assign(
            ranking=rows["ranking"].map(ranking_name), pct=100 * rows["loss"] / best.where(best > 0)
        )

        def compared(at_budget: Frame) -> str:
            ranked = at_budget.dropna(subset="loss").sort_values("loss", kind="stable")
            if ranked.empty:
                return "no ranking covers the forced projects."
            first, last = ranked.iloc[0], ranked.iloc[-1]
            if not ranked["loss"].any():
                return "every ranking does as well as the study's plan."
            return (
                f"the study's plan {results.adds(first['gain'] + first['loss'])}. The best ranking,"
                f" “{first['ranking']}”, {results.adds(first['gain'])}; the worst,"
                f" “{last['ranking']}”, {results.adds(last['gain'])}."
            )

        assumptions = [
            "Each budget is spent down each list, passing over what it cannot afford.",
            f"“{ranking_name(PRIORITIES)}” is fpbrp's own order of projects.",
            f"“{ranking_name(DOWNSTREAM_FIRST)}” ranks by gain for the cost, and takes a barrier"
            " only once fish can reach it.",
            *(
                f"“{ranking_name(name)}” ranks by the column {score.column},"
                f" {'highest' if score.highest_first else 'lowest'} first."
                for name, score in settings.items()
            ),
        ]
        headings = [
            shown.BUDGET,
            Heading("ranking", "Ranking"),
            results.heading("loss", "{} lost against the plan"),
            Heading("pct", "Share of the plan's gain lost", "percent"),
            results.gain,
            shown.SIZE[0],
        ]
        listing = Listing("What each ranking loses", rows, headings, "rankings.csv", group="budget")
        return Presentation(results.by_budget(rows, compared), assumptions, [listing])


def ranking_name(key: str) -> str:
    """For the report: `most_habitat` is `Most habitat`."""
    words = "priority list" if key == PRIORITIES else key.replace("_", " ")
    return words[:1].upper() + words[1:]


def _attributes(data: StudyData, name: str) -> Attributes:
    return Attributes(data.coded_projects, f"The ranking '{name}'")


def _ranked(data: StudyData, name: str, score: Score) -> Ints:
    """The projects that have a score. Among equals the cheapest comes first, then the lowest."""
    scores = _attributes(data, name).numbers(score.column)
    order = np.lexsort((data.problem.cost, -scores if score.highest_first else scores))
    return order[~np.isnan(scores[order])]


def _followed(
    problem: Problem,
    forced: Commitments,
    built: Ints,
    order: Ints,
    waits: Waits | None,
    budget: float,
) -> Ints | None:
    """`built` has a cheapest project at each forced barrier."""
    if (spare := forced.spare(budget)) < 0:
        return None
    at = problem.project_barrier
    order = order[np.isin(order, forced.offered) & ~np.isin(at[order], at[built])]
    taken = order[follow(at[order], problem.cost[order], spare, waits)]
    return np.sort(np.concatenate([built, taken]))
