"""The one way in: any input table becomes text cells with their row numbers."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from fpbrp.config.study import Source
from fpbrp.inventory.read.delimited import read_delimited
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.inventory.read.source_files import parts
from fpbrp.inventory.read.text_shapes import read_text_shapes
from fpbrp.inventory.read.typed import read_frame, read_parquet
from fpbrp.util import sizes
from fpbrp.util.errors import Finding, InputError
from fpbrp.util.text import fold, unreadable

_GIS = (".gpkg", ".shp", ".dbf", ".gdb", ".geojson", ".json")
_WORKBOOK_MARKS = (b"\xd0\xcf\x11\xe0", b"PK\x03\x04")
_UNREAD = {".zip": "Unzip it first.", ".ods": "Save it as xlsx.", ".xlsb": "Save it as xlsx."}


def read_tables(
    sources: Iterable[Source], frames: Mapping[str, pd.DataFrame] | None = None
) -> list[RawTable]:
    """`frames` holds, by name, the sources that are data frames and not files."""
    tables: list[RawTable] = []
    findings: list[Finding] = []
    for source in sources:
        frame = (frames or {}).get(source.name)
        try:
            table = _read_file(source) if frame is None else read_frame(source, frame)
            if source.numbered and "barrier_id" not in map(fold, table.cells):
                table.cells.insert(0, "barrier_id", [str(n + 1) for n in range(len(table.cells))])
            tables.append(read_text_shapes(table))
        except InputError as error:
            findings += error.findings
        except OSError as error:
            findings += unreadable(Path(source.path), source.name, error).findings
        sizes.check_rows(sum(len(t.cells) for t in tables if t.source.table == source.table), "")
    if findings:
        raise InputError(findings)
    return tables


def _read_file(source: Source) -> RawTable:
    """The readers of workbooks and layers are imported only when needed, since they are slow to."""
    path = Path(source.path)
    suffix = path.suffix.lower()
    sizes.check_bytes(sum(part.stat().st_size for part in parts(path)), source.name)
    if suffix in _UNREAD:
        raise InputError(
            [Finding(f"fpbrp does not read {suffix} files.", _UNREAD[suffix], source.name)]
        )
    if suffix in _GIS:
        from fpbrp.inventory.read.gis import read_layer

        return read_layer(source)
    # The content decides, since agencies' servers often call a text file .xls.
    with path.open("rb") as file:
        mark = file.read(4)
    if mark == b"PAR1" or suffix == ".parquet":
        return read_parquet(source)
    if mark in _WORKBOOK_MARKS:
        from fpbrp.inventory.read.excel import read_workbook

        return read_workbook(source, path.read_bytes())
    return read_delimited(source, path.read_bytes())
