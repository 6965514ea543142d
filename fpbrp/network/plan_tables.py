"""One plan as tables: the projects in it, and the habitat that it opens."""

import math

import pandas as pd

from fpbrp.config import columns
from fpbrp.inventory.clean import by_target
from fpbrp.model import evaluation
from fpbrp.model.problem import Floats, Ints
from fpbrp.network.build import Network
from fpbrp.util.text import fold

RESERVED = ["weighting", "budget", *columns.TOPOLOGY]  # a user's column so named is renamed


def project_table(network: Network) -> pd.DataFrame:
    """Every project with its barrier's attributes. A plan's selection is its rows of this."""
    projects, at = network.projects, network.problem.project_barrier
    origin = [columns.FILE, columns.ROW]
    table = projects[["barrier_id", "project_id", "cost"]].copy()
    computed = {name: network.topology[name].array.take(at) for name in columns.TOPOLOGY}
    computed |= post_columns(network)

    reserved = [*RESERVED, *computed]
    for name, column in network.barriers.drop(
        columns=["barrier_id", columns.IN_SCOPE, *origin]
    ).items():
        table[columns.unclaimed(name, [*reserved, *table])] = column.array.take(at)
    own = projects.drop(
        columns=["barrier_id", "project_id", "cost", *_given_post(network), *origin]
    )
    for name, column in own.items():
        table[columns.unclaimed(name, [*reserved, *table], prefix="project")] = column
    return table.assign(**computed)


def post_columns(network: Network) -> dict[str, Floats]:
    """Each project's passabilities for each target, with the defaults filled in."""
    projects, targets, computed = network.projects, network.targets, {}
    for base in columns.POST:
        if base == "post_passability" or any(c.startswith(base) for c in _given_post(network)):
            for target, values in zip(
                targets, by_target(projects, base, targets, 1).T, strict=True
            ):
                computed[base if len(targets) == 1 else f"{base}_{fold(target)}"] = values
    return computed


def _given_post(network: Network) -> list[str]:
    endings = ["", *map(fold, network.targets)]
    parts = {name: columns.split(name) for name in network.projects}
    return [name for name, (base, end) in parts.items() if base in columns.POST and end in endings]


def habitat_table(network: Network, plan: Ints | None) -> pd.DataFrame:
    """Blank for an infeasible budget, which has no plan."""
    accessible = math.nan if plan is None else evaluation.accessible(network.problem, plan)
    return pd.DataFrame(
        {
            "target": network.targets,
            "accessible": accessible,
            "gain": accessible - network.accessible_today,
        }
    )
