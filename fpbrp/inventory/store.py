"""The raw and the clean inventory in DuckDB."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields
from pathlib import Path

import pandas as pd

from fpbrp import __version__, database
from fpbrp.columns import FILE, ROW
from fpbrp.config.study import Source
from fpbrp.errors import Finding
from fpbrp.inventory.clean import CleanInventory
from fpbrp.inventory.read import RawTable
from fpbrp.resources import checksum


def write_raw(db: database.Database, tables: Sequence[RawTable]) -> None:
    sources = []
    for name, table in zip(_raw_names([t.source for t in tables]), tables, strict=True):
        source = table.source
        rows = table.cells.rename_axis(ROW).reset_index()
        rows.insert(0, FILE, pd.Series(source.name, index=rows.index, dtype="str"))
        db.write(name, rows)
        sources.append((name, source.name, len(rows), checksum(Path(source.path))))
    db.write("sources", pd.DataFrame(sources, columns=["raw_table", "file", "n_rows", "sha256"]))
    about = {"format_version": [database.FORMAT_VERSION], "fpbrp_version": [__version__]}
    db.write("about", pd.DataFrame(about))


def read_raw(db: database.Database, sources: Sequence[Source]) -> list[RawTable]:
    return [
        RawTable(source, db.read(name).drop(columns=FILE).set_index(ROW))
        for name, source in zip(_raw_names(sources), sources, strict=True)
    ]


def write_clean(db: database.Database, inventory: CleanInventory) -> None:
    db.write("barriers", inventory.barriers)
    db.write("projects", inventory.projects)
    db.write("targets", pd.DataFrame({"target": inventory.targets}))
    names = [field.name for field in fields(Finding)]
    warnings = pd.DataFrame(map(asdict, inventory.warnings), columns=names)
    db.write("warnings", warnings.astype({**dict.fromkeys(names, "str"), "row": "Int64"}))


def read_clean(db: database.Database) -> CleanInventory:
    targets = tuple(db.read("targets")["target"])
    return CleanInventory(db.read("barriers"), db.read("projects"), targets, read_warnings(db))


def read_warnings(db: database.Database) -> tuple[Finding, ...]:
    table = db.read("warnings").astype({"row": "Int64"}).astype(object)
    return tuple(Finding(**row) for row in table.where(table.notna(), None).to_dict("records"))


def _raw_names(sources: Sequence[Source]) -> Iterator[str]:
    numbers: dict[str, int] = {}
    for source in sources:
        numbers[source.table] = numbers.get(source.table, 0) + 1
        yield f"raw_{source.table}_{numbers[source.table]}"
