"""The planner's requests. A scenario is all that its controls set, and stands for a config."""

from typing import Annotated, Any, Literal

import pandas as pd
from pydantic import Field, field_validator

from fpbrp.config.budgets import Budget, parse_budget
from fpbrp.config.inventory_settings import Force, Scope
from fpbrp.config.limit_settings import LimitSettings
from fpbrp.config.rates import parse_share
from fpbrp.config.section import Scalar, Section
from fpbrp.config.study_config import StudyConfig
from fpbrp.config.weights import Weights, ordered_weights
from fpbrp.config.where import Where
from fpbrp.study.definition import Study
from fpbrp.util.amounts import plain, short
from fpbrp.util.errors import InputError
from fpbrp.util.resources import digest

OWN_WEIGHTING = "planner"  # for weights that the config has no name for
OTHER_OWNERS = "projects of owners not ticked"  # the limit that the control Owner stands for


class Decision(Section):
    kind: Literal["in", "out", "funded"]
    barrier: str
    project: str | None = None  # by default, any


class Choice(Section):
    """The barriers with one of these values in a column."""

    column: str
    values: Annotated[list[str], Field(min_length=1)]


class NamedLimit(Section):
    name: Annotated[str, Field(min_length=1)]
    limit: LimitSettings


class Fund(Section):
    name: Annotated[str, Field(min_length=1)]
    amount: Scalar
    pays_at_most: Scalar
    where: Where = Field({})


class Scenario(Section):
    """Users' names are values and never keys, since JavaScript's objects reserve some keys."""

    budget: Scalar  # with funds, a blank is their sum
    weights: list[float | str]  # of the targets, then the effects; text is refused, by name
    force: list[Decision]
    region: Choice | None = None  # narrows the study area
    below: Literal["fixed", "adjustable", "ignored"]
    owner: Choice | None = None  # only these barriers may get a project
    limits: list[NamedLimit]
    funds: list[Fund] = Field([])
    time_limit: float

    @field_validator("time_limit", mode="before")
    @classmethod
    def _seconds(cls, given: object) -> object:
        if isinstance(given, str) or (isinstance(given, int | float) and given <= 0):
            raise InputError(f"The time limit is {_typed(given)}. It must be more than 0 seconds.")
        return given

    @property
    def key(self) -> str:
        return digest(repr(self))


class ScenarioRequest(Section):
    scenario: Scenario


class Sent(Section):
    """A page numbers its requests, since one may overtake another on the way."""

    page: str
    number: int

    def is_before(self, other: "Sent | None") -> bool:
        return other is not None and self.page == other.page and self.number < other.number


class SolveRequest(ScenarioRequest):
    sent: Sent | None = None


class PlanRequest(SolveRequest):
    pinned: Scenario | None = None


class BarrierRequest(Section):
    barrier: str


class WhyRequest(SolveRequest, BarrierRequest):
    project: str | None = None  # the one in the barrier's menu


def _typed(given: object) -> str:
    return "blank" if given == "" else repr(given)


def as_written(section: Section, *left_out: str) -> dict[str, Any]:
    return section.model_dump(
        exclude=set(left_out), by_alias=True, exclude_unset=True, exclude_none=True
    )


def weights_in_order(
    weights: Weights, config: StudyConfig, targets: tuple[str, ...]
) -> list[float]:
    return [
        *ordered_weights(weights, targets),
        *ordered_weights(weights or {}, list(config.effects)),
    ]


