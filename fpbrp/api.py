"""The Python interface: the workflow's answers with no workflow."""

import json
import logging
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from fpbrp.config.budgets import parse_budget
from fpbrp.config.columns import FILE, IN_SCOPE, ROW
from fpbrp.config.preparation import make_preparation
from fpbrp.config.sources import list_sources, make_source, source_findings
from fpbrp.config.study_config import DEFAULT_WEIGHTING, ReadingConfig, Solving, StudyConfig
from fpbrp.config.validation import Origin, validate
from fpbrp.config.weights import Weights
from fpbrp.inventory.check import check_inventory
from fpbrp.inventory.clean import CleanInventory
from fpbrp.inventory.read.reader import read_tables
from fpbrp.model import evaluation
from fpbrp.model.problem import Floats, Ints
from fpbrp.model.task import Task
from fpbrp.network.build import Network, build_network
from fpbrp.network.choices import Choice, find_plan
from fpbrp.network.movement import with_movement
from fpbrp.network.plan_tables import habitat_table, project_table
from fpbrp.questions.checks import check_study, weight_errors
from fpbrp.questions.study_data import StudyData
from fpbrp.questions.weighting import Weighting
from fpbrp.results.catalogue import tables_of
from fpbrp.solvers.settings import SolverSettings
from fpbrp.study.definition import config_without_inventory
from fpbrp.study.pipeline import answer_study
from fpbrp.util.errors import InputError

Table: TypeAlias = str | os.PathLike[str] | pd.DataFrame
Tables: TypeAlias = Table | Sequence[Table]
_FRAME = "reaches data frame"


