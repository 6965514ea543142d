"""River lines as GeoJSON, with habitat that adds up to each barrier's calibrated length."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from fpbrp.datasets.synthetic.positions import on_map
from fpbrp.datasets.synthetic.region import Region
from fpbrp.datasets.synthetic.streams import draw_streams

_KM_PER_DEGREE = np.array([78.8, 111.1])  # at Maine's latitude


def with_lines(path: Path, regions: Iterable[Region], seed: int) -> Iterator[Region]:
    """The regions with their barriers on lines, which are written to `path` along the way."""
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write('{"type": "FeatureCollection", "name": "synthetic_rivers", "features": [\n')
        for tile, region in enumerate(regions):
            placed, features = _add_lines(region, tile, np.random.default_rng([tile, abs(seed), 1]))
            file.write(",\n" * (tile > 0) + ",\n".join(features))
            yield placed
        file.write("\n]}\n")


def _add_lines(region: Region, tile: int, rng: np.random.Generator) -> tuple[Region, list[str]]:
    """The region with its barriers on lines, and each line as a GeoJSON feature."""
    spots, reaches = draw_streams(region.rivers, rng)
    ends = np.cumsum([len(reach.points) for reach in reaches])
    points = on_map(np.concatenate([reach.points for reach in reaches]), tile).round(7)
    steps = np.hypot(*(np.diff(points, axis=0) * _KM_PER_DEGREE).T)
    spans = list(pairwise([0, *ends.tolist()]))
    lines = [points[start:end] for start, end in spans]
    km = np.array([steps[start : end - 1].sum() for start, end in spans])
    barrier = np.array([reach.barrier for reach in reaches])
    drawn = np.bincount(barrier + 1, km)[1:]
    habitat = np.where(barrier < 0, km, km * (region.habitat / drawn)[barrier])

    def features() -> Iterator[str]:
        for number, (reach, line) in enumerate(zip(reaches, lines, strict=True)):
            properties = {
                "reach_id": f"SYN-R{tile}-{number}",
                "downstream_reach_id": f"SYN-R{tile}-{reach.downstream}"
                if reach.downstream >= 0
                else None,
                "habitat": round(float(habitat[number]), 6),
            }
            geometry = {"type": "LineString", "coordinates": line.tolist()}
            yield json.dumps({"type": "Feature", "properties": properties, "geometry": geometry})

    return replace(region, position=on_map(spots, tile).round(7)), list(features())
