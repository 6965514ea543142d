"""The last stage: the finished results, and their manifest, take the place of the old ones."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from fpbrp.audit.manifest import write_manifest
from fpbrp.folder import ledger, names
from fpbrp.stages.job import log


def publish_stage(results: Sequence[str]) -> None:
    ledger.publish(Path(), _by_name(results))
    log.info("wrote %s", ", ".join(_by_name(results)))


def publish_study(
    results: Sequence[str],
    limits: Path,
    sources: Path,
    about: Mapping[str, Any],
    inputs: Collection[str],
) -> None:
    """Results that this study lacks go, unless they are now among its `inputs`."""
    files, manifest = _by_name(results), Path(names.STAGED, names.MANIFEST)
    write_manifest(manifest, files, limits, sources, about)
    files[names.MANIFEST] = manifest
    stale = [
        name
        for name in ledger.read_ledger(Path()) or ()
        if name not in files and Path(name).name == name and str(Path(name).resolve()) not in inputs
    ]
    ledger.publish(Path(), files, stale)
    log.info("put the results in place")


def _by_name(results: Sequence[str]) -> dict[str, Path]:
    return {Path(file).name: Path(file) for file in results}
