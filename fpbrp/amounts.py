"""Sums of money as people type and read them."""

import math
import re
from decimal import Decimal

from fpbrp.errors import InputError

_SCALES = {"": 1, "k": 10**3, "m": 10**6, "b": 10**9, "bn": 10**9}
_AMOUNT = re.compile(
    r"[$€£]?\s*(?P<number>[1-9]\d{0,2}(,\d{3}){2,}(\.\d+)?"
    r"|((0|[1-9]\d*)(\.\d*)?|\.\d+)(e[+-]?\d{1,2})?)\s*(?P<scale>k|m|bn?)?",
    re.IGNORECASE | re.ASCII,
)


def parse_amount(amount: object) -> float:
    """Read `5000000`, `5e6`, `5M`, `500k` or `$5,000,000`. Raises ValueError otherwise."""
    match = _AMOUNT.fullmatch(str(amount).strip())
    if match:
        # Decimal, so that 2.3M is 2,300,000 and not a hair less.
        number = Decimal(match["number"].replace(",", ""))
        return float(number * _SCALES[(match["scale"] or "").lower()])
    if re.fullmatch(r"0\d+", str(amount)):
        raise ValueError("Commas split a list, so write 5M or 5000000, not 5,000,000.")
    raise ValueError("Write an amount of 0 or more, such as 250000, 250k, 5M or 5e6.")


def parse_budget(budget: object) -> float:
    try:
        return parse_amount(budget)
    except ValueError as error:
        raise InputError(f"The budget '{budget}' is no amount. {error}") from None


def plain(number: float) -> str:
    """The shortest text that reads back as the same number; whole numbers have no point."""
    return str(int(number)) if float(number).is_integer() else repr(float(number))


def short(amount: float) -> str:
    """`5M` for 5,000,000. Never rounds, so two budgets never look alike."""
    if math.isinf(amount):
        return "no limit"
    for suffix, scale in (("M", 10**6), ("k", 10**3)):
        if amount >= scale and amount % (scale // 100) == 0:
            return f"{plain(amount / scale)}{suffix}"
    return f"{int(amount):,}" if float(amount).is_integer() else f"{amount:,}"


def rounded(number: float) -> str:
    """A figure for reading: one decimal, or four significant digits where it is small."""
    if math.isnan(number):
        return "-"
    return f"{number:,.1f}" if abs(number) >= 100 else f"{number + 0.0:.4g}"
