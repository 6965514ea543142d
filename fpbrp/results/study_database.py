"""study.duckdb: the inventory, the network and every result table, with keys and comments."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from fpbrp.results.inventory_tables import INVENTORY_TABLES, RAW
from fpbrp.util import database
from fpbrp.util.table_spec import Table

STORED_AS = {"habitat": "plan_habitat"}  # the inventory has a table `habitat`


def write_inventory(path: Path, network: Path) -> None:
    """The part that needs no plans. `network` is the database that the earlier stages built."""
    with database.writing(path) as db:
        names = db.attach(network, "network")
        raw = [replace(RAW, name=name) for name in names if name.startswith("raw_")]
        for table in (*raw, *(table for table in INVENTORY_TABLES if table.name in names)):
            db.copy(f"network.{table.name}", table)


def write_study_database(
    path: Path, inventory: Path, results: Sequence[Table], files: Mapping[str, Path]
) -> None:
    """`files` has each result as Parquet."""
    with database.writing(path, start_from=inventory) as db:
        for table in results:
            db.view("result", [files[table.name]])
            db.copy("result", replace(table, name=STORED_AS.get(table.name, table.name)))
