"""A data frame as a file: Parquet, or CSV that is safe to open in a spreadsheet."""

import codecs
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fpbrp.util.atomic import whole
from fpbrp.util.spreadsheet import cell_text

_ROWS_AT_ONCE = 200_000


def write_tables(tables: Mapping[Path, pd.DataFrame]) -> None:
    """Side by side, on as many threads as Arrow has been given."""
    with ThreadPoolExecutor(pa.cpu_count()) as threads:
        list(threads.map(write_table, tables, tables.values()))


def write_table(path: Path, table: pd.DataFrame) -> None:
    with whole(path) as temporary:
        if path.suffix == ".parquet":
            table.to_parquet(temporary, index=False)
        else:
            _write_csv(temporary, pa.Table.from_pandas(table, preserve_index=False))


def _write_csv(path: Path, table: pa.Table) -> None:
    """The bytes of `spreadsheet.write_csv`, a column at a time, for tables of millions of rows."""
    header = ",".join(map(_field, table.column_names)) + "\r\n"
    texts = (column for column in table.columns if _is_text(column))
    in_ascii = header.isascii() and all(
        pc.all(pc.string_is_ascii(column), min_count=0).as_py() for column in texts
    )
    with path.open("wb") as file:
        file.write(codecs.BOM_UTF8 * (not in_ascii) + header.encode())
        for start in range(0, len(table), _ROWS_AT_ONCE):
            part = table.slice(start, _ROWS_AT_ONCE)
            fields = (_fields(column.combine_chunks()) for column in part.columns)
            lines = pc.binary_join_element_wise(*fields, _text(","))
            joined = pa.LargeListArray.from_arrays([0, len(lines)], lines)
            file.write(pc.binary_join(joined, _text("\r\n"))[0].as_buffer())
            file.write(b"\r\n")


def _fields(column: pa.Array) -> pa.Array:
    """Arrow writes the usual values, and Python the odd ones, which Arrow would write otherwise."""
    if pa.types.is_integer(column.type) or pa.types.is_null(column.type):
        return column.cast(pa.large_string()).fill_null("")
    encoded = column.dictionary_encode()
    values = encoded.dictionary
    if _is_text(values):
        odd = pc.match_substring_regex(values, r"""^['=+\-@\t]|[,"\r\n]""")
    elif pa.types.is_float64(values.type):
        size = pc.abs(values)
        odd = pc.invert(pc.and_(pc.greater_equal(size, 1e-4), pc.less(size, 1e9)))
    else:
        odd = pc.is_valid(values)
    mended = pa.array(map(_field, values.filter(odd).to_pylist()), pa.large_string())
    texts = pc.replace_with_mask(values.cast(pa.large_string()), odd, mended)
    return texts.take(encoded.indices).fill_null("")


def _field(value: object) -> str:
    text = cell_text(value)
    return '"{}"'.format(text.replace('"', '""')) if set(text) & set(',"\r\n') else text


def _is_text(column: Any) -> bool:
    return bool(pa.types.is_string(column.type) or pa.types.is_large_string(column.type))


def _text(text: str) -> pa.Scalar:
    return pa.scalar(text, pa.large_string())
