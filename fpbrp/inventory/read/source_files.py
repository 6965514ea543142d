"""Which files on disk make up a source."""

import hashlib
from pathlib import Path

from fpbrp.util.resources import checksum

GIS_SUFFIXES = (".gpkg", ".shp", ".gdb", ".geojson", ".json", ".fgb", ".kml", ".kmz")


def parts(path: Path) -> list[Path]:
    """A geodatabase is a folder, and a shapefile keeps its table beside its shapes."""
    if path.is_dir():
        return sorted(file for file in path.iterdir() if file.is_file() and file.suffix != ".lock")
    beside = [path.with_name(f"{path.name}-wal")]  # a GeoPackage's edits, while it is open
    if path.suffix.lower() == ".shp":
        suffixes = (".dbf", ".shx", ".prj", ".cpg")
        beside = [path.with_suffix(s.upper() if path.suffix.isupper() else s) for s in suffixes]
    return [path, *(file for file in beside if file.exists() and file.stat().st_size)]


def source_checksum(path: Path) -> str:
    """A single file's own SHA-256, or that of its parts' checksums in order."""
    sums = list(map(checksum, parts(path)))
    return sums[0] if len(sums) == 1 else hashlib.sha256("".join(sums).encode()).hexdigest()
