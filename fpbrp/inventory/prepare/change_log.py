"""Everything that preparing and checking an inventory has found or changed."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.util.errors import Finding, InputError

AS_BLANK = "read as blank"  # after the code, in `how`
_COLUMNS_NAMED = 3
CHANGE_COLUMNS = ["file", "row", "barrier_id", "column", "before", "after", "how", "reason"]
_TYPES = dict.fromkeys(CHANGE_COLUMNS, "str") | {"row": "int64"}
_NO_CHANGES = pd.DataFrame(columns=CHANGE_COLUMNS).astype(_TYPES)


@dataclass
class ChangeLog:
    errors: list[Finding] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    changes: list[pd.DataFrame] = field(default_factory=list)
    doubts: list[pd.DataFrame] = field(default_factory=list)  # besides those that the sheets hold

    def stop_on_errors(self, tables: Sequence[RawTable]) -> None:
        if self.errors:
            order = {table.source.name: i for i, table in enumerate(tables)}
            errors = dict.fromkeys(self.errors)
            in_order = sorted(errors, key=lambda error: (order.get(error.file, -1), error.row or 0))
            raise InputError(in_order, self.warnings)

    def change_table(self) -> pd.DataFrame:
        """A row for each value that was filled or overridden, in the order of the changes."""
        if not self.changes:
            return _NO_CHANGES.copy()
        return pd.concat(self.changes, ignore_index=True)[CHANGE_COLUMNS].astype(_TYPES)


def count_changes(changes: pd.DataFrame) -> pd.DataFrame:
    """`column`, `how` and the number of `rows`. A code that is blank in many columns is one row."""
    counts = changes.groupby(["column", "how"], sort=False).size().reset_index(name="rows")
    for _, alike in counts[counts["how"].str.endswith(AS_BLANK)].groupby("how"):
        if (more := len(alike) - _COLUMNS_NAMED) > 0:
            names = f"{', '.join(alike['column'].iloc[:_COLUMNS_NAMED])} and {more} more"
            counts.loc[alike.index[0], ["column", "rows"]] = [names, alike["rows"].sum()]
            counts = counts.drop(alike.index[1:])
    return counts.reset_index(drop=True)
