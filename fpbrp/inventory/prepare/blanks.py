"""One rule for blanks and codes, applied before a rule, limit or question sees a column.

A cell is blank if it holds a code that `missing` lists, a word for a blank among numbers, or a
usual code such as -9999 in a column that has no other negative number. Conditions can still name
the code.
"""

import re
from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fpbrp.config import columns
from fpbrp.inventory.prepare.change_log import AS_BLANK
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.model.problem import Bools, Floats
from fpbrp.util.amounts import plain
from fpbrp.util.missing_codes import certain_codes, possible_codes
from fpbrp.util.numerals import POINT, read_numeral
from fpbrp.util.text import NOT_AVAILABLE, fold_word

_NEGATIVE = r"^\s*[-\x{2212}] ?[0.,]*[1-9]"
_NINES = r"[-\x{2212}] ?(9[980.,' ]*(e\+?[0-9]+)?|32,?768)"  # the usual codes, however written
_STARTS_AS_NUMBER = r"^\s*[-+\x{2212}$€£]?[.,]?[0-9]"
_LIMITS = {"longitude": 180, "latitude": 90, "position": 1}


def blank_codes(sheet: Sheet, measures: Iterable[str], keys: Iterable[str] = ()) -> None:
    """In the user's own columns, and in positions. `translate_words` has done the others, in
    which `values` may give a code a meaning.

    `measures` are the columns that rules take numbers from. `keys`, on which tables are joined,
    hold names.
    """
    measured, joined_on = set(map(sheet.find, measures)), set(map(sheet.find, keys))
    for column in list(sheet.cells):
        for table, headers, rows in sheet.by_file():
            if column in _LIMITS and column in headers and sheet.is_ours(column):
                _blank_in_positions(sheet, table, column, rows)
            elif not sheet.is_ours(column) and (column in measured or column not in joined_on):
                words = NOT_AVAILABLE if table.reading.untyped else ()
                blank_column(sheet, table, column, rows, words, is_measured=column in measured)


def listed_codes(table: RawTable) -> list[str]:
    """Those under `missing`, folded. `999.000` is 999, unless its point may part thousands."""
    source = table.source
    has_point = source.decimal == POINT or (not source.decimal and table.reading.point_by_default)
    whole = [code for code in source.missing if has_point and code.lstrip("-").isdecimal()]
    return [*source.missing, *(f"{code}.000" for code in whole)]


def blank_column(
    sheet: Sheet,
    table: RawTable,
    column: str,
    rows: Bools,
    words: Collection[str],
    codes: Collection[float] = (),
    *,
    is_measured: bool,
) -> None:
    """In one file's `rows`. `words` and `codes` are those known to mark a blank in such a file."""
    listed = listed_codes(table)
    text = pa.array(sheet.cells[column], pa.large_string()).filter(rows)
    # Arrow finds the few spellings that need a closer look.
    forms = [_NINES, *(_pattern(word) for word in (*words, *listed) if word)]
    pattern = rf"^\s*({'|'.join(forms)})[.,]?0*\s*$"
    is_candidate = pc.match_substring_regex(text, pattern, ignore_case=True)
    numbers = {s: _readings(s) for s in text.filter(is_candidate).unique().to_pylist()}
    if not numbers:
        return
    listed_numbers = {number for word in table.source.missing for number in _readings(word)}
    blanks = [s for s, read in numbers.items() if read and read <= listed_numbers]
    blanks = [s for s in blanks if fold_word(s) in listed or not s.endswith(".000")]
    unlisted = {s: read for s, read in numbers.items() if read and s not in blanks}
    coded = [spelling for spelling, read in unlisted.items() if read & {*codes}]
    others = text.filter(pc.invert(is_candidate))
    if len(coded) < len(unlisted) and not _count(others, _NEGATIVE):
        rest = {spelling: min(read) for spelling, read in unlisted.items() if spelling not in coded}
        certain = certain_codes(np.array(list(rest.values())))
        coded += [spelling for spelling, number in rest.items() if number in certain]
    # In a column of names, `NA` may be one.
    n_numbers = _count(others, _STARTS_AS_NUMBER) + bool(blanks or unlisted)
    if is_measured or 2 * n_numbers > len(others):
        known = {*words, *listed}
        blanks += (s for s, read in numbers.items() if not read and fold_word(s) in known)
    for spelling in (*blanks, *coded):
        # In the user's own columns, only what fpbrp has decided is a change.
        is_change = spelling in coded or sheet.is_ours(column)
        where = _blank(sheet, column, rows, spelling, is_change)
        if is_measured and spelling in coded and column != "stream_order":
            sheet.warn(where, column, f"'{spelling}' marks a missing value, and is blank")


