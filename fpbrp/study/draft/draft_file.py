"""One table of a draft: what the user has said of it, and what is guessed."""

from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from fpbrp.config import columns
from fpbrp.config.inventory_settings import File, ReadingSettings
from fpbrp.config.sources import make_source
from fpbrp.config.study import Source
from fpbrp.inventory.prepare import naming
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.study.draft.choices import FileChoices
from fpbrp.study.draft.first_look import FirstLook
from fpbrp.util.numerals import read_numeral

Key = tuple[str, ...]  # of a setting, as ("columns", "cost")
_SAID = {"sheet", "preset", "header_row", "encoding", "crs", "decimal"}


@dataclass(eq=False)
class DraftFile:
    chosen: FileChoices
    look: FirstLook
    role: str
    settings: dict[str, Any] = field(default_factory=dict)  # those beside its `path` in a config
    guesses: dict[Key, str] = field(default_factory=dict)  # the reason for each

    def __post_init__(self) -> None:
        chosen, known = self.chosen, columns.KNOWN.get(self.role, ())
        said = chosen.model_dump(include=_SAID | ({"on"} if self.role == "join" else set()))
        self.settings = {name: value for name, value in said.items() if value}
        for group, given in (("columns", chosen.columns), ("units", chosen.units)):
            for name, value in given.items():
                is_there = group == "units" or value in self.look.headers
                if value and is_there and columns.split(name)[0] in (*known, columns.DATE):
                    self.set((group, name), value)
        for word in (word for word in chosen.words if columns.split(word.column)[0] in known):
            self.set(("values", word.column, word.word), as_number(word.meaning))
        if self.look.table.source.header_row == "none" and not chosen.header_row:
            self.guess(("header_row",), "none", "its first row looks like a record")

    def set(self, key: Key, value: object) -> None:
        within = self.settings
        for step in key[:-1]:
            within = within.setdefault(step, {})
        within[key[-1]] = value

    def guess(self, key: Key, value: object, reason: str) -> None:
        self.set(key, value)
        self.guesses[key] = reason

    @property
    def source(self) -> Source:
        own = File.model_construct(path=self.chosen.path, **self.settings)
        path = self.look.table.source.path
        return make_source(
            self.role, self.chosen.name, path, ReadingSettings.model_construct(), own
        )

    @property
    def table(self) -> RawTable:
        return replace(self.look.table, source=self.source)

    @property
    def endings(self) -> list[str]:
        """The endings of its columns that may be species."""
        found = () if self.look.table.reading.optipass else naming.find_targets([self.table])
        return [ending for ending in found if not naming.looks_like_attribute(ending)]

    @property
    def found(self) -> dict[str, str]:
        """The header of each of fpbrp's columns that it has so far."""
        table, endings = self.table, self.endings
        headers = naming.name_columns(table, endings)
        return {name: h for name, h in headers.items() if naming.is_ours(name, table, endings)}

    @property
    def bases(self) -> frozenset[str]:
        """Its columns, whatever their species."""
        return frozenset(columns.split(name)[0] for name in self.found)

    @property
    def spare(self) -> list[str]:
        taken = {*self.found.values(), self.settings.get("on")}
        return [header for header in self.look.headers if header not in taken]

    def lacks(self, name: str) -> bool:
        """Whether this column is still to be guessed."""
        is_said = self.chosen.columns.get(name) == ""
        return name in columns.KNOWN[self.role] and not is_said and name not in self.bases

    @property
    def ids(self) -> pd.Series:
        header = self.found.get("barrier_id")
        return self.look.values(header) if header else pd.Series(dtype="str")


def as_number(text: str) -> str | float:
    """Text that is no plain number stays as it is, for the check to read or refuse."""
    numeral = read_numeral(text)
    if not numeral or numeral.percent or numeral.scaled or numeral.currency:
        return text
    is_share = text.strip().startswith("0")
    if numeral.ambiguous and not is_share:
        return text
    number = min(numeral.values.values(), key=abs)
    return int(number) if number.is_integer() else number
