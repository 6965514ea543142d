"""Numbers that databases write where a value is missing."""

import numpy as np
from numpy.typing import NDArray

_NINES = (99, 999, 9999, 99999, 999999, 9999999, 99.9, 99.99, 999.9, 999.99, 9999.9)
# NHDPlus's, and that of a raster of 16-bit integers.
USUAL_CODES = frozenset({*(-number for number in _NINES), -9998, -32768})
_STANDS_OUT = 10  # times the size of any other value


def certain_codes(values: NDArray[np.float64]) -> list[float]:
    """The usual negative codes, in a column that has no other value below 0."""
    negative = np.unique(values[values < 0]).tolist()
    return negative if USUAL_CODES.issuperset(negative) else []


def possible_codes(values: NDArray[np.float64]) -> list[float]:
    """Values that could be real: -1 as the only one below 0, or 999 far above the rest."""
    negative = np.unique(values[values < 0]).tolist()
    if all(number in USUAL_CODES or number in (-1, -9) for number in negative):
        found = negative
    else:
        found = [number for number in negative[:1] if _stands_out(number, -values)]
    highest = float(np.max(values, initial=0, where=np.isfinite(values)))
    return [*found, highest] if _stands_out(-highest, values) else found


def _stands_out(code: float, sizes: NDArray[np.float64]) -> bool:
    others = sizes[sizes < -code]
    return code in USUAL_CODES and len(others) > 0 and _STANDS_OUT * others.max() <= -code
