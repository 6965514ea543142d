"""The units in which a file may give its numbers."""

from fpbrp.text import fold

_LENGTHS = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "mi": 1609.344}
_AREAS = {"m2": 1.0, "ha": 1e4, "km2": 1e6, "ft2": 0.3048**2, "acres": 4046.8564224}
_SHARES = {"fraction": 1.0, "percent": 0.01}
_MONEY = {"ones": 1.0, "thousands": 1e3, "millions": 1e6}
_SPELLINGS = {"miles": "mi", "feet": "ft", "hectares": "ha", "acre": "acres", "%": "percent"}


def standard(unit: str) -> str:
    return _SPELLINGS.get(fold(unit), fold(unit))


def units_for(base: str) -> list[str]:
    if base == "habitat":
        return [*_LENGTHS, *_AREAS]
    return list(
        _MONEY if base == "cost" else _SHARES if base.endswith(("bility", "quality")) else ()
    )


def factor(base: str, unit: str, habitat_unit: str | None) -> float | None:
    """From a file's unit to the study's; None between a length and an area, or an unknown unit."""
    if base != "habitat":
        return (_MONEY | _SHARES)[standard(unit)]
    own, wanted = standard(unit), standard(habitat_unit or unit)
    for sizes in (_LENGTHS, _AREAS):
        if own in sizes and wanted in sizes:
            return sizes[own] / sizes[wanted]
    return None
