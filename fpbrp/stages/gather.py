"""The gather stage: the result files."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from fpbrp import database
from fpbrp.network.store import read_network
from fpbrp.report.study import study_tables
from fpbrp.solvers.store import read_solutions
from fpbrp.spreadsheet import write_csv
from fpbrp.stages.job import log

Files = Mapping[str, Mapping[str, Sequence[str]]]


def gather(
    study: Path,
    settings: Mapping[str, Any],
    solutions: Files,
    answers: Files,
    outputs: Sequence[str],
) -> None:
    """Files come by weighting, then by method or question. Each output is named after its table."""
    with database.reading(study) as db:
        network = read_network(db)
    cells = {
        name: {m: [c for f in files for c in read_solutions(Path(f))] for m, files in own.items()}
        for name, own in solutions.items()
    }
    rows = {
        name: {
            q: [r for f in files for r in pq.read_table(f).to_pylist()] for q, files in own.items()
        }
        for name, own in answers.items()
    }
    results = study_tables(network, settings, cells, rows)
    for path in map(Path, outputs):
        table = results[path.stem]
        if path.suffix == ".parquet":
            table.to_parquet(path, index=False)
        else:
            write_csv(path, list(table), table.itertuples(index=False, name=None))
    log.info("wrote the result tables")
