"""Validate a config with Pydantic, and put its errors in a planner's words."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import ErrorDetails, core_schema

from fpbrp.util.errors import Finding, InputError, suggestion
from fpbrp.util.numerals import read_numeral

Model = TypeVar("Model", bound=BaseModel)
Place = tuple[str | int, ...]

_KINDS = {
    "string": "text",
    "number": "a number",
    "integer": "a whole number",
    "boolean": "true or false",
    "array": "a list in square brackets",
    "object": "keys with values",
    "null": "nothing",
}
_BOUNDS = {"ge": "at least", "le": "at most", "gt": "more than"}
_WRONG_KIND = ("_type", "literal_error", "finite_number", "empty")


@dataclass(frozen=True)
class Origin:
    """Where a config comes from. Validators get it as their context."""

    file: str  # for messages
    folder: Path  # to which its paths are relative


def validate(model: type[Model], given: Mapping[str, object], origin: Origin) -> Model:
    """Raises an `InputError` with every problem found."""
    try:
        return model.model_validate(given, context=origin)
    except ValidationError as failure:
        by_place: dict[Place, list[ErrorDetails]] = defaultdict(list)
        for error in failure.errors():
            by_place[_place(given, error)].append(error)
    schema, findings = _shared_schema(model), list[Finding]()
    for place, errors in by_place.items():
        # Of a union, only the member that has the value's own kind has anything to say.
        telling = [error for error in errors if not error["type"].endswith(_WRONG_KIND)]
        if not telling and not any(place == other[: len(place)] != other for other in by_place):
            findings.append(_wrong_kind(place, errors[0]["input"], _rules_at(schema, place)))
        findings += (found for error in telling for found in _explain(place, error, schema))
    raise InputError(dict.fromkeys(replace(f, file=origin.file) for f in findings))


class _PlainSchema(GenerateJsonSchema):
    """None stands for a key that is left out, and is never written in a config."""

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        if schema["schema"]["type"] == "union":  # a map's word may stand for a blank
            return super().nullable_schema(schema)
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        rule = super().default_schema(schema)
        if isinstance(rule.get("default", 0), dict | list | None):
            del rule["default"]
        elif isinstance(rule.get("default"), float) and rule["default"].is_integer():
            rule["default"] = int(rule["default"])
        if {"type": "null"} in rule.get("anyOf", ()):
            rule["anyOf"].remove({"type": "null"})
        return rule

    def field_title_should_be_set(self, schema: object) -> bool:
        return False

    def sort(self, value: JsonSchemaValue, parent_key: str | None = None) -> JsonSchemaValue:
        return value


def json_schema(model: type[BaseModel]) -> JsonSchemaValue:
    return model.model_json_schema(schema_generator=_PlainSchema)


_shared_schema = cache(json_schema)  # slow to make, and only read here


def alternatives(schema: JsonSchemaValue, rule: Any) -> list[JsonSchemaValue]:
    """The forms that a rule of the JSON Schema allows, with references followed."""
    if not isinstance(rule, dict):
        return []
    if "$ref" in rule:
        return alternatives(schema, schema["$defs"][rule["$ref"].rpartition("/")[2]])
    if "anyOf" in rule:
        return [form for member in rule["anyOf"] for form in alternatives(schema, member)]
    return [rule]


def _children(schema: JsonSchemaValue, place: Place) -> list[Any]:
    if not place:
        return [schema]
    step = place[-1]
    return [
        rule.get("items")
        if isinstance(step, int)
        else rule.get("properties", {}).get(step, rule.get("additionalProperties"))
        for rule in _rules_at(schema, place[:-1])
    ]


def _rules_at(schema: JsonSchemaValue, place: Place) -> list[JsonSchemaValue]:
    return [form for rule in _children(schema, place) for form in alternatives(schema, rule)]


def _place(given: Any, error: ErrorDetails) -> Place:
    """The error's location, less the names of union members that Pydantic puts in it."""
    place = []
    for step in error["loc"]:
        if step in given if isinstance(given, dict) else isinstance(step, int):
            place.append(step)
            given = given[step]
    return (*place, error["loc"][-1]) if error["type"] == "missing" else tuple(place)


def _dotted(place: Place) -> str:
    return "".join(f"[{s + 1}]" if isinstance(s, int) else f".{s}" for s in place).lstrip(".")


def _wrong_kind(place: Place, given: object, rules: Sequence[JsonSchemaValue]) -> Finding:
    words = [word for rule in rules for word in rule.get("enum", [rule.get("const")]) if word]
    types = {rule.get("type") for rule in rules if not rule.keys() & {"enum", "const"}}
    types -= {"integer"} if "number" in types else set()
    kinds = [*(text for kind, text in _KINDS.items() if kind in types), *map(repr, words)]
    quoted = "number" in types and isinstance(given, str) and read_numeral(given)
    return Finding(
        f"'{_dotted(place)}' is {'empty' if given is None else repr(given)}.",
        f"{suggestion(str(given), words)}Give {' or '.join(kinds)}"
        f"{', plain and unquoted' if quoted else ''}.",
    )


def _explain(place: Place, error: ErrorDetails, schema: JsonSchemaValue) -> Iterator[Finding]:
    name, kind, given, rule = _dotted(place), error["type"], error["input"], error.get("ctx", {})
    if isinstance(cause := rule.get("error"), InputError):
        yield from cause.findings
    elif kind == "extra_forbidden":
        known = [
            key for rule in _rules_at(schema, place[:-1]) for key in rule.get("properties", ())
        ]
        mend = f"{suggestion(str(place[-1]), known)}The keys here are {', '.join(known)}."
        yield Finding(f"Unknown key '{name}'.", mend)
    elif kind == "missing":
        about = (rule.get("description", "") for rule in _children(schema, place) if rule)
        yield Finding(f"The key '{name}' is missing.", next(about, ""))
    elif bound := next((bound for bound in _BOUNDS if bound in rule), None):
        mend = f"It must be {_BOUNDS[bound]} {rule[bound]:,.15g}."
        yield Finding(f"'{name}' is {given!r}.", mend)
    elif kind.endswith("too_short"):
        problem = f"'{name}' is {'too short' if given else 'empty'}."
        yield Finding(problem, f"Give at least {rule['min_length']}.")
    elif kind == "too_long":
        problem = f"'{name}' lists {len(given):,}, more than the limit of {rule['max_length']:,}."
        yield Finding(problem, "List fewer.")
    else:
        yield Finding(f"'{name}': {error['msg']}.")
