"""The config's `inventory` section as a list of sources."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fpbrp import columns
from fpbrp.config.study import Source
from fpbrp.errors import Finding, suggestion
from fpbrp.text import fold

_VARIABLE = re.compile(r"\$\{(\w+)\}")
SYNTHETIC_FILES = {
    "barriers": [f"synthetic/synthetic_{kind}.csv" for kind in ("dams", "culverts", "natural")],
    "projects": ["synthetic/synthetic_projects.csv"],
}


def list_sources(inventory: dict[str, Any], folder: Path) -> Iterator[Source]:
    for table in ("barriers", "projects"):
        files = SYNTHETIC_FILES[table] if "synthetic" in inventory else inventory.get(table, [])
        for file in files if isinstance(files, list) else [files]:
            own = file if isinstance(file, dict) else {"path": file}
            # Synthetic files lie in the results folder, where the workflow runs.
            path = own["path"] if "synthetic" in inventory else resolve(own["path"], folder)
            yield make_source(table, own["path"], str(path), inventory, own)


def make_source(table: str, name: str, path: str, *layers: dict[str, Any]) -> Source:
    """Later layers of settings override earlier ones."""
    names: dict[str, str] = {}
    values: dict[str, dict[str, str]] = {}
    encoding = None
    for layer in layers:
        names |= {fold(ours): str(theirs) for ours, theirs in layer.get("columns", {}).items()}
        for column, words in layer.get("values", {}).items():
            meanings = {
                str(word).strip().casefold(): "" if meaning is None else str(meaning)
                for word, meaning in words.items()
            }
            values[fold(column)] = values.get(fold(column), {}) | meanings
        encoding = layer.get("encoding", encoding)
    return Source(table, name, path, names, values, encoding)


def resolve(path: str, folder: Path) -> Path:
    path = _VARIABLE.sub(lambda match: _variable(match[1]) or match[0], path)
    # A config written on Windows should run on the cluster too.
    return (folder / os.path.expanduser(path.replace("\\", "/"))).resolve()


def _variable(name: str) -> str | None:
    """The folder in an environment variable, which is relative to where the user stands."""
    return os.path.abspath(os.environ[name]) if os.environ.get(name) else None


def source_findings(source: Source, config_name: str) -> Iterator[Finding]:
    for key, names in (("columns", source.columns), ("values", source.values)):
        for name in names:
            if columns.split(name)[0] not in columns.ALL_KNOWN:
                yield Finding(
                    f"'{name}' under '{key}' is not one of fpbrp's columns.",
                    f"{suggestion(name, columns.ALL_KNOWN)}fpbrp's name goes on the left.",
                    config_name,
                )
    try:
        b"a".decode(source.encoding or "utf-8", errors="ignore")
    except (LookupError, ValueError):
        mend = "Excel on Western Windows writes cp1252."
        yield Finding(f"Unknown encoding '{source.encoding}'.", mend, config_name)


def missing_file(source: Source, config_name: str) -> Iterator[Finding]:
    path = Path(source.path)
    if unset := _VARIABLE.search(source.path):
        problem = f"'{source.name}' uses the environment variable {unset[1]}, which is not set."
        yield Finding(problem, "Set it, or write the path in full.", config_name)
    elif not path.exists():
        near = [p.name for p in path.parent.iterdir()] if path.parent.is_dir() else []
        yield Finding(
            f"The {source.table} file '{source.name}' is not at {path}.",
            f"{suggestion(path.name, near)}Paths are relative to the config.",
            config_name,
        )
