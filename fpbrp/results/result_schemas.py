"""Hold each result table to its Pandera schema, so that a fault of ours is never published."""

from functools import lru_cache
from typing import Any

import pandas as pd
import pandera.pandas as pandera

from fpbrp.util.table_spec import Column, Table


def validated(spec: Table, table: pd.DataFrame) -> pd.DataFrame:
    """The table, with the types of its description."""
    described = {name: column for name in table if (column := spec.column(name))}
    described |= {c.name: c for c in spec.columns if not (c.is_pattern or c.optional)}
    types = tuple(
        (name, column, *_type(column, table.get(name))) for name, column in described.items()
    )
    try:
        return _schema(spec, types).validate(table, lazy=True)
    except pandera.errors.SchemaErrors as error:
        cases = error.failure_cases[["column", "check", "failure_case"]].head(3).to_dict("records")
        raise RuntimeError(f"The table {spec.name} fails fpbrp's own checks: {cases}") from error


def _type(column: Column, cells: pd.Series | None) -> tuple[Any, bool]:
    """And whether the cells must be converted to it."""
    # A blank for a row with no plan must not turn the other rows' counts into fractions.
    whole = "Int64" if column.kind is int and cells is not None and cells.hasnans else "int64"
    dtype = {str: pd.StringDtype(na_value=float("nan")), int: whole}.get(column.kind, column.kind)
    return dtype, cells is None or not pd.api.types.is_dtype_equal(cells.dtype, dtype)


@lru_cache(maxsize=256)
def _schema(spec: Table, types: tuple[tuple[str, Column, Any, bool], ...]) -> Any:
    return pandera.DataFrameSchema(
        {name: _rule(column, dtype, coerce) for name, column, dtype, coerce in types},
        checks=[pandera.Check(test, name=rule) for rule, test in spec.row_checks.items()],
        unique=list(spec.key) or None,
        strict=not spec.other_columns,
        name=spec.name,
    )


def _rule(column: Column, dtype: Any, coerce: bool) -> pandera.Column:
    checks = [
        *[pandera.Check.ge(column.least or 0)] * (column.least is not None),
        *[pandera.Check.le(column.most or 0)] * (column.most is not None),
        *[pandera.Check.isin(list(map(str, column.choices)))] * bool(column.choices),
    ]
    return pandera.Column(
        dtype, checks, nullable=column.blanks, coerce=coerce, description=column.description
    )
