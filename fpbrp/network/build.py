"""The network: the inventory in downstream-first order, with topology and habitat."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress

import numpy as np
import pandas as pd

from fpbrp.config import units
from fpbrp.config.columns import IN_SCOPE
from fpbrp.inventory.clean import (
    CleanInventory,
    Originals,
    added_habitat,
    both_directions,
    by_target,
    no_built_work,
)
from fpbrp.inventory.prepare.change_log import ChangeLog
from fpbrp.inventory.prepare.doubts import doubt_table
from fpbrp.model import evaluation, tolerance, topology
from fpbrp.model.problem import BARRED, FREE, MOUTH, REQUIRED, Floats, Ints, Problem


@dataclass(frozen=True, eq=False)
class Network:
    """Row j of `barriers` and `topology`, and row i of `projects`, are the problem's j and i."""

    barriers: pd.DataFrame
    projects: pd.DataFrame
    targets: tuple[str, ...]
    topology: pd.DataFrame
    habitat: pd.DataFrame  # a row for each barrier and target
    problem: Problem
    suspects: tuple[str, ...]
    basins: pd.DataFrame  # a row for each basin and target
    ignored: pd.DataFrame  # the changes that made barriers outside the study area fully passable
    originals: Originals | None = None
    doubts: pd.DataFrame = field(default_factory=doubt_table)
    built: pd.DataFrame = field(default_factory=no_built_work)  # the work that is done
    changes: pd.DataFrame = field(default_factory=ChangeLog().change_table)  # all of them
    habitat_unit: str | None = None
    river_tree: pd.DataFrame | None = None  # only with reaches
    dispersal: Mapping[str, float] = field(default_factory=dict)  # by target, in `length_unit`

    @property
    def resident(self) -> list[str]:
        return list(compress(self.targets, self.problem.resident))

    @property
    def length_unit(self) -> str:
        return units.length_unit(self.habitat_unit)

    def habitat_by_target(self, column: str) -> Floats:
        return np.asarray(self.habitat[column]).reshape(-1, len(self.targets))

    def real_passability(self) -> Floats:
        """Today's, with the barriers that the study ignores as they are."""
        barriers = self.barriers.set_index("barrier_id")
        for column, changes in self.ignored.groupby("column"):
            barriers.loc[changes["barrier_id"], column] = changes["before"].astype(float).array
        return both_directions(barriers, self.targets)

    def places(self, review: pd.DataFrame | None) -> pd.DataFrame:
        """Longitude and latitude: snapped, where barriers were placed on lines."""
        if review is None or review["snapped_longitude"].isna().all():
            return self.barriers.reindex(columns=["longitude", "latitude"])
        return (
            review.set_index("barrier_id").loc[self.barriers["barrier_id"]].filter(like="snapped_")
        )

    @cached_property
    def accessible_today(self) -> Floats:
        return evaluation.accessible(self.problem, evaluation.NO_PROJECTS)


def build_network(inventory: CleanInventory) -> Network:
    ids = pd.Index(inventory.barriers["barrier_id"])
    order, downstream = topology.downstream_first(ids.get_indexer(inventory.barriers.downstream_id))
    barriers, projects, problem = arrange(inventory, order, downstream)
    shape = _topology_table(barriers, downstream)
    habitat = _habitat_table(barriers, inventory.targets, problem)
    return Network(
        barriers,
        projects,
        inventory.targets,
        shape,
        habitat,
        problem,
        inventory.suspects,
        inventory.river_tables["basins"],
        inventory.ignored,
        inventory.originals,
        inventory.doubts,
        inventory.built,
        inventory.changes,
        inventory.habitat_unit,
        inventory.river_tables.get("river_tree"),
    )


def arrange(
    inventory: CleanInventory, order: Ints, downstream: Ints
) -> tuple[pd.DataFrame, pd.DataFrame, Problem]:
    """Barriers, projects and their arrays, with the barriers in the given order."""
    targets = inventory.targets
    barriers = inventory.barriers.iloc[order].reset_index(drop=True)
    at = pd.Index(barriers["barrier_id"]).get_indexer(inventory.projects["barrier_id"])
    by_barrier = np.argsort(at, kind="stable")  # keeps each barrier's projects cheapest first
    projects = inventory.projects.iloc[by_barrier].reset_index(drop=True)
    quality = by_target(barriers, "quality", targets, 1.0) * barriers[[IN_SCOPE]].to_numpy()
    today = both_directions(barriers, targets)
    # The product after, not the product of the increases as the paper has it. Where it is today's
    # but for rounding, the project must seem neither to raise passability nor to lower it.
    after = tolerance.snapped(both_directions(projects, targets, "post_"), today[at[by_barrier]])
    added = added_habitat(projects, targets) * quality[at[by_barrier]]
    problem = Problem(
        downstream=downstream,
        habitat=quality * by_target(barriers, "habitat", targets, np.nan),  # v = q·h
        passability=today,
        project_barrier=at[by_barrier],
        cost=projects["cost"].to_numpy(dtype=np.float64),
        post_passability=after,
        force=_force(barriers, projects, at[by_barrier]),
        added_habitat=added if added.any() else None,
    )
    return barriers, projects, problem


def _force(barriers: pd.DataFrame, projects: pd.DataFrame, at: Ints) -> Ints:
    if "force" not in barriers:
        return np.full(len(at), FREE)
    force = pd.Series(barriers["force"].array.take(at))
    required = (force == "in") | ((force == projects["project_id"]) & (force != "out"))
    return np.where(force.isna(), FREE, np.where(required, REQUIRED, BARRED))


def _topology_table(barriers: pd.DataFrame, downstream: Ints) -> pd.DataFrame:
    ids = barriers["barrier_id"]
    mouth, depth = topology.mouths_and_depths(downstream)
    above = topology.sum_upstream(downstream, np.ones(len(downstream))).astype(np.int64) - 1
    return pd.DataFrame(
        {
            "barrier_id": barriers["barrier_id"],
            "barrier_order": np.arange(len(downstream)),
            "downstream_order": pd.Series(downstream, dtype="Int64").mask(downstream == MOUTH),
            "basin": barriers.get("outlet_id", ids).fillna(ids).array.take(mouth),
            "barriers_below": depth,
            "barriers_above": above,
        }
    )


def _habitat_table(
    barriers: pd.DataFrame, targets: tuple[str, ...], problem: Problem
) -> pd.DataFrame:
    net = by_target(barriers, "habitat", targets, np.nan)
    figures = {
        "net_habitat": net,
        "total_habitat": np.column_stack(
            [topology.sum_upstream(problem.downstream, column) for column in net.T]
        ),
        "quality": by_target(barriers, "quality", targets, 1.0),
        "adjusted_habitat": problem.habitat,
        "passability": problem.passability,
        "cumulative_passability": evaluation.cumulative(problem, problem.passability),
    }
    return pd.DataFrame(
        {
            "barrier_id": barriers["barrier_id"].array.repeat(len(targets)),
            "target": pd.array(targets, dtype="str").take(np.tile(range(len(targets)), len(net))),
            **{name: values.ravel() for name, values in figures.items()},
        }
    )
