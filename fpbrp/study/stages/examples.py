"""The stages that make an example's inventory."""

import logging
from collections.abc import Sequence
from pathlib import Path

from fpbrp.config.inventory_settings import Synthetic
from fpbrp.util.atomic import all_whole

WASHINGTON_FILES = ("culverts_cmb_gm.rda", "D_gm.rda")

log = logging.getLogger("fpbrp")


def synthesise(settings: Synthetic, files: Sequence[Path]) -> None:
    from fpbrp.datasets.synthetic import write_inventory

    files[0].parent.mkdir(exist_ok=True)
    with all_whole(files[0].parent) as folder:
        write_inventory(folder, settings.size, settings.seed, settings.lines)
        if not settings.alternatives:
            (folder / "synthetic_projects.csv").unlink()
    log.info("wrote the synthetic inventory")


def fetch_washington(folder: Path | None, files: Sequence[Path]) -> None:
    from fpbrp.datasets.washington import fetch

    fetch(folder, files)
    log.info("fetched and verified the source files")


def build_washington(files: Sequence[Path], table: Path) -> None:
    from fpbrp.datasets.washington import build_table

    build_table(files[0], files[1], table)
    log.info("built the Washington table")
