"""A table as it is read before anything is known of it, and what its values show."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from fpbrp.config import columns
from fpbrp.config.preset import PRESETS, read_preset
from fpbrp.config.sources import resolve, source_findings
from fpbrp.config.study import Source
from fpbrp.inventory.prepare.link_lists import list_members
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.inventory.read.reader import read_tables
from fpbrp.inventory.read.source_files import sizes_and_times
from fpbrp.model import topology
from fpbrp.study.draft.choices import FileChoices
from fpbrp.study.draft.usual_names import USUAL_NAMES
from fpbrp.util.errors import InputError
from fpbrp.util.numerals import read_numeral
from fpbrp.util.text import NOT_AVAILABLE

MOUTH_WORDS = ("0", "-1", "-999", "-9999", "none", "sea", "ocean", "mouth", "outlet")
NEARLY_ALL = 0.9
_SAMPLE = 200


def preset_names() -> list[str]:
    return sorted(path.stem for path in PRESETS.glob("*.yaml"))


class FirstLook:
    def __init__(self, table: RawTable) -> None:
        self.table, self.headers = table, list[str](table.cells)
        self.values, self.numbers = cache(self._values), cache(self._numbers)

    def __len__(self) -> int:
        return len(self.table.cells)

    def _values(self, header: str) -> pd.Series:
        """The cells that are not blank. An id that was saved as `7.0` is `7`."""
        text = self.table.cells[header].str.strip().str.replace(r"^(\d+)\.0+$", r"\1", regex=True)
        return text[text.notna() & ~text.str.lower().isin(["", *NOT_AVAILABLE])]

    def _numbers(self, header: str) -> list[float]:
        """Of a sample, if at least half of it is numbers."""
        sample = self.values(header).iloc[:: len(self) // _SAMPLE + 1]
        numbers = [min(n.values.values(), key=abs) for n in map(read_numeral, sample) if n]
        return numbers if 2 * len(numbers) >= len(sample) else []

    def is_filled(self, header: str) -> bool:
        return 2 * len(self.values(header)) >= len(self)

    def is_key(self, header: str) -> bool:
        """Whether nearly every row has a value of its own, which is no measurement."""
        values = self.values(header)
        is_unique = values.nunique() >= max(NEARLY_ALL * len(self), 1)
        fractions = values.iloc[:_SAMPLE].str.fullmatch(r"-?\d*[.,]\d+")
        return bool(is_unique and fractions.mean() < 0.5)

    def counts_rows(self, header: str) -> bool:
        """As ObjectID does. Two such columns match by chance."""
        numbers = pd.to_numeric(self.table.cells[header], errors="coerce").to_numpy(dtype=float)
        return len(self) > 1 and numbers[0] in (0, 1) and bool(np.all(np.diff(numbers) == 1))

    def share_in(self, header: str, ids: pd.Series) -> float:
        values = self.values(header)
        return float(values.isin(ids).mean()) if len(values) else 0.0

    def links_found(self, header: str, ids: pd.Series) -> float:
        """The share of a column's links that are among `ids`. It may list several in a cell."""
        links = self._links(header)
        return float(links.isin(ids).mean()) if len(links) else 0.0

    def is_tree(self, header: str, key: str) -> bool:
        """Whether a column links the rows as rivers do. Codes and counts that happen to be ids
        run in loops, or point at the same few rows."""
        links, ids = self._links(header), self.values(key).drop_duplicates()
        below = pd.Index(ids).get_indexer(links.reindex(ids.index))
        linked = below[below >= 0]
        if len(linked) < 2 or len(set(linked)) < 0.2 * len(linked):
            return False
        below[below == np.arange(len(below))] = -1  # a slip that the check will name
        try:
            topology.downstream_first(below)
        except ValueError:
            return False
        return bool(np.sum(below >= 0) >= NEARLY_ALL * len(linked))

    def _links(self, header: str) -> pd.Series:
        values = self.values(header)
        values = values[~values.str.lower().isin(MOUTH_WORDS)]
        if values.iloc[:_SAMPLE].str.contains(r"^[{\[]|[;,|]").any():
            return values.map(lambda cell: min(list_members(cell), default=None)).dropna()
        return values

    @cached_property
    def shape(self) -> str:
        """`points`, `lines` or `polygons`, for a table that has them."""
        if self.table.geometry is None:
            return ""
        import shapely  # which plain tables never need

        from fpbrp.inventory.read.shapes import from_wkb

        sample = from_wkb(self.table.geometry[:: len(self) // _SAMPLE + 1])
        sizes = shapely.get_dimensions(sample[shapely.get_num_coordinates(sample) > 0])
        return ("points", "lines", "polygons")[np.bincount(sizes).argmax()] if len(sizes) else ""

    def has_data_for_header(self, others: Iterable["FirstLook"]) -> bool:
        """Whether its first row is a record: all numbers, or led by another table's id."""
        if self.table.reading.in_degrees or not self.table.reading.untyped:
            return False
        named = [header for header in self.headers if not re.fullmatch(r"column_\d+", header)]
        cells = named[0].split() if len(self.headers) == len(named) == 1 else named
        if not cells or all(map(read_numeral, cells)):
            return True
        return any(
            (other.values(header) == cells[0]).any() and other.is_key(header)
            for other in others
            for header in other.headers
            # Not a sheet that explains the columns, and so lists their names.
            if len(cells) <= 3 and other.values(header).isin(self._first_cells).any()
        )

    @cached_property
    def _first_cells(self) -> list[str]:
        return [cell.split()[0] for cell in self.values(self.headers[0]).iloc[:_SAMPLE]]


def first_look(file: FileChoices, folder: Path) -> FirstLook:
    path = str(resolve(file.path, folder))
    stamp = tuple(sizes_and_times(path))
    return _read(file.name, path, file.sheet, file.header_row, file.encoding, stamp)


@lru_cache(maxsize=128)
def _read(
    name: str,
    path: str,
    sheet: str | None,
    header_row: int | Literal["none"] | None,
    encoding: str | None,
    stamp: object,
) -> FirstLook:
    """Every name that might be meant helps to find the header."""
    aliases = {ours: [ours, *usual.names] for ours, usual in USUAL_NAMES.items()}
    aliases["others"] = list(columns.ALL_KNOWN)
    for preset in preset_names():
        for ours, theirs in read_preset(preset).aliases.items():
            aliases.setdefault(ours, []).extend(theirs)
    # As reaches, which keep their shapes and gain no columns.
    source = Source("reaches", name, path, aliases=aliases, sheet=sheet)
    source = replace(source, header_row=header_row, encoding=encoding)
    if findings := [replace(finding, file=name) for finding in source_findings(source)]:
        raise InputError(findings)
    return FirstLook(read_tables([source])[0])
