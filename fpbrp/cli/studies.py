"""Reading a CONFIG_OR_FILE argument with no workflow."""

from collections.abc import Sequence
from pathlib import Path

from fpbrp.config import columns
from fpbrp.config.parse import is_config
from fpbrp.config.study import Preparation, Source
from fpbrp.config.study_config import StudyConfig
from fpbrp.inventory.check import check_inventory
from fpbrp.inventory.clean import CleanInventory
from fpbrp.inventory.prepare.naming import find_targets, name_columns
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.inventory.read.reader import read_tables
from fpbrp.questions.study_data import StudyData
from fpbrp.study.checking import check_against_config
from fpbrp.study.definition import config_without_inventory, load_study
from fpbrp.study.pipeline import read_study
from fpbrp.util.text import fold


def open_study(
    path: Path, resident: Sequence[str] = (), check_map: bool = False
) -> tuple[StudyConfig, CleanInventory, StudyData]:
    """Prints what was read, and the warnings. `resident` adds to the config's."""
    study = None
    if is_config(path):
        study = load_study(path)
        config, preparation, tables = study.config, study.preparation, read_study(study)
    else:
        config, preparation = config_without_inventory({}), Preparation()
        tables = read_tables([Source("barriers", str(path), str(path))])
    for table in tables:
        print(f"Read {table}")
        if not table.reading.optipass:
            print(f"  {_columns(table)}")
    inventory = check_inventory(tables, preparation)
    for line in inventory.notes():
        print(line)
    background = study.background if check_map and study else ()
    data, warnings = check_against_config(inventory, config, path.name, resident, background)
    for warning in warnings:
        print(f"warning: {warning}")
    return config, inventory, data


def _columns(table: RawTable) -> str:
    headers = name_columns(table, find_targets([table]))
    known = columns.KNOWN[table.source.table]
    used = {name: header for name, header in headers.items() if columns.split(name)[0] in known}
    shown = (
        name if fold(header) == name else f"{name} ({header})" for name, header in used.items()
    )
    others = f"; {len(headers) - len(used)} more carried along" * (len(headers) > len(used))
    return f"columns: {', '.join(shown) or 'none known'}{others}"
