"""Write the pages and the schema that are made from the code: `make docs` runs this."""

import io
import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from pydantic.json_schema import JsonSchemaValue
from ruamel.yaml import YAML

from fpbrp.config.validation import alternatives, json_schema
from fpbrp.results.catalogue import ALL_TABLES
from fpbrp.results.inventory_tables import INVENTORY_TABLES
from fpbrp.results.study_database import STORED_AS
from fpbrp.study.definition import Config
from fpbrp.util.table_spec import Table

ROOT = Path(__file__).parent.parent
_MADE = "Made by docs/generate.py from {}. Edit those, then run `make docs`."
_KINDS = {str: "text", float: "number", int: "whole number", bool: "true or false", bytes: "binary"}


def config_schema() -> str:
    schema = json_schema(Config) | {"title": "fpbrp study"}
    writer, text = YAML(), io.StringIO()
    writer.width, writer.version = 100, (1, 1)  # so that older readers take `on` for a word
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    writer.dump(dialect | json.loads(json.dumps(schema)), text)
    lines = (f"# {_MADE.format('the Pydantic models')}", *text.getvalue().splitlines())
    return "".join(f"{line.rstrip()}\n" for line in lines)


def config_page() -> Iterator[str]:
    yield f"# Config\n\n<!-- {_MADE.format('the Pydantic models')} -->\n"
    yield (
        "A study is one YAML file; `fpbrp init DIR` writes one to start from. `inventory` and"
        " `budgets` are\nrequired, and an unknown key is an error. A path may hold `~` or an"
        " environment variable, written\n`${NAME}`.\n"
    )
    yield "| Key | Meaning | Default |\n|---|---|---|"
    yield from _keys(schema := json_schema(Config), schema, "")


def _keys(schema: JsonSchemaValue, section: JsonSchemaValue, prefix: str) -> Iterator[str]:
    for name, rule in section.get("properties", {}).items():
        choices = f" One of `{'`, `'.join(rule['enum'])}`." if "enum" in rule else ""
        default = f"`{json.dumps(rule['default']).strip(chr(34))}`" if "default" in rule else ""
        yield f"| `{prefix}{name}` | {rule['description']}{choices} | {default} |"
        if len(forms := alternatives(schema, rule)) == 1:
            yield from _keys(schema, forms[0], f"{prefix}{name}.")


def result_tables_page() -> Iterator[str]:
    yield f"# Result tables\n\n<!-- {_MADE.format('the descriptions of the tables')} -->\n"
    yield (
        "Each table is checked against this description before it is written. Each is also in"
        " `study.duckdb`,\nunder the same name, except that "
        + ", ".join(f"`{name}` is `{stored}` there" for name, stored in STORED_AS.items())
        + ".\n"
    )
    for table in ALL_TABLES:
        yield f"## {table.name}\n\n{table.description} Files: {_listed(table.files)}.\n"
        yield from _columns(table)
    yield "## The inventory in study.duckdb\n"
    for table in INVENTORY_TABLES:
        yield f"### `{table.name}`\n\n{table.description}\n"
        yield from _columns(table)


def _columns(table: Table) -> Iterator[str]:
    if table.columns:
        yield "| Column | Type | Meaning |\n|---|---|---|"
        for column in table.columns:
            kind = _KINDS[column.kind] + " or blank" * column.blanks
            yield f"| `{column.name}` | {kind} | {column.description} |"
        yield from [f"| others | | {table.other_columns} |"] * bool(table.other_columns)
        yield ""
    notes = [
        *[f"Key: {_listed(table.key)}."] * bool(table.key),
        *[f"Refers to {_listed(list(table.references))}."] * bool(table.references),
        *[f"Checked: {'; '.join(table.row_checks)}."] * bool(table.row_checks),
    ]
    yield from [" ".join(notes) + "\n"] * bool(notes)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def generated() -> dict[Path, str]:
    pages = {"config.md": config_page(), "tables.md": result_tables_page()}
    return {ROOT / "schemas" / "config.schema.yaml": config_schema()} | {
        ROOT / "docs" / name: "\n".join(lines).rstrip() + "\n" for name, lines in pages.items()
    }


if __name__ == "__main__":
    for path, content in generated().items():
        path.write_bytes(content.encode())
