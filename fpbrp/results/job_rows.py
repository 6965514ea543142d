"""The rows that a job gives, as Arrow and as Parquet."""

import math
from collections.abc import Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from fpbrp.questions.plan_rows import Row
from fpbrp.util.atomic import whole

_TYPES = dict.fromkeys(("plan", "plain_plan"), pa.list_(pa.int64())) | {"weighting": pa.string()}


def as_arrow(rows: Sequence[Row]) -> pa.Table:
    """NaN becomes null."""
    first = {"weighting": ""} | (rows[0] if rows else {})
    schema = pa.schema({name: _TYPES.get(name) or _type(value) for name, value in first.items()})
    if unexpected := {name for row in rows for name in row} - set(first):
        raise ValueError(f"Only some rows have {', '.join(sorted(unexpected))}")
    blanked = [{name: _blanked(value) for name, value in row.items()} for row in rows]
    return pa.Table.from_pylist(blanked, schema)


def write_rows(path: Path, rows: Sequence[Row]) -> None:
    with whole(path) as temporary:
        pq.write_table(as_arrow(rows), temporary)


def read_rows(path: Path) -> list[Row]:
    """A blank number is NaN again."""
    table = pq.ParquetFile(path).read()
    numbers = {field.name for field in table.schema if field.type == pa.float64()}
    return [
        {name: math.nan if v is None and name in numbers else v for name, v in row.items()}
        for row in table.to_pylist()
    ]


def _type(value: object) -> pa.DataType:
    """Every number is a float here: the table's schema makes the counts whole."""
    if isinstance(value, list):
        return pa.list_(pa.float64())
    if isinstance(value, str | None):
        return pa.string()
    return pa.bool_() if isinstance(value, bool) else pa.float64()


def _blanked(value: object) -> object:
    return None if isinstance(value, float) and math.isnan(value) else value
