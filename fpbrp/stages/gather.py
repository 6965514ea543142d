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
    solutions: Mapping[str, Sequence[str]],
    outputs: Sequence[str],
) -> None:
    """Each output is named after its table, and its suffix gives the format."""
    with database.reading(study) as db:
        network = read_network(db)
    results = tables.gather(
        network,
        {name: np.array(ordered_weights(w, network.targets)) for name, w in weightings.items()},
        {
            name: [cell for file in files for cell in read_solutions(Path(file))]
            for name, files in solutions.items()
        },
    )
    for path in map(Path, outputs):
        table = results[path.stem]
        if path.suffix == ".parquet":
            table.to_parquet(path, index=False)
        else:
            write_csv(path, list(table), table.itertuples(index=False, name=None))
    log.info("wrote the result tables")