def first_scenario(study: Study, targets: tuple[str, ...], force: Force, scope: Scope) -> Scenario:
    """The config's middle budget and first weighting, with its funds and all that it forces and
    limits."""
    config = study.config
    budgets = [budget for budget in config.budgets if budget] or config.budgets
    budget = budgets[(len(budgets) - 1) // 2] if "budgets" in study.given else ""
    funded = force.funded if isinstance(force.funded, dict) else dict.fromkeys(force.funded)
    decisions = {
        "in": dict.fromkeys(force.forced_in) | force.projects,
        "out": dict.fromkeys(force.out),
        "funded": funded,
    }
    return Scenario.model_validate(
        {
            "budget": budget_text(budget),
            "weights": weights_in_order(next(iter(config.weights.values())), config, targets),
            "force": [
                {"kind": kind, "barrier": barrier} | ({"project": project} if project else {})
                for kind, listed in decisions.items()
                for barrier, project in listed.items()
            ],
            "below": scope.below,
            "limits": [
                {"name": name, "limit": as_written(limit, *limit.swept)}
                for name, limit in config.limits.items()
                if limit.fixed
            ],
            "funds": [
                as_written(fund)
                | {"name": name, "amount": budget_text(fund.amount)}
                | {"pays_at_most": f"{100 * fund.pays_at_most:.15g}%"}
                for name, fund in config.funds.items()
            ],
            "time_limit": config.solver.time_limit,
        }
    )


def budget_text(budget: Budget) -> Scalar:
    """A form that `parse_budget` cannot read in two ways, as it can `1,250` and `1.250`."""
    if isinstance(budget, str) or not budget.is_integer():
        return budget
    return plain(budget) if "," in short(budget) else short(budget)


def planning_keys(
    scenario: Scenario, config: StudyConfig, targets: tuple[str, ...]
) -> dict[str, Any]:
    """The keys of the scenario's config, apart from its inventory."""
    budgets = [] if scenario.funds and scenario.budget == "" else [scenario.budget]
    for budget in budgets:
        parse_budget(budget)  # so that the error is about a budget, and not about a list
    weighed = (*targets, *config.effects)
    if len(scenario.weights) != len(weighed):
        raise InputError(f"Give a weight for each of {', '.join(weighed)}.")
    weights = dict(zip(weighed, scenario.weights, strict=True))
    for name, weight in weights.items():
        if isinstance(weight, str):
            raise InputError(f"The weight of {name} is {_typed(weight)}. Give a number.")
    if not any(scenario.weights):
        raise InputError("There is no weight but 0. Give some species a weight.")
    named = (
        name
        for name, given in config.weights.items()
        if weights_in_order(given, config, targets) == scenario.weights
    )
    keys = {
        "budgets": budgets,
        "weightings": {next(named, OWN_WEIGHTING): weights},
        "solver": as_written(config.solver) | {"method": "auto", "time_limit": scenario.time_limit},
        "limits": _limits(scenario),
        "funds": _funds(scenario),
    }
    return {name: value for name, value in keys.items() if value}


def inventory_keys(scenario: Scenario, scope: Scope, projects: pd.DataFrame) -> dict[str, Any]:
    """`force` and `scope`. `projects` are all that the inventory offers."""
    force: dict[str, Any] = {}
    for decision in scenario.force:
        if decision.kind == "funded":
            force.setdefault("funded", {})[decision.barrier] = _funded(decision, projects)
        elif decision.kind == "in" and decision.project:
            force.setdefault("projects", {})[decision.barrier] = decision.project
        else:
            force.setdefault(decision.kind, []).append(decision.barrier)
    where = as_written(scope).get("where", {})
    if region := scenario.region:
        where |= {region.column: region.values}
    keys = {
        "force": force,
        "scope": where and as_written(scope) | {"where": where, "below": scenario.below},
    }
    return {name: value for name, value in keys.items() if value}


def _funded(decision: Decision, projects: pd.DataFrame) -> str:
    if decision.project:
        return decision.project
    own = projects.loc[projects["barrier_id"] == decision.barrier, "project_id"].tolist()
    if len(own) != 1:
        problem = "several projects. Choose the one that is funded" if own else "no project"
        raise InputError(f"Barrier '{decision.barrier}' has {problem}.")
    return str(own[0])


def _limits(scenario: Scenario) -> dict[str, Any]:
    limits = [(named.name, as_written(named.limit)) for named in scenario.limits]
    if swept := [named.name for named in scenario.limits if named.limit.swept]:
        raise InputError(f"The limit '{swept[0]}' has several levels. Give one.")
    if owner := scenario.owner:
        # Not a study area: the habitat above other owners' barriers still counts.
        others = {"of": "projects", "where": {owner.column: {"not": owner.values}}, "at_most": 0}
        limits.append((OTHER_OWNERS, others))
    if len(dict(limits)) < len(limits):
        raise InputError("Two limits have the same name. Take one out.")
    return dict(limits)


def _funds(scenario: Scenario) -> dict[str, Any]:
    for fund in scenario.funds:
        try:
            is_share = isinstance(parse_budget(fund.amount, noun="sum"), str)
            parse_share(fund.pays_at_most)
            if is_share and scenario.budget == "":
                raise InputError("Its sum is a share of the budget. Give a budget.")
        except InputError as error:
            raise InputError(f"The fund '{fund.name}': {error.findings[0]}") from None
    funds = {fund.name: as_written(fund, "name") for fund in scenario.funds}
    if len(funds) < len(scenario.funds):
        raise InputError("Two funds have the same name. Give the new one another.")
    return funds
