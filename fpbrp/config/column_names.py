"""Keeping the user's columns apart from those that fpbrp adds beside them."""

from collections.abc import Collection

from fpbrp.config.columns import unclaimed
from fpbrp.util.table_spec import Frame
from fpbrp.util.text import fold


def clear_of(table: Frame, ours: Collection[str], prefix: str = "input") -> Frame:
    """Each column named as one of `ours` gets a name that neither they nor the table has."""
    folded, renamed = set(map(fold, ours)), dict[str, str]()
    for name in table:
        if fold(name) in folded:
            renamed[name] = unclaimed(name, [*ours, *table, *renamed.values()], prefix)
    return table.rename(columns=renamed)
