"""The config's `funds`: pots of money, each with its own rules."""

import math
from collections.abc import Mapping
from typing import Annotated

from pydantic import Field, ValidateAs

from fpbrp.config.budgets import Budget, parse_budget
from fpbrp.config.rates import Share
from fpbrp.config.section import Scalar, Section
from fpbrp.config.where import Where, in_words
from fpbrp.util.amounts import figure, short
from fpbrp.util.errors import InputError

MOST_FUNDS = 30


class FundSettings(Section):
    amount: Annotated[Budget, ValidateAs(Scalar, parse_budget)]  # a share is of the budget
    where: Where = Field({})
    pays_at_most: Share = 1.0

    def in_words(self, unit: str) -> str:
        amount = self.amount
        held = f"{amount} of the budget" if isinstance(amount, str) else f"{short(amount)} {unit}"
        share = f"up to {figure(100 * self.pays_at_most)}%" if self.pays_at_most < 1 else "all"
        where = f" where {' and '.join(in_words(self.where))}" if self.where else ""
        return f"holds {held.strip()}, and may pay {share} of any project's cost{where}"


FundsByName = dict[str, FundSettings]


def sum_of_funds(given: object) -> float:
    """The budget of a config that gives none. Other faults are left to the funds' own check."""
    amounts = []
    for name, fund in given.items() if isinstance(given, Mapping) else ():
        try:
            amount = parse_budget(fund["amount"])
        except (InputError, KeyError, TypeError):
            continue
        if isinstance(amount, str):
            raise InputError(f"The fund '{name}' is a share of the budget. Give 'budgets'.")
        amounts.append(amount)
    return math.fsum(amounts)
