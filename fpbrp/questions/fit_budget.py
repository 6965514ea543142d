"""A plan that still fits its budget when prices rise, and what that safety costs."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from fpbrp.config.budgets import Budget
from fpbrp.config.study_config import StudyConfig
from fpbrp.model import evaluation, tolerance
from fpbrp.model.problem import Floats, Ints
from fpbrp.model.solution import Solution
from fpbrp.model.status import Status
from fpbrp.model.task import Limit, Task
from fpbrp.questions import plan_rows as shared
from fpbrp.questions import presentation as shown
from fpbrp.questions.draws import Draws
from fpbrp.questions.plan_rows import Row, counts, plan_row
from fpbrp.questions.planner import Planner
from fpbrp.questions.presentation import Heading, Listing, Presentation, WeightingResults
from fpbrp.questions.question import Question, label
from fpbrp.questions.stored import Stored, named, stored_setting
from fpbrp.questions.study_data import StudyData
from fpbrp.questions.uncertainty import UncertaintySettings
from fpbrp.util.table_spec import Column, Frame, Table

FRESH_DRAWS = 1000
_MOST_SOLVES, _NEAR = 12, 1e-3  # in the search for a cap, and how close its ends must come
_NONE_FITS = "No plan was found that fits so often and keeps to what is forced and to the limits."


@dataclass(frozen=True)
class Part:
    settings: UncertaintySettings
    budget: Budget


class FitBudget(Question[UncertaintySettings, Part]):
    table = Table(
        "fit_budget",
        "For each budget, a plan that fits it in the share of the draws that is asked for. It is"
        " not proved to be the best such plan.",
        [
            shared.WEIGHTING,
            shared.BUDGET,
            shared.STATUS,
            shared.OBJECTIVE,
            *shared.SIZE,
            Column("pct_fit", float, "Of the study's draws, which chose it.", True, 0, 100),
            Column("pct_fit_fresh", float, f"Of {FRESH_DRAWS:,} further draws.", True, 0, 100),
            Column("loss", float, "The objective lost against the study's plan.", True, least=0),
            Column("loss_<target>", float, "The same in each target's habitat.", blanks=True),
            *shared.HABITAT_AND_NOTE,
        ],
        key=("weighting", "budget"),
        row_checks=shared.WITHIN_BUDGET,
        title="A plan that fits rising prices",
    )
    plan_key = ("budget",)

    def settings(self, config: StudyConfig) -> UncertaintySettings | None:
        given: UncertaintySettings | None = getattr(config, "uncertainty", None)
        return given if given and given.fit_budget else None

    def count_solves(
        self, settings: UncertaintySettings, config: StudyConfig, data: StudyData | None
    ) -> int:
        return _MOST_SOLVES * len(config.budgets)

    def parts(
        self, settings: UncertaintySettings, config: StudyConfig
    ) -> Iterator[tuple[str, Part]]:
        return ((label(budget), Part(settings, budget)) for budget in config.budgets)

    def answer(self, part: Part, data: StudyData, planner: Planner) -> Iterator[Row]:
        settings, budget = part.settings, data.money(part.budget)
        draws, found = Draws(data, settings.ranges, settings.seed), planner.best(budget)
        if found.has_plan:
            plan = _safe_plan(planner.exact(), budget, found.plan, draws, settings)
            found = Solution.without_plan(budget, Status.HEURISTIC, note=_NONE_FITS)
            if plan is not None:
                found = replace(found, plan=plan, objective=planner.task.value(plan), note="")
        row = plan_row(planner, found)
        del row["gap"]
        yield {
            "budget": budget,
            **row,
            **counts(found, **_fits(draws, settings, found.plan, budget)),
        }

    def tabulate(
        self,
        settings: UncertaintySettings,
        rows: Frame,
        data: StudyData,
        planner: Planner,
        plans: Mapping[float, Ints],
    ) -> Iterator[tuple[str, Frame]]:
        rows = rows.drop_duplicates("budget").sort_values("budget")
        best = rows["budget"].map({budget: planner.task.value(p) for budget, p in plans.items()})
        habitat = [
            evaluation.accessible(data.problem, plans.get(budget, evaluation.NO_PROJECTS))
            for budget in rows["budget"]
        ]
        lost = np.array(habitat) - np.stack(rows["accessible"]).astype(float)
        losses = {f"loss_{target}": each for target, each in zip(data.targets, lost.T, strict=True)}
        yield (
            self.name,
            rows.assign(loss=(best.astype(float) - rows["objective"]).clip(0), **losses),
        )

    def faults(self, stored: Stored) -> Iterator[str]:
        settings = stored_setting(stored.config, "uncertainty", UncertaintySettings)
        draws = Draws(stored.data, settings.ranges, settings.seed)
        plans = stored.plans("fit_budget_selections", "weighting", "budget")
        for row in stored.read(self.name).dropna(subset="spent").to_dict("records"):
            plan = plans[cell := (row["weighting"], row["budget"])]
            faults = [
                f"it breaks {what}" for what in stored.planners[cell[0]].faults(plan, cell[1])
            ]
            faults += (
                f"{name} is stored as {row[name]:g}, but comes to {value:g}"
                for name, value in _fits(draws, settings, plan, cell[1]).items()
                if not math.isclose(row[name], value)
            )
            yield from (f"{named(*cell)}: {fault}" for fault in faults)

    def present(self, settings: UncertaintySettings, results: WeightingResults) -> Presentation:
        rows, share = results.rows(self.name), settings.fit_budget or 1

        def safety(at_budget: Frame) -> str:
            if math.isnan((row := at_budget.iloc[0]).spent):
                return shown.no_plan(at_budget)
            price = (
                f"That safety costs {results.amount(row.loss)}."
                if row.loss
                else "That costs nothing."
            )
            return (
                f"commit to {results.plan(row)} at today's estimates. It fits the budget in"
                f" {row.pct_fit_fresh:.0f}% of {FRESH_DRAWS:,} fresh draws. {price}"
            )

        assumptions = [
            f"The plan was chosen to fit in {shown.percent(share)} of the {settings.draws:,} draws"
            " above. The more of those, the nearer the fresh draws come to that share.",
            "It is not proved to be the best such plan."
            + (
                " It keeps to limits and funds at today's estimates."
                if not results.config.has_ranking
                else ""
            ),
        ]
        headings = [
            shown.BUDGET,
            *shown.SIZE,
            Heading("pct_fit", "Draws that it fits", "percent"),
            Heading("pct_fit_fresh", "Fresh draws that it fits", "percent"),
            results.heading("loss", "{} given up"),
            *(
                Heading(f"loss_{target}", f"Given up for {target}", "habitat")
                for target in (results.data.targets if results.by_target else ())
            ),
            shown.PROOF[1],
        ]
        listings = [
            Listing("The safer plan for each budget", rows, headings, "fit_budget.csv"),
            results.projects("Its projects", "fit_budget_selections", shown.BUDGET),
        ]
        return Presentation(results.by_budget(rows, safety), assumptions, listings)


def _fits(
    draws: Draws, settings: UncertaintySettings, plan: Ints, budget: float
) -> dict[str, float]:
    spent = draws.spent(range(settings.draws + FRESH_DRAWS), plan)
    own, fresh = np.split(spent <= tolerance.spending_limit(budget), [settings.draws])
    return {"pct_fit": 100 * float(own.mean()), "pct_fit_fresh": 100 * float(fresh.mean())}


def _safe_plan(
    planner: Planner, budget: float, plan: Ints, draws: Draws, settings: UncertaintySettings
) -> Ints | None:
    """`plan` is the best for the budget. This looks for the highest cap on cautious costs whose
    best plan fits in enough draws."""
    task, share = planner.under(budget), settings.fit_budget or 1
    rank = math.ceil(tolerance.lenient(share * settings.draws, tolerance.AMOUNT)) - 1
    cautious = draws.cautious_cost(share)

    def needs(plan: Ints) -> float:
        return float(np.sort(draws.spent(range(settings.draws), plan))[rank])

    if (needed := needs(plan)) <= tolerance.spending_limit(budget):
        return plan
    best, low, high = None, 0.0, float(cautious[plan].sum())
    cap = high * budget / needed
    for _ in range(_MOST_SOLVES):
        found = planner.solver.solve(_capped(task, cautious, cap))
        if found.plan is None:
            low = cap
        elif (needed := needs(found.plan)) <= tolerance.spending_limit(budget):
            best, low = found.plan if best is None else max(best, found.plan, key=task.value), cap
        else:
            high = float(cautious[found.plan].sum())
        if high - low <= _NEAR * high:
            break
        in_step = cap * budget / needed if needed else high
        cap = in_step if low + _NEAR * high < in_step < (1 - _NEAR / 2) * high else (low + high) / 2
    return best


def _capped(task: Task, cautious: Floats, cap: float) -> Task:
    """Where all costs rise alike, a lower budget does for the cap, and is quicker."""
    cost = task.problem.cost
    factor = cautious.sum() / cost.sum()
    if np.allclose(cautious, factor * cost, rtol=1e-12, atol=0):
        return task.under(min(task.budget, cap / factor), task.limits)
    measure = replace(task.spending, per_project=cautious)
    return task.under(task.budget, [Limit("fit_budget", measure, cap), *task.limits])
