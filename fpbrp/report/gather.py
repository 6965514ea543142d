"""The result tables of a whole study."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from fpbrp import evaluation
from fpbrp.network.build import Network
from fpbrp.problem import Floats
from fpbrp.report.plan_tables import habitat_table, project_table
from fpbrp.report.table3 import table3
from fpbrp.solvers.interface import Solution


def gather(
    network: Network, weights: Mapping[str, Floats], solutions: Mapping[str, Sequence[Solution]]
) -> dict[str, pd.DataFrame]:
    """Each weighting's solutions include one with no budget limit, for `pct_max`."""
    parts: dict[str, list[pd.DataFrame]] = {}
    projects = project_table(network)
    for weighting, own in weights.items():
        for name, table in _tables(network, projects, own, solutions[weighting]):
            parts.setdefault(name, []).append(_labelled(table, "weighting", weighting))
    return {name: pd.concat(tables, ignore_index=True) for name, tables in parts.items()}


def _tables(
    network: Network, projects: pd.DataFrame, weights: Floats, solutions: Sequence[Solution]
) -> Iterator[tuple[str, pd.DataFrame]]:
    *cells, unlimited = _never_falling(solutions)
    weighted = network.problem.weighted(weights)
    for cell in solutions:
        value = evaluation.objective(weighted, cell.plan)
        if not math.isclose(value, cell.objective, rel_tol=1e-9, abs_tol=1e-12):
            raise RuntimeError("a stored plan is not of this inventory: delete work/solutions")
    today = evaluation.objective(weighted, evaluation.NO_PROJECTS)
    most = max(solution.objective for solution in (*cells, unlimited))
    summary = [
        {
            "budget": cell.budget,
            "status": cell.status,
            "objective": cell.objective,
            "bound": cell.bound,
            "gap": cell.gap,
            "spent": evaluation.spent(weighted, cell.plan),
            "n_projects": len(cell.plan),
            "gain": cell.objective - today,
            "pct_max": 100 * (cell.objective / most) if most > 0 else math.nan,
        }
        for cell in cells
    ]
    yield "summary", pd.DataFrame(summary)
    for cell in cells:
        chosen = projects.iloc[cell.plan].sort_values("barrier_id")
        yield "selections", _labelled(chosen, "budget", cell.budget)
        yield "habitat", _labelled(habitat_table(network, cell.plan), "budget", cell.budget)
    yield "table3", table3(network, weights, {cell.budget: cell.plan for cell in cells})
    yield "timings", pd.DataFrame([{"budget": c.budget, "seconds": c.seconds} for c in cells])
    limits = {"today": today, "most": most, "status": unlimited.status}
    yield "limits", pd.DataFrame([limits | {"weights": np.asarray(weights)}])


def _never_falling(solutions: Sequence[Solution]) -> Iterator[Solution]:
    """In order of budget. A stopped solve takes a smaller budget's plan if that is better."""
    best = None
    for cell in sorted(solutions, key=lambda solution: solution.budget):
        if best and cell.status == "time_limit" and best.objective > cell.objective:
            bound = max(cell.bound, best.objective)
            gap = evaluation.relative_gap(best.objective, bound)
            cell = replace(cell, plan=best.plan, objective=best.objective, bound=bound, gap=gap)
        if best is None or cell.objective > best.objective:
            best = cell
        yield cell


def _labelled(table: pd.DataFrame, column: str, label: str | float) -> pd.DataFrame:
    table = table.copy(deep=False)
    dtype = "str" if isinstance(label, str) else "float64"
    table.insert(0, column, pd.Series(label, index=table.index, dtype=dtype))
    return table
