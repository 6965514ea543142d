"""The problem as Parquet: many solve jobs can read it at once, even on a cluster's file system."""

import json
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from fpbrp.model.decay import Channels, Decay
from fpbrp.model.problem import Problem
from fpbrp.util.atomic import whole

_CHANNELS = "channels_"


def write_problem(path: Path, problem: Problem, targets: tuple[str, ...]) -> None:
    """One row, with each array flattened into a list."""
    arrays = problem.arrays
    if basins := problem.basins:
        arrays |= {"basin": basins.of_barrier, "habitat_below": basins.below}
    if decay := problem.decay:
        arrays |= {"approach": decay.approach, "reached": decay.reached}
        channels = vars(decay.channels) if decay.channels else {}
        arrays |= {_CHANNELS + name: array for name, array in channels.items()}
    table = pa.table(
        {
            name: pa.LargeListArray.from_arrays([0, array.size], array.ravel())
            for name, array in arrays.items()
        }
    )
    about = {
        "targets": targets,
        "objective": problem.objective,
        "resident": problem.resident.tolist(),
        "shapes": {name: array.shape for name, array in arrays.items()},
    }
    with whole(path) as temporary:
        pq.write_table(table.replace_schema_metadata({"fpbrp": json.dumps(about)}), temporary)


def read_problem(path: Path) -> tuple[Problem, tuple[str, ...]]:
    with path.open("rb") as file:
        table = pq.ParquetFile(file).read()
    about = json.loads(table.schema.metadata[b"fpbrp"])
    arrays = {
        name: table[name][0].values.to_numpy().reshape(shape)
        for name, shape in about["shapes"].items()
    }
    basins = [arrays.pop(name) for name in ("basin", "habitat_below") if name in arrays]
    channels = {n.removeprefix(_CHANNELS): arrays.pop(n) for n in list(arrays) if _CHANNELS in n}
    decay = None
    if "approach" in arrays:
        factors = arrays.pop("approach"), arrays.pop("reached")
        decay = Decay(*factors, Channels(**channels) if channels else None)
    problem = Problem(**arrays, objective=about["objective"], decay=decay)
    if basins:
        problem = problem.with_residents(np.array(about["resident"]), *basins)
    return problem, tuple(about["targets"])
