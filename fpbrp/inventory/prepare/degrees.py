"""Longitudes and latitudes in degrees, minutes and seconds, or with a letter for the hemisphere."""

import re

import numpy as np
import pandas as pd

from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.model.problem import Bools
from fpbrp.util.numerals import read_numeral

_HEMISPHERES = {"longitude": "ew", "latitude": "ns"}
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\N{MASCULINE ORDINAL INDICATOR}\N{RING ABOVE}*", "°")
    | dict.fromkeys("\N{PRIME}\N{RIGHT SINGLE QUOTATION MARK}\N{ACUTE ACCENT}", "'")
    | dict.fromkeys("\N{DOUBLE PRIME}\N{RIGHT DOUBLE QUOTATION MARK}", '"')
    | {"\N{MINUS SIGN}": "-", ",": "."}
)
_NUMBER = r"[0-9]{1,3}(?:\.[0-9]+)?"
_ANGLE = re.compile(
    rf"(?P<before>[nsew])? ?(?P<sign>[+-]?)(?P<degrees>{_NUMBER})"
    rf"(?:(?: ?(?:°|deg|d|:) ?|[ -])(?:(?P<minutes>{_NUMBER})"
    rf"(?:(?: ?(?:'|(?P<lettered>m)|:) ?|[ -])(?:(?P<seconds>{_NUMBER})"
    # An `s` is for seconds only after an `m` for minutes.
    r" ?(?:\"|''|(?(lettered)s|\"))?)?)?)?)? ?(?P<after>[nsew])?"
)


def to_decimal_degrees(sheet: Sheet, column: str, rows: Bools) -> Bools:
    """Rewrite the angles among these `rows`, and give those that were rewritten."""
    text, done = sheet.cells[column], np.zeros(len(sheet), dtype=bool)
    angles = {
        written: angle
        for written in text[rows].unique()
        if not read_numeral(written) and (angle := _match(written))
    }
    if not angles:
        return done
    read = {written: _degrees(angle, column) for written, angle in angles.items()}
    for fault in {fault for fault in read.values() if isinstance(fault, tuple)}:
        faulty = text.isin([written for written in read if read[written] == fault]).to_numpy()
        sheet.error(faulty, column, *fault)
        sheet.cells.loc[faulty, column] = None
    decimal = text.map({w: f"{v:.8f}" for w, v in read.items() if isinstance(v, float)})
    done = decimal.notna().to_numpy()
    bare = [w for w, a in angles.items() if not (a["before"] or a["after"] or a["sign"])]
    if column == "longitude":
        what = "There is no E, W or sign, so the longitude is taken to be east,"
        sheet.warn(done & text.isin(bare).to_numpy(), column, what, "For west, add a W.")
    sheet.change(done, column, pd.array(decimal[done], "str"), "turned into decimal degrees")
    return np.asarray(done)


def _match(written: str) -> re.Match[str] | None:
    return _ANGLE.fullmatch(" ".join(written.translate(_TYPOGRAPHY).lower().split()))


def _degrees(angle: re.Match[str], column: str) -> float | tuple[str, str]:
    """The angle, or else the problem and its remedy."""
    letter = (angle["before"] or "") + (angle["after"] or "")
    parts = [angle[name] for name in ("degrees", "minutes", "seconds") if angle[name]]
    if len(letter) > 1 or (angle["sign"] == "-" and letter in ("n", "e")):
        return "This names two hemispheres.", "Give one letter, or a sign."
    if letter not in _HEMISPHERES[column]:
        return f"Its letter is not that of a {column}.", "Are longitude and latitude swapped?"
    if any(float(part) >= 60 for part in parts[1:]) or any("." in part for part in parts[:-1]):
        remedy = "Give minutes and seconds under 60, with decimals only in the last part."
        return "These are no degrees, minutes and seconds.", remedy
    size = sum(float(part) / 60.0**place for place, part in enumerate(parts))
    return -size if angle["sign"] == "-" or letter in ("s", "w") else size
