"""The name of the stream, as a barrier and a reach each give it."""

import re
import unicodedata
from typing import Any

import numpy as np
import pandas as pd

from fpbrp.config.river_settings import Rivers
from fpbrp.inventory.prepare.conditions import named_column
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.reaches.reach_codes import BLANKS
from fpbrp.model.problem import Bools

_COLUMNS = (
    *("stream_name", "StreamName", "stream_nam", "stream", "river_name", "RiverName", "river"),
    *("GNIS_NAME", "gnis_stream_name"),
)
_KINDS = {
    "creek": ("cr", "ck", "crk"),
    "river": ("r", "riv", "rvr"),
    "brook": ("bk", "brk"),
    "stream": ("str",),
}
_WORDS = {
    **_KINDS,
    **{word: (word[0],) for word in ("north", "south", "east", "west")},
    **{"fork": ("fk",), "tributary": ("trib",), "saint": ("st",), "north fork": ("nf",)},
    **{"south fork": ("sf",), "east fork": ("ef",), "west fork": ("wf",), "middle fork": ("mf",)},
}
_IN_FULL = {short: word for word, shorts in _WORDS.items() for short in shorts}
_NO_NAME = r"((unnamed|unknown|no name)( tributary)?)?"


def stream_names(sheet: Sheet, settings: Rivers) -> pd.Series:
    """From the column that `stream_names` gives, or else from those with a usual name."""
    if own := settings.stream_names and getattr(settings.stream_names, sheet.kind):
        found = [named_column(sheet, own, "'rivers.stream_names'")]
    else:
        found = [sheet.find(name) for name in _COLUMNS + ("name",) * (sheet.kind == "reaches")]
    names = pd.Series(index=sheet.cells.index, dtype="str")
    for column in filter(None, found):  # dams and culverts may each have their own
        text = sheet.cells[column].astype("str").str.strip()
        names = names.fillna(text.mask(text.str.casefold().isin(["", *BLANKS])))
    return names


def compare(names: pd.Series, others: pd.Series) -> tuple[Bools, Bools]:
    """Which pairs are the same and which differ. With a name missing, a pair is neither."""
    (stem, kind), (other_stem, other_kind) = _keys(names), _keys(others)
    both = (stem != "") & (other_stem != "")
    same = (stem == other_stem) & ((kind == other_kind) | (kind == "") | (other_kind == ""))
    return both & same, both & ~same


def _keys(names: pd.Series) -> Any:
    codes, spellings = pd.factorize(names)
    return np.array([*map(_key, spellings), ("", "")], dtype=object)[codes].T


def _key(name: str) -> tuple[str, str]:
    """`N. Fk Mill Cr.` is (`north fork mill`, `creek`)."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    plain = "".join(c for c in letters if not unicodedata.combining(c) and c not in "'\u2019")
    words = [_IN_FULL.get(word, word) for word in re.findall(r"\w+", plain)]
    kind = next((word for word in words[::-1] if word in _KINDS), "")
    stem = " ".join(word for word in words if word != kind)
    return ("", "") if re.fullmatch(_NO_NAME, stem) else (stem, kind)
