"""A config as YAML that `parse_yaml` reads back unchanged."""

import re
from collections.abc import Mapping
from typing import Any

import yaml


class _Dumper(yaml.SafeDumper):  # type: ignore[misc]
    """Quotes what `parse_yaml` or any other reader of YAML would take for something else."""

    def represent_str(self, text: str) -> Any:
        style = None if re.fullmatch(r"[A-Za-z_][\w ./-]*", text) else "'"
        return self.represent_scalar("tag:yaml.org,2002:str", text, style)

    def write_single_quoted(self, text: str, split: bool = True) -> None:
        """`parse_yaml` tidies quoted paths and no-break spaces, but leaves escapes alone."""
        if text.isprintable() and '"' not in text:
            super().write_single_quoted(text, split)
        else:
            self.write_double_quoted(text, split)

    def write_double_quoted(self, text: str, split: bool = True) -> None:
        escaped = (c if c.isprintable() and c not in '"\\' else _escape(c) for c in text)
        self.write_indicator(f'"{"".join(escaped)}"', True)

    def ignore_aliases(self, data: object) -> bool:
        return True


_Dumper.add_representer(str, _Dumper.represent_str)


def _escape(character: str) -> str:
    code = ord(character)
    return f"\\u{code:04x}" if code < 2**16 else f"\\U{code:08x}"


def dump_yaml(config: Mapping[str, object]) -> str:
    return str(yaml.dump(config, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=10**9))
