"""What a table holds. Its Pandera schema, its keys and comments in DuckDB, and its page in the
manual are all made from this, so the description stands once."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

Frame = Any  # a pandas DataFrame, named with no import, so that the command starts quickly


@dataclass(frozen=True)
class Column:
    name: str  # a part in angle brackets, as in `accessible_<target>`, stands for any text
    kind: type
    description: str
    blanks: bool = False
    least: float | None = None
    most: float | None = None
    choices: Sequence[str] = field(default=(), hash=False)
    optional: bool = False  # whether it is there only if the config asks for it

    @property
    def is_pattern(self) -> bool:
        return "<" in self.name

    def matches(self, name: str) -> bool:
        if not self.is_pattern:
            return name == self.name
        return re.fullmatch(re.sub("<.*>", ".+", self.name), name, re.DOTALL) is not None


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    description: str
    columns: Sequence[Column] = ()
    other_columns: str = ""  # what else it holds, if its columns depend on the input
    key: Sequence[str] = ()
    references: Mapping[str, Sequence[str]] = field(default_factory=dict)  # by table: shared key
    # What must hold in every row, and a test that gives True for each row in which it does.
    row_checks: Mapping[str, Callable[[Frame], Any]] = field(default_factory=dict)
    formats: Sequence[str] = ("parquet", "csv")
    title: str = ""  # in the report, which shows only the tables that have one

    @property
    def files(self) -> list[str]:
        return [f"{self.name}.{kind}" for kind in self.formats]

    def column(self, name: str) -> Column | None:
        return next((column for column in self.columns if column.matches(name)), None)
