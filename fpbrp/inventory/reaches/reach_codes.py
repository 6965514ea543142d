"""The national networks' columns as people save them: their names, ids and missing codes."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from fpbrp.config import columns
from fpbrp.inventory.prepare.blanks import blank_column
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.validate import links
from fpbrp.model.problem import Bools
from fpbrp.util.text import fold

# As R, pandas, Excel, ArcGIS and databases write an empty cell.
BLANKS = ("na", "n/a", "#n/a", "nan", "null", "<null>", "none", "<na>", "\\n")
REACH_IDS = ("COMID", "NHDPlusID", "HYRIV_ID")
_LINKS = ("Hydroseq", "DnHydroseq", "NEXT_DOWN")
# A single point may be a decimal one.
_GROUPED = "[0-9]{1,3}(([, '\xa0\u202f][0-9]{3})+|([.][0-9]{3}){2,})"
MISSING_CODES = (-9998, -9999)
# NHDPlus's -9 would be a real value in a column of heights or temperatures.
_ORDERS = r"stream_?(orde|calc|leve).*|dnlevel|divergence"


def national_column(sheet: Sheet, name: str) -> str | None:
    """`DnHydroseq` may have become `dn_hydroseq` or `Dn Hydroseq`."""
    spaced = (column for column in sheet.cells if fold(column).replace("_", "") == fold(name))
    return sheet.find(name) or next(spaced, None)


def ungroup_ids(sheet: Sheet) -> None:
    """These ids are whole numbers, which a spreadsheet may have shown as `9,100,002`."""
    found = (national_column(sheet, name) for name in (*REACH_IDS, *_LINKS))
    for column in dict.fromkeys(filter(None, found)):
        _ungroup(sheet, column, np.ones(len(sheet), dtype=bool))


def match_reaches(barriers: Sheet, ids: pd.Series) -> None:
    """Respell each `reach_id` that matches none of `ids` as it is written."""
    _ungroup(barriers, "reach_id", links.rows_of(barriers.cells["reach_id"], ids) < 0)
    links.match_ids(barriers, "reach_id", ids)


def _ungroup(sheet: Sheet, column: str, where: Bools) -> None:
    text = sheet.cells[column]
    grouped = where & text.str.fullmatch(_GROUPED).to_numpy(dtype=bool)
    digits = text[grouped].str.replace(r"[^0-9]", "", regex=True)
    sheet.change(grouped, column, digits.array, "thousands separators taken out")


def blank_missing_codes(reaches: Sheet, measures: Iterable[str]) -> None:
    """In fpbrp's columns of numbers, and in the carried `measures`."""
    ours = [name for name in reaches.cells if reaches.is_ours(name) and columns.holds_numbers(name)]
    hydrorivers = [-999] if reaches.find("HYRIV_ID") else []
    for column in dict.fromkeys([*ours, *filter(None, map(reaches.find, measures))]):
        codes = [
            *MISSING_CODES,
            *hydrorivers,
            *([-9] if re.fullmatch(_ORDERS, fold(column)) else []),
        ]
        for table, _, rows in reaches.by_file():
            blank_column(reaches, table, column, rows, BLANKS, codes, is_measured=True)
