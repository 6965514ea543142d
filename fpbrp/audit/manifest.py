"""manifest.json: what a study's results were made from, and the checksum of each."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NotRequired, TypedDict, cast

from fpbrp.config.budgets import Budget
from fpbrp.results.files import MANIFEST
from fpbrp.solvers.settings import MethodName
from fpbrp.util.atomic import whole
from fpbrp.util.errors import Finding, InputError
from fpbrp.util.resources import FORMAT_VERSION
from fpbrp.util.text import fold

_KEYS = {
    "versions": dict,
    "inputs": list,
    "config": dict,
    "weights": dict,
    "total_cost": float,
    "results": dict,
}


class Input(TypedDict, total=False):
    file: str
    table: str
    made: bool  # by the workflow
    path: str  # from the results folder
    read_with: dict[str, object]
    rows: int
    sha256: str


class StoredSolver(TypedDict):
    method: MethodName
    gap: float


class StoredConfig(TypedDict):
    """The keys that are read back by name. It holds the rest of the config too."""

    budgets: list[Budget]
    solver: StoredSolver
    limits: NotRequired[dict[str, object]]
    resident: NotRequired[object]  # as it was written: see `resident_targets`


class Manifest(TypedDict):
    format_version: int
    created: str
    versions: dict[str, str]
    inputs: list[Input]
    config: StoredConfig
    weights: dict[str, list[float]]
    total_cost: float
    results: dict[str, str]


@dataclass(frozen=True)
class Provenance:
    """What is known before the run. The sources' checksums are added from what was read."""

    sources: list[Input]
    question_files: list[Input]
    background_files: list[Input]
    config: dict[str, object]
    versions: dict[str, str]


def write_manifest(
    path: Path, results: Mapping[str, str], limits: Path, sources: Path, about: Provenance
) -> None:
    """`results` has the checksum of each result, by its name."""
    weightings = _rows(limits)
    inputs: list[Input] = [
        source | {"rows": read["n_rows"], "sha256": read["sha256"]}
        for source, read in zip(about.sources, _rows(sources), strict=True)
    ]
    manifest: Manifest = {
        "format_version": FORMAT_VERSION,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "versions": about.versions,
        "inputs": inputs + about.question_files + about.background_files,
        "config": cast(StoredConfig, about.config),
        "weights": {row["weighting"]: row["weights"] for row in weightings},
        "total_cost": weightings[0]["total_cost"],
        "results": dict(sorted(results.items())),
    }
    with whole(path) as temporary:
        temporary.write_bytes(json.dumps(manifest, indent=1, ensure_ascii=False).encode())


def read_manifest(folder: Path) -> Manifest | None:
    """None for results that have none, as after a run that stopped at a stage."""
    path = folder / MANIFEST
    if not (folder / "summary.parquet").exists() and not path.exists():
        advice = "Name the results folder of a finished study."
        raise InputError([Finding("There are no results here.", advice, str(folder))])
    if not path.exists():
        return None
    try:
        manifest = dict(json.loads(path.read_bytes()))
        newer = manifest["format_version"] > FORMAT_VERSION
        sound = newer or all(isinstance(manifest[key], kind) for key, kind in _KEYS.items())
    except (ValueError, TypeError, KeyError):
        sound = False
    if not sound:
        raise InputError([Finding("This is damaged.", "Run the study again.", str(path))])
    if newer:
        problem = f"These results have format {manifest['format_version']}, from a later fpbrp."
        raise InputError([Finding(problem, "Upgrade fpbrp.", str(path))])
    return cast(Manifest, manifest)


def resident_targets(manifest: Manifest) -> set[str]:
    """Their names, folded. A config may give one name with no list."""
    given = manifest["config"].get("resident") or []
    return {fold(str(name)) for name in (given if isinstance(given, list) else [given])}


def _rows(path: Path) -> Any:
    import pyarrow.parquet as pq

    return pq.ParquetFile(path).read().to_pylist()  # `read_table` would import pandas
