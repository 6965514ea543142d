"""What a study asks to have behind its map."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fpbrp.config.report_settings import OPENSTREETMAP, Tiles
from fpbrp.util.errors import Finding

Shapes = Any  # a NumPy array of shapely geometries


@dataclass(frozen=True, eq=False)
class Layer:
    name: str
    shapes: Shapes  # in degrees


@dataclass(frozen=True, eq=False)
class Backdrop:
    coast: bool = True
    tiles: Tiles | None = OPENSTREETMAP
    layers: Sequence[Layer] = ()
    warnings: Sequence[Finding] = ()
