"""A config as YAML that `parse_yaml` reads back unchanged."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import yaml

Place = tuple[str | int, ...]  # the keys and positions that lead to a value
Comments = Mapping[Place, str]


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


def commented_yaml(
    config: Mapping[str, object], comments: Comments, heading: Sequence[str], **below: Sequence[str]
) -> str:
    """A key a line. `below` has the comments that end a section, by its key."""
    lines = [_comment(line) for line in heading]
    for key, value in config.items():
        lines += _lines(f"{_inline(key)}:", value, (key,), comments)
        lines += (f"  {_comment(line)}" for line in below.get(key, ()))
    return "\n".join(lines) + "\n"


def _lines(label: str, value: object, place: Place, comments: Comments) -> Iterator[str]:
    """`label` is a key with its colon, or the dash of an item."""
    comment = f"  {_comment(comments[place])}" if place in comments else ""
    if isinstance(value, dict) and value:
        parts = [(f"{_inline(key)}:", part, key) for key, part in value.items()]
    elif isinstance(value, list) and ((*place, 0) in comments or dict in map(type, value)):
        parts = [("-", part, number) for number, part in enumerate(value)]
    else:
        yield f"{label} {_inline(value)}{comment}"
        return
    inner = [
        line for head, part, key in parts for line in _lines(head, part, (*place, key), comments)
    ]
    yield f"- {inner.pop(0)}" if label == "-" else label + comment
    yield from (f"  {line}" for line in inner)


def _inline(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return dump_yaml({"key": value}).removeprefix("key: ").removesuffix("\n")


def _comment(text: str) -> str:
    return "# " + "".join(character if character.isprintable() else " " for character in text)
