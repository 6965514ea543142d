"""The config's `limits`: caps and floors on a plan."""

import re
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field, ValidateAs

from fpbrp.config.budgets import OF_BLOCKED, AmountsAsGiven, Range, expand, parse_budget, parse_goal
from fpbrp.config.section import Name, Scalar, Section
from fpbrp.config.where import Where, in_words
from fpbrp.util.amounts import figure
from fpbrp.util.text import fold

# A number; a share, "40%"; or for a target's habitat a change from today, "+5%", or
# "90% of blocked".
Level = float | str
Side = Literal["at_most", "at_least"]


def _levels(given: Scalar | Range | list[Scalar | Range]) -> Level | list[Level]:
    if isinstance(given, Range):
        return expand(given, parse_goal)
    if isinstance(given, list):
        parts = map(_levels, given)
        return [level for part in parts for level in (part if isinstance(part, list) else [part])]
    if "blocked" in str(given).casefold():
        return parse_goal(given)
    sign = "".join(re.findall(r"^\s*([+-])", str(given)))
    size = given.strip().removeprefix(sign) if isinstance(given, str) else abs(given)
    amount = parse_budget(size, noun="cap or floor")
    return sign + amount if isinstance(amount, str) else -amount if sign == "-" else amount


Levels = Annotated[Level | list[Level], ValidateAs(AmountsAsGiven, _levels)]


class LimitSettings(Section):
    """A side with a list of levels is swept, and does not hold for the other plans."""

    of: str | None = None
    target: Name | None = None
    where: Where = Field({})
    by: str | None = None
    blank: float | None = None
    at_most: Levels | None = None
    at_least: Levels | None = None

    @property
    def sides(self) -> dict[Side, Level | list[Level]]:
        both: dict[Side, Level | list[Level] | None]
        both = {"at_most": self.at_most, "at_least": self.at_least}
        return {side: levels for side, levels in both.items() if levels is not None}

    @property
    def fixed(self) -> dict[Side, Level]:
        return {side: level for side, level in self.sides.items() if not isinstance(level, list)}

    @property
    def swept(self) -> dict[Side, list[Level]]:
        return {side: levels for side, levels in self.sides.items() if isinstance(levels, list)}

    @property
    def levels(self) -> list[Level]:
        return [*self.fixed.values(), *(v for levels in self.swept.values() for v in levels)]

    def problem(self) -> str | None:
        if (self.of is None) == (self.target is None):
            return "Give either 'of' (cost, projects or a column) or 'target'."
        if not self.sides:
            return "Give 'at_most' or 'at_least'."
        if self.of is None and self.model_fields_set & {"where", "by", "blank"}:
            return "A target's habitat is limited as a whole, with no 'where', 'by' or 'blank'."
        shares = [level for level in self.levels if isinstance(level, str)]
        if self.of and any(share.endswith(OF_BLOCKED) for share in shares):
            return f"Only a target's habitat takes a share{OF_BLOCKED}."
        if self.of and any(fold(self.of) != "cost" or share[0] in "+-" for share in shares):
            return "Only spending, as a share of the budget, and habitat take percentages."
        return None

    @property
    def subject(self) -> str:
        """What is limited, in words."""
        parts = [
            self.of or f"habitat of {self.target}",
            *(f"where {condition}" for condition in in_words(self.where)),
            *[f"for each {self.by}"] * bool(self.by),
        ]
        return ", ".join(parts)

    def in_words(self, swept: bool = False) -> Iterator[str]:
        """The sides that hold for every plan, and perhaps those with a list of levels."""
        for side, given in (self.sides if swept else self.fixed).items():
            levels = given if isinstance(given, list) else [given]
            amount = ", then ".join(v if isinstance(v, str) else figure(v) for v in levels)
            yield f"{self.subject}, {side.replace('_', ' ')} {amount}"


Limits = dict[str, LimitSettings]
