"""A rule's formula: arithmetic on columns. It is parsed by recursive descent into postfix steps,
and is never run as code."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np

from fpbrp.model.problem import Floats
from fpbrp.util.errors import Finding, InputError, suggestion

MOST_CHARACTERS, MOST_DEPTH = 1000, 30
_OPERATORS: dict[str, Callable[..., Floats]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "**": np.power,
    "negative": np.negative,
}
_OF_ONE: dict[str, Callable[..., Floats]] = {
    "abs": np.abs,
    "sqrt": np.sqrt,
    "log": np.log,
    "exp": np.exp,
}
_OF_SEVERAL: dict[str, Callable[..., Floats]] = {
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
}
_FUNCTIONS = _OF_SEVERAL | _OF_ONE
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r'|(?P<name>[^\W\d]\w*)|(?P<quoted>`[^`]+`|"[^"]+")|(?P<sign>\*\*|\S)'
)
# `max(x, 1,500)` and `min(x, 0,5)` would each be read as three values.
_COMMA_IN_NUMBER = re.compile(r",\s+[0-9]+,[0-9]|\([0-9]+,[0-9]+,\s|[0-9],0[0-9]")
_PLAIN_NUMBERS = "Write numbers in full, with a decimal point and no separators."
_QUOTING = "If it is part of a column's name, put the name between backticks, as in `Drop (m)`."


@dataclass(frozen=True)
class Operation:
    name: str
    n_operands: int


@dataclass(frozen=True)
class Formula:
    text: str
    steps: tuple[float | str | Operation, ...]  # a number, a column's name, or what combines them

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(step for step in self.steps if isinstance(step, str)))

    def evaluate(self, values: Mapping[str, Floats], n_rows: int) -> Floats:
        """NaN where an operand is, or where any step has no finite result."""
        stack: list[Floats] = []
        sound = np.ones(n_rows, dtype=bool)
        for step in self.steps:
            if isinstance(step, Operation):
                operands, stack = stack[-step.n_operands :], stack[: -step.n_operands]
                with np.errstate(all="ignore"):
                    stack.append((_OPERATORS | _FUNCTIONS)[step.name](*operands))
            else:
                stack.append(values[step] if isinstance(step, str) else np.array(step))
            sound &= np.isfinite(stack[-1])
        return np.where(sound, stack[0] + 0.0, np.nan)  # and no -0


def parse_formula(text: str) -> Formula:
    """Raises an `InputError` whose problem completes "the formula ..."."""
    if len(text) > MOST_CHARACTERS:
        problem = f"has {len(text):,} characters, and the limit is {MOST_CHARACTERS:,}."
        raise _refusal(problem, "Work out a part of it in a column of its own.")
    if _COMMA_IN_NUMBER.search(re.sub(r'`[^`]*`|"[^"]*"', "x", text)):
        raise _refusal("seems to have a comma within a number.", _PLAIN_NUMBERS)
    return Formula(text, tuple(_Parser(text).whole()))


def _refusal(problem: str, remedy: str) -> InputError:
    return InputError([Finding(problem, remedy)])


class _Parser:
    """As in mathematics, `-2 ** 2` is -4, and `2 ** 3 ** 2` is 2 to the power of 9."""

    def __init__(self, text: str) -> None:
        self._tokens, self._at = list(_TOKEN.finditer(text)), 0

    def whole(self) -> Iterator[float | str | Operation]:
        yield from self._sum(0)
        if self._at < len(self._tokens):
            raise self._unexpected("an operator")

    def _sum(self, depth: int) -> Iterator[float | str | Operation]:
        yield from self._product(depth)
        while sign := self._take("+", "-"):
            yield from self._product(depth)
            yield Operation(sign, 2)

    def _product(self, depth: int) -> Iterator[float | str | Operation]:
        yield from self._power(depth)
        while sign := self._take("*", "/"):
            yield from self._power(depth)
            yield Operation(sign, 2)

    def _power(self, depth: int) -> Iterator[float | str | Operation]:
        if depth > MOST_DEPTH:
            problem = f"is nested more than {MOST_DEPTH} deep."
            raise _refusal(problem, "Work out a part of it in a column of its own.")
        if sign := self._take("+", "-"):
            yield from self._power(depth + 1)
            if sign == "-":
                yield Operation("negative", 1)
            return
        yield from self._operand(depth)
        if self._take("**"):
            yield from self._power(depth + 1)
            yield Operation("**", 2)

    def _operand(self, depth: int) -> Iterator[float | str | Operation]:
        if self._take("("):
            yield from self._sum(depth + 1)
            self._close()
            return
        if self._at == len(self._tokens) or self._tokens[self._at].lastgroup == "sign":
            raise self._unexpected("a number or a column")
        token = self._tokens[self._at]
        self._at += 1
        if token.lastgroup == "number":
            yield float(token[0])
        elif token.lastgroup == "quoted":
            yield token[0][1:-1]
        elif self._take("("):
            yield from self._call(token[0], depth + 1)
        else:
            yield token[0]

    def _call(self, written: str, depth: int) -> Iterator[float | str | Operation]:
        if (name := written.lower()) not in _FUNCTIONS:
            known = f"{suggestion(name, _FUNCTIONS)}The functions are {', '.join(_FUNCTIONS)}."
            raise _refusal(f"uses '{written}', which is no function.", f"{known} {_QUOTING}")
        n_operands = 0
        while not n_operands or self._take(","):
            yield from self._sum(depth)
            n_operands += 1
        self._close()
        if (n_operands == 1) != (name in _OF_ONE):
            wanted = "one value" if name in _OF_ONE else "two values or more, between commas"
            raise _refusal(f"uses {name} wrongly.", f"Give it {wanted}.")
        yield Operation(name, n_operands)

    def _take(self, *signs: str) -> str:
        """The next token, if it is one of these."""
        if self._at == len(self._tokens) or self._tokens[self._at][0] not in signs:
            return ""
        self._at += 1
        return self._tokens[self._at - 1][0]

    def _close(self) -> None:
        if not self._take(")"):
            raise self._unexpected("a closing bracket")

    def _unexpected(self, wanted: str) -> InputError:
        if self._at == len(self._tokens):
            return _refusal(f"ends where {wanted} should come.", "Complete it.")
        token = self._tokens[self._at]
        after_number = self._at > 0 and self._tokens[self._at - 1].lastgroup == "number"
        remedy = f"The operators are + - * / and, for a power, **. {_QUOTING}"
        if after_number and token[0] != "^":
            remedy = f"{_PLAIN_NUMBERS} {remedy}"
        place = f"'{token[0]}' at character {token.start() + 1}"
        return _refusal(f"has {place}, where {wanted} should come.", remedy)
