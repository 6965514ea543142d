"""The plan that makes the largest stretch of river with no barrier inside it (O'Hanley 2011)."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from fpbrp.config.budgets import Amounts
from fpbrp.config.columns import IN_SCOPE
from fpbrp.config.index_settings import Passable
from fpbrp.config.section import Section, key
from fpbrp.config.study_config import StudyConfig
from fpbrp.model import evaluation, tolerance
from fpbrp.model.problem import Floats, Ints
from fpbrp.model.solution import Solution
from fpbrp.model.status import Status
from fpbrp.model.stretches import OpenRiver
from fpbrp.model.task import Task
from fpbrp.questions import plan_rows as shared
from fpbrp.questions import presentation as shown
from fpbrp.questions.planner import NO_PLAN_FOUND, Planner
from fpbrp.questions.presentation import Heading, Listing, Presentation, WeightingResults
from fpbrp.questions.question import Question, label
from fpbrp.questions.study_data import StudyData
from fpbrp.solvers.open_river import best_stretch, best_under_limits
from fpbrp.solvers.result import Result
from fpbrp.util.amounts import reading
from fpbrp.util.errors import Finding, InputError
from fpbrp.util.table_spec import Column, Frame, Table


class LongestOpenSettings(Section):
    budgets: Amounts = key("The budgets at which to find it.", ...)
    passable: Passable = key("The least passability at which a barrier counts as open.", 1.0)


_BASIN = Column("basin", str, "The basin of the stretch.", blanks=True)
SEGMENTS = Table(
    "longest_open_segments",
    "The segments of each stretch in `longest_open`, the lowest first.",
    [
        shared.WEIGHTING,
        shared.BUDGET,
        replace(_BASIN, blanks=False),
        shared.BARRIER_BELOW,
        Column("open_habitat", float, "The segment's weighted habitat.", least=0),
    ],
)


class LongestOpen(Question[LongestOpenSettings, LongestOpenSettings]):
    setting = LongestOpenSettings | Amounts
    description = (
        "Budgets at which to find the [largest stretch of river](questions.md#longest-open-river)"
        " with no barrier inside it, or a mapping with `budgets` and `passable`."
    )
    table = Table(
        "longest_open",
        "The plan that makes the largest stretch of river with no barrier inside it. Its status"
        " and gap refer to the open habitat.",
        [
            shared.WEIGHTING,
            shared.BUDGET,
            Column("open_habitat", float, "The stretch's weighted habitat.", blanks=True, least=0),
            Column("open_habitat_now", float, "That of today's largest stretch.", least=0),
            _BASIN,
            Column("n_segments", int, "The segments in the stretch.", blanks=True, least=1),
            Column("passable", float, "The least passability of an open barrier.", least=0, most=1),
            *shared.FIGURES,
            *shared.HABITAT_AND_NOTE,
        ],
        row_checks=shared.WITHIN_BUDGET,
        title="Longest open river",
    )
    plan_key = ("budget",)

    @property
    def tables(self) -> list[Table]:
        return [*super().tables, SEGMENTS]

    def settings(self, config: StudyConfig) -> LongestOpenSettings | None:
        given = super().settings(config)
        if isinstance(given, list):
            return LongestOpenSettings.model_construct(budgets=given)
        return given

    def config_problems(
        self, settings: LongestOpenSettings, config: StudyConfig
    ) -> Iterator[Finding]:
        for name, limit in config.limits.items():
            if limit.of is None and limit.fixed:
                yield Finding(
                    f"'longest_open' takes no limit on a target's habitat, and '{name}' is one.",
                    "Ask it in a study without that limit.",
                )

    def check(self, settings: LongestOpenSettings, data: StudyData) -> Iterator[Finding]:
        if data.problem.added_habitat is not None:
            raise InputError(
                "'longest_open' cannot count the projects' added_habitat. Ask it in a study"
                " without that column."
            )
        if not tolerance.reaches(data.problem.post_passability, settings.passable).any():
            yield Finding(
                f"No project gives a passability of {settings.passable:g}, so none opens a barrier"
                " for 'longest_open'.",
                "Lower its 'passable'.",
            )

    def parts(
        self, settings: LongestOpenSettings, config: StudyConfig
    ) -> Iterator[tuple[str, LongestOpenSettings]]:
        for budget in settings.budgets:
            yield label(budget), settings.model_copy(update={"budgets": [budget]})

    def answer(
        self, part: LongestOpenSettings, data: StudyData, planner: Planner
    ) -> Iterator[shared.Row]:
        budget, river = data.money(part.budgets[0]), _river(data, planner.weights, part.passable)
        solution = planner.noted(_solve(river, planner, budget))
        segments, value = river.largest(solution.plan)
        yield {
            "budget": budget,
            **shared.counts(solution, open_habitat=value, n_segments=len(segments)),
            "open_habitat_now": river.largest(evaluation.NO_PROJECTS)[1],
            "basin": data.segments.names["basin"][segments[0]] if solution.has_plan else None,
            "passable": part.passable,
            **shared.plan_row(planner, solution),
        }

    def tabulate(
        self,
        settings: LongestOpenSettings,
        rows: Frame,
        data: StudyData,
        planner: Planner,
        plans: Mapping[float, Ints],
    ) -> Iterator[tuple[str, Frame]]:
        # A share of the total cost may come to the same as a sum.
        yield self.name, (rows := rows.drop_duplicates("budget").sort_values("budget"))
        river = _river(data, planner.weights, settings.passable)
        segments = data.segments.names.assign(open_habitat=river.value)
        yield SEGMENTS.name, segments.iloc[:0].assign(budget=0.0)
        for row in rows.dropna(subset="open_habitat").itertuples():
            inside, _ = river.largest(np.asarray(row.plan, dtype=np.int64))
            yield SEGMENTS.name, segments.iloc[inside].assign(budget=row.budget)

    def figures(
        self, row: shared.Row, plan: Ints, data: StudyData, planner: Planner
    ) -> dict[str, float]:
        river = _river(data, planner.weights, row["passable"])
        segments, value = river.largest(plan)
        today = river.largest(evaluation.NO_PROJECTS)[1]
        return {"open_habitat": value, "n_segments": len(segments), "open_habitat_now": today}

    def present(self, settings: LongestOpenSettings, results: WeightingResults) -> Presentation:
        rows, habitat = results.rows(self.name), results.habitat_alone

        def stretch(at_budget: Frame) -> str:
            if math.isnan((row := at_budget.iloc[0]).spent):
                return shown.no_plan(at_budget)
            return (
                f"the longest open stretch can hold {habitat.amount(row.open_habitat)}, in the"
                f" basin of {row.basin}, against {reading(row.open_habitat_now)} today. That takes"
                f" {results.plan(row)}."
            )

        assumptions = [
            f"A barrier is open once {shown.percent(settings.passable)} of fish pass it.",
            "The stretch need not reach the sea. A menu above the map shows it.",
        ]
        headings = [
            shown.BUDGET,
            habitat.heading("open_habitat", "{} in the stretch"),
            Heading("basin", "Basin"),
            *shown.SIZE,
            results.heading("gain", "{} gained, as the other plans count it"),
            *shown.PROOF,
        ]
        listings = [
            Listing("The longest stretch for each budget", rows, headings, "longest_open.csv"),
            results.projects("What to build for it", "longest_open_selections", shown.BUDGET),
        ]
        return Presentation(results.by_budget(rows, stretch), assumptions, listings)


def _river(data: StudyData, weights: Floats, passable: float) -> OpenRiver:
    segments, problem = data.segments, replace(data.problem, decay=None)  # it has its own measure
    habitat = segments.habitat("adjusted_habitat_below", problem.habitat)
    # The river below a basin's first barriers is in the study area if one of them is, and a basin
    # with no barrier only if all barriers are.
    if not (inside := data.barriers[IN_SCOPE].to_numpy()).all():
        counted = segments.below[segments.n_basins :][inside]
        habitat[np.setdiff1d(np.arange(segments.n_basins), counted)] = 0
    return OpenRiver(problem, segments.below, habitat @ weights.clip(0), weights > 0, passable)


def _solve(river: OpenRiver, planner: Planner, budget: float) -> Solution:
    if not river.targets.any():
        return Solution.without_plan(budget, Status.REFUSED, note="No weight is above 0.")
    found = _search(river, planner, budget)
    status = found.status(planner.settings.gap)
    if found.plan is None:
        note = "No plan has the forced projects and meets the budget and limits."
        return Solution.without_plan(
            budget, status, note=note if status == Status.INFEASIBLE else NO_PLAN_FOUND
        )
    objective, gap = planner.task.value(found.plan), found.gap
    passed_over = {
        "targets of negative weight": np.any(planner.weights < 0),
        "effects": planner.task.objective.per_project.any(),
    }
    what = " or ".join(name for name, applies in passed_over.items() if applies)
    note = f"The choice takes no account of {what}." if what else ""
    return Solution(budget, found.plan, status, objective, math.nan, gap, math.nan, note)


def _search(river: OpenRiver, planner: Planner, budget: float) -> Result:
    settings, task = planner.settings, planner.under(budget)
    effort = planner.effort.lasting(settings.time_limit)
    if not task.limits:
        return best_stretch(river, budget, settings.gap, effort)
    from fpbrp.solvers.row_generation import with_generated_rows  # brings SciPy

    def solve(listed: Task, hint: Ints | None) -> Result:
        return best_under_limits(river, listed.rows, settings, effort)

    return with_generated_rows(task, task.first_rows(), solve, None)
