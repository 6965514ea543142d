"""A yearly rate, such as a discount rate, and a share of a whole."""

import math
from typing import Annotated

from pydantic import ValidateAs

from fpbrp.config.section import Scalar
from fpbrp.util.errors import InputError
from fpbrp.util.numerals import POINT, read_numeral


def parse_rate(given: Scalar) -> float:
    """A bare `3` is refused: it is more likely meant as 3% than as 300%."""
    if 0 <= (rate := _fraction(given)) < 1:
        return rate
    raise InputError(f"'{given}' is no rate. Write one from 0 to under 100%, as in 3% or 0.03.")


def parse_share(given: Scalar) -> float:
    if 0 < (share := _fraction(given)) <= 1:
        return share
    raise InputError(f"'{given}' is no share. Write one over 0 and up to 100%, as in 80% or 0.8.")


def _fraction(given: Scalar) -> float:
    numeral = read_numeral(str(given))
    if not numeral or numeral.currency or numeral.scaled:
        return math.nan
    return numeral.values.get(POINT, max(numeral.values.values())) + 0.0


Rate = Annotated[float, ValidateAs(Scalar, parse_rate)]
Share = Annotated[float, ValidateAs(Scalar, parse_share)]
