"""Tables whose columns have types: Parquet, data frames, and the attributes of GIS layers."""

import datetime
import json
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from fpbrp.config.study import Source
from fpbrp.inventory.read.raw_table import RawTable, Reading, column_names, raw_table
from fpbrp.util import sizes
from fpbrp.util.amounts import plain
from fpbrp.util.errors import Finding, InputError


def read_parquet(source: Source) -> RawTable:
    try:
        with open(source.path, "rb") as stream:
            file = pq.ParquetFile(stream)
            groups = map(file.metadata.row_group, range(file.num_row_groups))
            sizes.check_rows(file.metadata.num_rows, source.name)
            sizes.check_bytes(sum(group.total_byte_size for group in groups), source.name)
            table = file.read()
    except (pa.ArrowException, OSError) as error:
        problem = f"This is not a whole Parquet file ({error})."
        raise InputError([Finding(problem, "Export it again.", source.name)]) from None
    if b"geo" not in (table.schema.metadata or {}):
        return typed_table(source, table.column_names, table.columns, Reading("Parquet"))
    from fpbrp.inventory.read.shapes import with_geometry

    geo = json.loads(table.schema.metadata[b"geo"])
    name = geo["primary_column"]
    if geo["columns"][name].get("encoding") != "WKB":
        raise InputError([Finding("Its geometry is not WKB.", "Export it so.", source.name)])
    crs, rest = geo["columns"][name].get("crs", "OGC:CRS84"), table.drop_columns(name)
    raw = typed_table(source, rest.column_names, rest.columns, Reading("GeoParquet"))
    wkb = np.array(table[name].to_pylist(), dtype=object)
    return with_geometry(raw, wkb, json.dumps(crs) if isinstance(crs, dict) else crs)


def read_frame(source: Source, frame: pd.DataFrame) -> RawTable:
    sizes.check_rows(len(frame), source.name)
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    if hasattr(frame, "crs") and "geometry" in frame and "crs" not in frame:  # a GeoDataFrame
        from fpbrp.inventory.read.shapes import as_wkb, with_geometry

        rest = read_frame(source, pd.DataFrame(frame.drop(columns="geometry")))
        return with_geometry(rest, as_wkb(frame["geometry"]), frame.crs and str(frame.crs))
    arrays = []
    for _, column in frame.items():
        try:
            arrays.append(pa.array(column, from_pandas=True))
        except (pa.ArrowException, OverflowError, TypeError):  # numbers and words in one column
            arrays.append(pa.array(map(cell_text, column), pa.string()))
    return typed_table(source, list(map(str, frame.columns)), arrays, Reading("data frame"))


def typed_table(source: Source, header: list[str], arrays: list[Any], reading: Reading) -> RawTable:
    """Rows are numbered as they would be in a CSV file."""
    for name, array in zip(column_names(header), arrays, strict=True):
        if pa.types.is_floating(array.type) or pa.types.is_decimal(array.type):
            reading.typed[name] = []
    rows = range(2, 2 + (len(arrays[0]) if arrays else 0))
    return raw_table(source, header, list(map(_as_text, arrays)), rows, reading)


def cell_text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if pd.isna(cell) is True:
        return ""
    if isinstance(cell, bytes):
        return cell.hex()
    if isinstance(cell, datetime.datetime):
        return str(cell).removesuffix(" 00:00:00")
    return plain(cell) if isinstance(cell, float) else str(cell)


def _as_text(column: Any) -> Any:
    if pa.types.is_floating(column.type):
        # Ids become floats in a column with blanks; 1e+15 would no longer match its barrier.
        whole = pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), 2.0**62))
        integers = pc.if_else(whole, column, 0).cast(pa.int64()).cast(pa.string())
        text = pc.if_else(whole, integers, column.cast(pa.string()))
        return pc.if_else(pc.is_nan(column), "", text).fill_null("")
    try:
        return column.cast(pa.large_string()).fill_null("")
    except pa.ArrowException:  # geometry, lists
        return [cell_text(cell) for cell in column.to_pylist()]
