"""The stages that write results. They read stored files only."""

import json
import logging
import threading
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from fpbrp.audit.manifest import Provenance
from fpbrp.config.study import Source
from fpbrp.config.study_config import StudyConfig
from fpbrp.inventory.read.source_files import Checksums, unchanged
from fpbrp.util import database
from fpbrp.util.errors import Finding
from fpbrp.util.table_spec import Table

if TYPE_CHECKING:
    from fpbrp.network.build import Network

log = logging.getLogger("fpbrp")
_one_reader = threading.Lock()


def _shared_network(path: Path) -> "Network":
    """Stages that run in one process read it once, and hold one copy."""
    with _one_reader:
        return _read_network(path.absolute(), path.stat().st_mtime_ns)


@lru_cache(maxsize=1)
def _read_network(path: Path, modified: int) -> "Network":
    from fpbrp.network.network_store import read_network

    with database.reading(path) as db:
        return read_network(db)


def write_tables(
    network: Path,
    cells: Sequence[Path],
    answers: Sequence[Path],
    config: StudyConfig,
    files: Sequence[Path],
) -> None:
    """An answer is in a folder named for its question, and each file is named for its table."""
    from fpbrp.inventory.inventory_store import read_river_points
    from fpbrp.results import writers
    from fpbrp.results.gather import result_tables

    river = _shared_network(network)
    with database.reading(network) as db:
        sources = db.read("sources")
        points = read_river_points(db) if config.indices else None
    by_question = {
        name: [path for path in answers if path.parent.name == name]
        for name in {path.parent.name for path in answers}
    }
    tables = result_tables(river, config, cells, by_question, points) | {"sources": sources}
    writers.write_tables({path: tables[path.stem] for path in files})
    log.info("wrote the result tables")


def store_inventory(network: Path, file: Path) -> None:
    from fpbrp.results.study_database import write_inventory

    write_inventory(file, network)


def write_database(
    inventory: Path, tables: Sequence[Path], descriptions: Sequence[Table], file: Path
) -> None:
    from fpbrp.results.study_database import write_study_database

    write_study_database(file, inventory, descriptions, {path.stem: path for path in tables})
    log.info("wrote the database")


def write_report(
    network: Path,
    tables: Sequence[Path],
    warnings: Path,
    config: StudyConfig,
    heading: str,
    background: Sequence[tuple[str, Source]],
    checksums: Checksums,
    about: Provenance,
    files: Sequence[Path],
) -> None:
    """`warnings` are those of the study's check, and `checksums` those of the `background`."""
    import pandas as pd

    from fpbrp.inventory.inventory_store import read_habitat_unit, read_warnings
    from fpbrp.inventory.prepare.change_log import count_changes
    from fpbrp.network.residents import resident_warnings
    from fpbrp.report import write
    from fpbrp.report.contents import Results
    from fpbrp.report.labels import Labels
    from fpbrp.study.map_backdrop import map_backdrop

    stored = {}
    for path in tables:  # a blank count becomes NaN, like the other figures of a row with no plan
        table = pd.read_parquet(path)
        counts = (name for name, kind in table.dtypes.items() if kind == pd.Int64Dtype())
        stored[path.stem] = table.astype(dict.fromkeys(counts, float))
    with database.reading(network) as db:
        for name in filter(db.has, ("river_length", "review", "segments", "targets")):
            stored[name] = db.read(name)
        stored["changes"] = count_changes(db.read("changes"))
        is_synthetic = config.inventory.synthetic is not None
        labels = Labels.of(config, heading, is_synthetic, read_habitat_unit(db))
        of_inventory = read_warnings(db)
    river = _shared_network(network)
    with unchanged(checksums, checksums):
        backdrop = map_backdrop(config.report, background, river, stored)
    for warning in backdrop.warnings:
        log.warning("warning: %s", warning)
    of_config = (Finding(**fields) for fields in json.loads(warnings.read_bytes()))
    found = [*resident_warnings(river), *of_config, *backdrop.warnings, *of_inventory]
    if other_files := about.question_files + about.background_files:
        files_read = pd.DataFrame(other_files)[["file", "sha256"]]
        stored["sources"] = pd.concat([stored["sources"], files_read])
    results = Results(
        labels, river, stored, found, about.config, about.versions, backdrop, study=config
    )
    write.write_report(files[0].parent, results)
    log.info("wrote the report")


def write_review(network: Path, title: str, table: Path, package: Path) -> None:
    from fpbrp.results import geopackage
    from fpbrp.results.writers import write_table

    with database.reading(network) as db:
        barriers, segments, outlets = map(db.read, ("review", "segments", "outlets"))
    write_table(table, barriers)
    geopackage.write_layers(package, geopackage.review_layers(barriers, segments, outlets), title)
    log.info("wrote the review of where each barrier was placed")


def write_geopackage(
    network: Path,
    plans: Path,
    stretches: Sequence[Path],
    priorities: Sequence[Path],
    title: str,
    package: Path,
) -> None:
    """`stretches` are the segments and the selections of `longest_open`, and `priorities` is that
    table, if they are asked for."""
    import pandas as pd

    from fpbrp.results import geopackage

    river = _shared_network(network)
    with database.reading(network) as db:
        placed, segments = (db.read(n) if db.has(n) else None for n in ("review", "segments"))
    cells = pd.read_parquet(plans).dropna(subset="plan")
    n_rows = len(river.barriers if segments is None else segments)
    if len(mapped := geopackage.plans_to_map(river, cells, n_rows)) < len(cells):
        thinned = f"{len(mapped)} of {len(cells)} plans; selections.csv has all"
        log.warning("warning: %s holds %s", package.name, thinned)
        title = f"{title} ({thinned})"
    layers = list(geopackage.plan_layers(river, mapped, placed, segments))
    if stretches:
        inside, chosen = map(pd.read_parquet, stretches)
        layers += geopackage.stretch_layers(river, inside, chosen, placed, segments)
    layers += (geopackage.priority_layer(river, pd.read_parquet(p), placed) for p in priorities)
    geopackage.write_layers(package, iter(layers), title)
    log.info("wrote the GeoPackage")
