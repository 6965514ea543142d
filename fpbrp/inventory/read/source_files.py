"""Which files on disk make up a source, and their checksum."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from fpbrp.util.errors import Finding, InputError
from fpbrp.util.resources import checksum
from fpbrp.util.text import unreadable

Checksums = Mapping[str, str]  # by path

GIS_SUFFIXES = (".gpkg", ".shp", ".gdb", ".geojson", ".json", ".fgb", ".kml", ".kmz")
SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg")  # beside its .shp


def parts(path: Path) -> list[Path]:
    """A geodatabase is a folder, and a shapefile keeps its table beside its shapes."""
    if path.is_dir():
        return sorted(file for file in path.iterdir() if file.is_file() and file.suffix != ".lock")
    beside = [path.with_name(f"{path.name}-wal")]  # a GeoPackage's edits, while it is open
    if path.suffix.lower() == ".shp":
        suffixes = (s.upper() if path.suffix.isupper() else s for s in SHAPEFILE_PARTS)
        beside = list(map(path.with_suffix, suffixes))
    return [path, *(file for file in beside if file.exists() and file.stat().st_size)]


def source_checksum(path: Path) -> str:
    """A single file's own SHA-256, or that of its parts' checksums in order."""
    sums = list(map(checksum, parts(path)))
    return sums[0] if len(sums) == 1 else hashlib.sha256("".join(sums).encode()).hexdigest()


def checksums_of(paths: Iterable[str]) -> Checksums:
    found = {}
    for path in dict.fromkeys(paths):
        try:
            found[path] = source_checksum(Path(path))
        except OSError as error:
            raise unreadable(Path(path), Path(path).name, error) from None
    return found


@contextmanager
def unchanged(paths: Iterable[str], expected: Checksums) -> Iterator[Checksums]:
    """Around the reading of these files. Once the block ends, what it gave holds the checksums of
    the bytes that were read. Refuses a file that changed meanwhile, or is not as `expected`."""
    before = {path: sizes_and_times(path) for path in paths}
    found: dict[str, str] = {}
    yield found
    found |= checksums_of(before)
    changed = [
        path
        for path, now in found.items()
        if sizes_and_times(path) != before[path] or now != expected.get(path, now)
    ]
    if changed:
        problem, remedy = "This file changed while the study ran.", "Run the study again."
        raise InputError(Finding(problem, remedy, Path(path).name) for path in changed)


def sizes_and_times(path: str) -> list[tuple[int, int]]:
    stats = (part.stat() for part in parts(Path(path)) if part.exists())
    return [(stat.st_size, stat.st_mtime_ns) for stat in stats]
