"""The user's own map layers: their shapes alone, in degrees."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pyogrio.raw
import pyproj
import shapely

from fpbrp.config.study import Source
from fpbrp.geometry.space import Shapes, transformer
from fpbrp.inventory.read import grid
from fpbrp.inventory.read.gis import opened
from fpbrp.inventory.read.shapes import from_wkb
from fpbrp.inventory.read.source_files import GIS_SUFFIXES, parts
from fpbrp.util import sizes
from fpbrp.util.errors import Finding, InputError, count

_NAME_CRS = "Name it with the setting 'crs', as in {path: roads.shp, crs: 'EPSG:26910'}."


def read_background(sources: Iterable[Source]) -> tuple[list[Shapes], list[Finding]]:
    """Each source's shapes, and the warnings. Raises an `InputError` with every problem."""
    layers: list[Shapes] = []
    warnings: list[Finding] = []
    errors: list[Finding] = []
    for source in sources:
        try:
            layers.append(_read(source, warnings))
        except InputError as error:
            errors += error.findings
    if errors:
        raise InputError(errors)
    return layers, warnings


def _read(source: Source, warnings: list[Finding]) -> Shapes:
    if Path(source.path).suffix.lower() not in GIS_SUFFIXES:
        fix = f"Give a file that ends in one of {', '.join(GIS_SUFFIXES)}, and unzip it first."
        raise InputError([Finding("This is not a GIS layer.", fix, source.name)])
    with opened(source) as (path, found):
        sizes.check_bytes(sum(p.stat().st_size for p in parts(Path(source.path))), source.name)
        names = [name for name, kind in pyogrio.list_layers(path) if kind]
        about, wkb = {"crs": None}, np.empty(0, dtype=object)
        if names:
            layer = grid.choose_part(source, "layer", names, lambda name: 0)
            about, _, wkb, _ = pyogrio.raw.read(path, layer=layer, columns=[], force_2d=True)
    warnings += found
    shapes = from_wkb(wkb)
    blank = shapely.is_missing(shapes) | shapely.is_empty(shapes)
    if blank.all():
        raise InputError([Finding("It has no shapes.", "Export it again.", source.name)])
    if blank.any():
        problem = f"The map leaves out {count(blank.sum(), 'feature')} with no readable shape."
        warnings.append(Finding(problem, file=source.name))
    return _in_degrees(shapes[~blank], source.crs or about["crs"], source.name)


def _in_degrees(shapes: Shapes, crs: str | None, file: str) -> Shapes:
    if not crs:
        raise InputError([Finding("It names no CRS.", _NAME_CRS, file)])
    try:
        project = transformer(crs).transform
    except pyproj.exceptions.ProjError:
        raise InputError(
            [Finding(f"Its CRS {crs[:60]!r} is not known.", _NAME_CRS, file)]
        ) from None
    x, y = shapely.get_coordinates(shapes).T.copy()
    degrees = np.column_stack(project(x, y))
    if not (np.abs(degrees) <= [360.001, 90.001]).all():
        raise InputError([Finding("Its CRS is wrong, or x and y are swapped.", _NAME_CRS, file)])
    return shapely.set_coordinates(shapes, degrees)