def warn_of_possible_codes(sheet: Sheet, column: str, values: Floats) -> None:
    """`values` are the column's numbers as they are written, in one file's rows."""
    for code in possible_codes(np.where(sheet.corrected[column], np.nan, values)):
        if code > 0 or not sheet.is_ours(column):  # where a negative number is an error
            what = f"{plain(code)} looks like a code for a missing value, but is taken as a number,"
            sheet.warn(values == code, column, what, "If it is a code, list it under 'missing'.")


def words_for_no_id(sheet: Sheet, column: str, link: str) -> list[str]:
    """`NA` may be a real id, but not of several rows, of a row that has it for a blank in another
    cell, or of one to which its own links lead back."""
    cells, found = sheet.cells, []
    for word in not_available(cells[column], np.ones(len(sheet), dtype=bool)):
        holders = np.flatnonzero(cells[column].str.lower() == word)
        row = cells.iloc[holders[0]]
        numbers = (row[n] for n in cells if sheet.is_ours(n) and columns.holds_numbers(n))
        if (
            len(holders) > 1
            or word in map(fold_word, numbers)
            or (link in cells and _leads_back(row[column], cells[column], cells[link]))
        ):
            found.append(word)
    return found


def not_available(cells: pd.Series, rows: Bools) -> list[str]:
    """The words in these cells that R, a database or a GIS writes for a blank."""
    text = pc.utf8_lower(pa.array(cells, pa.large_string()).filter(rows))
    return list(text.filter(pc.is_in(text, pa.array(NOT_AVAILABLE))).unique().to_pylist())


def _leads_back(start: str, ids: pd.Series, links: pd.Series) -> bool:
    below, at = dict(zip(ids, links, strict=True)), start
    while at in below:
        if (at := below.pop(at)) == start:
            return True
    return False


def _blank_in_positions(sheet: Sheet, table: RawTable, column: str, rows: Bools) -> None:
    """A listed code, unless it could be a real place, as a longitude of -1 could."""
    least = 0 if column == "position" else -_LIMITS[column]
    listed = listed_codes(table)
    codes = {w for w in listed if not any(least <= n <= _LIMITS[column] for n in _readings(w))}
    if codes:
        text = sheet.cells[column][rows]
        starts = text[text.str.casefold().str.startswith(tuple(codes))]
        for spelling in (s for s in starts.unique() if fold_word(s) in codes):
            _blank(sheet, column, rows, spelling, is_change=True)


def _blank(sheet: Sheet, column: str, rows: Bools, spelling: str, is_change: bool) -> Bools:
    where = np.asarray(rows & (sheet.cells[column] == spelling).to_numpy())
    if is_change:
        sheet.record(where, column, spelling, None, f"'{spelling}' {AS_BLANK}")
    sheet.cells.loc[where, column] = None
    sheet.rows_with_word(column)[fold_word(spelling)] |= where
    return where


def _readings(text: str) -> set[float]:
    if re.fullmatch(r"-?[0-9]+\.0*", text):  # as a GIS pads it, and never in thousands
        return {float(text)}
    numeral = read_numeral(text)
    return set(numeral.values.values()) if numeral and not numeral.percent else set()


def _pattern(word: str) -> str:
    """A folded word as a cell may have it: with other spacing, or as a number with separators."""
    if re.fullmatch("-?[0-9]+", word):
        return "[,' ]?".join(word).replace("-", r"[-\x{2212}]")
    return r"\s+".join(map(re.escape, word.split())).replace(r"\.", "[.,]")


def _count(text: pa.Array, pattern: str) -> int:
    return int(pc.sum(pc.match_substring_regex(text, pattern)).as_py() or 0)
