"""The raw and the clean inventory in DuckDB."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields

import pandas as pd

from fpbrp import __version__
from fpbrp.config.columns import FILE, GEOMETRY, ROW
from fpbrp.config.study import Source
from fpbrp.inventory.clean import CleanInventory, Originals, River, no_built_work
from fpbrp.inventory.prepare.doubts import doubt_table
from fpbrp.inventory.read.raw_table import RawTable, Reading
from fpbrp.inventory.read.source_files import Checksums
from fpbrp.util import database
from fpbrp.util.errors import Finding
from fpbrp.util.resources import FORMAT_VERSION


def write_raw(db: database.Database, tables: Sequence[RawTable], checksums: Checksums) -> None:
    sources = []
    for name, table in zip(_raw_names([t.source for t in tables]), tables, strict=True):
        source = table.source
        rows = table.cells.rename_axis(ROW).reset_index()
        rows.insert(0, FILE, pd.Series(source.name, index=rows.index, dtype="str"))
        db.write(
            name, rows if table.geometry is None else rows.assign(**{GEOMETRY: table.geometry})
        )
        sources.append(
            {
                "raw_table": name,
                "file": source.name,
                "n_rows": len(rows),
                "sha256": checksums[source.path],
                "reading": json.dumps(asdict(table.reading)),
            }
        )
    db.write("sources", pd.DataFrame(sources))
    about = {"format_version": [FORMAT_VERSION], "fpbrp_version": [__version__]}
    db.write("about", pd.DataFrame(about))


def read_raw(db: database.Database, sources: Sequence[Source]) -> list[RawTable]:
    tables = []
    for stored, source in zip(db.read("sources").itertuples(), sources, strict=True):
        reading = Reading(**json.loads(stored.reading))
        reading.warnings = [Finding(**w) for w in json.loads(stored.reading)["warnings"]]
        cells = db.read(stored.raw_table).drop(columns=FILE).set_index(ROW)
        geometry = cells.pop(GEOMETRY).to_numpy() if GEOMETRY in cells else None
        tables.append(RawTable(source, cells, reading, geometry))
    return tables


def write_clean(db: database.Database, inventory: CleanInventory) -> None:
    db.write("barriers", inventory.barriers)
    db.write("projects", inventory.projects)
    targets = {"target": inventory.targets, "habitat_unit": inventory.habitat_unit}
    targets["found_in"] = inventory.target_origins
    db.write("targets", pd.DataFrame(targets, dtype="str"))
    _write_warnings(db, inventory.warnings)
    db.write("changes", inventory.changes)
    db.write("suspects", pd.DataFrame({"barrier_id": inventory.suspects}, dtype="str"))
    db.write("doubts", inventory.doubts)
    db.write("built", inventory.built)
    if inventory.originals:
        db.write("original_headers", inventory.originals.headers)
        db.write("original_words", inventory.originals.words)
        db.write("left_out", inventory.originals.left_out)
    for name, table in inventory.river_tables.items():
        db.write(name, table)


def write_river(db: database.Database, river: River) -> None:
    db.write("pieces", river.pieces)
    db.write("changes", river.changes)
    db.write("doubts", river.doubts)
    db.write("about", pd.DataFrame({"crs": [river.crs], "unit": [river.habitat_unit]}, dtype="str"))
    _write_warnings(db, river.warnings)


def read_river(db: database.Database) -> River:
    crs, unit = (value if pd.notna(value) else None for value in db.read("about").iloc[0])
    return River(
        db.read("pieces"), crs, unit, read_warnings(db), db.read("changes"), db.read("doubts")
    )


def _write_warnings(db: database.Database, warnings: Sequence[Finding]) -> None:
    names = [field.name for field in fields(Finding)]
    table = pd.DataFrame(map(asdict, warnings), columns=names)
    db.write("warnings", table.astype({**dict.fromkeys(names, "str"), "row": "Int64"}))


def read_clean(db: database.Database) -> CleanInventory:
    left_out = db.read("left_out") if db.has("left_out") else None  # which is not published
    return CleanInventory(
        barriers=db.read("barriers"),
        projects=db.read("projects"),
        targets=tuple(db.read("targets")["target"]),
        habitat_unit=read_habitat_unit(db),
        warnings=read_warnings(db),
        changes=db.read("changes"),
        suspects=tuple(db.read("suspects")["barrier_id"]),
        # The others are large, and are read apart.
        river_tables={name: db.read(name) for name in ("basins", "river_tree") if db.has(name)},
        originals=Originals(db.read("original_headers"), db.read("original_words"), left_out)
        if db.has("original_words")
        else None,
        doubts=db.read("doubts") if db.has("doubts") else doubt_table(),  # which is not published
        built=db.read("built") if db.has("built") else no_built_work(),
    )


def read_river_points(db: database.Database) -> pd.DataFrame | None:
    return db.read("river_points") if db.has("river_points") else None


def read_habitat_unit(db: database.Database) -> str | None:
    return next(iter(db.read("targets")["habitat_unit"].dropna()), None)


def read_warnings(db: database.Database) -> tuple[Finding, ...]:
    table = db.read("warnings").astype({"row": "Int64"}).astype(object)
    return tuple(Finding(**row) for row in table.where(table.notna(), None).to_dict("records"))


def _raw_names(sources: Sequence[Source]) -> Iterator[str]:
    numbers: dict[str, int] = {}
    for source in sources:
        numbers[source.table] = numbers.get(source.table, 0) + 1
        yield f"raw_{source.table}_{numbers[source.table]}"
