"""Numbers for people to read."""

import math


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
