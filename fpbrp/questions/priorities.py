"""One ranked list of projects, to be funded from the top."""

import logging
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from fpbrp.config import columns
from fpbrp.config.budgets import Budget
from fpbrp.config.column_names import clear_of
from fpbrp.config.study_config import StudyConfig
from fpbrp.model import evaluation, tolerance
from fpbrp.model.evaluation import rates
from fpbrp.model.problem import Ints
from fpbrp.model.status import Status
from fpbrp.questions import plan_rows as shared
from fpbrp.questions import presentation as shown
from fpbrp.questions.plan_rows import Row
from fpbrp.questions.planner import Planner
from fpbrp.questions.presentation import Heading, Listing, Presentation, WeightingResults
from fpbrp.questions.question import Question
from fpbrp.questions.study_data import StudyData
from fpbrp.solvers.priorities import PriorityList, plan_as_list, priority_list
from fpbrp.util.errors import count
from fpbrp.util.table_spec import Column, Frame, Table

_FIGURES = ["rank", "step", "total_cost", "objective", "gain_per_cost", "proved_optimal"]

log = logging.getLogger("fpbrp")


@dataclass(frozen=True)
class Part:
    budgets: list[Budget]  # which matter only under limits


class Priorities(Question[bool, Part]):
    setting = bool
    description = "`true` writes a [priority list](priorities.md) for each weighting."
    table = Table(
        "priorities",
        "Projects in the order in which to fund them. A step is a bundle that pays only together."
        " Where the list so far is not proved optimal, it need not be the best plan for its cost.",
        [
            shared.WEIGHTING,
            Column("rank", int, "The place in the list, from 1.", least=1),
            Column("step", int, "The bundle, from 1. Forced projects are step 0.", least=0),
            *shared.PROJECT,
            Column("total_cost", float, "The cost of all rows so far.", least=0),
            Column("objective", float, "The objective with all rows so far."),
            Column("gain_per_cost", float, "The whole step's. Infinite if the step is free."),
            Column(
                "proved_optimal",
                bool,
                "True if the rows so far are proved to be the best plan for `total_cost`. Otherwise"
                " they need not be.",
            ),
        ],
        other_columns="The same attributes as in `selections`.",
        key=("weighting", "rank"),
        references=shared.TO_PROJECTS,
        row_checks={
            "a barrier is listed once": lambda t: ~t.duplicated(["weighting", "barrier_id"])
        },
        title="Priority list",
    )

    def parts(self, settings: bool, config: StudyConfig) -> Iterator[tuple[str, Part]]:
        yield "all", Part(config.budgets if config.limits or config.funds else [])

    def answer(self, part: Part, data: StudyData, planner: Planner) -> Iterator[Row]:
        weighted = planner.task.weighted
        if planner.rules:
            listed = _within_limits(planner, max(map(data.money, part.budgets)))
        else:
            listed = priority_list(weighted, planner.settings, planner.effort)
        if listed is None or not len(listed.projects):
            return
        if listed.stopped:
            warn_of_time_limit("The priority list")
        cost, ends = weighted.cost[listed.projects], listed.ends
        starts, gained = np.append(0, ends[:-1]), listed.gain.cumsum()
        objective = planner.task.value(evaluation.NO_PROJECTS) + gained
        rate = rates(np.add.reduceat(listed.gain, starts), np.add.reduceat(cost, starts))
        proved = listed.bound - gained <= max(planner.settings.gap, 1e-9) * abs(objective)
        figures = (
            np.arange(1, len(cost) + 1),
            listed.step,
            cost.cumsum(dtype=np.longdouble).astype(np.float64),
            objective,
            rate.repeat(ends - starts),
            proved,
            listed.projects,
        )
        for row in zip(*(column.tolist() for column in figures), strict=True):
            yield dict(zip([*_FIGURES, "project"], row, strict=True))

    def tabulate(
        self,
        settings: bool,
        rows: Frame,
        data: StudyData,
        planner: Planner,
        plans: Mapping[float, Ints],
    ) -> Iterator[tuple[str, Frame]]:
        rows = rows.reindex(columns=[*_FIGURES, "project"]).reset_index(drop=True)
        projects = data.projects.drop(columns=[columns.FILE, columns.ROW])
        projects = clear_of(projects, _FIGURES, "barrier")
        chosen = projects.iloc[rows.pop("project").astype(int)].reset_index(drop=True)
        yield self.name, rows.join(chosen)

    def present(self, settings: bool, results: WeightingResults) -> Presentation:
        rows = results.rows(self.name)
        if rows.empty:
            return Presentation("The list is empty: no project gains anything, or none is allowed.")
        is_end = ~rows["step"].duplicated(keep="last")
        ends = rows[is_end]

        def within(budget: float) -> str:
            funded = ends[ends["total_cost"] <= tolerance.spending_limit(budget)]
            if funded.empty:
                first = results.money(ends["total_cost"].iloc[0])
                return f"{results.budget(budget)} does not cover the first step, of {first}."
            last = funded.iloc[-1]
            return (
                f"With {results.budget(budget)}, fund the list from the top down to rank"
                f" {last['rank']:,}. That costs {results.money(last['total_cost'])}, and"
                f" {results.adds(last['gain'])}."
            )

        proof = np.where(rows["proved_optimal"], "yes: proved best", "yes")
        rows = rows.assign(
            own_gain=np.diff(rows["gain"], prepend=0),
            stop=np.where(is_end, proof, "no: mid-step"),
        )
        headings = [
            Heading("rank", "Rank"),
            shown.BARRIER,
            results.heading("own_gain", "{} that it adds"),
            *shown.PROJECT,
            Heading("step", "Step"),
            Heading("stop", "A place to stop"),
            Heading("total_cost", "Cost so far", "cost"),
            results.heading("gain", "Gain so far"),
            *shown.PLACE,
        ]
        assumptions = [
            f"The list has {count(len(rows), 'project')} in {count(len(ends), 'step')}. The"
            " projects of a step pay only together, so stop at the end of one.",
            "Each row adds its gain to those of the rows above it.",
            "Where the list is proved best, no plan does better for the cost so far.",
        ]
        if rows["step"].iloc[0] == 0:
            assumptions.append("Step 0 holds the projects that you forced in.")
        note = "Shading sets the steps apart."
        listing = Listing("Projects in order", rows, headings, "priorities.csv", note, "step")
        return Presentation({b: within(b) for b in results.budgets}, assumptions, [listing])


def warn_of_time_limit(what: str) -> None:
    """For a table with no status."""
    advice = "Its figures are true, but more time could give a better one."
    log.warning("warning: %s reached 'solver.time_limit'. %s", what, advice)


def _within_limits(planner: Planner, budget: float) -> PriorityList | None:
    """The best plan for the budget, in steps that each end within the limits."""
    effort = planner.effort.lasting(planner.settings.time_limit)
    half = replace(planner.settings, time_limit=planner.settings.time_limit / 2)
    best = replace(planner, settings=half).best(budget, explain=False)
    if not best.has_plan:
        return None
    listed = plan_as_list(planner.task.weighted, best.plan, effort)
    listed = replace(listed, stopped=listed.stopped or best.status == Status.TIME_LIMIT)
    # A cap on a sum of amounts that are never negative holds for any part of the plan.
    breakable = [
        limit
        for limit in planner.limits(budget)
        if limit.measure.per_target.any() or (limit.measure.per_project < 0).any()
    ]
    if not breakable:
        return listed
    task = planner.task.under(budget, breakable)
    return listed.stopping_where(lambda plan: not task.broken(plan), effort)
