"""Two columns of one name: an error only if they differ, and the study uses that name."""

from collections.abc import Sequence

from fpbrp.config.study import Preparation
from fpbrp.inventory.prepare.change_log import ChangeLog
from fpbrp.inventory.prepare.conditions import measured_columns
from fpbrp.inventory.prepare.naming import find_header, is_ours, name_columns
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.util.errors import Finding

_ONLY_SHOWN = ("name", "type", "region")


def check_repeated_headers(
    table: RawTable, targets: Sequence[str], preparation: Preparation, change_log: ChangeLog
) -> None:
    if not table.reading.renamed:
        return
    file, headers = table.source.name, name_columns(table, targets)
    read = {h for n, h in headers.items() if is_ours(n, table, targets) and n not in _ONLY_SHOWN}
    named = {find_header(table, name) for name in _named_in_config(table, preparation)}
    for later, written in table.reading.renamed.items():
        first = find_header(table, written)
        if first is None or later not in table.cells or later in read | named:
            continue  # the name is one of the results' own, or the config has chosen
        if first in read | named and not table.cells[first].equals(table.cells[later]):
            fix = f"Rename one of the two, or use the later as '{later}' in the config."
            problem = "This column name is already in use."
            change_log.errors.append(Finding(problem, fix, file, column=written))
        else:
            problem = f"An earlier column has this name, so this one is called '{later}'."
            change_log.warnings.append(Finding(problem, "", file, column=written))


def _named_in_config(table: RawTable, preparation: Preparation) -> list[str]:
    names = list(table.source.on)
    if table.source.table.startswith("reach"):
        names += (name for rule in preparation.reach_rules for name in rule.when)
    elif table.source.table in ("barriers", "join"):
        names += (name for rule in preparation.rules for name in rule.when)
        names += [*measured_columns(preparation), *(preparation.scope.where or {})]
        names += [preparation.species.column] if preparation.species else []
    return names
