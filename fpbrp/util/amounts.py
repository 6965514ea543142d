"""Numbers for people to read."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, ROUND_HALF_UP, Context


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


def figure(number: float, towards: int = 0) -> str:
    """Up to ten significant digits, rounded up (1) or down (-1) so that the figure would do."""
    rounding = {1: ROUND_CEILING, -1: ROUND_FLOOR, 0: ROUND_HALF_EVEN}[towards]
    return f"{float(Context(10, rounding).create_decimal(f'{number:.14g}')) + 0.0:,.10g}"


def rounded(number: float) -> str:
    """A figure for reading: one decimal, or four significant digits where it is small."""
    if math.isnan(number):
        return "-"
    return f"{number:,.1f}" if abs(number) >= 100 else f"{number + 0.0:.4g}"


def reading(number: float) -> str:
    """Four significant digits or the whole number, with no exponent, as the page's scripts do."""
    if abs(number) >= 1000:
        return f"{number:,.0f}"
    return f"{Context(4, ROUND_HALF_UP).create_decimal(repr(float(number) + 0.0)).normalize():,f}"


def about(amount: float) -> str:
    """Money to three digits: `203M` for 203,456,789."""
    size = abs(float(f"{amount:.3g}"))
    for suffix, scale in (("B", 1e9), ("M", 1e6), ("k", 1e3)):
        if size >= scale:
            return f"{reading(math.copysign(size, amount) / scale)}{suffix}"
    return reading(amount)
