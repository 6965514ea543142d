"""GeoPackage, shapefile, file geodatabase, FlatGeobuf, KML, GeoJSON and Esri JSON."""

import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyogrio

from fpbrp.config.study import Source
from fpbrp.inventory.read import coded_domains, grid, kml, service_json
from fpbrp.inventory.read.raw_table import RawTable, Reading
from fpbrp.inventory.read.shapes import with_geometry
from fpbrp.inventory.read.typed import typed_table
from fpbrp.util import sizes
from fpbrp.util.errors import Finding, InputError, count
from fpbrp.util.gis_paths import readable
from fpbrp.util.text import decode

_SHAPEFILE_NAME_LENGTH = 10
_NAME_CODE_PAGE = "Name its code page with the setting 'encoding', such as cp1252."
_EXPORT = "Export it again."


def read_layer(source: Source) -> RawTable:
    is_kml = source.path.lower().endswith(kml.SUFFIXES)
    if is_kml:
        kml.check_kml(source)
    try:
        with opened(source) as (path, found):
            layer = _choose_layer(source, path, is_kml, found)
            info = pyogrio.read_info(path, layer=layer)
            sizes.check_rows(info["features"], source.name)
            shapefile = info["driver"] == "ESRI Shapefile"
            about, table = pyogrio.read_arrow(
                path,
                layer=layer,
                read_geometry=source.table in ("barriers", "outlets", "reaches"),
                encoding=source.encoding if shapefile else None,
                return_fids=bool(info["fid_column"]) and info["fid_column"] not in info["fields"],
            )
            table, labels = coded_domains.split_domains(table)
            table.validate(full=True)
            domains = _other_domains(path, info["driver"], layer, table)
            reading = Reading(f"{info['driver']} (layer '{layer}')", found, untyped=is_kml)
            if "JSON" in info["driver"]:
                service_json.note_extent(path, reading)
    except (pa.ArrowInvalid, UnicodeDecodeError):
        mend = _NAME_CODE_PAGE if source.path.lower().endswith((".shp", ".dbf")) else _EXPORT
        raise InputError([Finding("Its text is not UTF-8.", mend, source.name)]) from None

    if info["driver"] == "FlatGeobuf" and table.num_rows < info["features"]:
        problem = f"It is cut short: it has {table.num_rows:,} of its {info['features']:,} records."
        raise InputError([Finding(problem, _EXPORT, source.name)])
    reading.name_length = _SHAPEFILE_NAME_LENGTH if shapefile else None
    columns = dict(zip(table.column_names, table.columns, strict=True))
    geometry = columns.pop(about["geometry_name"] or "wkb_geometry", None)
    if is_kml:
        columns = kml.placemark_attributes(columns)
    columns = columns or {"feature": pa.array(range(1, table.num_rows + 1))}  # shapes alone
    raw = typed_table(source, list(columns), list(columns.values()), reading)
    if labels := labels | coded_domains.codes_in_use(raw, domains):
        raw = coded_domains.with_labels(raw, labels)
    if geometry is None:
        return raw
    return with_geometry(raw, np.array(geometry.to_pylist(), dtype=object), about["crs"])


def list_layers(source: Source) -> list[str]:
    if source.path.lower().endswith(kml.SUFFIXES):
        kml.check_kml(source)
    with opened(source) as (path, _):
        layers = [name for name, _ in pyogrio.list_layers(path)]
        return [name for name in layers if pyogrio.read_info(path, layer=name)["features"]]


def _choose_layer(source: Source, path: Path, is_kml: bool, found: list[Finding]) -> str:
    layers = [name for name, _ in pyogrio.list_layers(path)]
    if is_kml:  # each folder is a layer, even an empty one
        layers = [name for name in layers if pyogrio.read_info(path, layer=name)["features"]]
    if not layers:
        raise InputError([Finding("It holds no features.", _EXPORT, source.name)])

    def score(name: str) -> int:
        return grid.recognised(source, pyogrio.read_info(path, layer=name)["fields"])

    layer = grid.choose_part(source, "layer", layers, score)
    if source.sheet is None and len(layers) > 1:
        problem = f"Of {count(len(layers), 'layer')}, only '{layer}' is read."
        found.append(Finding(problem, file=source.name))
    return layer


def _other_domains(path: Path, driver: str, layer: str, table: Any) -> coded_domains.Labels:
    """Those that the file holds, and GDAL does not pass on."""
    if driver == "GPKG":
        return coded_domains.geopackage_text_domains(path, layer, table)
    return service_json.esri_domains(path) if driver == "ESRIJSON" else {}


@contextmanager
def opened(source: Source) -> Iterator[tuple[Path, list[Finding]]]:
    """A path that GDAL can read, and a list that holds the warnings once the block ends."""
    try:
        with (
            _in_utf8(source) as (file, of_text),
            readable(file) as path,
            warnings.catch_warnings(record=True) as complaints,
        ):
            warnings.simplefilter("always", RuntimeWarning)  # how GDAL says that it changed a value
            found = list(of_text)
            yield path, found
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, OSError) as error:
        mend = _EXPORT
        if source.path.lower().endswith(".shp"):
            mend += " A shapefile needs its .shx and .dbf beside it."
        cause = str(error).partition("; It might help")[0].rstrip(".")  # advice for programmers
        raise InputError([Finding(f"This cannot be read ({cause}).", mend, source.name)]) from None
    notes = (str(c.message) for c in complaints if c.category is RuntimeWarning)
    found += (Finding(note, file=source.name) for note in dict.fromkeys(notes))


@contextmanager
def _in_utf8(source: Source) -> Iterator[tuple[Path, tuple[Finding, ...]]]:
    """The file, and any warnings. GDAL reads GeoJSON only in UTF-8, so any other is copied."""
    path = Path(source.path).absolute()
    if path.suffix.lower() not in (".geojson", ".json") or _is_utf8(path):
        yield path, ()
        return
    decoded = decode(path.read_bytes(), source.name, source.encoding, _NAME_CODE_PAGE)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, path.name).write_text(decoded.text, "utf-8")
        yield Path(folder, path.name), decoded.warnings


def _is_utf8(path: Path) -> bool:
    try:
        with path.open(encoding="utf-8") as file:
            while file.read(2**20):
                pass
    except UnicodeDecodeError:
        return False
    return True
