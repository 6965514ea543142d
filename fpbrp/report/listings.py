"""A section's table as the page shows it: units in the headings, and no idle columns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fpbrp.questions.presentation import Heading, Listing
from fpbrp.util.amounts import reading, short

PAGE_LENGTH = 15  # the first choice in parts.html
MOST_ROWS = 30_000  # of a table in a page, over all weightings
_MOST_UNPAGED, _MOST_UNBROKEN = 30, 24  # rows, and letters
_MOST_CHOICES = 100  # in a menu of groups
_UNIT_OF = {"budget": "cost", "cost": "cost", "habitat": "habitat", "objective": "objective"}


@dataclass(frozen=True, eq=False)
class ShownColumn:
    name: str
    label: str
    style: str  # `number`, `degrees`, `barrier`, `words` or `prose`
    values: list[object]  # None for a blank
    texts: list[str] | None = None  # where the style does not give them

    def text(self, row: int) -> str:
        value = self.values[row]
        if self.texts is not None:
            return self.texts[row]
        if not isinstance(value, int | float):
            return str(value or "")
        return f"{value:.5f}" if self.style == "degrees" else reading(value)


@dataclass(frozen=True, eq=False)
class ShownListing:
    listing: Listing
    columns: list[ShownColumn]
    groups: list[int]  # for each row, the number of its group; none if there are no groups
    n_rows: int  # in the page

    @property
    def is_paged(self) -> bool:
        return self.n_rows > _MOST_UNPAGED or self.listing.for_chart

    @property
    def n_written(self) -> int:
        """The rows that are there before any script runs."""
        return min(PAGE_LENGTH, self.n_rows) if self.is_paged else self.n_rows

    @property
    def menu(self) -> ShownColumn | None:
        """The column of groups, if the reader may choose one of them."""
        column = next(
            (column for column in self.columns if column.name == self.listing.group), None
        )
        n_choices = len(set(column.values)) if column else 0
        return column if self.listing.for_chart or 1 < n_choices <= _MOST_CHOICES else None

    @property
    def data(self) -> dict[str, object]:
        columns = list(map(vars, self.columns))
        return {"columns": columns, "groups": self.groups, "menu": self.menu and self.menu.name}


def show_listings(
    listings: Iterable[Listing], units: Mapping[str, str], most_rows: int = MOST_ROWS
) -> list[ShownListing]:
    """Those that have rows."""
    return [_shown(listing, units, most_rows) for listing in listings if len(listing.rows)]


def _shown(listing: Listing, units: Mapping[str, str], most_rows: int) -> ShownListing:
    rows = listing.rows.head(most_rows)
    columns = [
        _column(heading, rows[heading.column], units)
        for heading in listing.headings
        if heading.column in rows and _says_something(listing.rows[heading.column], heading)
    ]
    groups = []
    if listing.group:
        groups = (rows[listing.group] != rows[listing.group].shift()).cumsum().tolist()
    return ShownListing(listing, columns, groups, len(rows))


def _says_something(cells: pd.Series, heading: Heading) -> bool:
    if heading.column == "budget" and len(cells) > 1 and cells.nunique() == 1:
        return False  # the answer names it
    return not (cells.isna() | cells.isin(["", heading.usual])).all()


def _column(heading: Heading, cells: pd.Series, units: Mapping[str, str]) -> ShownColumn:
    unit = "%" if heading.kind == "percent" else units.get(_UNIT_OF.get(heading.kind, ""))
    name, label = heading.column, f"{heading.label} ({unit})" if unit else heading.label
    if pd.api.types.is_bool_dtype(cells):
        cells = cells.map({True: "yes", False: "no"})
    if not pd.api.types.is_numeric_dtype(cells):
        words = cells.fillna("").tolist()
        style = "prose" if max(map(len, words)) > _MOST_UNBROKEN else "words"
        return ShownColumn(name, label, "barrier" if heading.kind == "barrier" else style, words)
    numbers = cells.astype(float).round(1) if heading.kind == "percent" else cells.astype(float)
    known = np.isfinite(numbers).tolist()
    values: list[object] = [
        float(f"{number:.10g}") + 0.0 if is_known else None
        for number, is_known in zip(numbers, known, strict=True)
    ]
    if heading.kind == "budget":
        texts = [short(n) if is_known else "" for n, is_known in zip(numbers, known, strict=True)]
        return ShownColumn(name, label, "number", values, texts)
    return ShownColumn(name, label, "degrees" if heading.kind == "degrees" else "number", values)
