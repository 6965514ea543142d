"""All the files of one table as a single sheet that remembers where each cell came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from fpbrp import columns
from fpbrp.errors import Finding, count
from fpbrp.inventory.naming import name_columns
from fpbrp.inventory.read import RawTable
from fpbrp.problem import Bools
from fpbrp.text import fold


@dataclass
class Findings:
    errors: list[Finding] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)


class Sheet:
    """`cells` starts as text under fpbrp's column names, with blanks missing."""

    def __init__(
        self, tables: Sequence[RawTable], targets: Sequence[str], findings: Findings
    ) -> None:
        self.tables, self.findings = tables, findings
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
        # Cells already reported, so that one fault gives one message.
        self.faulty: dict[str, Bools] = {}

    def __len__(self) -> int:
        return len(self.cells)

    def is_ours(self, column: str) -> bool:
        base, ending = columns.split(column)
        return base in columns.KNOWN[self.kind] and ending in ("", *self.endings)

    def has(self, column: str) -> Bools:
        """The rows whose file has this column."""
        return np.array([column in headers for headers in self.headers])[self.table_of]

    def given(self, column: str) -> Bools:
        """The rows with something in this column, even if it could not be read."""
        if column not in self.cells:
            return np.zeros(len(self), dtype=bool)
        return np.asarray(self.cells[column].notna().to_numpy() | self.faulty.get(column, False))

    def place(self, index: int) -> str:
        return f"{self.tables[self.table_of[index]].source.name} row {self.rows[index]}"

    def finding(self, index: int, column: str, problem: str, mend: str) -> Finding:
        table, row = self.tables[self.table_of[index]], int(self.rows[index])
        header = self.headers[self.table_of[index]].get(column)
        value = table.cells.at[row, header] if header else None
        return Finding(problem, mend, table.source.name, row, header or column, value)

    def error(self, where: Any, column: str, problem: str, mend: str) -> None:
        """An error for each row of the mask `where`."""
        faulty = self.faulty.setdefault(column, np.zeros(len(self), dtype=bool))
        new = np.flatnonzero(np.asarray(where) & ~faulty)
        faulty[new] = True
        self.findings.errors += (self.finding(i, column, problem, mend) for i in new.tolist())

    def warn(self, where: Any, column: str, what: str, mend: str = "") -> None:
        """One counted warning for each file that has rows in the mask `where`."""
        for number, table in enumerate(self.tables):
            rows = self.rows[np.asarray(where) & (self.table_of == number)]
            if len(rows):
                first = ", ".join(map(str, rows[:3])) + (", ..." if len(rows) > 3 else "")
                problem = f"{what} in {count(len(rows), 'row')} ({first})."
                header = self.headers[number].get(column, column)
                self.findings.warnings.append(
                    Finding(problem, mend, table.source.name, column=header)
                )

    def keep(self, where: Bools) -> None:
        self.cells = self.cells[where].reset_index(drop=True)
        self.table_of, self.rows = self.table_of[where], self.rows[where]
        self.faulty = {column: faulty[where] for column, faulty in self.faulty.items()}

    def with_origin(self) -> pd.DataFrame:
        names = pd.array([table.source.name for table in self.tables], dtype="str")
        return self.cells.assign(**{columns.FILE: names[self.table_of], columns.ROW: self.rows})
