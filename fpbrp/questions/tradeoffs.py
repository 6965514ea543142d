"""A limit swept over its levels: the epsilon-constraint method (Haimes, Lasdon and Wismer 1971)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import get_args

from fpbrp.config.budgets import Budget
from fpbrp.config.limit_settings import Limits, LimitSettings, Side
from fpbrp.config.study_config import StudyConfig
from fpbrp.questions import plan_rows as shared
from fpbrp.questions import presentation as shown
from fpbrp.questions.limits import rule_of
from fpbrp.questions.plan_rows import Row, plan_row
from fpbrp.questions.planner import Planner
from fpbrp.questions.presentation import Heading, Listing, Presentation, WeightingResults
from fpbrp.questions.question import Question, label
from fpbrp.questions.study_data import StudyData
from fpbrp.util.amounts import reading
from fpbrp.util.table_spec import Column, Frame, Table
from fpbrp.util.text import fold


@dataclass(frozen=True)
class Sweep:
    budget: Budget
    name: str
    limit: LimitSettings
    side: Side


class Tradeoffs(Question[Limits, Sweep]):
    table = Table(
        "tradeoffs",
        "The best plan at each level of a limit, and how much of that level it uses.",
        [
            shared.WEIGHTING,
            shared.BUDGET,
            Column("limit", str, "The limit that is swept."),
            Column("side", str, "Which side of it.", choices=get_args(Side)),
            Column("level", float, "The level, as an amount."),
            Column("used", float, "By the plan, in the group that is closest to it.", blanks=True),
            *shared.FIGURES,
            *shared.HABITAT_AND_NOTE,
        ],
        row_checks=shared.WITHIN_BUDGET,
        title="Trade-offs",
    )
    plan_key = ("budget", "limit", "side", "level")

    def settings(self, config: StudyConfig) -> Limits | None:
        return {name: limit for name, limit in config.limits.items() if limit.swept} or None

    def count_solves(self, settings: Limits, config: StudyConfig, data: StudyData | None) -> int:
        sweeps = (levels for limit in settings.values() for levels in limit.swept.values())
        return sum(map(len, sweeps)) * len(config.budgets)

    def parts(self, settings: Limits, config: StudyConfig) -> Iterator[tuple[str, Sweep]]:
        for name, limit in settings.items():
            for side in limit.swept:
                for budget in config.budgets:
                    yield f"{name}_{side}_{label(budget)}", Sweep(budget, name, limit, side)

    def answer(self, part: Sweep, data: StudyData, planner: Planner) -> Iterator[Row]:
        budget = data.money(part.budget)
        for level in part.limit.swept[part.side]:
            rule = rule_of(data, part.name, part.limit, part.side, level)
            found, used = replace(planner, rules=[*planner.rules, rule]).best(budget), math.nan
            if found.has_plan:
                used = planner.task.used(rule.limit(planner.problem, budget), found.plan)
            yield {
                "budget": budget,
                "limit": part.name,
                "side": part.side,
                "level": rule.value(budget) + 0.0,
                "used": (-used if rule.floor else used) + 0.0,
                **plan_row(planner, found),
            }

    def present(self, settings: Limits, results: WeightingResults) -> Presentation:
        rows = results.rows(self.name)
        rows = rows.assign(
            rule=rows["limit"] + ", " + rows["side"].str.replace("_", " "),
            unit=rows["limit"].map({n: _unit(limit, results) for n, limit in settings.items()}),
        )

        def sweep(levels: Frame) -> str:
            rule, levels = levels["rule"].iloc[0], levels.dropna(subset="gain").sort_values("gain")
            if levels.empty:
                return f"no plan meets any level of “{rule}”"
            low, high = (
                f"{results.adds(row.gain)} at {reading(row.level)} {row.unit}".strip()
                for row in (levels.iloc[0], levels.iloc[-1])
            )
            if levels["gain"].nunique() == 1:
                return (
                    f"each level of “{rule}” that can be met {results.adds(levels['gain'].max())}"
                )
            return f"the plan under “{rule}” {low}, and {high}"

        def sweeps(at_budget: Frame) -> str:
            return "; ".join(sweep(of) for _, of in at_budget.groupby("rule", sort=False)) + "."

        assumptions = [
            *(f"The limit “{name}” is on {limit.subject}." for name, limit in settings.items()),
            "Each level is tried alone, beside the limits that hold for every plan.",
        ]
        headings = [
            shown.BUDGET,
            Heading("rule", "Limit"),
            Heading("level", "Level"),
            results.gain,
            Heading("used", "The plan's own level"),
            Heading("unit", "Unit of the levels"),
            *shown.SIZE,
            *results.by_target,
            *shown.PROOF,
        ]
        rows = rows.sort_values("budget", kind="stable")
        listing = Listing("The plan at each level", rows, headings, "tradeoffs.csv", "", "budget")
        return Presentation(results.by_budget(rows, sweeps), assumptions, [listing])


def _unit(limit: LimitSettings, results: WeightingResults) -> str:
    if limit.of is None:
        return results.units["habitat"]
    return results.units["cost"] if fold(limit.of) == "cost" else limit.of
