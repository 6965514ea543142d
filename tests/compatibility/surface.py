"""The public surface of whichever fpbrp is imported, as lines of text.

Each `surface-COMMIT.json` is this script's output under that commit. Its arguments are that
commit's results for its stored study, for `rivers.yaml`, and for the study of 38382da. It is never
rewritten: a later release adds a file.
"""

import argparse
import csv
import dataclasses
import inspect
import json
import sqlite3
import sys
from contextlib import closing
from functools import cache
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import yaml

import fpbrp
from fpbrp.cli.arguments import make_parser

REQUIRES = " requires "
RELEASES = ("38382da", "a2b38cf")


def released(commit, part):
    return json.loads(Path(__file__).with_name(f"surface-{commit}.json").read_bytes())[part]


def broken(before, current):
    """What has gone or changed, and what something that was there has come to require."""
    demands = {line for line in current if REQUIRES in line} - set(before)
    gone = {line for line in before if REQUIRES not in line} - set(current)
    return sorted(gone | {line for line in demands if line.split(REQUIRES)[0] in before})


def python():
    finding_type = type(fpbrp.InputError("a problem").findings[0])
    public = {name: getattr(fpbrp, name) for name in fpbrp.__all__} | {"a finding": finding_type}
    for name, thing in public.items():
        yield name
        if inspect.isclass(thing):
            yield from (f"{name} is a {base.__name__}" for base in thing.__mro__[1:-1])
            fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
            names = [*vars(thing), *(field.name for field in fields)]
            yield from (f"{name}.{own}" for own in names if not own.startswith("_"))
        # Users are given the other classes' instances, and do not make them.
        if inspect.isfunction(thing) or thing is fpbrp.InputError:
            yield from signature(name, thing)
    yield from (f"InputError.{own}" for own in vars(fpbrp.InputError("a problem")))


def signature(name, function):
    for place, own in enumerate(inspect.signature(function).parameters.values()):
        if own.kind in (own.VAR_POSITIONAL, own.VAR_KEYWORD):
            yield f"{name} takes any {own.kind.description} arguments"
            continue
        if own.kind != own.KEYWORD_ONLY:
            yield f"{name} takes {own.name} in place {place}"
        if own.kind != own.POSITIONAL_ONLY:
            yield f"{name} takes {own.name} by name"
        if own.default is own.empty:
            yield f"{name}{REQUIRES}{own.name}"
        else:
            yield f"{name} has {own.name}={own.default!r}"


def commands(parser=None, name="fpbrp"):
    yield name
    actions = (parser or make_parser())._actions
    positional = [action for action in actions if not action.option_strings]
    for action in actions:
        if isinstance(action, argparse._SubParsersAction):
            for command, own in action.choices.items():
                yield from commands(own, f"{name} {command}")
            continue
        for flag in action.option_strings or [f"argument {positional.index(action)}"]:
            counts = {None: ["1"], "?": ["0", "1"], "+": ["1", "many"], "*": ["0", "1", "many"]}
            yield from (
                f"{name} {flag} takes {n}" for n in counts.get(action.nargs, [action.nargs])
            )
            yield from (f"{name} {flag} may be {choice}" for choice in action.choices or ())
            if action.required:
                yield f"{name}{REQUIRES}{flag}"
            elif action.default not in (None, argparse.SUPPRESS):
                yield f"{name} {flag} defaults to {action.default}"


@cache
def config_schema():
    path = Path(fpbrp.__file__).parent.parent / "schemas" / "config.schema.yaml"
    return yaml.safe_load(path.read_bytes())


def config(node=None, key="config", within=()):
    node = config_schema() if node is None else node
    if not isinstance(node, dict):
        return
    if (ref := node.get("$ref")) and ref not in within:
        target = config_schema()
        for step in ref.split("/")[1:]:
            target = target[step]
        yield from config(target, key, (*within, ref))
    forms = [set(config(option, key, within)) for option in node.get("anyOf", ())]
    with_keys = [form for form in forms if f"{key} with keys" in form]
    for line in set().union(*forms):  # a key is required only if no other form does without it
        if not line.startswith(f"{key} with keys{REQUIRES}") or all(line in f for f in with_keys):
            yield line
    for option in (*node.get("oneOf", ()), *node.get("allOf", ())):
        yield from config(option, key, within)
    for branch in ("then", "else"):
        yield from config(node.get(branch, False), key, within)
    kinds = node.get("type", [])
    kinds = [kinds] if isinstance(kinds, str) else kinds
    yield from (f"{key} may be {kind}" for kind in [*kinds, *["integer"] * ("number" in kinds)])
    yield from (f"{key} may be {value!r}" for value in node.get("enum", ()))
    yield from [f"{key} may be {node.get('const')!r}"] * ("const" in node)
    if "default" in node:
        yield f"{key} defaults to {node['default']!r}"
    if "properties" in node:
        yield f"{key} with keys"
        yield from (f"{key} with keys{REQUIRES}{name}" for name in node.get("required", ()))
    for name, own in node.get("properties", {}).items():
        yield f"{key}.{name}"
        yield from config(own, f"{key}.{name}", within)
    yield from config(node.get("additionalProperties", False), f"{key}.*", within)
    yield from config(node.get("items", False), f"{key}[]", within)


def results(folder):
    for path in sorted(folder.glob("[!.]*.*")):
        yield path.name
        read = READERS.get(path.suffix, lambda path: ())
        yield from (f"{path.name}: {column}" for column in read(path))


def parquet_columns(path):
    for field in pq.read_schema(path):
        number = pa.types.is_integer(field.type) or pa.types.is_floating(field.type)
        yield f"{field.name} ({'number' if number else str(field.type).removeprefix('large_')})"


def csv_columns(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return next(csv.reader(file))


def geopackage_columns(path):
    query = "SELECT table_name, name FROM gpkg_contents, pragma_table_info(table_name)"
    with closing(sqlite3.connect(path)) as layers:
        return [f"{layer}.{column}" for layer, column in layers.execute(query)]


def database_columns(path):
    with duckdb.connect(path, read_only=True) as database:
        rows = database.sql("SELECT table_name, column_name FROM information_schema.columns")
        return [f"{table}.{column}" for table, column in rows.fetchall()]


READERS = {
    ".parquet": parquet_columns,
    ".csv": csv_columns,
    ".gpkg": geopackage_columns,
    ".duckdb": database_columns,
    ".json": lambda path: json.loads(path.read_bytes()),
}

if __name__ == "__main__":
    stored, rivers, first = map(Path, sys.argv[1:])
    parts = {"python": python(), "commands": commands(), "config": config()}
    parts |= {
        "stored study": results(stored),
        "rivers": results(rivers),
        "first study": results(first),
    }
    print(json.dumps({name: sorted(set(lines)) for name, lines in parts.items()}, indent=1))
