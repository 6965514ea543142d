"""The config's `inventory` section as a list of sources."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from fpbrp.config import columns, units
from fpbrp.config.inventory_settings import File, InventorySettings, ReadingSettings
from fpbrp.config.preset import NO_PRESET, Preset, read_preset
from fpbrp.config.study import Source
from fpbrp.util.errors import Finding, suggestion
from fpbrp.util.paths import full_path
from fpbrp.util.text import fold, fold_word

# Files that the workflow writes itself, in the results folder, where it runs.
MADE = {
    "synthetic": {
        "barriers": [f"synthetic/synthetic_{kind}.csv" for kind in ("dams", "culverts", "natural")],
        "projects": ["synthetic/synthetic_projects.csv"],
    },
    "washington": {"barriers": ["washington/culverts.csv"]},
}
_SYNTHETIC_LINES = "synthetic/synthetic_rivers.geojson"
# The names of NHDPlus V2, NHDPlus HR and HydroRIVERS, and those that end nodes usually have.
_REACH_NAMES = Preset.model_construct(
    aliases={
        "reach_id": ["COMID", "NHDPlusID", "HYRIV_ID"],
        "downstream_reach_id": ["NEXT_DOWN"],
        "from_node": [
            *("FromNode", "start_node", "startNode", "FNODE", "FNODE_"),
            *("from_nexus_id", "upstream_node_id"),
        ],
        "to_node": [
            *("ToNode", "end_node", "endNode", "TNODE", "TNODE_"),
            *("to_nexus_id", "downstream_node_id"),
        ],
        "length": ["LENGTHKM", "LENGTH_KM"],
        "stream_order": ["StreamOrde", "StreamOrder", "ORD_STRA"],
    },
    alias_units={"length": "km"},
)
_VARIABLE = re.compile(r"\$\{(\w+)\}")
# Under `inventory`, these hold for the barrier files alone.
_OF_ONE_FILE = {"sheet", "header_row", "format", "crs", "numbered"}


def inventory_findings(inventory: InventorySettings, folder: Path) -> Iterator[Finding]:
    origins = [key for key in ("barriers", *MADE) if getattr(inventory, key) is not None]
    if len(origins) > 1:
        yield Finding(f"'inventory' has both '{origins[0]}' and '{origins[1]}'.", "Keep one.")
    elif not origins:
        yield Finding("The key 'inventory.barriers' is missing.", "Name your barrier file.")
    for source in list_sources(inventory, folder):
        yield from source_findings(source)
        yield from missing_file(source)


def list_sources(inventory: InventorySettings, folder: Path) -> Iterator[Source]:
    made = next((MADE[key] for key in MADE if getattr(inventory, key)), {})
    if inventory.synthetic and inventory.synthetic.lines:
        made = made | {"reaches": [_SYNTHETIC_LINES]}
    if inventory.synthetic and not inventory.synthetic.alternatives:
        made = made | {"projects": []}
    for table in (table for table in columns.KNOWN if table != "force"):
        for path in made.get(table, []):
            yield replace(make_source(table, path, path, inventory), made=True)
        for file in inventory.files(table):
            name = file.path if file.sheet is None else f"{file.path} [{file.sheet}]"
            yield make_source(table, name, str(resolve(file.path, folder)), inventory, file)
    for key, path in inventory.force.files.items() if inventory.force else ():
        source = make_source("force", path, str(resolve(path, folder)), inventory)
        yield replace(source, format="table", force_list=key)


def make_source(
    table: str, name: str, path: str, shared: ReadingSettings, own: File | None = None
) -> Source:
    """A file's own settings override the shared ones, and both override the preset."""
    own = own or File.model_construct(path=path)
    inherited = ReadingSettings.model_fields.keys() - own.model_fields_set
    inherited -= set() if table == "barriers" else _OF_ONE_FILE
    settings = own.model_copy(update={key: getattr(shared, key) for key in inherited})
    of_reaches = table.startswith("reach")
    agency = _REACH_NAMES if of_reaches else read_preset(settings.preset)
    values: dict[str, dict[str, str]] = {}
    own_values: dict[str, list[str]] = {}
    for layer in (agency, shared, own):
        for column, words in layer.values.items():
            meanings = {fold_word(w): "" if m is None else str(m) for w, m in words.items()}
            values[fold(column)] = values.get(fold(column), {}) | meanings
            if layer is not agency:
                own_values.setdefault(fold(column), []).extend(words)
    keys = ("reach_id" if of_reaches else "barrier_id") if own.on is None else own.on
    return Source(
        table,
        name,
        path,
        columns={fold(c): theirs for layer in (shared, own) for c, theirs in layer.columns.items()},
        aliases=agency.aliases,
        values=values,
        own_values=own_values,
        missing=[fold_word(code) for code in (*agency.missing, *shared.missing, *own.missing)],
        units={fold(c): unit for layer in (shared, own) for c, unit in layer.units.items()},
        alias_units=agency.alias_units,
        preset=NO_PRESET if of_reaches else agency,
        encoding=settings.encoding,
        dates=settings.dates,
        decimal=settings.decimal,
        sheet=settings.sheet,
        header_row=settings.header_row,
        format=settings.format,
        on=[keys] if isinstance(keys, str) else keys,
        crs=settings.crs,
        numbered=settings.numbered,
    )


def resolve(path: str, folder: Path) -> Path:
    path = _VARIABLE.sub(lambda match: _variable(match[1]) or match[0], path)
    # A config written on Windows should run on the cluster too.
    return full_path(folder / os.path.expanduser(path.replace("\\", "/")))


def _variable(name: str) -> str | None:
    """The folder in an environment variable, which is relative to where the user stands."""
    return os.path.abspath(os.environ[name]) if os.environ.get(name) else None


def source_findings(source: Source) -> Iterator[Finding]:
    for key in ("columns", "values", "units"):
        for name in getattr(source, key):
            is_date = (key, name) == ("columns", columns.DATE)
            if columns.split(name)[0] not in columns.ALL_KNOWN and not is_date:
                yield Finding(
                    f"'{name}' under '{key}' is not one of fpbrp's columns.",
                    f"{suggestion(name, columns.ALL_KNOWN)}fpbrp's name goes on the left.",
                )
    for name, unit in source.units.items():
        known = units.units_for(columns.split(name)[0])
        if units.standard(unit) not in known:
            mend = f"Give one of {', '.join(known)}." if known else "It takes no unit."
            yield Finding(f"'{unit}' is not a unit for '{name}'.", mend)
    try:
        b"a".decode(source.encoding or "utf-8", errors="ignore")
    except (LookupError, ValueError):
        mend = "Excel on Western Windows writes cp1252."
        yield Finding(f"Unknown encoding '{source.encoding}'.", mend)


def missing_file(source: Source) -> Iterator[Finding]:
    path = Path(source.path)
    if unset := _VARIABLE.search(source.path):
        problem = f"'{source.name}' uses the environment variable {unset[1]}, which is not set."
        yield Finding(problem, "Set it, or write the path in full.")
    elif path.is_absolute() and not path.exists():  # as those of a config are
        near = [p.name for p in path.parent.iterdir()] if path.parent.is_dir() else []
        one = f" For one barrier, write [{source.name}]." if source.force_list else ""
        yield Finding(
            f"The {source.table} file '{source.name}' is not at {path}.",
            f"{suggestion(path.name, near)}Paths are relative to the config.{one}",
        )
