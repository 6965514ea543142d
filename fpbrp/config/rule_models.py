"""The config's rules, on barriers and on reaches, as they are written."""

from typing import Annotated

from pydantic import Field

from fpbrp.config.section import Scalar, Section, key
from fpbrp.config.where import Where

Point = Annotated[list[float], Field(min_length=2, max_length=2)]


class FromColumn(Section):
    column: str = key("The column that holds each row's figure.", ...)


class Curve(Section):
    column: str = key("The column that is looked up on the curve.", ...)
    points: list[Point] = key(
        "Points `[value, result]`, with rising values.", ..., min_length=2, max_length=1000
    )


class Calculation(Section):
    """One of `formula`, `curve`, and `per` with `rate`."""

    formula: Scalar | None = key("Arithmetic on columns, as in `1000 * max(span, 2)`.")
    curve: Curve | None = key("Straight between its points, and level beyond them.")
    per: str | None = key("The column that the rate multiplies.")
    rate: Scalar | FromColumn | None = key("The amount for each unit of that column.")
    plus: Scalar | FromColumn | None = None


Fillings = dict[str, Scalar | Calculation]


class ReachRule(Section):
    name: Scalar | None = None
    when: Where = Field({})
    set: Fillings = key("The columns to fill, and their values.", {})
    override: bool = False
    drop: bool = False


class Rule(ReachRule):
    project: Fillings = Field({})
