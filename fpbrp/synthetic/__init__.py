"""A seeded generator of raw, synthetic inventories with the summary figures of Maine's."""

from pathlib import Path

from .region import draw_regions
from .tables import write_tables

__all__ = ["MIN_SIZE", "write_inventory"]

MIN_SIZE = 50


def write_inventory(folder: Path, size: int = 6989, seed: int = 2014) -> None:
    """Write three barrier files and a projects file, `size` barriers in all, into `folder`.

    The same size and seed give the same bytes.
    """
    if size < MIN_SIZE:
        raise ValueError(f"a synthetic inventory needs at least {MIN_SIZE} barriers, not {size}")
    folder.mkdir(parents=True, exist_ok=True)
    write_tables(folder, draw_regions(size, seed))
