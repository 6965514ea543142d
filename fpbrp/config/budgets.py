"""Budgets as the planner gives them: sums, shares of the total cost, and ranges of either."""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Annotated

from pydantic import Field, ValidateAs

from fpbrp.config.section import Scalar, Section, key
from fpbrp.util import sizes
from fpbrp.util.amounts import plain
from fpbrp.util.errors import Finding, InputError
from fpbrp.util.numerals import POINT, read_numeral

# A sum of money, or a share such as "10%", which becomes one once the inventory is read.
Budget = float | str
OF_BLOCKED = " of blocked"  # after a share of habitat
_FORMS = "Write an amount of 0 or more, such as 250000, 250k, 5M, 5e6, or 10% of the total cost."


def parse_budget(budget: object, signed: bool = False, noun: str = "budget") -> Budget:
    """With `signed`, as for a goal, a sum may be below 0."""
    text = str(budget).strip()
    numeral = read_numeral(text)
    least = -1e18 if signed and numeral and not numeral.percent else 0
    if re.fullmatch(r"0\d+", text):
        mend = 'Commas split a list, so write 5M or 5000000, or put "5,000,000" in quotes.'
    elif numeral is None or not all(least <= value <= 1e18 for value in numeral.values.values()):
        mend = _FORMS
    elif numeral.ambiguous and _unclear(budget, numeral.currency):
        low, high = map(plain, sorted(numeral.values.values()))
        mend = f"It may be {low} or {high}: write the one that you mean."
    else:
        value = numeral.values.get(POINT, max(numeral.values.values(), key=abs)) + 0.0
        return f"{100 * value:.15g}%" if numeral.percent else value
    raise InputError(f"The {noun} '{text}' is no amount. {mend}")


def parse_goal(given: object) -> Budget:
    """An amount of habitat of any sign, a share of the most, or a share of what is blocked."""
    share, n_found = re.subn(r"(?i)\s*of\s+blocked\s*$", "", str(given))
    if not n_found:
        return parse_budget(given, signed=True)
    if share.rstrip().endswith("%") and not share.lstrip().startswith(("+", "-")):
        return f"{parse_budget(share)}{OF_BLOCKED}"
    raise InputError(f"'{given}' is no share of what is blocked. Write it as in 90%{OF_BLOCKED}.")


def share_of(level: str) -> float:
    """0.9 for `90%` and for `90% of blocked`."""
    return float(level.partition("%")[0]) / 100


def _unclear(budget: object, currency: str) -> bool:
    """`1,200` is. `$1,200`, `250,000` and `1.125M` are not."""
    if not isinstance(budget, str) or currency.endswith(("$", "£")):
        return False
    return not re.search(r",000\b|\.\d{3} ?[kmbt%]", budget, re.IGNORECASE) and bool(
        "," in budget or currency
    )


class Range(Section):
    start: Scalar = key("The first budget.", 0, alias="from")
    to: Scalar = key("The last budget.", ...)
    step: Scalar = key("The rise from one budget to the next.", ...)


def expand(entry: Scalar | Range, parse: Callable[[object], Budget] = parse_budget) -> list[Budget]:
    if not isinstance(entry, Range):
        return [parse(entry)]
    given = [parse(end) for end in (entry.start, entry.to, entry.step)]
    parts = [str(budget).partition("%") for budget in given]
    start, stop, step = (Decimal(number) for number, _, _ in parts)
    endings = {sign + words for number, sign, words in parts if sign or float(number)}
    if len(endings) > 1 or step <= 0 or stop < start:
        shown = entry.model_dump(by_alias=True, exclude_unset=True)
        raise InputError(
            f"The budget range {shown} cannot be stepped through. Give a step above 0, a `to` of"
            " at least `from`, and either sums or shares for all three."
        )
    steps = math.floor((stop - start) / step)
    sizes.check_limit(steps + 1, sizes.CELLS, "budgets", "Take a longer step.")
    amounts = dict.fromkeys([*(float(start + i * step) for i in range(steps + 1)), float(stop)])
    (ending,) = endings
    return [f"{amount:.15g}{ending}" if ending else amount for amount in amounts]


def _amounts(
    given: Scalar | Range | list[Scalar | Range], parse: Callable[[object], Budget] = parse_budget
) -> list[Budget]:
    amounts, findings = list[Budget](), list[Finding]()
    for entry in given if isinstance(given, list) else [given]:
        try:
            amounts += expand(entry, parse)
        except InputError as error:
            findings += error.findings
        sizes.check_limit(len(amounts), sizes.CELLS, "amounts", "Take a longer step.")
    if findings:
        raise InputError(findings)
    return list(dict.fromkeys(amounts))  # ranges may meet or overlap


AmountsAsGiven = Scalar | Range | Annotated[list[Scalar | Range], Field(min_length=1)]
Amounts = Annotated[list[Budget], ValidateAs(AmountsAsGiven, _amounts)]
Goals = Annotated[list[Budget], ValidateAs(AmountsAsGiven, partial(_amounts, parse=parse_goal))]


def in_money(budget: Budget, total_cost: float) -> float:
    if isinstance(budget, str):
        return float(f"{float(budget.removesuffix('%')) / 100 * total_cost:.15g}")
    return budget
