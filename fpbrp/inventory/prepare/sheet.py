"""All the files of one table as a single sheet that remembers where each cell came from."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fpbrp.config import columns
from fpbrp.inventory.prepare.change_log import ChangeLog
from fpbrp.inventory.prepare.doubts import Doubt, doubt_table, subject_of
from fpbrp.inventory.prepare.naming import name_columns
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.model.problem import Bools, Ints
from fpbrp.util.errors import Finding, count
from fpbrp.util.text import fold

MEASURE = "\0"  # before the name of a carried column's copy as numbers, which rules use


class Marks(dict[str, Bools]):
    """A mask over the rows for each column."""

    def __init__(self, size: int) -> None:
        self.size = size

    def __missing__(self, column: str) -> Bools:
        self[column] = np.zeros(self.size, dtype=bool)
        return self[column]

    def keep(self, rows: Ints) -> None:
        self.size = len(rows)
        self.update({column: marks[rows] for column, marks in self.items()})


class Sheet:
    """`cells` starts as text under fpbrp's column names, with blanks missing."""

    def __init__(
        self, tables: Sequence[RawTable], targets: Sequence[str], change_log: ChangeLog
    ) -> None:
        self.tables, self.change_log = tables, change_log
        self.kind = tables[0].source.table
        self.endings = [fold(target) for target in targets]
        spelling: dict[str, str] = {}
        self.headers = [
            {spelling.setdefault(fold(n), n): h for n, h in name_columns(t, targets).items()}
            for t in tables
        ]
        parts = [
            pd.DataFrame({name: table.cells[header] for name, header in headers.items()})
            for table, headers in zip(tables, self.headers, strict=True)
        ]
        self.table_of = np.repeat(np.arange(len(tables)), [len(part) for part in parts])
        self.rows = np.concatenate([table.cells.index.to_numpy() for table in tables])
        self.cells = pd.concat(parts, ignore_index=True).astype("str")
        for name in self.cells:
            text = self.cells[name].str.strip() if self.is_ours(name) else self.cells[name]
            self.cells[name] = text.mask(text == "")
        self.supplied: set[str] = set()  # columns that a join or a rule gives to every file
        self.faulty = Marks(len(self))  # already reported, so that one fault gives one message
        self.corrected = Marks(len(self))  # never filled again, even if blank
        self.correction_places: dict[tuple[int, int, str], Finding] = {}
        self.words: dict[str, Marks] = {}  # by column, where each translated word stood
        self.habitat_is = {kind: Marks(len(self)) for kind in ("net", "cumulative")}  # if known
        self.stands_in = Marks(len(self))  # by column, where its word has given the passability
        self.doubted: dict[Doubt, Bools] = {}  # the rows that each warning is about

    def __len__(self) -> int:
        return len(self.cells)

    def by_file(self) -> Iterator[tuple[RawTable, dict[str, str], Bools]]:
        """Each file, with its headers and its rows."""
        for number, table in enumerate(self.tables):
            yield table, self.headers[number], self.table_of == number

    def is_ours(self, column: str) -> bool:
        base, ending = columns.split(column)
        return base in columns.KNOWN[self.kind] and ending in ("", *self.endings)

    def find(self, name: str) -> str | None:
        """The column that the user means, by fpbrp's name or their own."""
        theirs = {fold(h): column for headers in self.headers for column, h in headers.items()}
        return (theirs | {fold(column): column for column in self.cells}).get(fold(name))

    def written(self, header: str) -> pd.Series:
        """A column's text as it is in the files, before any correction."""
        text = pd.Series(index=self.cells.index, dtype="str")
        for table, _, rows in self.by_file():
            if header in table.cells:
                text[rows] = table.cells.loc[self.rows[rows], header].array
        return text

    def rows_with_word(self, column: str) -> Marks:
        return self.words.setdefault(column, Marks(len(self)))

    def has(self, column: str) -> Bools:
        """The rows whose file has this column."""
        in_file = [column in headers or column in self.supplied for headers in self.headers]
        return np.array(in_file)[self.table_of]

    def given(self, column: str) -> Bools:
        """The rows with something in this column, even if it could not be read."""
        if column not in self.cells:
            return np.zeros(len(self), dtype=bool)
        return np.asarray(self.cells[column].notna().to_numpy() | self.faulty[column])

    def fillable(self, column: str) -> Bools:
        return ~self.given(column) & ~self.corrected[column]

    def change(self, where: Any, column: str, values: Any, how: str, reason: Any = None) -> None:
        """Set the cells in the mask `where` to one value or to a value each, and record it."""
        where = np.asarray(where)
        if not where.any():
            return
        if column not in self.cells:
            dtype = "float64" if np.asarray(values).dtype.kind == "f" else "str"
            self.cells[column] = pd.Series(index=self.cells.index, dtype=dtype)
        before = self.cells.loc[where, column].array
        self.cells.loc[where, column] = values
        self.record(where, column, before, self.cells.loc[where, column].array, how, reason)

    def record(
        self, where: Bools, column: str, before: Any, after: Any, how: str, reason: Any = None
    ) -> None:
        if not np.any(where):
            return
        ids = self.cells["barrier_id"].array[where] if "barrier_id" in self.cells else None
        change = {"file": self._files()[where], "row": self.rows[where], "barrier_id": ids}
        change |= {"column": column, "before": before, "after": after, "how": how, "reason": reason}
        self.change_log.changes.append(
            pd.DataFrame(change).astype("str").assign(row=self.rows[where])
        )

    def place(self, index: int) -> str:
        return f"{self.tables[self.table_of[index]].source.name} row {self.rows[index]}"

    def finding(self, index: int, column: str, problem: str, mend: str) -> Finding:
        number, row = int(self.table_of[index]), int(self.rows[index])
        if correction := self.correction_places.get((number, row, column)):
            return replace(correction, problem=problem, mend=mend)
        table, header = self.tables[number], self.headers[number].get(column)
        value = table.cells.at[row, header] if header else None
        if (
            not value
            and column in self.supplied
            and pd.notna(filled := self.cells.at[index, column])
        ):
            value = str(filled)
        return Finding(problem, mend, table.source.name, row, header or column, value)

    def error(self, where: Any, column: str, problem: str, mend: str) -> None:
        """An error for each row of the mask `where`."""
        new = np.flatnonzero(np.asarray(where) & ~self.faulty[column])
        self.change_log.errors += (self.finding(i, column, problem, mend) for i in new.tolist())
        self.faulty[column][new] = True

    def forgive(self, where: Bools, but: Sequence[str] = (), only: str | None = None) -> None:
        """Take back the errors in cells that are no longer used."""
        cells = set()
        for column in [only] if only else [c for c in self.faulty if c not in but]:
            for index in np.flatnonzero(where & self.faulty[column]).tolist():
                found = self.finding(index, column, "", "")
                cells.add((found.file, found.row, found.column))
            self.faulty[column] = self.faulty[column] & ~where
        errors = self.change_log.errors
        errors[:] = [
            error for error in errors if (error.file, error.row, error.column) not in cells
        ]

    def refer(self, index: int, column: str, origin: int) -> None:
        """Report a cell's faults at the row from which its value came."""
        place = int(self.table_of[index]), int(self.rows[index]), column
        self.correction_places[place] = self.finding(origin, column, "", "")

    def warn(
        self, where: Any, column: str, what: str, mend: str = "", *, is_doubt: bool = True
    ) -> None:
        """One counted warning for each file that has rows in the mask `where`. It is no doubt if it
        only says what the user has asked for."""
        for table, headers, in_file in self.by_file():
            warned = np.asarray(where) & in_file
            if len(rows := np.sort(self.rows[warned])):
                first = ", ".join(map(str, rows[:3])) + (", ..." if len(rows) > 3 else "")
                problem = f"{what} in {count(len(rows), 'row')} ({first})."
                warning = Finding(
                    problem, mend, table.source.name, None, headers.get(column, column)
                )
                self.change_log.warnings.append(warning)
                if is_doubt:
                    self.doubt(warning, warned, column, what)

    def doubt(self, warning: Finding, where: Bools, column: str, what: str) -> None:
        """Note the rows of a warning, so that the report can rank it."""
        summary = ": ".join(filter(None, [warning.column, what.rstrip(",")]))
        self.doubted[Doubt(str(warning), summary, subject_of(column))] = where

    def doubt_table(self) -> pd.DataFrame:
        """By the ids of the reaches, or of the barriers, that are still in the sheet."""
        ids = self.cells["reach_id" if self.kind == "reaches" else "barrier_id"].array
        return doubt_table([(doubt, ids[rows], 1.0) for doubt, rows in self.doubted.items()])

    def keep(self, where: Bools | Ints) -> None:
        """The rows of a mask, or those numbered, in that order."""
        rows = np.arange(len(self))[where]
        self.cells = self.cells.iloc[rows].reset_index(drop=True)
        self.table_of, self.rows = self.table_of[rows], self.rows[rows]
        by_kind = [*self.words.values(), *self.habitat_is.values()]
        for marks in (self.faulty, self.corrected, self.stands_in, *by_kind):
            marks.keep(rows)
        self.doubted = {doubt: marks[rows] for doubt, marks in self.doubted.items()}

    def with_origin(self) -> pd.DataFrame:
        shown = self.cells[[name for name in self.cells if not name.startswith(MEASURE)]]
        return shown.assign(**{columns.FILE: self._files(), columns.ROW: self.rows})

    def _files(self) -> Any:
        return pd.array([table.source.name for table in self.tables], dtype="str")[self.table_of]
