"""The gather stage: the result files."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from fpbrp import database
from fpbrp.config.weights import Weights, ordered_weights
from fpbrp.network.store import read_network
from fpbrp.report import gather as tables
from fpbrp.solvers.store import read_solutions
from fpbrp.spreadsheet import write_csv
from fpbrp.stages.job import log


def gather(
    study: Path,
    weightings: Mapping[str, Weights],
    solutions: Mapping[str, Mapping[str, Sequence[str]]],
    method: str,
    table2: Sequence[str],
    outputs: Sequence[str],
) -> None:
    """`solutions` are files by weighting and method. Each output is named after its table."""
    with database.reading(study) as db:
        network = read_network(db)
    weights = {
        name: np.array(ordered_weights(w, network.targets)) for name, w in weightings.items()
    }
    cells = {
        name: {m: [c for f in files for c in read_solutions(Path(f))] for m, files in own.items()}
        for name, own in solutions.items()
    }
    results = tables.gather(network, weights, cells, method, table2)
    for path in map(Path, outputs):
        table = results[path.stem]
        if path.suffix == ".parquet":
            table.to_parquet(path, index=False)
        else:
            write_csv(path, list(table), table.itertuples(index=False, name=None))
    log.info("wrote the result tables")
