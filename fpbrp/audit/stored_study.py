"""A results folder, as `fpbrp compare` reads it."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from fpbrp.audit.manifest import read_manifest
from fpbrp.config.budgets import in_money
from fpbrp.inventory.inventory_store import read_habitat_unit
from fpbrp.network.build import Network
from fpbrp.network.network_store import read_network
from fpbrp.results.files import DATABASE
from fpbrp.util import database
from fpbrp.util.amounts import short
from fpbrp.util.errors import Finding, InputError

Cell = tuple[str, str]  # the weighting, and the budget as the config has it
Project = tuple[str, str]  # its barrier's id, and its own
_FIGURES = ("budget", "status", "objective", "gain", "pct_max", "spent", "n_projects")
_COMPARED_BY_CELL = {
    "summary",
    "selections",
    "habitat",
    "importance",
    "progress",
    "connectivity",
    "segment_connectivity",
}


class StoredStudy:
    def __init__(self, folder: Path) -> None:
        self.folder, self.manifest = folder, read_manifest(folder)

    def read(self, name: str, columns: Sequence[str] | None = None) -> pd.DataFrame:
        path = self.folder / f"{name}.parquet"
        try:
            return pd.read_parquet(path, columns=columns)
        except (OSError, ValueError) as error:
            advice = "Run the study again."
            raise InputError([Finding(f"Cannot read this: {error}.", advice, str(path))]) from None

    def cell(self, weighting: str, budget: float) -> Cell:
        """A share is matched as a share, though a change in costs has made it another sum."""
        return weighting, self._shares.get(budget, short(budget))

    @cached_property
    def _shares(self) -> dict[float, str]:
        budgets = self.manifest["config"]["budgets"] if self.manifest else []
        total = self.manifest["total_cost"] if self.manifest else 0
        shares = {in_money(budget, total): budget for budget in budgets if isinstance(budget, str)}
        return {money: share for money, share in shares.items() if money not in budgets}

    @cached_property
    def figures(self) -> dict[Cell, dict[str, str | float]]:
        figures = {
            self.cell(row["weighting"], row["budget"]): {name: row[name] for name in _FIGURES}
            for row in self.read("summary").astype({"n_projects": float}).to_dict("records")
        }
        for row in self.read("habitat").itertuples():
            of_cell = figures.setdefault(self.cell(row.weighting, row.budget), {})
            of_cell[f"habitat of {row.target}"] = row.accessible
        return figures

    @cached_property
    def _selections(self) -> dict[Cell, pd.DataFrame]:
        table = self.read("selections", ["weighting", "budget", "barrier_id", "project_id", "cost"])
        return {self.cell(*key): rows for key, rows in table.groupby(["weighting", "budget"])}

    def costs(self, cell: Cell) -> dict[Project, float]:
        if (rows := self._selections.get(cell)) is None:
            return {}
        return {(row.barrier_id, row.project_id): row.cost for row in rows.itertuples()}

    @property
    def config(self) -> Mapping[str, Any]:
        """Empty for results with no manifest."""
        return self.manifest["config"] if self.manifest else {}

    @cached_property
    def network(self) -> Network:
        if not (path := self.folder / DATABASE).is_file():
            raise InputError([Finding("This file is missing.", "Run the study again.", str(path))])
        with database.reading(path) as db:
            return read_network(db)

    @property
    def habitat_unit(self) -> str:
        with database.reading(self.folder / DATABASE) as db:
            return read_habitat_unit(db) or ""

    @cached_property
    def other_tables(self) -> set[str]:
        files = self.manifest["results"] if self.manifest else self.folder.glob("*.parquet")
        return {
            path.stem for path in map(Path, files) if path.suffix == ".parquet"
        } - _COMPARED_BY_CELL
