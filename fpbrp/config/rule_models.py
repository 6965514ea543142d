"""The config's rules, on barriers and on reaches, as they are written."""

from pydantic import Field

from fpbrp.config.section import Scalar, Section, key
from fpbrp.config.where import Where


class FromColumn(Section):
    column: str = key("The column that holds each row's figure.", ...)


class Formula(Section):
    per: str = key("The column that the rate multiplies.", ...)
    rate: Scalar | FromColumn = key("The amount for each unit of that column.", ...)
    plus: Scalar | FromColumn | None = None


Fillings = dict[str, Scalar | Formula]


class ReachRule(Section):
    name: Scalar | None = None
    when: Where = Field({})
    set: Fillings = key("The columns to fill, and their values.", {})
    override: bool = False
    drop: bool = False


class Rule(ReachRule):
    project: Fillings = Field({})
