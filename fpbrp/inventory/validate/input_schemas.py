"""Hold a sheet to its Pandera schema."""

import re
from functools import cache, lru_cache
from typing import Any

import numpy as np
import pandas as pd
import pandera.pandas as pandera

from fpbrp.config import columns
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.validate import link_checks  # noqa: F401 (it registers the named checks)
from fpbrp.model.problem import Bools
from fpbrp.util.errors import Finding, suggestion
from fpbrp.util.resources import SCHEMAS

_SHARED = {"join": "barriers", "reach_attributes": "reaches"}
_RANGE = "This is out of range."


@cache
def table_schema(kind: str) -> Any:
    return pandera.DataFrameSchema.from_yaml(SCHEMAS / f"{_SHARED.get(kind, kind)}.yaml")


@lru_cache(maxsize=64)
def _column_schema(kind: str, names: tuple[str, ...]) -> Any:
    """The rules for these columns, by name: Pandera is slower to match patterns than to check a
    small table. The checks across rows come later, once repeats are merged."""
    return pandera.DataFrameSchema(
        {
            name: pandera.Column(checks=rule.checks, nullable=rule.nullable)
            for pattern, rule in table_schema(kind).columns.items()
            for name in names
            if re.fullmatch(pattern, name)
        }
    )


def failing_rows(kind: str, table: pd.DataFrame, *names: str) -> list[Bools]:
    """For each of the schema's checks across rows that is named, the rows that fail it."""
    checks = {check.name: check for check in table_schema(kind).checks}
    return _failures([checks[name] for name in names], table)


def repeated_keys(sheet: Sheet, key: list[str]) -> Bools:
    """A joined table's key is the config's `on`, and any other's is its schema's."""
    if sheet.kind in _SHARED:
        return _failures([pandera.Check.unique_ids(key=key)], sheet.cells[key])[0]
    return failing_rows(sheet.kind, sheet.cells[key], "unique_ids")[0]


def _failures(checks: list[Any], table: pd.DataFrame) -> list[Bools]:
    failed = np.zeros((len(checks), len(table)), dtype=bool)
    try:
        pandera.DataFrameSchema(checks=checks).validate(table, lazy=True)
    except pandera.errors.SchemaErrors as failure:
        cases = failure.failure_cases[["check_number", "index"]].to_numpy(dtype=np.int64)
        failed[cases[:, 0], cases[:, 1]] = True
    return list(failed)


def mend_for(kind: str, column: str) -> str:
    rules = table_schema(kind).columns.items()
    return str(next(rule.description for name, rule in rules if re.fullmatch(name, column)))


def check_columns(sheet: Sheet) -> None:
    """Report each required column that a file lacks, once for the file."""
    needs = [[name] for name, rule in table_schema(sheet.kind).columns.items() if rule.required]
    if sheet.kind == "barriers":
        needs += [[f"{b}_{e}", b] for b in ("habitat", "passability") for e in sheet.endings]
    for table, headers in zip(sheet.tables, sheet.headers, strict=True):
        for names in (names for names in needs if not {*headers, *sheet.supplied} & {*names}):
            # With no ending in use, the plain name is the one that the user has in mind.
            endings = any(columns.split(name)[1] for name in headers if sheet.is_ours(name))
            name = names[0] if endings else names[-1]
            spare = [header for ours, header in headers.items() if not sheet.is_ours(ours)]
            mend = f"{suggestion(name, spare)}Add it, or name yours under inventory.columns."
            if name != names[-1]:
                mend += (
                    f" If '{columns.split(name)[1]}' is not a target, map the columns that end"
                    " in it, or list the real ones under targets."
                )
            finding = Finding("This column is missing.", mend, table.source.name, column=name)
            if finding not in sheet.change_log.errors:
                sheet.change_log.errors.append(finding)


def check_values(sheet: Sheet) -> None:
    required = [name for name, rule in table_schema(sheet.kind).columns.items() if rule.required]
    ours = sheet.cells[list(filter(sheet.is_ours, sheet.cells))]
    ours = ours.assign(**{name: None for name in required if name not in ours})
    try:
        _column_schema(sheet.kind, tuple(ours)).validate(ours, lazy=True)
    except pandera.errors.SchemaErrors as failure:
        for (column, check), cases in failure.failure_cases.groupby(["column", "check"]):
            where = np.zeros(len(sheet), dtype=bool)
            where[cases["index"].to_numpy(dtype=np.int64)] = True
            mend = mend_for(sheet.kind, column)
            if check != "not_nullable":
                if "passability" in column:
                    hint = f"For percentages, set 'units: {{{column}: percent}}' under inventory."
                    sheet.error(
                        where & ours[column].between(1, 100), column, _RANGE, f"{mend} {hint}"
                    )
                sheet.error(where, column, _RANGE, mend)
            elif sheet.kind != "join":  # whose blanks simply fill nothing
                where &= sheet.has(column) & ~_given_elsewhere(sheet, column)
                if column.startswith(("habitat", "passability")):
                    mend += " A rule can fill what is blank or unknown."
                sheet.error(where, column, "A value is needed here.", mend)


def _given_elsewhere(sheet: Sheet, column: str) -> Bools:
    """`habitat_salmon` may be blank where `habitat` is given, and the reverse."""
    base, ending = columns.split(column)
    if ending:
        return sheet.given(base)
    if base not in columns.PER_TARGET:
        return np.zeros(len(sheet), dtype=bool)
    # Where each target has its own column, a blank is reported there.
    own = (sheet.has(f"{base}_{e}") | sheet.given(f"{base}_{e}") for e in sheet.endings)
    return np.asarray(np.all(list(own), axis=0))
