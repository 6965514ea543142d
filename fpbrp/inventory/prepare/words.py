"""The user's words and codes, and types spelt in several ways."""

import numpy as np
import pandas as pd

from fpbrp.config import columns
from fpbrp.config.study import Source
from fpbrp.inventory.prepare.blanks import listed_codes, not_available, words_for_no_id
from fpbrp.inventory.prepare.naming import is_coded
from fpbrp.inventory.prepare.sheet import Marks, Sheet
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.model.problem import Bools
from fpbrp.util.numerals import read_numeral
from fpbrp.util.text import fold_word

_LINKS = {"downstream_id": "barrier_id", "downstream_reach_id": "reach_id"}
_IDS = {"barriers": ("barrier_id", "downstream_id"), "reaches": ("reach_id", "downstream_reach_id")}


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
    translated, no_ids = Marks(len(sheet)), _words_for_no_id(sheet)
    # Links come last, since a word in them is blank unless it is still an id.
    for column in sorted(filter(sheet.is_ours, sheet.cells), key=lambda name: name in _LINKS):
        for table, headers, rows in sheet.by_file():
            own = rows if column in headers else rows & sheet.corrected[column]
            words = _words_for(table, column)
            blanks = no_ids.get(column) or _blanks(sheet, table, column, own, barrier_ids)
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
            elif stray := _stray_codes(table, column, set(folded) - {"", *words}, set(folded)):
                where = own & np.isin(folded, stray)[codes] & ~sheet.corrected[column]
                what = f"Other codes are mapped, but {' or '.join(stray)} is taken as a number,"
                mend = "Under 'values', say what each code stands for, even if that is itself."
                sheet.warn(where, column, what, mend)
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
    if base in (*columns.PER_TARGET, "cost", "built"):
        words = dict.fromkeys(listed_codes(table), words.get("", "")) | words
    return words


def _blanks(
    sheet: Sheet, table: RawTable, column: str, rows: Bools, barrier_ids: pd.Series | None
) -> list[str]:
    """The words in a column that R, a database or a GIS has written for a blank."""
    is_link = column in _LINKS
    may_be_blank = columns.holds_numbers(column) or column in ("force", "built", "outlet_id")
    may_be_blank |= column == "reach_id" and sheet.kind in ("barriers", "join")
    if not (is_link or (may_be_blank and table.reading.untyped)):
        return []
    found = not_available(sheet.cells[column], rows)
    ids = barrier_ids if sheet.kind == "join" else sheet.cells.get(_LINKS.get(column))
    return [word for word in found if not (is_link and ids is not None and _has(ids, word))]


def _has(ids: pd.Series, word: str) -> bool:
    return bool((ids.str.lower() == word).any())


def _words_for_no_id(sheet: Sheet) -> dict[str, list[str]]:
    column, link = _IDS.get(sheet.kind, ("", ""))
    return {column: words_for_no_id(sheet, column, link)} if column in sheet.cells else {}


def _stray_codes(table: RawTable, column: str, unmapped: set[str], cells: set[str]) -> list[str]:
    """Whole numbers that look like codes of a series in which the user has mapped only some."""
    source, base = table.source, columns.split(column)[0]
    if base not in (*columns.PER_TARGET, "cost") or not all(map(str.isdecimal, unmapped)):
        return []
    meanings, mapped = _words_for(table, column), []
    given = {fold_word(w) for name in (base, column) for w in source.own_values.get(name, [])}
    for word in filter(str.isdecimal, given & cells):
        numeral = read_numeral(meanings[word])
        means_itself = numeral and int(word) in numeral.values.values()
        # 0, 9, 99 and 255 stand for "unknown" beside real numbers.
        for_unknown = set(word) == {"9"} or int(word) > 100 or (word == "0" and not numeral)
        if not (means_itself or for_unknown):
            mapped.append(int(word))
    stray = [word for word in unmapped if mapped and int(word) <= 2 * max(mapped) + 1]
    return sorted(stray, key=int) if 2 * len(stray) > len(unmapped) else []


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
