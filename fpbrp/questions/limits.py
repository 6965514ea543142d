"""The config's limits and funds, as rows of the model."""

from dataclasses import dataclass

import numpy as np

from fpbrp.config.budgets import OF_BLOCKED, Budget, in_money, share_of
from fpbrp.config.fund_settings import FundsByName
from fpbrp.config.limit_settings import Level, Limits, LimitSettings, Side
from fpbrp.model import evaluation
from fpbrp.model.funds import Funds
from fpbrp.model.problem import Bools, Floats, Problem
from fpbrp.model.task import Groups, Limit, Measure
from fpbrp.questions.attributes import Attributes
from fpbrp.questions.study_data import StudyData, attainable
from fpbrp.util.errors import InputError
from fpbrp.util.text import fold

_MOST_GROUPS = 5000


@dataclass(frozen=True, eq=False)
class Rule:
    """A limit before its budget is known, or the draw of costs. A level of habitat is fixed by the
    study's own river, so that no question moves it."""

    name: str
    floor: bool
    level: float
    per_project: Floats
    per_target: Floats
    spending: bool = False  # whether `per_project` multiplies each cost
    of_budget: bool = False  # whether `level` is a share of it
    groups: Groups | None = None
    note: str = ""  # for each cell, where the level is not what it seems

    def value(self, budget: float) -> float:
        return self.level * budget if self.of_budget and self.level else self.level

    def limit(self, problem: Problem, budget: float) -> Limit:
        amounts = self.per_project * problem.cost if self.spending else self.per_project
        measure, value = Measure(amounts, self.per_target), self.value(budget)
        if self.floor:
            measure, value = -measure, -value
        return Limit(self.name, measure, value, self.floor, self.groups, self.spending)


@dataclass(frozen=True, eq=False)
class FundsRule:
    """The same for the funds."""

    amounts: list[Budget]
    shares: Floats  # funds × projects
    n_targets: int
    note: str = ""

    @staticmethod
    def of(data: StudyData, funds: FundsByName) -> "FundsRule":
        shares = [
            fund.pays_at_most * of_fund(data, name).meeting(fund.where)
            for name, fund in funds.items()
        ]
        amounts = [fund.amount for fund in funds.values()]
        return FundsRule(amounts, np.array(shares, dtype=np.float64), len(data.targets))

    def limit(self, problem: Problem, budget: float) -> Funds:
        amounts = np.array([in_money(amount, budget) for amount in self.amounts])
        return Funds.of(Measure(problem.cost, np.zeros(self.n_targets)), amounts, self.shares)


def of_fund(data: StudyData, name: str) -> Attributes:
    return data.project_attributes(f"The fund '{name}'")


def study_rules(data: StudyData, limits: Limits, funds: FundsByName) -> list[Rule | FundsRule]:
    """All that every plan must keep to."""
    return [*fixed_rules(data, limits), *([FundsRule.of(data, funds)] if funds else [])]


def fixed_rules(data: StudyData, limits: Limits) -> list[Rule]:
    """The sides of limits that have one level. A list of levels is swept apart."""
    return [
        rule_of(data, name, limit, side, level)
        for name, limit in limits.items()
        for side, level in limit.fixed.items()
    ]


def rule_of(data: StudyData, name: str, limit: LimitSettings, side: Side, level: Level) -> Rule:
    user, floor = f"The limit '{name}'", side == "at_least"
    per_target = np.zeros(len(data.targets))
    if limit.of is None:
        per_target[target := data.target(str(limit.target), user)] = 1
        value, note = _habitat(data, target, level, user)
        return Rule(name, floor, value, np.zeros(data.problem.n_projects), per_target, note=note)
    projects, of = data.project_attributes(user), fold(limit.of)
    met = projects.meeting(limit.where)
    amounts = 1.0 if of in ("cost", "projects") else projects.amounts(limit.of, met, limit.blank)
    return Rule(
        name,
        floor,
        share_of(level) if isinstance(level, str) else level,
        np.where(met, amounts, 0),
        per_target,
        spending=of == "cost",
        of_budget=isinstance(level, str),
        groups=None if limit.by is None else _groups(projects, limit.by, met),
    )


def _habitat(data: StudyData, target: int, level: Level, user: str) -> tuple[float, str]:
    """The level as an amount, and a note if it is a share of nothing."""
    if not isinstance(level, str):
        return level, ""
    problem, name = data.problem, data.targets[target]
    if level.endswith(OF_BLOCKED):
        baseline, most = float(data.baseline[target]), float(attainable(problem)[target])
        return baseline + share_of(level) * (most - baseline), ""
    if level[0] in "+-":
        whole, share = evaluation.accessible(problem, evaluation.NO_PROJECTS), 1 + share_of(level)
        what = f"a change from the habitat that {name} reaches today"
    else:
        whole, share = attainable(problem), share_of(level)
        what = f"a share of the most habitat that {name} could reach"
    note = f"{user} is {what}, which is 0, so the level is 0 at any percentage."
    return share * float(whole[target]), "" if whole[target] else note


def _groups(projects: Attributes, by: str, met: Bools) -> Groups:
    words, user = projects.words(by), projects.user
    if (blank := met & (words == "")).any():
        hint = "Fill it, or leave those out with 'where'."
        raise InputError(
            f"{user} goes by '{by}', which is blank for {projects.some(blank)}. {hint}"
        )
    names = sorted(set(words[met]))
    if len(names) > _MOST_GROUPS:
        raise InputError(f"{user} has more than {_MOST_GROUPS:,} groups. Go by a coarser column.")
    numbers = {name: number for number, name in enumerate(names)}
    return Groups(tuple(names), np.array([numbers.get(w, 0) for w in words], dtype=np.int64))
