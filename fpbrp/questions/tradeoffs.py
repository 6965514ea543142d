"""A limit swept over its levels: the epsilon-constraint method (Haimes, Lasdon and Wismer 1971)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import get_args

from fpbrp.config.budgets import Budget
from fpbrp.config.limit_settings import Limits, LimitSettings, Side
from fpbrp.config.study_config import StudyConfig
from fpbrp.questions import plan_rows as shared
from fpbrp.questions.limits import rule_of
from fpbrp.questions.plan_rows import Row, plan_row
from fpbrp.questions.planner import Planner
from fpbrp.questions.question import Question, label
from fpbrp.questions.study_data import StudyData
from fpbrp.util.table_spec import Column, Table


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
