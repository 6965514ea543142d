"""The stages from the input files to the network."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from fpbrp.config.study import Preparation, Source
from fpbrp.inventory import inventory_store
from fpbrp.inventory.read.source_files import Checksums, unchanged
from fpbrp.util import database
from fpbrp.util.errors import count

log = logging.getLogger("fpbrp")


def ingest(sources: Sequence[Source], checksums: Checksums, raw: Path) -> None:
    """`checksums` are those that the files had when the run began."""
    from fpbrp.inventory.read.reader import read_tables

    results = raw.parent.parent  # to which an example's paths are relative
    sources = [replace(s, path=str(results / s.path)) if s.made else s for s in sources]
    with unchanged((source.path for source in sources), checksums) as as_read:
        tables = read_tables(sources)
    with database.writing(raw) as db:
        inventory_store.write_raw(db, tables, as_read)
    for table in tables:
        log.info("read %s", table)


def trace_rivers(
    raw: Path, sources: Sequence[Source], preparation: Preparation, river: Path
) -> None:
    from fpbrp.inventory.check import check_river

    with database.reading(raw) as db:
        traced = check_river(inventory_store.read_raw(db, sources), preparation)
    assert traced is not None  # the rule runs only where there are reaches
    with database.writing(river) as db:
        inventory_store.write_river(db, traced)
    log.info("traced %s km of river", f"{traced.pieces['km'].sum():,.1f}")


def check(
    raw: Path,
    rivers: Sequence[Path],
    sources: Sequence[Source],
    preparation: Preparation,
    clean: Path,
) -> None:
    from fpbrp.inventory.check import check_inventory

    with database.reading(raw) as db:
        tables = inventory_store.read_raw(db, sources)
    river = None
    for file in rivers:  # one, where there are reaches
        with database.reading(file) as db:
            river = inventory_store.read_river(db)
    inventory = check_inventory(tables, preparation, river)
    with database.writing(clean, start_from=raw) as db:
        inventory_store.write_clean(db, inventory)
    for line in inventory.notes():
        log.warning(line)
    log.info("checked %s", inventory)


def network(
    clean: Path,
    resident: Sequence[str],
    dispersal: Mapping[str, float],
    study: Path,
    problem: Path,
    tables: Sequence[Path],
) -> None:
    from fpbrp.network.build import build_network
    from fpbrp.network.movement import with_movement
    from fpbrp.network.network_store import write_network
    from fpbrp.questions.study_data import StudyData
    from fpbrp.results.writers import write_tables
    from fpbrp.study.problem_store import write_problem

    with database.writing(study, start_from=clean) as db:
        built = with_movement(build_network(inventory_store.read_clean(db)), resident, dispersal)
        write_network(db, built)
        data = StudyData.of(built, inventory_store.read_river_points(db))
    write_problem(problem, built.problem, built.targets)
    # For limits and questions that use the barriers' attributes.
    write_tables({path: data.read(path.stem) for path in tables})
    for warning in data.warnings:
        log.warning("warning: %s", warning)
    log.info("built the network: %s", count(built.topology["basin"].nunique(), "basin"))
