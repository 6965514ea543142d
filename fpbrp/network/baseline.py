"""The river as it was before some of the work that is built."""

from collections.abc import Collection
from dataclasses import replace

import pandas as pd

from fpbrp.inventory.clean import by_target
from fpbrp.model.problem import Problem


def without_work(
    problem: Problem, barrier_ids: Collection[str], targets: tuple[str, ...], work: pd.DataFrame
) -> Problem:
    """`work` are rows of the inventory's `built`: at each barrier, none or its latest."""
    first = work.drop_duplicates("barrier_id")
    passability = problem.passability.copy()
    at = pd.Index(barrier_ids).get_indexer(first["barrier_id"])
    passability[at] = by_target(first, "passability", targets, 1.0)
    return replace(problem, passability=passability)
