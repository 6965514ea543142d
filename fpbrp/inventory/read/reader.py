"""The one way in: any input table becomes text cells with their row numbers."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

import pandas as pd

from fpbrp.config.study import Source
from fpbrp.inventory.read.delimited import read_delimited
from fpbrp.inventory.read.numbering import number_barriers
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.inventory.read.source_files import GIS_SUFFIXES, parts
from fpbrp.inventory.read.text_shapes import read_text_shapes
from fpbrp.inventory.read.typed import read_frame, read_parquet
from fpbrp.util import sizes
from fpbrp.util.errors import Finding, InputError
from fpbrp.util.text import unreadable

_WORKBOOK_MARKS = (b"\xd0\xcf\x11\xe0", b"PK\x03\x04")
_AS_LAYER = "Export it from your GIS as a GeoPackage."
UNREAD = {
    **dict.fromkeys((".zip", ".7z", ".rar", ".gz"), "Unzip it first."),
    **dict.fromkeys((".ods", ".xlsb", ".numbers"), "Save it as xlsx."),
    **dict.fromkeys((".gpx", ".gml", ".osm", ".pbf", ".dxf", ".dwg", ".mif"), _AS_LAYER),
    **dict.fromkeys((".geojsonl", ".geojsons", ".topojson", ".geodatabase"), _AS_LAYER),
    **dict.fromkeys((".qgs", ".qgz", ".aprx", ".mxd", ".lyr", ".lyrx", ".lpkx"), _AS_LAYER),
    **dict.fromkeys((".shx", ".prj", ".cpg"), "Name the shapefile's .shp."),
    **dict.fromkeys((".mdb", ".accdb", ".sqlite", ".rds", ".rda", ".rdata"), "Export it as CSV."),
    **dict.fromkeys((".pdf", ".doc", ".docx"), "Copy its table into a spreadsheet."),
}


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
            tables.append(read_text_shapes(table))
        except InputError as error:
            findings += error.findings
        except OSError as error:
            findings += unreadable(Path(source.path), source.name, error).findings
        sizes.check_rows(sum(len(t.cells) for t in tables if t.source.table == source.table), "")
    findings += number_barriers(tables)
    if findings:
        raise InputError(findings)
    return tables


def list_sheets(source: Source) -> list[str]:
    """The sheets or layers that hold something. None, where reading the file would say why not."""
    path = Path(source.path)
    with suppress(InputError, OSError):
        if path.suffix.lower() in GIS_SUFFIXES:
            from fpbrp.inventory.read.gis import list_layers

            return list_layers(source)
        with path.open("rb") as file:
            is_workbook = file.read(4) in _WORKBOOK_MARKS
        if is_workbook and path.suffix.lower() not in UNREAD:
            from fpbrp.inventory.read.excel import filled_sheets

            return filled_sheets(source, path.read_bytes())
    return []


def _read_file(source: Source) -> RawTable:
    """The readers of workbooks and layers are imported only when needed, since they are slow to."""
    path = Path(source.path)
    suffix = path.suffix.lower()
    sizes.check_bytes(sum(part.stat().st_size for part in parts(path)), source.name)
    if suffix in UNREAD:
        raise InputError(
            [Finding(f"fpbrp does not read {suffix} files.", UNREAD[suffix], source.name)]
        )
    if suffix in (*GIS_SUFFIXES, ".dbf"):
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
