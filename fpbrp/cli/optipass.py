"""`fpbrp optipass`: OptiPass's command line and output file."""

import math
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Final

import numpy as np

from fpbrp.config.budgets import in_money, parse_budget
from fpbrp.config.columns import ROW
from fpbrp.config.inventory_settings import Scope
from fpbrp.config.study import Preparation, Source
from fpbrp.inventory.check import check_inventory
from fpbrp.inventory.read.reader import read_tables
from fpbrp.model import evaluation
from fpbrp.model.problem import Floats
from fpbrp.model.solution import Solution
from fpbrp.model.status import Status
from fpbrp.network.build import Network, build_network
from fpbrp.questions.planner import Planner
from fpbrp.solvers.settings import SolverSettings
from fpbrp.util import sizes
from fpbrp.util.errors import InputError, count, summarise_warnings

_BELOW: Final = ("adjustable", "fixed", "ignored")
_STATUS = {Status.OPTIMAL: "OPT", Status.INFEASIBLE: "NO_SOLN"}


def run_optipass(
    file: Path,
    out: Path,
    budgets: list[str],
    n_targets: int | None,
    weights: str | None,
    below: int,
) -> None:
    if out.exists() and file.exists() and out.samefile(file):
        raise InputError(f"The output '{out}' would replace the barrier file.")
    if n_targets is not None and not 1 <= n_targets <= sizes.TARGETS:
        raise InputError(f"-t takes a number from 1 to {sizes.TARGETS}.")
    given = [parse_budget(budget.rstrip(",")) for budget in budgets]
    tables = read_tables([Source("barriers", str(file), str(file), format="optipass")])
    targets = [f"t{t + 1}" for t in range(n_targets)] if n_targets else None
    inventory = check_inventory(tables, Preparation(targets, scope=Scope(below=_BELOW[below])))
    for line in summarise_warnings(inventory.warnings):
        print(f"warning: {line}", file=sys.stderr)
    network = build_network(inventory)
    ordered = _weights(weights, len(network.targets))
    sums = [in_money(budget, network.problem.total_cost) for budget in given]
    planner = Planner(network.problem, ordered, SolverSettings(gap=1e-9))
    cells = list(map(planner.best, sums))
    text = "".join("\t".join(line) + "\n" for line in _lines(network, planner, cells))
    out.write_text(text, encoding="utf-8")


def _weights(text: str | None, n_targets: int) -> Floats:
    if text is None:
        return np.ones(n_targets)
    try:
        weights = [float(weight) for weight in re.split(r"[,\s]+", text.strip(", "))]
    except ValueError:
        weights = []
    if len(weights) != n_targets or not all(map(math.isfinite, weights)):
        raise InputError(
            f"-w is '{text}', but it needs a number for each of {count(n_targets, 'target')}."
        )
    return np.array(weights)


def _lines(network: Network, planner: Planner, cells: Sequence[Solution]) -> list[list[str]]:
    def line(label: str, values: Sequence[float] | Floats, decimals: int = 4) -> list[str]:
        return [f"{label}:", *(f"{value:z.{decimals}f}" for value in values)]

    problem, today, weights = network.problem, network.accessible_today, planner.weights
    solved = np.array([[cell.has_plan] for cell in cells])
    habitat = np.array([evaluation.accessible(problem, cell.plan) for cell in cells]) * solved
    gain = (habitat - today) * solved
    lines = [
        line("BUDGET", [cell.budget for cell in cells], 2),
        ["STATUS:", *(_STATUS.get(cell.status, "NOT_PROVED") for cell in cells)],
        line("%OPTGAP", [100 * cell.gap if cell.has_plan else 0 for cell in cells], 2),
    ]
    if len(weights) == 1:
        lines += [line("PTNL_HABITAT", habitat[:, 0]), line("NETGAIN", gain[:, 0])]
    else:
        lines += [["WEIGHTS"], *(line(f"TARGET{t}", [w]) for t, w in enumerate(weights, 1))]
        lines += [["PTNL_HABITAT"], *(line(f"TARGET{t}", h) for t, h in enumerate(habitat.T, 1))]
        now = planner.task.value(evaluation.NO_PROJECTS)
        lines += [
            line(label, [cell.objective - base if cell.has_plan else 0 for cell in cells])
            for label, base in (("WT_PTNL_HABITAT", 0), ("WT_NETGAIN", now))
        ]

    actions = np.full((problem.n_barriers, len(cells)), "0", dtype=object)
    for column, cell in enumerate(cells):
        actions[problem.project_barrier[cell.plan], column] = network.projects["project_id"].iloc[
            cell.plan
        ]
    ids = network.barriers["barrier_id"].tolist()
    in_file_order = np.argsort(network.barriers[ROW].to_numpy()).tolist()
    return [
        *lines,
        [],
        ["BARID", *["ACTION"] * len(cells)],
        *([ids[j], *actions[j]] for j in in_file_order),
    ]
