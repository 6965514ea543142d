"""YAML as a planner means it: `No` is a word, `007` is text, and `5e6` is a number."""

import logging
import re
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, ClassVar

import yaml

from fpbrp.util.errors import Finding, InputError
from fpbrp.util.sizes import CONFIG_BYTES, check_limit
from fpbrp.util.text import decode, unreadable


class _Loader(yaml.SafeLoader):  # type: ignore[misc]
    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}

    def construct_document(self, node: Any) -> Any:
        if _written_out(node, {}) > CONFIG_BYTES:
            problem = f"With its aliases written out, it is over {CONFIG_BYTES:,} characters."
            raise InputError([Finding(problem, "Nest fewer aliases, such as *name.")])
        return super().construct_document(node)

    def construct_mapping(self, node: Any, deep: bool = False) -> dict[str, object]:
        seen = set()
        for key, _ in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise yaml.MarkedYAMLError(
                    problem="a key must be plain text", problem_mark=key.start_mark
                )
            if key.value in seen:
                raise yaml.MarkedYAMLError(
                    problem=f"'{key.value}' is given twice", problem_mark=key.start_mark
                )
            seen.add(key.value)
        self.flatten_mapping(node)
        return {key.value: self.construct_object(value, deep=True) for key, value in node.value}

    def construct_sequence(self, node: Any, deep: bool = False) -> list[Any]:
        """`[$5,000,000, 1,250,000]` is two sums, though YAML splits it at every comma."""
        runs: list[list[Any]] = []
        for item in node.value:
            touching = runs and item.start_mark.index == runs[-1][-1].end_mark.index + 1
            if node.flow_style and touching:
                runs[-1].append(item)
            else:
                runs.append([item])
        items: list[Any] = []
        for run in runs:
            bare = all(isinstance(item, yaml.ScalarNode) and not item.style for item in run)
            if bare and _is_one_sum(text := ",".join(item.value for item in run)):
                items.append(text)
            else:
                items += (self.construct_object(item, deep=True) for item in run)
        return items


def _written_out(node: Any, known: dict[Any, int]) -> int:
    """About how many characters a node would take if each alias were replaced by its value."""
    if isinstance(node, yaml.ScalarNode):
        return len(node.value) + 1
    if node not in known:
        known[node] = CONFIG_BYTES  # for one that holds itself
        inside = chain(*node.value) if isinstance(node, yaml.MappingNode) else node.value
        known[node] = 1 + sum(_written_out(part, known) for part in inside)
    return known[node]


def _is_one_sum(text: str) -> bool:
    """Not `100,200,300`, which may be three, nor `5,000,100,000`, which may be two."""
    grouped = re.fullmatch(r"[$€£]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", text)
    return bool(grouped and re.search(r"^\D|,0", text) and not re.search(",000,[1-9]", text))


def _keep_backslashes(quoted: re.Match[str]) -> str:
    """In double quotes YAML takes the `\\n` of `"data\\new.csv"` for a line break."""
    text = quoted[0]
    is_path = re.search(r'^"[A-Za-z]:|\.\w{2,8}"$', text)
    unescaped = re.sub(r"\\(\\|x[0-9A-F]{2}|u[0-9a-fA-F]{4}|U00[0-9a-f]{6})", "", text)
    return text.replace("\\", "\\\\") if is_path and "\\" in unescaped else text


for _tag, _pattern in {
    "null": r"~|null|",
    "bool": r"true|false|True|False|TRUE|FALSE",
    "int": r"[-+]?(0|[1-9][0-9]*)",
    "float": r"[-+]?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]{1,2})?",
    "merge": r"<<",
}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(f"^({_pattern})$"), None)


def parse_yaml(text: str, name: str) -> Any:
    # No-break spaces come with text copied from a web page.
    text = re.sub(r"(?m)(^|[:,-])[ \xa0]+", lambda gap: gap[0].replace("\xa0", " "), text)
    try:
        return yaml.load(re.sub(r'"[^"\n]*"', _keep_backslashes, text), _Loader)
    except InputError as error:
        raise InputError(replace(finding, file=name) for finding in error.findings) from None
    except yaml.MarkedYAMLError as error:
        problem = f"Line {error.problem_mark.line + 1}: {error.problem}."
        if "escape" in error.problem or "double-quoted" in (error.context or ""):
            mend = "Put a Windows path in single quotes, or write it with forward slashes."
        else:
            mend = "Give each key once, indent with spaces, and quote text with : or # in it."
        raise InputError([Finding(problem, mend, name)]) from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError([Finding(f"This is not YAML: {error}.", "", name)]) from None


def is_config(path: Path) -> bool:
    """And not a table. GeoJSON is often called .json too."""
    if path.suffix.lower() != ".json" or not path.is_file():
        return path.suffix.lower() in (".yaml", ".yml")
    with path.open("rb") as file:
        return b'"inventory"' in file.read(10_000)


def read_config(path: Path) -> dict[str, object]:
    name = path.name
    try:
        check_limit(path.stat().st_size, CONFIG_BYTES, "bytes", "Is this the config?", name)
        decoded = decode(path.read_bytes(), name, None, "Save it as UTF-8.")
    except OSError as error:
        raise unreadable(path, name, error) from None
    for warning in decoded.warnings:
        logging.getLogger("fpbrp").warning("warning: %s", warning)
    config = parse_yaml(decoded.text, name)
    if not isinstance(config, dict):
        mend = "A config holds keys such as inventory and budgets; `fpbrp init DIR` writes one."
        raise InputError([Finding("This is not a config.", mend, name)])
    return config
