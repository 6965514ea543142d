"""The paper's Table 2: how the methods compare at each budget."""

import math
from collections.abc import Mapping, Sequence

import pandas as pd

from fpbrp.solvers.interface import Solution


def table2(by_method: Mapping[str, Sequence[Solution]], most: float) -> pd.DataFrame:
    """Each method is measured against the best plan that any of them found."""
    cells: dict[float, dict[str, Solution]] = {}
    for method, solutions in by_method.items():
        for solution in solutions:
            cells.setdefault(solution.budget, {})[method] = solution
    rows = []
    for budget in sorted(filter(math.isfinite, cells)):
        best = max((s.objective for s in cells[budget].values() if s.has_plan), default=math.nan)
        row: dict[str, float | str] = {
            "budget": budget,
            "objective": best,
            "pct_max": 100 * (best / most) if most > 0 else math.nan,
        }
        for method, solution in cells[budget].items():
            short_by = best - solution.objective
            row[f"{method}_status"] = solution.status
            row[f"{method}_seconds"] = solution.seconds
            row[f"{method}_pct_gap"] = 100 * short_by / abs(best) if best else math.nan
            row[f"{method}_diff"] = short_by
        rows.append(row)
    return pd.DataFrame(rows)
