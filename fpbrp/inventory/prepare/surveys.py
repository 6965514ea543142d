"""`repeats: latest`: of several surveys of one barrier, keep the last."""

import re

import numpy as np
import pandas as pd

from fpbrp.config import columns
from fpbrp.config.study import Preparation
from fpbrp.inventory.compare import repeated_rows
from fpbrp.inventory.compare.step import compare_sources
from fpbrp.inventory.prepare.dates import DAY_FIRST, MONTH_FIRST, order_shown, read_date
from fpbrp.inventory.prepare.naming import find_header
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.inventory.validate import links
from fpbrp.model.problem import Bools

_ORDERS = (MONTH_FIRST, DAY_FIRST)
_DATE = re.compile(r"(?i:(?<![a-z])(date|year|surveyed))|Date|Year|(?i:(survey|obs)date)")
_OF_SURVEY = re.compile(r"(?i)survey|observ|assess|inspect|visit|^date$")
_OF_OTHER_EVENTS = re.compile(r"(?i)buil[dt]|install|construct|complet|remov|replac")


def keep_latest(barriers: Sheet, preparation: Preparation) -> None:
    """The rows of an id all stay if one lacks a date. Only a preset settles a tie."""
    ids = barriers.cells["barrier_id"]
    repeated = (ids.duplicated(keep=False) & ids.notna()).to_numpy()
    if not repeated.any():
        return
    dates = {order: pd.Series(pd.NaT, ids.index, "datetime64[us]") for order in _ORDERS}
    dated = []
    for table, headers, rows in barriers.by_file():
        if (header := date_column(table)) and (rows & repeated).any():
            column = next(name for name, own in headers.items() if own == header)
            dated.append((column, header, rows))
            text = barriers.cells[column]
            for order, read in _readings(table, text[rows], text[rows & repeated]).items():
                dates[order][rows & repeated] = pd.to_datetime(text[rows & repeated].map(read))
    older, otherwise = (_older(ids, dates[order]) & repeated for order in _ORDERS)
    spare = np.zeros(len(barriers), dtype=bool)
    for column, header, rows in dated:
        barriers.error(
            rows & (older != otherwise),
            column,
            "Which survey is the latest depends on whether the day or the month comes first.",
            f"Set 'dates' to {DAY_FIRST} or {MONTH_FIRST}.",
        )
        spare |= rows & older
        barriers.warn(rows & older, column, "A later survey of the barrier is used in its place")
        how = f"left out for a later {header}"
        barriers.record(rows & older, "barrier_id", ids.array[rows & older], None, how)
    barriers.forgive(spare & otherwise)
    compare_sources(_repeats(barriers, spare, preparation), [repeated_rows.coordinates])
    all_dated = dates[MONTH_FIRST].notna().groupby(ids, dropna=False).transform("all").to_numpy()
    barriers.keep(~spare)
    _settle_same_day(barriers, all_dated[~spare], preparation)


def _settle_same_day(barriers: Sheet, dated: Bools, preparation: Preparation) -> None:
    """Surveys of one day that differ go by the preset's columns, and then the lowest score wins."""
    if "passability" not in barriers.cells:
        return
    ids, shares = barriers.cells["barrier_id"], barriers.cells["passability"]
    tied = dated & (shares.fillna(-1).groupby(ids).transform("nunique") > 1).to_numpy()
    spare = np.zeros(len(barriers), dtype=bool)
    for table, _, rows in barriers.by_file():
        if (names := table.source.preset.same_day) is None or not (tied & rows).any():
            continue
        headers = filter(None, (find_header(table, name) for name in names))
        ranks = {f"a later {h}": _rank(barriers.written(h)[tied & rows]) for h in headers}
        ranks["a lower passability"] = -shares.fillna(np.inf)
        for why, rank in ranks.items():
            left = tied & rows & ~spare
            beaten = left & _older(ids.where(left), rank.reindex(ids.index))
            barriers.record(beaten, "barrier_id", ids.array[beaten], None, f"left out for {why}")
            spare |= beaten
    compare_sources(_repeats(barriers, spare, preparation), [repeated_rows.same_day_surveys])
    barriers.forgive(spare)
    barriers.keep(~spare)


def _rank(text: pd.Series) -> pd.Series:
    """Serial numbers, or else dates. They are a database's, and so have the month first."""
    numbers = pd.to_numeric(text, errors="coerce")
    if numbers.notna().any():
        return numbers
    return pd.to_datetime(text.map(lambda cell: read_date(cell).get(MONTH_FIRST), "ignore"))


def _repeats(barriers: Sheet, spare: Bools, preparation: Preparation) -> repeated_rows.Repeats:
    ids = barriers.cells["barrier_id"]
    kept = np.where(spare, links.rows_of(ids, ids.mask(spare)), np.arange(len(barriers)))
    return repeated_rows.Repeats(barriers, kept, preparation)


def date_column(table: RawTable) -> str | None:
    """The one that the config or the preset names, or else the only one that may be meant."""
    source = table.source
    if columns.DATE in source.columns:
        return find_header(table, source.columns[columns.DATE])
    named = [h for name in source.aliases.get(columns.DATE, []) if (h := find_header(table, name))]
    dates = [h for h in table.cells if _DATE.search(h) and not _OF_OTHER_EVENTS.search(h)]
    of_surveys = list(filter(_OF_SURVEY.search, dates))
    whole = [header for header in of_surveys if "date" in header.casefold()]
    return next((own[0] for own in (named, whole, of_surveys, dates) if len(own) == 1), None)


def _readings(
    table: RawTable, column: pd.Series, wanted: pd.Series
) -> dict[str, dict[str, object]]:
    """Each text's date under both orders, which are the same once the file's order is known."""
    read = {text: read_date(text) for text in wanted.dropna().unique()}
    shown = set(map(order_shown, column.dropna().unique())) - {None}
    known = table.source.dates
    if known is None and len(shown) < 2:
        known = next(iter(shown), table.source.preset.dates)
    return {
        order: {
            text: dates.get(known or order, None if known else next(iter(dates.values()), None))
            for text, dates in read.items()
        }
        for order in _ORDERS
    }


def _older(ids: pd.Series, dates: pd.Series) -> Bools:
    all_dated = dates.notna().groupby(ids, dropna=False).transform("all")
    return np.asarray(all_dated & (dates < dates.groupby(ids, dropna=False).transform("max")))
