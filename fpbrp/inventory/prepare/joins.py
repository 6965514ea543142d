"""Fill the barriers' blanks from other tables, such as a cost sheet."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fpbrp.inventory.compare.joined_values import Joined, joined_values
from fpbrp.inventory.compare.step import compare_sources
from fpbrp.inventory.prepare.sheet import MEASURE, Sheet
from fpbrp.inventory.validate import links
from fpbrp.model.problem import Ints
from fpbrp.util.errors import Finding, suggestion
from fpbrp.util.text import fold, fold_word

_LINKS = {"barriers": "downstream_id", "reaches": "downstream_reach_id"}


def join_all(sheet: Sheet, others: Sequence[Sheet]) -> None:
    """Several files may share one job, as where each basin has its own file of links."""
    link = _LINKS[sheet.kind]
    unlinked = ~sheet.has(link) & ~sheet.corrected[link]
    of_links, unmatched, matched_columns = [], [], set[str]()
    for other in others:
        if (keys := _keys(sheet, other)) is None:
            unlinked &= link not in other.cells
            continue
        at = _matching_rows(sheet, other, *keys)
        offered = {fold(name) for name in other.cells.columns.difference(keys[1])}
        if (at >= 0).any() or not len(other):
            matched_columns |= offered
        else:
            unmatched.append((other.tables[0].source, offered))
        if link in other.cells:
            of_links.append((other.tables[0].source.name, keys[0][0]))
            unlinked &= at < 0
        if not _fill(sheet, other, keys[1], at) and ((at >= 0).any() or not len(other)):
            problem = "This join changes nothing: it fills no blank and adds no value."
            mend = "A join never replaces a value; a correction or 'override: true' does."
            sheet.change_log.warnings.append(Finding(problem, mend, other.tables[0].source.name))
    for source, _ in (pair for pair in unmatched if not pair[1] & matched_columns):
        problem = f"No value here matches one of the {sheet.kind}."
        mend = "Check that both files use the same ids."
        sheet.change_log.errors.append(
            Finding(problem, mend, source.name, None, ", ".join(source.on))
        )
    if of_links:  # a blank link is a mouth, so absence must not pass for one
        files = " or ".join(name for name, _ in of_links)
        problem = f"There is no row for this in {files}, where the downstream ids are."
        mend = "Add one, with a blank link if it is at a mouth."
        sheet.error(unlinked, of_links[0][1], problem, mend)


def _keys(sheet: Sheet, other: Sheet) -> tuple[list[str], list[str]] | None:
    """The columns to match, on each side."""
    names = other.tables[0].source.on
    found: tuple[list[str], list[str]] = ([], [])
    for own, keys in zip((sheet, other), found, strict=True):
        for name in names:
            if key := own.find(name):
                keys.append(key)
                continue
            mend = f"{suggestion(name, own.cells)}Map it under 'columns', or set 'on'."
            problem = "The column to join on is missing."
            sheet.change_log.errors.append(
                Finding(problem, mend, own.tables[0].source.name, None, name)
            )
    return found if len(found[0]) == len(found[1]) == len(names) else None


def _matching_rows(sheet: Sheet, other: Sheet, ours: list[str], theirs: list[str]) -> Ints:
    """For each row of the sheet, the other's row, or -1."""
    keys = sheet.cells[ours].copy()
    for mine, its in zip(ours, theirs, strict=True):
        other.error(~other.given(its), its, "A value is needed here.", "Fill or delete the row.")
        if mine != "barrier_id":  # words, which match as they do in rules
            keys[mine] = keys[mine].map(fold_word, na_action="ignore").astype("str")
            other.cells[its] = other.cells[its].map(fold_word, na_action="ignore").astype("str")
        links.match_ids(other, its, keys[mine])
    links.check_repeats(other, theirs, "refuse")
    wanted, offered = _as_one(keys), _as_one(other.cells[theirs])
    what = f"None of the {sheet.kind} matches, so nothing is used,"
    other.warn(~offered.isin(wanted.dropna()), theirs[0], what)
    at = links.rows_of(wanted, offered)
    if ours[0] not in ("barrier_id", "reach_id"):  # a table by kind is meant to cover every kind
        what = f"{other.tables[0].source.name} has no row for this {' and '.join(ours)}"
        sheet.warn(wanted.notna().to_numpy() & (at < 0), ours[0], what)
    return at


def _as_one(keys: pd.DataFrame) -> pd.Series:
    first, *others = (column for _, column in keys.items())
    return first.str.cat(others, sep="\x1f") if others else first


def _fill(sheet: Sheet, other: Sheet, keys: list[str], at: Ints) -> bool:
    """Whether the other table has given anything."""
    source, gave = other.tables[0].source, False
    spelling = {fold(name): name for name in sheet.cells}
    origins = f"{source.name} row " + pd.array(other.rows, dtype="str").take(at, allow_fill=True)
    for name in other.cells.columns.difference([*keys, "barrier_id"], sort=False):
        column = spelling.get(fold(name), name)
        values = other.cells[name].reindex(at).reset_index(drop=True)
        offered, free = values.notna().to_numpy(), sheet.fillable(column)
        fill = offered & free
        gave |= bool(fill.any()) or (
            column == _LINKS[sheet.kind] and bool((free & (at >= 0)).any())
        )
        if column not in sheet.cells:
            sheet.cells[column] = values.where(np.zeros(len(sheet), dtype=bool))
        if sheet.is_ours(column) or MEASURE + name in other.cells:
            compare_sources(Joined(sheet, column, source.name, values), [joined_values])
        if sheet.is_ours(column):
            sheet.supplied.add(column)
        if sheet.is_ours(column) or MEASURE + name in other.cells:  # a figure that a rule uses
            sheet.change(
                fill, column, values[fill].array, f"joined from {source.name}", origins[fill]
            )
        else:
            sheet.cells.loc[fill, column] = values[fill]
        sheet.faulty[column] |= free & np.append(other.faulty[name], False)[at]
        for kind, marks in other.habitat_is.items():
            sheet.habitat_is[kind][column] |= fill & np.append(marks[name], False)[at]
        for word, rows in other.words.get(name, {}).items():
            sheet.rows_with_word(column)[word] |= free & np.append(rows, False)[at]
    return gave
