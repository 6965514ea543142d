"""The table `progress`: what the work that is built has opened, year by year."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fpbrp.model import evaluation
from fpbrp.model.task import Measure
from fpbrp.network.baseline import without_work
from fpbrp.network.build import Network


def accessible_by_year(network: Network) -> pd.DataFrame:
    """Each target's habitat at the end of each year, from that before the first work."""
    built, barriers = network.built, network.barriers
    years = range(built["year"].min() - 1, built["year"].max() + 1) if len(built) else range(0)
    rivers = (
        without_work(network.problem, barriers, network.targets, built[built["year"] > year])
        for year in years
    )
    habitat = [evaluation.accessible(river, evaluation.NO_PROJECTS) for river in rivers]
    return pd.DataFrame(habitat, index=years, columns=network.targets, dtype=float)


def progress_table(
    network: Network, accessible: pd.DataFrame, measure: Measure, most: float
) -> Iterator[tuple[str, pd.DataFrame]]:
    """`accessible` is by year, and `most` is the objective with no budget."""
    objective, years = accessible.to_numpy() @ measure.per_target, accessible.index[1:]
    costs = network.built.groupby("year")["cost"].agg(["size", "sum"]).reindex(years, fill_value=0)
    baseline = objective[0] if len(objective) else 0.0
    opened = objective[1:] - baseline
    blocked = 0 if measure.per_project.any() else most - baseline  # a score is not habitat
    figures = {
        "year": years,
        "n_built": costs["size"].to_numpy(),
        "cost": costs["sum"].to_numpy(),
        "opened": np.diff(objective),
        "total_cost": costs["sum"].cumsum().to_numpy(),
        "total_opened": opened,
        "pct_of_blocked": 100 * opened / blocked if blocked > 0 else np.nan,
        "objective": objective[1:],
    }
    by_target = {f"opened_{target}": np.diff(accessible[target]) for target in network.targets}
    yield "progress", pd.DataFrame(figures | by_target)
