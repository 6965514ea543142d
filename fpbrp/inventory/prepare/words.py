"""The user's words and codes, and types spelt in several ways."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fpbrp.config import columns
from fpbrp.config.study import Source
from fpbrp.inventory.prepare.naming import is_coded
from fpbrp.inventory.prepare.sheet import Marks, Sheet
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.model.problem import Bools
from fpbrp.util.text import NOT_AVAILABLE, fold_word

_LINKS = {"downstream_id": "barrier_id", "downstream_reach_id": "reach_id"}


def is_one_of(text: pd.Series, words: list[str]) -> Bools:
    """`words` are folded. A blank is the empty word."""
    codes, spellings = pd.factorize(text)
    listed = [fold_word(spelling) in words for spelling in spellings]
    return np.asarray(np.array([*listed, "" in words])[codes])


def translate_words(sheet: Sheet, barrier_ids: pd.Series | None = None) -> Marks:
    """Apply each file's `values` and `missing`, and mark the cells that the config has set.

    A map for `passability` holds for `passability_salmon` too. `barrier_ids` are those to which
    the links of a joined table lead.
    """
    translated = Marks(len(sheet))
    for column in filter(sheet.is_ours, list(sheet.cells)):
        for table, headers, rows in sheet.by_file():
            own = rows if column in headers else rows & sheet.corrected[column]
            words = _words_for(table, column)
            blanks = _blanks(sheet, table, column, own, barrier_ids)
            if not (words or blanks):
                continue
            codes, spellings = pd.factorize(sheet.cells[column].where(own))
            folded = np.array([*map(fold_word, spellings), ""], dtype=object)
            codes %= len(folded)
            closed = _is_closed(table, headers.get(column, ""), column, set(folded))
            words = dict.fromkeys(blanks, words.get("", "")) | words
            for word, meaning in words.items():
                found = np.flatnonzero(folded == word)
                where = own & np.isin(codes, found)
                if _is_code_like_share(table, column, word):
                    where &= closed & ~sheet.corrected[column]
                if where.any() and (word or meaning):
                    shown = f"'{spellings[found[0]]}'" if word else "blank"
                    sheet.change(
                        where, column, meaning or None, f"{shown} read as {meaning or 'blank'}"
                    )
                    translated[column] |= where
                    sheet.rows_with_word(column)[word] |= where
            if closed:
                # A percent sign, or a correction, leaves no doubt that a number is a share.
                strange = np.array([bool(w) and w not in words and w[-1] != "%" for w in folded])
                where = own & strange[codes] & ~sheet.corrected[column]
                sheet.error(where, column, *unknown_code(table.source, column))
                sheet.cells.loc[where, column] = None
            elif _may_be_codes(table, headers.get(column, ""), set(folded)):
                what = f"The numbers are read as shares, not as {table.source.preset.name} codes,"
                sheet.warn(own & (folded[codes] != ""), column, what, "'values' can map codes.")
    return translated


def unknown_code(source: Source, column: str) -> tuple[str, str]:
    """The problem and its mend."""
    preset, base = source.preset, columns.split(column)[0]
    return (
        f"This is none of the codes of the preset {preset.name}.",
        f"Say under inventory.values what it stands for, as in {{{base}: {{CODE: 0.5}}}}."
        f" The codes are {', '.join(preset.values[base])}.",
    )


def _words_for(table: RawTable, column: str) -> dict[str, str]:
    source, base = table.source, columns.split(column)[0]
    words = source.values.get(base, {}) | source.values.get(column, {})
    if base in (*columns.PER_TARGET, "cost"):
        words = dict.fromkeys(source.missing, words.get("", "")) | words
    return words


def _blanks(
    sheet: Sheet, table: RawTable, column: str, rows: Bools, barrier_ids: pd.Series | None
) -> list[str]:
    """The words in a column that R, a database or a GIS has written for a blank."""
    is_link = column in _LINKS
    may_be_blank = columns.holds_numbers(column) or column in ("force", "outlet_id")
    may_be_blank |= column == "reach_id" and sheet.kind in ("barriers", "join")
    if not (is_link or (may_be_blank and table.reading.untyped)):
        return []
    text = pc.utf8_lower(pa.array(sheet.cells[column], pa.large_string()).filter(rows))
    found = text.filter(pc.is_in(text, pa.array(NOT_AVAILABLE))).unique().to_pylist()
    for ids in (sheet.cells.get(_LINKS[column]), barrier_ids) if is_link and found else ():
        found = [w for w in found if ids is None or not (ids.str.lower() == w).any()]
    return list(found)


def _is_closed(table: RawTable, header: str, column: str, cells: set[str]) -> bool:
    """Whether a column holds a preset's codes, by its name or by codes that are no shares."""
    source, base = table.source, columns.split(column)[0]
    if base != "passability" or not source.preset.coded:
        return False
    numbers = {code for code in source.preset.values[base] if code.isdecimal()} - {"0", "1"}
    has_unit = column in source.units or base in source.units
    return bool(cells & numbers) or (is_coded(table, header) and not has_unit)


def _is_code_like_share(table: RawTable, column: str, word: str) -> bool:
    source, base = table.source, columns.split(column)[0]
    own = [*source.own_values.get(base, []), *source.own_values.get(column, []), *source.missing]
    return base == "passability" and word in ("0", "1") and word not in map(fold_word, own)


def _may_be_codes(table: RawTable, header: str, cells: set[str]) -> bool:
    """As SARP's `Passability` may, where 1 is a complete barrier."""
    numbers = cells - {""}
    named = header in table.source.preset.coded
    return named and "1" in numbers and all(map(str.isdecimal, numbers))


def unify_types(barriers: Sheet) -> None:
    """`Road crossing` and `Road Crossing` are one type, under its commonest spelling."""
    if "type" not in barriers.cells:
        return
    types = barriers.cells["type"]
    usual: dict[str, str] = {}
    for spelling, _ in sorted(types.value_counts().items(), key=lambda item: (-item[1], item[0])):
        chosen = usual.setdefault(fold_word(spelling).rstrip("."), spelling)
        if chosen != spelling:
            barriers.change(types == spelling, "type", chosen, f"'{spelling}' spelt '{chosen}'")
