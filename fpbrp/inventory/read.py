"""The one way in: any input table becomes text cells with their row numbers."""

import csv
import io
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from fpbrp.amounts import plain
from fpbrp.columns import FILE, ROW
from fpbrp.config.study import Source
from fpbrp.errors import Finding, InputError
from fpbrp.text import decode, fold, read_bytes

_OTHER_FORMATS = (".xls", ".xlsx", ".ods", ".gpkg", ".shp", ".dbf", ".gdb", ".geojson", ".json")


@dataclass(frozen=True)
class RawTable:
    source: Source
    cells: pd.DataFrame  # text as it was written, indexed by row number


def read_tables(
    sources: Iterable[Source], frames: Mapping[str, pd.DataFrame] | None = None
) -> list[RawTable]:
    """`frames` holds, by name, the sources that are data frames and not files."""
    tables: list[RawTable] = []
    findings: list[Finding] = []
    for source in sources:
        frame = (frames or {}).get(source.name)
        try:
            tables.append(_read_file(source) if frame is None else _read_frame(source, frame))
        except InputError as error:
            findings += error.findings
    if findings:
        raise InputError(findings)
    return tables


def _read_file(source: Source) -> RawTable:
    path = Path(source.path)
    if path.suffix.lower() in _OTHER_FORMATS:
        problem = f"fpbrp does not read {path.suffix} files."
        raise InputError([Finding(problem, "Save the table as CSV or Parquet.", source.name)])
    data = read_bytes(path, source.name)
    if data.startswith(b"PAR1") or path.suffix.lower() == ".parquet":
        return _read_parquet(source, data)
    mend = "Save it as CSV UTF-8, or set inventory.encoding (cp1252 for Western Windows)."
    return _read_csv(source, decode(data, source.name, source.encoding, mend))


def _read_frame(source: Source, frame: pd.DataFrame) -> RawTable:
    """A data frame, with rows numbered as they would be in a CSV file."""
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    cells = []
    for _, column in frame.items():
        try:
            cells.append(_as_text(pa.array(column, from_pandas=True)))
        except (pa.ArrowException, OverflowError):  # numbers and words in one column
            cells.append([_cell_text(cell) for cell in column])
    return _table(source, list(map(str, frame.columns)), cells, range(2, len(frame) + 2))


def _read_parquet(source: Source, data: bytes) -> RawTable:
    try:
        table = pq.ParquetFile(pa.BufferReader(data)).read()
    except (pa.ArrowException, OSError) as error:
        problem = f"This is not a whole Parquet file ({error})."
        raise InputError([Finding(problem, "Export it again.", source.name)]) from None
    cells = [_as_text(column) for column in table.columns]
    return _table(source, table.column_names, cells, range(2, table.num_rows + 2))


def _as_text(column: Any) -> Any:
    if pa.types.is_floating(column.type):
        # Ids become floats in a column with blanks; 1e+15 would no longer match its barrier.
        whole = pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), 2.0**62))
        integers = pc.if_else(whole, column, 0).cast(pa.int64()).cast(pa.string())
        text = pc.if_else(whole, integers, column.cast(pa.string()))
        return pc.if_else(pc.is_nan(column), "", text).fill_null("")
    try:
        return column.cast(pa.string()).fill_null("")
    except pa.ArrowException:  # geometry, lists
        return [_cell_text(cell) for cell in column.to_pylist()]


def _cell_text(cell: object) -> str:
    if pd.isna(cell) is True:
        return ""
    if isinstance(cell, bytes):
        return cell.hex()
    return plain(cell) if isinstance(cell, float) else str(cell)


def _read_csv(source: Source, text: str) -> RawTable:
    first_line = text.lstrip().partition("\n")[0].partition("\r")[0]
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=max(",;\t", key=first_line.count), strict=True
    )
    csv.field_size_limit(2**31 - 1)  # a geometry in one cell can be long
    header: list[str] = []
    records, rows, findings = [], [], []
    row = 0
    try:
        for row, record in enumerate(reader, start=1):
            if not "".join(record).strip():
                continue
            if not header:
                header = record
                continue
            if len(record) < len(header) or "".join(record[len(header) :]).strip():
                findings.append(
                    Finding(
                        f"The row has {len(record)} cells, but the header has {len(header)}.",
                        "Give one cell a column, and quote any text that holds the separator.",
                        source.name,
                        row,
                    )
                )
            records.append(record[: len(header)])
            rows.append(row)
    except csv.Error as error:
        mend = 'Close each quoted cell, and write a quotation mark inside one as "".'
        findings.append(Finding(f"The row is not CSV: {error}.", mend, source.name, row + 1))
    if findings:
        raise InputError(findings)
    cells = list(zip(*records, strict=True)) if records else [() for _ in header]
    return _table(source, header, cells, rows)


def _table(source: Source, header: list[str], cells: list[Any], rows: Sequence[int]) -> RawTable:
    frame = pd.DataFrame({i: pd.array(column, dtype="str") for i, column in enumerate(cells)})
    if frame.columns.empty:
        mend = "Give a row of column names, then a row for each record."
        raise InputError([Finding("The table is empty.", mend, source.name)])
    kept = [i for i, name in enumerate(header) if name.strip() or frame[i].str.strip().any()]
    names = [header[i].strip() or f"column_{i + 1}" for i in kept]
    times = Counter(map(fold, [FILE, ROW, *names]))
    if repeated := [name for name in names if times[fold(name)] > 1]:
        raise InputError(
            Finding("This column name is already in use.", "Rename it.", source.name, column=name)
            for name in dict.fromkeys(repeated)
        )
    frame = frame[kept].set_axis(names, axis=1).set_axis(pd.Index(rows, dtype="int64"))
    return RawTable(source, frame)
