"""The last stage: the finished results, and their manifest, take the place of the old ones."""

import logging
from collections.abc import Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from fpbrp.audit.manifest import Provenance, write_manifest
from fpbrp.results.files import MANIFEST, STAGED
from fpbrp.study.folder.written import publish, read_written
from fpbrp.util.resources import checksum

log = logging.getLogger("fpbrp")


def publish_stage(results: Sequence[Path], folder: Path) -> None:
    publish(folder, {path.name: path for path in results})
    log.info("wrote %s", ", ".join(path.name for path in results))


def publish_study(
    results: Sequence[Path],
    limits: Path,
    sources: Path,
    about: Provenance,
    inputs: Collection[Path],
    folder: Path,
) -> None:
    """Results that this study lacks go, unless they are now among its `inputs`."""
    staged, manifest = {path.name: path for path in results}, folder / STAGED / MANIFEST
    with ThreadPoolExecutor(2) as threads:  # the database takes as long as all the others
        checksums = dict(zip(staged, threads.map(checksum, results), strict=True))
    write_manifest(manifest, checksums, limits, sources, about)
    staged[MANIFEST] = manifest
    stale = [
        name
        for name in read_written(folder) or ()
        if name not in staged
        and Path(name).name == name
        and (folder / name).resolve() not in inputs
    ]
    publish(folder, staged, stale, checksums)
    log.info("put the results in place")
