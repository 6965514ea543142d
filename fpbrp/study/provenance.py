"""How a study was made: for its report and manifest, and to know what must be redone."""

import os
import platform
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path

from fpbrp import __version__
from fpbrp.audit.manifest import Input, Provenance
from fpbrp.inventory.read.source_files import Checksums
from fpbrp.study.definition import Study
from fpbrp.util.resources import digest, source_hash

_version = cache(metadata.version)


@dataclass(frozen=True)
class Code:
    """The code behind some rules. Snakemake watches neither modules nor libraries."""

    libraries: tuple[str, ...]
    unused: tuple[str, ...]  # the subpackages that cannot change what these rules write

    def stamp(self, *settings: object) -> str:
        """A param that changes with the code, and with the `repr` of these settings."""
        libraries = {name: _version(name) for name in self.libraries}
        return digest([source_hash("cli", *self.unused), libraries, repr(settings)])


READING = Code(
    ("duckdb", "numpy", "pandas", "pandera", "pyarrow", "pyogrio", "pyproj", "shapely"),
    ("audit", "report", "solvers"),
)
SOLVING = Code(("cvxpy", "highspy", "numba", "numpy", "scipy"), ("audit", "report"))
WRITING = Code(("duckdb",), ())


def provenance(study: Study, checksums: Checksums) -> Provenance:
    sources = [
        Input(
            file=source.path if source.made else source.name,
            table=source.table,
            made=source.made,
            path=_from_results(study, source.path),
            read_with=source.read_with,
        )
        for source in study.sources
    ]
    question_files = [
        Input(
            file=Path(path).name,
            table="own_plans",
            made=False,
            path=_from_results(study, path),
            sha256=checksums[path],
        )
        for path in study.question_files
    ]
    background_files = [
        Input(
            file=source.name,
            table=source.table,
            made=False,
            path=_from_results(study, source.path),
            sha256=checksums[source.path],
        )
        for _, source in study.background
    ]
    libraries = sorted({*READING.libraries, *SOLVING.libraries, "snakemake"})
    versions = {"fpbrp": __version__, "fpbrp source": source_hash()}
    versions |= {"Python": platform.python_version()} | {name: _version(name) for name in libraries}
    # Still a config, with ranges stepped through and the solver's defaults written out.
    config = {"title": study.title} | {k: v for k, v in study.given.items() if k != "output"}
    config |= {"budgets": study.config.budgets, "scale_targets": study.config.scale_targets}
    config |= {"solver": study.config.solver.model_dump(exclude_none=True)}
    return Provenance(sources, question_files, background_files, config, versions)


def _from_results(study: Study, path: str) -> str:
    """Relative, so that a study can be archived and moved whole."""
    try:
        return Path(os.path.relpath(study.output / path, study.output)).as_posix()
    except ValueError:  # on another drive
        return path
