"""YAML as a planner means it: `No` is a word, `007` is text, and `5e6` is a number."""

import re
from pathlib import Path
from typing import Any, ClassVar

import yaml

from fpbrp.errors import Finding, InputError
from fpbrp.text import decode, read_bytes


class _Loader(yaml.SafeLoader):  # type: ignore[misc]
    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}

    def construct_mapping(self, node: Any, deep: bool = False) -> dict[str, Any]:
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


for _tag, _pattern in {
    "null": r"~|null|",
    "bool": r"true|false|True|False|TRUE|FALSE",
    "int": r"[-+]?(0|[1-9][0-9]*)",
    "float": r"[-+]?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]{1,2})?",
    "merge": r"<<",
}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(f"^({_pattern})$"), None)


def parse_yaml(text: str, name: str) -> Any:
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        problem = f"Line {error.problem_mark.line + 1}: {error.problem}."
        if "escape" in error.problem or "double-quoted" in (error.context or ""):
            mend = "Put a Windows path in single quotes, or write it with forward slashes."
        else:
            mend = "Give each key once, indent with spaces, and quote text with : or # in it."
        raise InputError([Finding(problem, mend, name)]) from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError([Finding(f"This is not YAML: {error}.", "", name)]) from None


def read_config(path: Path) -> dict[str, Any]:
    name = path.name
    config = parse_yaml(decode(read_bytes(path, name), name, None, "Save it as UTF-8."), name)
    if not isinstance(config, dict):
        mend = "A config holds keys such as inventory and budgets; `fpbrp init DIR` writes one."
        raise InputError([Finding("This is not a config.", mend, name)])
    return config
