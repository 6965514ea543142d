"""Reading a CONFIG_OR_FILE argument with no workflow."""

import tempfile
from dataclasses import replace
from pathlib import Path

from fpbrp.config.load import load_study
from fpbrp.config.study import Source, Study
from fpbrp.errors import count, summarise
from fpbrp.inventory.check import check_inventory
from fpbrp.inventory.clean import CleanInventory
from fpbrp.inventory.read import read_tables
from fpbrp.network.build import Network, build_network
from fpbrp.synthetic import write_inventory


def open_network(path: Path) -> tuple[Study | None, CleanInventory, Network]:
    """Prints what was read, and the warnings."""
    study = load_study(path) if path.suffix.lower() in (".yaml", ".yml", ".json") else None
    with tempfile.TemporaryDirectory() as scratch:
        own = [Source("barriers", str(path), str(path))]
        tables = read_tables(_sources(study, Path(scratch)) if study else own)
    for table in tables:
        print(f"Read {count(len(table.cells), 'row')} from {table.source.name}.")
    inventory = check_inventory(tables, study.targets if study else None)
    for line in summarise(inventory.warnings):
        print(f"warning: {line}")
    return study, inventory, build_network(inventory)


def _sources(study: Study, scratch: Path) -> list[Source]:
    if study.synthetic is None:
        return list(study.sources)
    sources = [replace(source, path=str(scratch / source.path)) for source in study.sources]
    write_inventory(Path(sources[0].path).parent, **study.synthetic)
    return sources
