"""The map of a study in the making. It shows what it can, whatever the check has refused."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely

from fpbrp.config import columns
from fpbrp.config.study import Preparation
from fpbrp.geometry.space import Space
from fpbrp.inventory.check import prepare_inventory
from fpbrp.inventory.prepare.change_log import ChangeLog
from fpbrp.inventory.prepare.naming import name_columns
from fpbrp.inventory.reaches import review
from fpbrp.inventory.reaches.reading import read_reaches
from fpbrp.inventory.reaches.river import NO_OUTLET
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.serve.start.checker import Checked, Checker, stamps
from fpbrp.serve.start.river_lines import RiverLines
from fpbrp.util.errors import InputError

_PLACING = ("barrier_id", "longitude", "latitude", "reach_id", "position", "type", "name")
_LEFT_OUT = {
    review.NOT_SNAPPED: "No line is near enough, so it is left out, and stops no fish.",
    NO_OUTLET: "Its river reaches no outlet, so it is left out.",
}
_SUSPECT = "It is cheap, with implausibly much habitat above it."


class RiverMap:
    def __init__(self, checked: Checked, checker: Checker) -> None:
        self._checked, self._checker = checked, checker

    @cached_property
    def lines(self) -> RiverLines | None:
        checked, tolerance = self._checked, self._checked.preparation.rivers.join_tolerance
        if (river := checked.river) and river.crs:
            lines = shapely.from_wkb(river.pieces["geometry"].to_numpy())
            left_out = (river.pieces["channel"] == NO_OUTLET).to_numpy()
            return RiverLines(lines, Space(river.crs), left_out, tolerance)
        sources = [file.source for file in checked.draft.of_role("reaches")]
        if not sources:
            return None

        def read() -> RiverLines | None:
            with suppress(InputError):  # which the check reports
                tables = self._checker.read(sources)
                *_, lines, space = read_reaches(tables, (), Preparation(), "km", ChangeLog())
                if space and lines is not None:
                    return RiverLines(lines, space, np.full(len(lines), True), tolerance)
            return None

        return self._checker.keeping("lines", (stamps(sources), tolerance), read)

    def data(self) -> dict[str, Any]:
        checked, lines, (barriers, river_tables) = self._checked, self.lines, self._placed()
        # A river that is built with no outlet given has found its own, by its links.
        given = checked.draft.choices.outlets or checked.draft.of_role("outlets")
        takes_outlets = given or not checked.river
        outlets = river_tables.get("outlets", pd.DataFrame(columns=["longitude", "status"]))
        outlets = outlets[outlets["longitude"].notna() & (outlets["status"] == "kept")]
        return {
            "river": lines and lines.in_view(None),
            "isBuilt": checked.river is not None,
            "suggested": lines.likely_outlets() if lines and takes_outlets else [],
            "outlets": outlets.filter(["longitude", "latitude"]).to_dict("records"),
            "barriers": list(self._barriers(barriers, river_tables.get("review"))),
        }

    def _placed(self) -> tuple[pd.DataFrame, dict[str, pd.DataFrame]]:
        """The barriers and the river's tables. A fault in a cost or a word moves no barrier."""
        checked = self._checked
        if checked.inventory:
            return checked.inventory.barriers, checked.inventory.river_tables
        tables = [_only_places(t) for t in checked.tables if t.source.table == "barriers"]
        tables += [_only_moves(t) for t in checked.tables if t.source.table == "corrections"]
        preparation = replace(checked.preparation, rules=[], species=None, repeats="merge")
        barriers = pd.DataFrame(columns=["barrier_id"])
        # With faults in the positions themselves, the river places none.
        for river in dict.fromkeys([checked.river, None]) if tables else ():
            with suppress(InputError):
                prepared = prepare_inventory(tables, preparation, river)
                if prepared.river_tables or not river:
                    return prepared.barriers.cells, prepared.river_tables
        return barriers, {}

    def _barriers(
        self, barriers: pd.DataFrame, placed: pd.DataFrame | None
    ) -> Iterator[dict[str, Any]]:
        inventory, rows = self._checked.inventory, dict(self._rows())
        suspects = set(inventory.suspects if inventory else ())
        table = barriers if placed is None else placed
        for own in table.astype(object).where(table.notna(), None).to_dict("records"):
            given, snapped = _place(own, ""), _place(own, "snapped_")
            if own["barrier_id"] not in rows or not (given or snapped):
                continue
            doubts = [] if placed is None else list(_doubts(own))
            doubts += [_SUSPECT] if own["barrier_id"] in suspects else []
            left_out = None if placed is None else _LEFT_OUT.get(own["status"])
            yield {
                "id": own["barrier_id"],
                **rows[own["barrier_id"]],
                "given": given or snapped,
                "snapped": snapped,
                "below": own.get("downstream_id") if placed is None else None,
                "state": "left out" if left_out else "doubtful" if doubts else "sound",
                "why": left_out or " ".join(doubts),
            }

    def _rows(self) -> Iterator[tuple[str, dict[str, int]]]:
        """Each barrier's table, as the page numbers them, and its row."""
        numbers = {file.name: n for n, file in enumerate(self._checked.draft.choices.files)}
        for table in (table for table in self._checked.tables if table.source.table == "barriers"):
            headers = name_columns(table, ())
            ids = table.cells[headers.get("barrier_id", table.cells.columns[0])].str.strip()
            for row, barrier in ids.items():
                yield barrier, {"file": numbers[table.source.name], "row": row}


def _doubts(placed: dict[str, Any]) -> Iterator[str]:
    return (f"{what.rstrip(',')}." for flag, what in review.FLAGS.items() if placed[flag])


def _place(barrier: dict[str, Any], prefix: str) -> list[float] | None:
    longitude, latitude = barrier.get(f"{prefix}longitude"), barrier.get(f"{prefix}latitude")
    if longitude is None or latitude is None or abs(longitude) > 180 or abs(latitude) > 90:
        return None
    return [longitude, latitude]


def _only_places(table: RawTable) -> RawTable:
    headers = name_columns(table, ())
    bases = {name: columns.split(name)[0] for name in headers}
    others = [
        headers[n] for n, base in bases.items() if base in set(columns.ALL_KNOWN) - {*_PLACING}
    ]
    mapped = {name: header for name, header in table.source.columns.items() if name in _PLACING}
    source = replace(table.source, columns=mapped)
    return replace(table, source=source, cells=table.cells.drop(columns=others))


def _only_moves(table: RawTable) -> RawTable:
    header = name_columns(table, ()).get("column")
    if header is None:
        return table
    return replace(table, cells=table.cells[table.cells[header].isin(_PLACING)])
