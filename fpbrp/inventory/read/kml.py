"""KML and KMZ, from Google Earth or a GIS."""

import zipfile
from html.parser import HTMLParser
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyogrio

from fpbrp.config.study import Source
from fpbrp.util import sizes
from fpbrp.util.errors import Finding, InputError
from fpbrp.util.text import fold

SUFFIXES = (".kml", ".kmz")
_OF_DISPLAY = ("altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon")
_OPTIONAL = ("id", "Name", "description", "timestamp", "begin", "end")  # in each of GDAL's layers


def check_kml(source: Source) -> None:
    if "LIBKML" not in pyogrio.list_drivers():  # GDAL's other driver reads no attributes
        fix = "Export it as a GeoPackage."
        raise InputError([Finding("This installation cannot read KML.", fix, source.name)])
    if zipfile.is_zipfile(Path(source.path)):
        with zipfile.ZipFile(source.path) as archive:
            sizes.check_bytes(sum(part.file_size for part in archive.infolist()), source.name)


def placemark_attributes(fields: dict[str, Any]) -> dict[str, Any]:
    """The fields that hold data. ArcGIS writes them as a table in each placemark's description."""
    fields = {
        name: column
        for name, column in fields.items()
        if name not in _OF_DISPLAY and not (name in _OPTIONAL and column.null_count == len(column))
    }
    if "description" not in fields:
        return fields
    rows = [_TableRows(text or "").pairs for text in fields["description"].to_pylist()]
    names = dict.fromkeys(name for row in rows for name in row)
    if not names:
        return fields
    # A field of the placemark's ExtendedData is the data itself, and the table only shows it.
    data = {fold(name) for name in fields if name not in _OPTIONAL}
    shown = {
        name: pa.array([row.get(name) for row in rows], pa.string())
        for name in names
        if fold(name) not in data
    }
    replaced = {"description", *map(fold, shown)}
    return {name: column for name, column in fields.items() if fold(name) not in replaced} | shown


class _TableRows(HTMLParser):
    """`pairs` has the rows of two cells in some HTML: a name, and its value."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.pairs: dict[str, str] = {}
        self._cells: list[str] = []
        self.feed(html.replace("<Null>", ""))

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag == "tr":
            self._cells = []
        elif tag in ("td", "th"):
            self._cells.append("")

    def handle_data(self, data: str) -> None:
        if self._cells:
            self._cells[-1] += data

    def handle_endtag(self, tag: str) -> None:
        if tag == "tr":
            if len(self._cells) == 2 and (name := self._cells[0].strip()):
                self.pairs[name] = self._cells[1].strip()
            self._cells = []
