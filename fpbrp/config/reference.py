"""The manual's config page, made from the schema: `python -m fpbrp.config.reference`."""

import json
from collections.abc import Iterator
from typing import Any

from fpbrp.config.schema import config_schema

_INTRO = """\
# Config

<!-- Made from schemas/config.schema.yaml by `make docs`. -->

A study is one YAML file; `fpbrp init DIR` writes one to start from. `inventory` and `budgets` are
required, and an unknown key is an error. A path may hold `~` or an environment variable, written
`${NAME}`.

| Key | Meaning | Default |
|---|---|---|
"""


def reference_page() -> str:
    return _INTRO + "".join(_rows(config_schema(), ""))


def _rows(section: dict[str, Any], prefix: str) -> Iterator[str]:
    for key, rule in section.get("properties", {}).items():
        choices = f" One of `{'`, `'.join(map(str, rule['enum']))}`." if "enum" in rule else ""
        default = f"`{json.dumps(rule['default']).strip(chr(34))}`" if "default" in rule else ""
        yield f"| `{prefix}{key}` | {rule['description']}{choices} | {default} |\n"
        yield from _rows(rule, f"{prefix}{key}.")


if __name__ == "__main__":
    print(reference_page(), end="")
