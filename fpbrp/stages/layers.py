"""The stages that write GeoPackages."""

from pathlib import Path

import pandas as pd

from fpbrp import database
from fpbrp.network.store import read_network
from fpbrp.report import layers
from fpbrp.spreadsheet import write_csv
from fpbrp.stages.job import log


def review(study: Path, title: str, table: Path, package: Path) -> None:
    with database.reading(study) as db:
        barriers, segments = db.read("review"), db.read("segments")
    write_csv(table, list(barriers), barriers.itertuples(index=False, name=None))
    layers.write_layers(package, layers.review_layers(barriers, segments), title)
    log.info("wrote the review of where each barrier was placed")


def plans(study: Path, summary: Path, selections: Path, title: str, package: Path) -> None:
    with database.reading(study) as db:
        network = read_network(db)
        placed, segments = (db.read(n) if db.has(n) else None for n in ("review", "segments"))
    cells = pd.read_parquet(summary)
    chosen = pd.read_parquet(
        selections, columns=["weighting", "budget", "barrier_id", "project_id"]
    )
    n_rows = len(network.barriers if segments is None else segments)
    mapped = layers.plans_to_map(network, cells, chosen, n_rows)
    if len(mapped) < cells["objective"].count():
        thinned = f"{len(mapped)} of {cells['objective'].count()} plans; selections.csv has all"
        log.warning("warning: %s holds %s", package.name, thinned)
        title = f"{title} ({thinned})"
    layers.write_layers(package, layers.plan_layers(network, mapped, placed, segments), title)
    log.info("wrote the GeoPackage")
