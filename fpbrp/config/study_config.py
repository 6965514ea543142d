"""The config's own keys. Each further question adds one: see `fpbrp.study.definition`."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from fpbrp.config.budgets import Amounts, Budget, in_money
from fpbrp.config.fund_settings import MOST_FUNDS, FundsByName, sum_of_funds
from fpbrp.config.index_settings import IndexNames, IndexSettings
from fpbrp.config.inventory_settings import InventorySettings
from fpbrp.config.limit_settings import Limits
from fpbrp.config.preparation import make_preparation
from fpbrp.config.report_settings import ReportSettings
from fpbrp.config.section import WHOLE, Filled, Name, Scalar, Section, key
from fpbrp.config.sheet_settings import SheetSettings
from fpbrp.config.sources import inventory_findings, missing_file
from fpbrp.config.weights import (
    EffectsByName,
    Weights,
    dispersal_findings,
    effect_findings,
    ordered_weights,
    resident_findings,
    weight_findings,
)
from fpbrp.solvers.settings import MethodName, SolverSettings
from fpbrp.util import sizes
from fpbrp.util.errors import Finding, InputError
from fpbrp.util.text import fold

DEFAULT_WEIGHTING = "equal"
_TABLE2 = ("paper", "dp", "greedy", "rank")


def _refuse(findings: Iterable[Finding]) -> None:
    if found := list(findings):
        raise InputError(found)


def _distinct(targets: list[str]) -> list[str]:
    _refuse(
        Finding(f"The target '{target}' is listed {times} times.", "Keep one.")
        for target, times in Counter(map(fold, targets)).items()
        if times > 1
    )
    return targets


def _as_list(given: object) -> object:
    return [given] if isinstance(given, str) else given


def _not_required(schema: dict[str, Any], name: str) -> None:
    schema["required"].remove(name)


Targets = Annotated[
    list[Annotated[Name, Field(min_length=1)]],
    Field(min_length=1, max_length=sizes.TARGETS),
    AfterValidator(_distinct),
]
_Weighting = Annotated[dict[str, Annotated[float, Field(ge=-1e12, le=1e12)]], Field(min_length=1)]


class Units(Section):
    habitat: str | None = key(
        "A label such as `km`. Files that declare a unit of habitat are converted to it."
    )
    cost: str | None = key("A label for `cost` and the budgets, such as `USD`.")


class Solving(Section):
    method: MethodName = key(
        "The method, as described in [the model and its solvers](model.md).", SolverSettings.method
    )
    gap: float = key(
        "A plan is `optimal` once no plan can be better by more than this share.",
        SolverSettings.gap,
        ge=0,
        le=1,
    )
    time_limit: float = key(
        "Seconds for each budget, after which the best plan so far is reported.",
        SolverSettings.time_limit,
        gt=0,
    )
    confirm: bool = key(
        "Whether HiGHS [confirms](model.md#confirmation-by-highs) each plan of the summary."
        " `fpbrp.ask` does so only if this is given.",
        True,
    )
    budgets_per_job: Annotated[int, Field(ge=1), WHOLE] | None = key(
        "How many budgets share a job. By default 50 for `auto` and `rank`, whose solves are"
        " shorter than a job's start, and 1 for the others and under limits. It changes no plan."
    )

    @property
    def settings(self) -> SolverSettings:
        return SolverSettings(self.method, self.gap, self.time_limit)


class StudyConfig(Section):
    """A validator sees the keys above its own, if they are sound, so that all of a config's
    problems are reported together."""

    # A config with funds needs no budgets.
    model_config = ConfigDict(json_schema_extra=lambda schema: _not_required(schema, "budgets"))

    title: Scalar | None = key(
        "The study's name in the report. By default, the config file's name."
    )
    output: Filled | None = key(
        "The results folder, relative to the config. By default `results/<config name>` in the"
        " folder where the command is run. `--out` overrides it."
    )
    inventory: InventorySettings = key("The tables to read, and how to read them.", ...)
    targets: Targets | None = key(
        "The species or guilds. By default, the column endings found in the tables."
    )
    resident: Annotated[list[Name], BeforeValidator(_as_list)] = key(
        "The targets that are [resident](resident.md): they live anywhere in a basin, and never"
        " go to sea. The others are sea-run.",
        [],
    )
    dispersal: dict[str, Annotated[float, Field(gt=0)]] = key(
        "By target, the [distance along the river](resident.md#distance-and-unrecorded-barriers)"
        " that half of its fish cover, as in `{trout: 8}`. It needs `reaches`.",
        {},
    )
    sheets: SheetSettings | None = key(
        "Writes a [printed page for each project](sheets.md) of some plans.", repr=False
    )
    budgets: Amounts = key(
        "The budgets to plan for: sums (`250k`, `5M`, `5e6`, `$5,000,000`), shares of the cost of"
        " fixing everything (`10%`), and ranges (`{from: 0, to: 50M, step: 5M}`), alone or in a"
        " list. With `funds` it may be left out, and is then their sum.",
        ...,
    )
    effects: EffectsByName = key(
        "Named [sums of a column](funds.md#effects) over a plan's projects, as in"
        " `{power: {column: kw_lost, blank: 0, unit: kW}}`, for weightings to weigh.",
        {},
    )
    weightings: dict[str, _Weighting] = key(
        "Named sets of weights, as in `{salmon_first: {salmon: 3, pike: -1}}`. A target or effect"
        " left out weighs 0, and a harmful one takes a negative weight. By default there is one"
        f" weighting, `{DEFAULT_WEIGHTING}`, in which each target weighs 1.",
        {},
        min_length=1,
    )
    scale_targets: bool = key(
        "Whether a weight applies to each percent of its target's attainable habitat.", False
    )
    units: Units = key("The units of the study.", Units.model_construct())
    solver: Solving = key("How plans are chosen.", Solving.model_construct())
    table2: bool | Annotated[list[MethodName], Field(min_length=1)] = key(
        "`true` also runs `auto`, `paper`, `dp`, `greedy` and `rank` on every cell, and writes the"
        " paper's Table 2. A list, such as `[greedy, rank]`, compares those methods with `auto`.",
        False,
    )
    limits: Limits = key(
        "Named [caps and floors](questions.md#limits) that every plan must meet.", {}
    )
    funds: FundsByName = key(
        "Named [pots of money](funds.md), each with an `amount`, and perhaps `where` and"
        " `pays_at_most`. Each project must be paid in full from them.",
        {},
        max_length=MOST_FUNDS,
    )
    indices: IndexSettings | IndexNames | None = key(
        "[Further connectivity indices](indices.md), as in `[iic, bci, c]`, or a mapping with"
        " their [settings](indices.md#settings)."
    )
    # Not in the `repr`, which stamps the result tables: it changes none of them.
    report: ReportSettings = key(
        "What lies behind the report's map.", ReportSettings.model_construct(), repr=False
    )

    @property
    def index_settings(self) -> IndexSettings | None:
        given = self.indices
        return IndexSettings(names=given) if isinstance(given, list) else given

    @property
    def weights(self) -> dict[str, Weights]:
        """By weighting. None stands for a weight of 1 for each target."""
        return dict(self.weightings) or {DEFAULT_WEIGHTING: None}

    @property
    def compared_methods(self) -> list[str]:
        """Those of Table 2."""
        listed = _TABLE2 if self.table2 is True else self.table2
        return list(dict.fromkeys(["auto", *listed])) if listed else []

    @property
    def has_ranking(self) -> bool:
        """Whether Figure 5 has the curve of `downstream_first`, which takes no limits."""
        return not (self.funds or any(limit.fixed for limit in self.limits.values()))

    def weighs_effects(self, weighting: str) -> bool:
        given = self.weights[weighting]
        return given is not None and any(ordered_weights(given, list(self.effects)))

    @model_validator(mode="before")
    @classmethod
    def _budget_of_funds(cls, given: object) -> object:
        if isinstance(given, dict) and "budgets" not in given and given.get("funds"):
            return given | {"budgets": [sum_of_funds(given["funds"])]}
        return given

    @field_validator("inventory")
    @classmethod
    def _readable(cls, inventory: InventorySettings, info: ValidationInfo) -> InventorySettings:
        assert info.context
        findings = list(inventory_findings(inventory, info.context.folder))
        try:
            make_preparation(inventory, None, None)
        except InputError as error:
            findings += error.findings
        _refuse(findings)
        return inventory

    @field_validator("report")
    @classmethod
    def _layers_exist(cls, report: ReportSettings, info: ValidationInfo) -> ReportSettings:
        assert info.context
        _refuse(f for _, source in report.layers(info.context.folder) for f in missing_file(source))
        return report

    @field_validator("resident")
    @classmethod
    def _among_targets(cls, names: list[str], info: ValidationInfo) -> list[str]:
        _refuse(resident_findings(names, info.data.get("targets")))
        return names

    @field_validator("dispersal")
    @classmethod
    def _of_known_targets(cls, given: dict[str, float], info: ValidationInfo) -> dict[str, float]:
        _refuse(dispersal_findings(given, info.data.get("targets")))
        return given

    @field_validator("budgets")
    @classmethod
    def _sums_then_shares(cls, budgets: list[Budget], info: ValidationInfo) -> list[Budget]:
        if sheets := info.data.get("sheets"):
            budgets = list(dict.fromkeys([*budgets, *sheets.budgets]))
        return sorted(budgets, key=lambda budget: (isinstance(budget, str), in_money(budget, 1)))

    @field_validator("effects")
    @classmethod
    def _named_apart(cls, effects: EffectsByName, info: ValidationInfo) -> EffectsByName:
        _refuse(effect_findings(effects, info.data.get("targets")))
        return effects

    @field_validator("weightings")
    @classmethod
    def _of_targets(cls, given: dict[str, Weights], info: ValidationInfo) -> dict[str, Weights]:
        cells = len(info.data.get("budgets", ())) * len(given)
        sizes.check_limit(cells, sizes.CELLS, "cells (budgets × weightings)", "Split the study.")
        effects = info.data.get("effects")
        known = (None, ()) if effects is None else (info.data.get("targets"), effects)
        _refuse(f for name, each in given.items() for f in weight_findings(name, each, *known))
        return given

    @field_validator("limits")
    @classmethod
    def _solvable(cls, limits: Limits, info: ValidationInfo) -> Limits:
        problems = ((name, limit.problem()) for name, limit in limits.items())
        _refuse(
            [
                *(_of_methods("limits", info) if limits else ()),
                *(Finding(f"In the limit '{name}': {text}") for name, text in problems if text),
            ]
        )
        return limits

    @field_validator("funds")
    @classmethod
    def _payable(cls, funds: FundsByName, info: ValidationInfo) -> FundsByName:
        _refuse(_of_methods("funds", info) if funds else ())
        return funds


def _of_methods(name: str, info: ValidationInfo) -> Iterator[Finding]:
    method = info.data["solver"].method if "solver" in info.data else "auto"
    if method not in ("auto", "milp"):
        yield Finding(f"The method {method} takes no {name}. Use auto or milp.")
    if info.data.get("table2"):
        yield Finding(f"Table 2's methods take no {name}. Take out 'table2' or '{name}'.")


class ReadingConfig(Section):
    """The arguments of `fpbrp.read_inventory`."""

    inventory: InventorySettings
    targets: Targets | None = None
