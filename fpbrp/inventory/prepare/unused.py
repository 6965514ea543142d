"""What a study does not use: settings that change nothing, and columns that only look like ours."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from fpbrp.config import columns
from fpbrp.config.study import Preparation
from fpbrp.inventory.prepare import naming
from fpbrp.inventory.prepare.presets import further_columns
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.util.errors import Finding, suggestion
from fpbrp.util.numerals import read_numeral
from fpbrp.util.text import NOT_AVAILABLE, fold, fold_word


def without_unused_columns(table: RawTable, has_river: bool) -> RawTable:
    """A column that the study has no use for is carried as text, if it would be refused.

    Only river lines need `position`, and they replace the barriers' habitat.
    """
    source = table.source
    if source.table not in ("barriers", "join"):
        return table
    unused = ("habitat", "downstream_habitat") if has_river else ("position",)
    in_config = {*source.columns, *map(fold, source.columns.values()), *source.own_values}
    names, warnings = {}, list(table.reading.warnings)
    for header in table.cells:
        base, ending = columns.split(header)
        if base not in unused or {base, fold(header)} & in_config:
            continue
        if ending and naming.looks_like_attribute(ending):
            continue  # carried already
        if not _holds_numbers(table, header):
            names[header] = columns.unclaimed(header, list(table.cells))
            problem = f"The study does not use this column, which is carried as '{names[header]}'."
            warnings.append(Finding(problem, "", source.name, column=header))
    if not names:
        return table
    reading = replace(table.reading, warnings=warnings)
    return replace(table, cells=table.cells.rename(columns=names), reading=reading)


def misplaced_columns(tables: Sequence[RawTable], preparation: Preparation) -> Iterator[Finding]:
    """Unrecorded barriers would be left out in silence, unless they are given for the reaches."""
    given = [(rule.name, "", name) for rule in preparation.rules for name in rule.set]
    for table in tables:
        if table.source.table in ("barriers", "join", "projects"):
            given += (("", table.source.name, header) for header in table.cells)
    for rule, file, name in given:
        if columns.split(name)[0] in columns.UNRECORDED:
            problem = f"'{name}'{f' in {rule}' if rule else ''} must be a column of the reaches."
            mend = (
                "Give river lines under 'reaches', and put it there or fill it by 'rivers.rules'."
            )
            yield Finding(problem, mend, file)


def _holds_numbers(table: RawTable, header: str) -> bool:
    """Or blanks. A position must be in range too."""
    cells, is_position = table.cells[header], fold(header) == "position"
    blanks = ["", *(NOT_AVAILABLE if table.reading.untyped else ())]
    blanks += [] if is_position else table.source.missing
    plain = pd.to_numeric(cells, errors="coerce").between(0, 1 if is_position else 1e18)
    for cell in (cell for cell in cells[~plain].unique() if fold_word(cell) not in blanks):
        numeral = read_numeral(cell)
        if not numeral or numeral.percent or numeral.scaled or numeral.currency:
            return False
        if is_position and not 0 <= min(numeral.values.values()) <= 1:
            return False
    return True


def unused_settings(tables: Sequence[RawTable], targets: Sequence[str]) -> Iterator[Finding]:
    """A setting that several files share is of use if one of them needs it."""
    named = [(table, _our_columns(table, targets)) for table in tables]
    corrected = {
        fold_word(cell)
        for table, headers in named
        if table.source.table == "corrections" and "value" in headers
        for cell in table.cells[headers["value"]]
    }
    unused: dict[str, dict[str, None]] = {}
    used: set[tuple[str, str]] = set()
    seen: dict[str, set[str]] = {}
    for table, headers in named:
        for column, words in table.source.own_values.items():
            cells = _cells(table, headers, column)
            seen.setdefault(column, set()).update(cells)
            found = {*map(fold_word, cells), *corrected}
            found |= {""} if found & set(table.source.missing) else set()
            used |= {(column, word) for word in words if fold_word(word) in found}
            unused.setdefault(column, {}).update(dict.fromkeys(words))
    for column, listed in unused.items():
        if words := [word for word in listed if (column, word) not in used]:
            problem = (
                f"Under 'values', the map for '{column}' changes nothing for"
                f" {', '.join(map(repr, words))}: no cell holds that."
            )
            hint = suggestion(words[0], sorted(seen[column] - set(listed))[:1000])
            yield Finding(problem, f"{hint}Correct it, or take it out.")

    for key in ("units", "columns"):
        needed: dict[str, bool] = {}
        for table, headers in named:
            for column in getattr(table.source, key):
                applies = column == columns.DATE or any(_covers(column, n) for n in headers)
                needed[column] = needed.get(column, False) or applies
        for column in (column for column, applies in needed.items() if not applies):
            problem = f"Under '{key}', '{column}' changes nothing: the study reads no such column."
            yield Finding(problem, "Check its name and the targets, or take it out.")


def _our_columns(table: RawTable, targets: Sequence[str]) -> dict[str, str]:
    headers = naming.name_columns(table, targets)
    return {name: h for name, h in headers.items() if naming.is_ours(name, table, targets)}


def _covers(setting: str, column: str) -> bool:
    """A setting for `passability` holds for `passability_salmon` too."""
    return setting in (column, columns.split(column)[0])


def _cells(table: RawTable, headers: dict[str, str], column: str) -> set[str]:
    own = [header for name, header in headers.items() if _covers(column, name)]
    own += further_columns(table, headers) if column == "passability" else []
    return {cell for header in own for cell in table.cells[header].unique()}
