"""The Python interface: the workflow's answers with no workflow."""

import json
import logging
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from fpbrp import evaluation
from fpbrp.budgets import in_money, parse_budget
from fpbrp.columns import FILE, IN_SCOPE, ROW
from fpbrp.config.load import target_findings
from fpbrp.config.preparation import make_preparation
from fpbrp.config.schema import schema_findings
from fpbrp.config.sources import list_sources, make_source, source_findings
from fpbrp.config.study import SolverSettings
from fpbrp.config.weights import Weights, ordered_weights
from fpbrp.errors import InputError
from fpbrp.inventory.check import check_inventory
from fpbrp.inventory.clean import CleanInventory
from fpbrp.inventory.read import read_tables
from fpbrp.network.build import Network, build_network
from fpbrp.network.choices import Choice, find_plan
from fpbrp.problem import Floats, Ints
from fpbrp.question import check_question
from fpbrp.report.plan_tables import habitat_table, project_table
from fpbrp.solvers.sweep import sweep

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
        return self._clean.targets

    @property
    def warnings(self) -> tuple[str, ...]:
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


def read_inventory(
    barriers: Tables,
    projects: Tables | None = None,
    *,
    reaches: Table | Mapping[str, Any] | Sequence[Any] | None = None,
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
    settings = json.loads(json.dumps(settings, default=_as_path))  # tuples become lists
    config = {"inventory": settings, **({} if targets is None else {"targets": _listed(targets)})}
    if reserved := settings.keys() & {"synthetic", "washington"}:
        raise InputError(f"'{reserved.pop()}' is for a config, and not for read_inventory.")
    _check_arguments(config)
    names = None if targets is None else tuple(map(str, _listed(targets)))
    sources, frames = [], {} if drawn is None else {_FRAME: drawn}
    for kind, tables in (("barriers", barriers), ("projects", projects)):
        for number, table in enumerate([] if tables is None else _listed(tables), start=1):
            if isinstance(table, pd.DataFrame):
                name = f"{kind} data frame {number}"
                frames[name] = table
            else:
                name = os.fspath(table)
            sources.append(make_source(kind, name, os.path.expanduser(name), settings))
    if not sources or sources[0].table != "barriers":
        raise InputError("No barrier table was given.")
    sources += list_sources(settings, Path.cwd())
    findings = [finding for source in sources for finding in source_findings(source, "")]
    if findings := [*findings, *target_findings(names or (), "")]:
        raise InputError(dict.fromkeys(findings))
    clean = check_inventory(
        read_tables(sources, frames), make_preparation(settings, names, None, "")
    )
    for line in clean.notes():
        logging.getLogger("fpbrp").warning(line)
    return Inventory(clean)


def solve(
    inventory: Inventory | Tables,
    budget: float | str,
    *,
    weights: Weights = None,
    method: str = SolverSettings.method,
    gap: float = SolverSettings.gap,
    time_limit: float = SolverSettings.time_limit,
) -> Plan:
    """The best plan for a budget such as `5e6`, `"5M"` or `"10%"`. Weights default to 1."""
    settings = SolverSettings(method, gap, time_limit)
    _check_arguments({"solver": asdict(settings)})
    given = parse_budget(budget)
    network, ordered = _prepare(inventory, weights, method)
    amount = in_money(given, network.problem.total_cost)
    (found,) = sweep(network.problem, ordered, [amount], settings)
    figures = _figures(network, ordered, found.plan)
    if not found.has_plan:
        figures |= {"objective": np.nan, "gain": np.nan, "habitat": habitat_table(network, None)}
    return Plan(budget=amount, status=found.status, bound=found.bound, gap=found.gap, **figures)


def evaluate(
    inventory: Inventory | Tables,
    projects: Iterable[Choice] | Mapping[str, str] | Table = (),
    *,
    weights: Weights = None,
) -> Evaluation:
    """Score projects of your own choosing.

    Give barrier ids, `(barrier_id, project_id)` pairs where a barrier has several projects, or a
    table with those columns, such as `Plan.selections`.
    """
    network, ordered = _prepare(inventory, weights, None)
    if isinstance(projects, str | os.PathLike):
        projects = Path(projects)
    return Evaluation(**_figures(network, ordered, find_plan(network, projects)))


def _as_path(value: object) -> str:
    if not isinstance(value, os.PathLike):
        raise InputError(f"A setting holds a {type(value).__name__}. Give a path or a plain value.")
    return str(os.fspath(value))


def _listed(items: Any) -> list[Any]:
    return [items] if isinstance(items, str | os.PathLike | pd.DataFrame) else list(items)


def _check_arguments(as_config: dict[str, Any]) -> None:
    if findings := schema_findings(as_config, "", required=False):
        raise InputError(findings)


def _prepare(
    inventory: Inventory | Tables, weights: Weights, method: str | None
) -> tuple[Network, Floats]:
    if weights is not None and not (
        isinstance(weights, Mapping)
        and all(isinstance(t, str) and isinstance(w, numbers.Real) for t, w in weights.items())
    ):
        raise InputError("Give weights by target, as in {'salmon': 3, 'pike': -1}.")
    if not isinstance(inventory, Inventory):
        inventory = read_inventory(inventory)
    network = inventory._network
    check_question(
        network.problem, network.targets, lambda: network.projects, {"": weights}, method
    )
    return network, np.array(ordered_weights(weights, network.targets))


def _figures(network: Network, weights: Floats, plan: Ints) -> dict[str, Any]:
    weighted = network.problem.weighted(weights)
    objective = evaluation.objective(weighted, plan)
    return {
        "objective": objective,
        "gain": objective - evaluation.objective(weighted, evaluation.NO_PROJECTS),
        "spent": evaluation.spent(weighted, plan),
        "n_projects": len(plan),
        "selections": project_table(network)
        .iloc[plan]
        .sort_values("barrier_id", ignore_index=True),
        "habitat": habitat_table(network, plan),
    }
