"""An input table as it was written."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from fpbrp.config.columns import FILE, GEOMETRY, IGNORED, IN_SCOPE, ROW, WORD, unclaimed
from fpbrp.config.study import Source
from fpbrp.util.errors import Finding, InputError, count
from fpbrp.util.text import fold


@dataclass
class Reading:
    """How a file was read, and what its text alone does not show."""

    form: str  # for the user, as in "CSV (utf-8, semicolons)"
    warnings: list[Finding] = field(default_factory=list)
    # Columns stored as numbers, whose text has a decimal point; with the rows that were text.
    typed: dict[str, list[int]] = field(default_factory=dict)
    point_by_default: bool = True  # whether 1.200 is 1.2 when nothing else in the file tells
    commas: bool = False  # whether they part its cells, so that 1,200 is 1200 by default
    untyped: bool = False  # whether it has no missing value of its own, so that R writes NA
    name_length: int | None = None  # at which the format cuts column names short
    optipass: bool = False
    crs: str | None = None
    in_degrees: bool = False  # whether its longitude and latitude are so, whatever the CRS
    unplaced: bool = False  # whether it has points that could not be turned into degrees
    # For fields with a coded-value domain: from a code or a label to what the cells hold.
    synonyms: dict[str, dict[str, str]] = field(default_factory=dict)
    renamed: dict[str, str] = field(default_factory=dict)  # a repeated header, by its new name
    records_matched: int | None = None  # on the server, as a download says
    cut_short: bool = False  # whether a download says that the server has more


@dataclass(frozen=True)
class RawTable:
    source: Source
    cells: pd.DataFrame  # text, indexed by row number
    reading: Reading
    geometry: Any = None  # of reaches: WKB, a row each

    def __str__(self) -> str:
        layout = ", in OptiPass's layout" * self.reading.optipass
        return (
            f"{count(len(self.cells), 'row')} from {self.source.name}: {self.reading.form}{layout}"
        )


def raw_table(
    source: Source, header: Sequence[str], cells: Sequence[Any], rows: Any, reading: Reading
) -> RawTable:
    """`cells` has None for a column with no name and nothing in it."""
    text = {
        i: pd.array(column, dtype="str") for i, column in enumerate(cells) if column is not None
    }
    kept = [i for i in text if header[i].strip() or pd.Series(text[i]).str.strip().any()]
    if not kept:
        mend = "Give a row of column names, then a row for each record."
        raise InputError([Finding("The table is empty.", mend, source.name)])
    unique = column_names(header)
    names = [unique[i] for i in kept]
    reading.renamed = {
        unique[i]: header[i].strip() for i in kept if header[i].strip() not in ("", unique[i])
    }
    frame = pd.DataFrame({i: text[i] for i in kept}, index=pd.Index(rows, dtype="int64"))
    frame.columns = pd.Index(names, dtype=object)  # looked up often, which is slow as Arrow text
    return RawTable(source, frame, reading)


def column_names(header: Sequence[str]) -> list[str]:
    """A blank name goes by its position. One that is in use already gets the prefix `input_`."""
    names = [name.strip() or f"column_{number}" for number, name in enumerate(header, 1)]
    seen = {FILE, ROW, IN_SCOPE, GEOMETRY, IGNORED}
    for position, name in enumerate(names):
        if fold(name) in seen or fold(name).startswith(WORD):
            names[position] = unclaimed(name, [*seen, *names])
        seen.add(fold(names[position]))
    return names
