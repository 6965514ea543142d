"""The network in DuckDB."""

import numpy as np
import pandas as pd

from fpbrp.inventory.inventory_store import read_clean
from fpbrp.model.problem import MOUTH
from fpbrp.network.build import Network, arrange
from fpbrp.network.movement import with_movement
from fpbrp.util.database import Database


def write_network(db: Database, network: Network) -> None:
    db.write("topology", network.topology)
    db.write("habitat", network.habitat)
    targets = db.read("targets").assign(resident=network.problem.resident)
    targets["half_distance"] = targets["target"].map(network.dispersal).astype(float)
    if not network.problem.decay:
        db.run("DROP TABLE IF EXISTS river_tree")
    db.run("DROP TABLE targets")
    db.write("targets", targets)


def read_network(db: Database) -> Network:
    inventory, topology = read_clean(db), db.read("topology")
    order = pd.Index(inventory.barriers["barrier_id"]).get_indexer(topology["barrier_id"])
    downstream = topology["downstream_order"].fillna(MOUTH).to_numpy(dtype=np.int64)
    barriers, projects, problem = arrange(inventory, order, downstream)
    network = Network(
        barriers,
        projects,
        inventory.targets,
        topology,
        db.read("habitat"),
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
    targets = db.read("targets")  # which has no column `resident` in older studies
    resident = targets["target"][targets["resident"]] if "resident" in targets else []
    distances = targets.reindex(columns=["target", "half_distance"]).dropna()
    return with_movement(network, list(resident), dict(distances.to_numpy()))