class Inventory:
    """A checked inventory, as `read_inventory` gives it."""

    def __init__(self, clean: CleanInventory) -> None:
        self._clean = clean
        self._network = build_network(clean)

    @property
    def barriers(self) -> pd.DataFrame:
        """The barriers, downstream first, under fpbrp's column names."""
        return self._network.barriers.drop(columns=[FILE, ROW, IN_SCOPE])

    @property
    def projects(self) -> pd.DataFrame:
        """Every project on offer, with its barrier's attributes."""
        return project_table(self._network)

    @property
    def targets(self) -> tuple[str, ...]:
        """The species or guilds."""
        return self._clean.targets

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the checks assumed or questioned."""
        return tuple(map(str, self._clean.warnings))

    @property
    def changes(self) -> pd.DataFrame:
        """Each value that was filled or overridden."""
        return self._clean.changes.copy()

    def __repr__(self) -> str:
        return f"<Inventory of {self._clean}>"


@dataclass(frozen=True, eq=False, kw_only=True)
class Evaluation:
    """What a set of projects costs and gives. Fields mean what the result columns do."""

    objective: float
    gain: float
    spent: float
    n_projects: int
    selections: pd.DataFrame
    habitat: pd.DataFrame


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan(Evaluation):
    """The projects chosen for a budget, and how far from the best they can be."""

    budget: float
    status: str
    bound: float
    gap: float
    note: str  # why there is no plan, or what to know of a limit


def read_inventory(
    barriers: Tables,
    projects: Tables | None = None,
    *,
    reaches: Table | Mapping[str, object] | Sequence[Any] | None = None,
    targets: Sequence[str] | None = None,
    **settings: Any,
) -> Inventory:
    """Read and check paths or data frames. Raises `InputError` with every problem found.

    `settings` are the other keys of the config's `inventory`, such as `columns`, `values`,
    `preset`, `join` and `rules`. Warnings go to the logger `fpbrp` and to `Inventory.warnings`.
    """
    drawn = reaches if isinstance(reaches, pd.DataFrame) else None
    if reaches is not None:
        settings["reaches"] = reaches if drawn is None else _FRAME
    settings = _plain(settings)
    if reserved := settings.keys() & {"synthetic", "washington"}:
        raise InputError(f"'{reserved.pop()}' is for a config, and not for read_inventory.")
    given = {"inventory": settings} | _plain(
        {} if targets is None else {"targets": _listed(targets)}
    )
    config = validate(ReadingConfig, given, Origin("", Path.cwd()))
    sources, frames = [], {} if drawn is None else {_FRAME: drawn}
    for kind, tables in (("barriers", barriers), ("projects", projects)):
        for number, table in enumerate([] if tables is None else _listed(tables), start=1):
            if isinstance(table, pd.DataFrame):
                name = f"{kind} data frame {number}"
                frames[name] = table
            else:
                name = os.fspath(table)
            sources.append(make_source(kind, name, os.path.expanduser(name), config.inventory))
    if not sources or sources[0].table != "barriers":
        raise InputError("No barrier table was given.")
    sources += list_sources(config.inventory, Path.cwd())
    if findings := [finding for source in sources for finding in source_findings(source)]:
        raise InputError(dict.fromkeys(findings))
    preparation = make_preparation(config.inventory, config.targets, None)
    clean = check_inventory(read_tables(sources, frames), preparation)
    for line in clean.notes():
        logging.getLogger("fpbrp").warning(line)
    return Inventory(clean)


def solve(
    inventory: Inventory | Tables,
    budget: float | str,
    *,
    weights: Weights = None,
    resident: Sequence[str] = (),
    dispersal: Mapping[str, float] | None = None,
    limits: Mapping[str, object] | None = None,
    scale_targets: bool = False,
    method: str = SolverSettings.method,
    gap: float = SolverSettings.gap,
    time_limit: float = SolverSettings.time_limit,
) -> Plan:
    """The best plan for a budget such as `5e6`, `"5M"` or `"10%"`.

    With no `weights` each target weighs 1; with some, a target left out weighs 0. `resident` names
    the targets that never go to sea. `dispersal`, `limits` and `scale_targets` are as in a config,
    and `method`, `gap` and `time_limit` as in its `solver`.
    """
    solver = asdict(SolverSettings(method, gap, time_limit))
    config = config_without_inventory(
        _plain({"solver": solver, "limits": limits or {}, "scale_targets": scale_targets})
    )
    if swept := [name for name, limit in config.limits.items() if limit.swept]:
        raise InputError(f"The limit '{swept[0]}' has several levels. Sweep it with fpbrp.ask.")
    given, network = parse_budget(budget), _prepare(inventory, resident, dispersal, weights, method)
    data = _checked(network, config.model_copy(update={"solver": Solving()}))
    planner = replace(Weighting.of(config, DEFAULT_WEIGHTING), weights=weights).planner(data)
    found = planner.best(data.money(given))
    figures = _figures(network, planner.weights, found.plan)
    if not found.has_plan:
        figures |= dict.fromkeys(("objective", "gain", "spent"), np.nan)
        figures["habitat"] = habitat_table(network, None)
    return Plan(
        budget=found.budget,
        status=str(found.status),
        bound=found.bound,
        gap=found.gap,
        note=found.note,
        **figures,
    )


def ask(inventory: Inventory | Tables, **config: Any) -> dict[str, pd.DataFrame]:
    """A study's result tables by the names of their files, with no workflow.

    Give a config's keys, such as `budgets`, `weightings`, `resident`, `limits` and `least_cost`.
    `inventory`, `targets` and `output` are not taken, and `budgets` defaults to 0. HiGHS confirms
    the plans only with `solver={"confirm": True}`.
    """
    if reserved := config.keys() & {"targets", "output"}:
        raise InputError(f"'{reserved.pop()}' is not for fpbrp.ask.")
    asked = config_without_inventory(_plain(config))
    if not isinstance(inventory, Inventory):
        inventory = read_inventory(inventory)
    network = _prepare(inventory, asked.resident, asked.dispersal, None, None)
    _checked(network, asked, points := inventory._clean.river_tables.get("river_points"))
    confirm = asked.solver.confirm and "confirm" in asked.solver.model_fields_set
    tables = answer_study(network, asked, confirm, points)
    return {table.name: tables[table.name] for table in tables_of(asked)}


def evaluate(
    inventory: Inventory | Tables,
    projects: Iterable[Choice] | Mapping[str, str] | Table = (),
    *,
    weights: Weights = None,
    resident: Sequence[str] = (),
    dispersal: Mapping[str, float] | None = None,
    scale_targets: bool = False,
) -> Evaluation:
    """Score projects of your own choosing.

    Give barrier ids, `(barrier_id, project_id)` pairs where a barrier has several projects, or a
    table with those columns, such as `Plan.selections`.
    """
    network = _prepare(inventory, resident, dispersal, weights, None)
    data = _checked(network, config_without_inventory({}))
    if isinstance(projects, str | os.PathLike):
        projects = Path(projects)
    plan, note = find_plan(data.barriers, network.projects, projects)
    if note:
        logging.getLogger("fpbrp").warning("warning: %s", note)
    return Evaluation(**_figures(network, data.weights(weights, scale_targets), plan))


def _checked(
    network: Network, config: StudyConfig, river_points: pd.DataFrame | None = None
) -> StudyData:
    for warning in check_study(data := StudyData.of(network, river_points), config):
        logging.getLogger("fpbrp").warning("warning: %s", warning)
    return data


def _plain(settings: Mapping[str, object]) -> dict[str, Any]:
    """As a config would hold them: paths as text, and tuples and arrays as lists."""

    def convert(value: object) -> object:
        if isinstance(value, np.generic | np.ndarray | pd.Series):
            return value.tolist()
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        raise InputError(f"A setting holds a {type(value).__name__}. Give a path or a plain value.")

    return dict(json.loads(json.dumps(settings, default=convert)))


def _listed(items: Any) -> list[Any]:
    return [items] if isinstance(items, str | os.PathLike | pd.DataFrame) else list(items)


def _prepare(
    inventory: Inventory | Tables,
    resident: Sequence[str],
    dispersal: Mapping[str, float] | None,
    weights: Weights,
    method: str | None,
) -> Network:
    if weights is not None and not (
        isinstance(weights, Mapping)
        and all(isinstance(t, str) and isinstance(w, numbers.Real) for t, w in weights.items())
    ):
        raise InputError("Give weights by target, as in {'salmon': 3, 'pike': -1}.")
    if not isinstance(inventory, Inventory):
        inventory = read_inventory(inventory)
    given = {"resident": _listed(resident or []), "dispersal": dispersal or {}}
    moving = config_without_inventory(_plain(given))
    network = with_movement(inventory._network, moving.resident, moving.dispersal)
    if errors := list(weight_errors(StudyData.of(network), {"": weights}, method)):
        raise InputError(errors)
    return network


def _figures(network: Network, weights: Floats, plan: Ints) -> dict[str, Any]:
    task = Task.of(network.problem, weights)
    objective = task.value(plan)
    return {
        "objective": objective,
        "gain": objective - task.value(evaluation.NO_PROJECTS),
        "spent": evaluation.spent(task.problem, plan),
        "n_projects": len(plan),
        "selections": project_table(network)
        .iloc[plan]
        .sort_values("barrier_id", ignore_index=True),
        "habitat": habitat_table(network, plan),
    }
