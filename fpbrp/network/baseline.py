"""The river as it was before some of the work that is built."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fpbrp.config.columns import IN_SCOPE
from fpbrp.inventory.clean import added_habitat, by_target
from fpbrp.model.problem import Problem


def without_work(
    problem: Problem, barriers: pd.DataFrame, targets: tuple[str, ...], work: pd.DataFrame
) -> Problem:
    """`work` are rows of the inventory's `built`: at each barrier, none or its latest."""
    if work.empty:
        return problem
    at = pd.Index(barriers["barrier_id"]).get_indexer(work["barrier_id"])
    is_first = ~work["barrier_id"].duplicated().to_numpy()
    passability, habitat = problem.passability.copy(), problem.habitat.copy()
    passability[at[is_first]] = by_target(work, "passability", targets, 1.0)[is_first]
    sites = barriers.iloc[at]
    quality = by_target(sites, "quality", targets, 1.0) * sites[[IN_SCOPE]].to_numpy()
    np.subtract.at(habitat, at, quality * added_habitat(work, targets))
    river = replace(problem, passability=passability, habitat=habitat)
    if basins := problem.basins:  # whose totals change with the habitat
        return river.with_residents(basins.resident, basins.of_barrier, basins.below)
    return river
