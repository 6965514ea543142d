"""The paper's Table 3: what kind of barriers each plan chooses."""

import numpy as np
import pandas as pd

from fpbrp.amounts import plain
from fpbrp.network.build import Network
from fpbrp.problem import Floats, Ints

COUNTS = ("No. Barriers", "Full Barriers", "Partial Barriers")
MEANS = ("Cost", "Net USL", "Total USL", "No. DS Barriers", "No. US Barriers")


def table3(network: Network, weights: Floats, plans: dict[float, Ints | None]) -> pd.DataFrame:
    problem = network.problem
    at = problem.project_barrier
    # The targets that the plan is for. With none of positive weight, all count alike.
    share = np.clip(weights, 0, None) if np.any(weights > 0) else np.ones(len(weights))
    share = share / share.sum()
    full = np.all(problem.passability[:, share > 0] == 0, axis=1)[at]
    counted = dict(zip(COUNTS, (np.ones(len(at), dtype=bool), full, ~full), strict=True))
    if "type" in network.barriers and network.barriers["type"].notna().any():
        types = network.barriers["type"].fillna("(no type)").iloc[at]
        # Rarest first, which gives the paper's order: large dams, small dams, culverts.
        for name, _ in sorted(types.value_counts().items(), key=lambda item: item[::-1]):
            label = f"{name} (type)" if name in (*COUNTS, *MEANS) else name
            counted[label] = (types == name).to_numpy()
    averaged = (
        problem.cost,
        (network.habitat_by_target("net_habitat") @ share)[at],
        (network.habitat_by_target("total_habitat") @ share)[at],
        network.topology["barriers_below"].to_numpy()[at],
        network.topology["barriers_above"].to_numpy()[at],
    )
    table: dict[str, list[str] | list[float]] = {"attribute": [*counted, *MEANS]}
    for column, plan in {
        "All": problem.dearest_projects,
        **{plain(b): p for b, p in plans.items()},
    }.items():
        if plan is None:  # infeasible
            table[column] = [np.nan] * len(table["attribute"])
            continue
        table[column] = [
            *(float(rows[plan].sum()) for rows in counted.values()),
            *(float(values[plan].mean()) if len(plan) else np.nan for values in averaged),
        ]
    return pd.DataFrame(table)
