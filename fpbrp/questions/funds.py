"""Who pays for each project, what is left in each fund and why, and what more in it would gain."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from fpbrp.config.budgets import Budget
from fpbrp.config.fund_settings import FundsByName
from fpbrp.config.study_config import StudyConfig
from fpbrp.model import evaluation, tolerance
from fpbrp.model.funds import Funds
from fpbrp.model.problem import BARRED, Ints
from fpbrp.model.task import Task
from fpbrp.questions import plan_rows as shared
from fpbrp.questions import presentation as shown
from fpbrp.questions.limits import FundsRule, of_fund
from fpbrp.questions.plan_rows import Row
from fpbrp.questions.planner import Planner
from fpbrp.questions.presentation import Heading, Listing, Presentation, WeightingResults
from fpbrp.questions.question import Question, label
from fpbrp.questions.stored import Stored, named
from fpbrp.questions.study_data import StudyData
from fpbrp.util.amounts import reading
from fpbrp.util.errors import Finding
from fpbrp.util.table_spec import Column, Frame, Table

_MORE = 0.05  # of all the funds: the sum that is tried in each
_ROUNDING = 1e-9  # of an amount
_FUND = Column("fund", str, "Its name.")
_CELL = ("weighting", "budget")
PAYMENTS = Table(
    "payments",
    "What each fund pays for each project of the study's plans.",
    [
        shared.WEIGHTING,
        shared.BUDGET,
        *shared.PROJECT[:2],
        _FUND,
        Column("amount", float, "The sum paid.", least=0),
    ],
    key=(*_CELL, "barrier_id", "fund"),
    references={"summary": _CELL, **shared.TO_PROJECTS},
)


@dataclass(frozen=True)
class Asked:
    funds: FundsByName
    budgets: list[Budget]


class FundsUsed(Question[Asked, Budget]):
    table = Table(
        "funds",
        "Each fund under each of the study's plans. Figures are blank where there is no plan.",
        [
            shared.WEIGHTING,
            shared.BUDGET,
            _FUND,
            Column("amount", float, "What it holds.", least=0),
            Column("paid", float, "What it pays.", blanks=True, least=0),
            Column("n_projects", int, "The projects for which it pays.", blanks=True, least=0),
            Column("left", float, "What is left in it.", blanks=True, least=0),
            Column("why_left", str, "Why that is not spent."),
            Column("more", float, "A further sum: 5% of all the funds.", least=0),
            Column("gain_from_more", float, "In the objective, with that in this fund.", True, 0),
            replace(shared.STATUS, description="How the solve with that further sum ended."),
        ],
        key=(*_CELL, "fund"),
        references={"summary": _CELL},
        title="Funds",
    )

    @property
    def tables(self) -> list[Table]:
        return [self.table, PAYMENTS]

    def settings(self, config: StudyConfig) -> Asked | None:
        return Asked(config.funds, config.budgets) if config.funds else None

    def check(self, settings: Asked, data: StudyData) -> Iterator[Finding]:
        rule, offered = FundsRule.of(data, settings.funds), data.problem.force != BARRED
        for (name, fund), shares in zip(settings.funds.items(), rule.shares, strict=True):
            yield from (projects := of_fund(data, name)).warnings(fund.where)
            if not shares[offered].any():
                problem = f"{projects.user} can pay for no project on offer."
                yield Finding(problem, "Correct its 'where', or take it out.")
        largest = rule.limit(data.problem, max(map(data.money, settings.budgets)))
        if (unpayable := largest.forbids & offered).any():
            yield Finding(
                f"No mix of funds can cover {projects.some(unpayable)}, so no plan has them.",
                "Each needs funds that it qualifies for, whose shares and amounts reach its cost.",
            )

    def count_solves(self, settings: Asked, config: StudyConfig, data: StudyData | None) -> int:
        return len(settings.funds) * len(settings.budgets)

    def parts(self, settings: Asked, config: StudyConfig) -> Iterator[tuple[str, Budget]]:
        return ((label(budget), budget) for budget in settings.budgets)

    def answer(self, part: Budget, data: StudyData, planner: Planner) -> Iterator[Row]:
        task = planner.under(budget := data.money(part))
        funds = funds_of(task)
        others, more = [each for each in task.limits if each is not funds], _MORE * funds.most
        # A budget that is only the funds' sum grows with them. A lower one is a cap, and stays.
        raised = budget + more if tolerance.reaches(budget, funds.most) else budget
        for fund, is_it in enumerate(np.eye(len(funds.amounts))):
            richer = Funds.of(funds.measure, funds.amounts + more * is_it, funds.shares)
            found = planner.solver.solve(task.under(raised, [*others, richer]))
            yield {
                "budget": budget,
                "number": fund,
                "more": more,
                "objective": math.nan if found.plan is None else found.value,
                "status": found.status(planner.settings.gap),
            }

    def tabulate(
        self,
        settings: Asked,
        rows: Frame,
        data: StudyData,
        planner: Planner,
        plans: Mapping[float, Ints],
    ) -> Iterator[tuple[str, Frame]]:
        names = np.array(list(settings.funds), dtype=object)
        projects = data.projects[["barrier_id", "project_id"]]
        yield PAYMENTS.name, projects.iloc[:0].assign(budget=0.0, fund="", amount=0.0)
        # A share of the total cost may come to the same as a sum.
        for budget, tried in rows.drop_duplicates(["budget", "number"]).groupby("budget"):
            funds = funds_of(task := planner.under(budget))
            figures: Row = dict.fromkeys(("paid", "n_projects", "left", "gain_from_more"), math.nan)
            figures["why_left"] = "There is no plan."
            if (plan := plans.get(budget)) is not None:
                paid = funds.payments(plan)
                project, fund = np.nonzero(paid.T > 0)
                payments = projects.iloc[plan[project]].assign(
                    budget=budget, fund=names[fund], amount=paid[fund, project]
                )
                yield PAYMENTS.name, payments.sort_values("barrier_id", kind="stable")
                left = funds.amounts - paid.sum(axis=1)
                left[left <= _ROUNDING * funds.amounts] = 0
                figures = {
                    "paid": np.where(left, paid.sum(axis=1), funds.amounts),
                    "n_projects": (paid > 0).sum(axis=1),
                    "left": left,
                    "why_left": list(_why_left(task, plan, left.tolist())),
                    "gain_from_more": (tried["objective"] - task.value(plan)).clip(0),
                }
            table = tried.drop(columns=["number", "objective"])
            yield self.name, table.assign(fund=names, amount=funds.amounts, **figures)

    def faults(self, stored: Stored) -> Iterator[str]:
        """The payments are held to the rules themselves, and not to the flow that made them."""
        names, cost = list(stored.config["funds"]), stored.data.problem.cost
        payments = stored.numbered(PAYMENTS.name, *_CELL, "fund", "amount").dropna(subset="number")
        by_cell, plans = (
            dict(list(payments.groupby(list(_CELL)))),
            stored.plans("selections", *_CELL),
        )
        for cell, rows in stored.read(self.name).groupby(list(_CELL)):
            funds = funds_of(stored.planners[cell[0]].under(cell[1]))
            paid, owed = np.zeros(funds.shares.shape), np.zeros(len(cost))
            owed[plans[cell]] = cost[plans[cell]]
            for row in by_cell.get(cell, payments.iloc[:0]).itertuples():
                paid[names.index(row.fund), int(row.number)] += row.amount
            slack = 1 + _ROUNDING
            checks = {
                "a project's payments do not add up to its cost": _close(paid.sum(axis=0), owed),
                "a fund pays more of a project than it may": paid <= slack * funds.shares * cost,
                "a fund pays more than it holds": paid.sum(axis=1) <= slack * funds.amounts,
                "'paid' is not the sum of the payments": _close(
                    paid.sum(1), rows["paid"].fillna(0)
                ),
            }
            yield from (
                f"{named(*cell)}: {fault}" for fault, ok in checks.items() if not np.all(ok)
            )

    def present(self, settings: Asked, results: WeightingResults) -> Presentation:
        rows = results.rows(self.name)

        def who_pays(funds: Frame) -> str:
            if funds["paid"].isna().any():
                return "there is no plan."
            payers = funds[funds["paid"] > 0].sort_values("paid", ascending=False)
            each = [f"{row.fund} pays {results.money(row.paid)}" for row in payers.itertuples()]
            paying = shown.first_few(each) if each else "no fund pays anything"
            best = funds.sort_values("gain_from_more", ascending=False).iloc[0]
            more = f"A further {results.money(best.more)}"
            worth = f"{more} would gain nothing in any one fund."
            if best.gain_from_more > 0:
                gain = results.adds(best.gain_from_more)
                is_best = funds["gain_from_more"].map(reading) == reading(best.gain_from_more)
                worth = (
                    f"{more} does most in {shown.listed(funds['fund'][is_best], 'or')}: it {gain}."
                )
            return f"{paying}. That leaves {results.money(funds['left'].sum())}. {worth}"

        unit = results.units["cost"]
        assumptions = [
            *(f"The fund {name} {fund.in_words(unit)}." for name, fund in settings.funds.items()),
            "Each project is paid in full. Where there is a choice, the fund listed first pays.",
        ]
        headings = [
            shown.BUDGET,
            fund := Heading("fund", "Fund"),
            Heading("amount", "It holds", "cost"),
            Heading("paid", "It pays", "cost"),
            Heading("n_projects", "Projects"),
            Heading("left", "Left", "cost"),
            Heading("why_left", "Why it is left"),
            Heading("more", "A further sum", "cost"),
            results.heading("gain_from_more", "{} that it would add"),
            shown.PROOF[0],
        ]
        of_payments = [shown.BUDGET, shown.BARRIER, shown.PROJECT[0], fund]
        of_payments += [Heading("amount", "Pays", "cost"), *shown.PLACE]
        payments = results.rows(PAYMENTS.name)
        listings = [
            Listing("What each fund pays", rows, headings, "funds.csv", group="budget"),
            Listing(
                "Who pays for each project", payments, of_payments, "payments.csv", "", "barrier_id"
            ),
        ]
        return Presentation(results.by_budget(rows, who_pays), assumptions, listings)


def funds_of(task: Task) -> Funds:
    return next(limit for limit in task.limits if isinstance(limit, Funds))


def _close(found: Frame, expected: Frame) -> bool:
    return np.allclose(found, expected, rtol=2 * _ROUNDING, atol=0)


def _why_left(task: Task, plan: Ints, lefts: list[float]) -> Iterator[str]:
    """For each fund, what keeps it from paying for one more project."""
    problem, funds, at = task.problem, funds_of(task), task.problem.project_barrier
    useful = evaluation.changes(task.weighted, plan).sum(axis=1) > 0
    useful &= (problem.force != BARRED) & ~np.isin(at, at[plan])
    spare = tolerance.spending_limit(task.budget) - evaluation.spent(problem, plan)
    for shares, left in zip(funds.shares, lefts, strict=True):
        others = np.flatnonzero(useful & (shares > 0))
        others = others[np.argsort(problem.cost[others], kind="stable")]
        affordable = others[shares[others] * problem.cost[others] <= left]
        # Of the projects that qualify for the same funds, the cheapest is the easiest to pay for.
        cheapest = others[np.unique(funds.shares[:, others], axis=1, return_index=True)[1]]
        if not left:
            yield ""
        elif not len(others):
            yield "No other project that it may pay for would add anything by itself."
        elif problem.cost[others[0]] > spare and task.budget < funds.most:
            yield "The budget is spent."
        elif any(not funds.cuts(np.union1d(plan, project)) for project in cheapest):
            yield "The projects that it could still pay for would break a limit, or add too little."
        elif len(affordable):
            yield "The other funds have too little left to match it."
        else:
            yield "It is too little for its part of another project."
