"""`fpbrp compare --out`: what changed from one study to the next, and why."""

import json
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from fpbrp.audit.priority_changes import priority_moves
from fpbrp.audit.river_changes import Difference, RiverChanges
from fpbrp.audit.stored_study import Cell, StoredStudy
from fpbrp.config.weights import EffectsByName, ordered_weights
from fpbrp.questions.presentation import BUDGET, PROJECT, Heading, Listing, Presentation, listed
from fpbrp.questions.stored import stored_setting
from fpbrp.util.amounts import reading
from fpbrp.util.errors import count

PLAN_CHANGES = "plan_changes.csv"
REASONS = {
    "built": "built",
    "new": "new in the inventory",
    "removed": "no longer in the inventory",
    "own_data": "its own data changed",
    "river": "its river changed",
    "settings": "the settings changed",
    "displaced": "displaced by others",
    "promoted": "promoted in place of others",
}
_COLUMNS = ["weighting", "budget", "barrier_id", "project_id", "change", "reason"]
_DETAILS = ["what", "before", "after", "cost"]
_OF_PLANS = (
    "limits",
    "resident",
    "dispersal",
    "scale_targets",
    "funds",
    "effects",
)  # keys of the config
_BARRIER = Heading("barrier_id", "Barrier")


class Changes:
    def __init__(self, first: Path, second: Path) -> None:
        self.a, self.b = StoredStudy(first), StoredStudy(second)
        self._cells = [cell for cell in self.b.figures if cell in self.a.figures]
        is_other_scope = bool(_differences(*map(_scope, (self.a, self.b))))
        before, after = (
            stored_setting(s.config, "effects", EffectsByName) for s in (self.a, self.b)
        )
        effects = {name: effect for name, effect in after.items() if before.get(name) == effect}
        self._river = RiverChanges(self.a.network, self.b.network, effects, is_other_scope)

    @property
    def title(self) -> str:
        is_synthetic = "synthetic" in self.b.config.get("inventory", {})
        title = f"What changed: {self.b.config.get('title', self.b.folder.name)}"
        return f"{title} (synthetic data)" if is_synthetic else title

    @cached_property
    def units(self) -> dict[str, str]:
        config, habitat = self.b.config, self.b.habitat_unit
        objective = "% of attainable" if config.get("scale_targets") else habitat
        for study in (self.a.config, config):
            weights, effects = study.get("weightings", {}).values(), list(study.get("effects", {}))
            if any(any(ordered_weights(each, effects)) for each in weights):
                objective = "points"
        cost = config.get("units", {}).get("cost", "")
        return {"cost": cost, "habitat": habitat, "objective": objective}

    @cached_property
    def plan_changes(self) -> pd.DataFrame:
        """A row for each project that enters or leaves a plan."""
        rows = [row for cell in self._cells for row in self._of_plan(cell)]
        table = pd.DataFrame(rows, columns=[*_COLUMNS, *_DETAILS])
        return table.astype({"budget": float, "cost": float})

    def sections(self) -> Iterator[tuple[str, Presentation]]:
        """Each with its title."""
        yield "Habitat today", self._habitat()
        yield "The plans", self._plans()
        for moves in priority_moves(self.a, self.b):
            headings = [
                Heading("rank_after", "Rank now"),
                _BARRIER,
                Heading("rank_before", "Rank before"),
                Heading("rise", "Places gained", usual=0),
                PROJECT[0],
            ]
            note = "Places are counted among the projects of both lists. Those that left come last."
            listing = Listing("Both lists", moves.projects, headings, "priorities.csv", note)
            title = f"The priority list, weighting {moves.weighting}"
            yield title, Presentation(str(moves), listings=[listing])

    def _of_plan(self, cell: Cell) -> Iterator[tuple[object, ...]]:
        before, after = self.a.costs(cell), self.b.costs(cell)
        settings = _differences(*(_settings(study, cell[0]) for study in (self.a, self.b)))
        for change, plan, other, otherwise in (
            ("leaves", before, after, "displaced"),
            ("enters", after, before, "promoted"),
        ):
            for project in (project for project in plan if project not in other):
                found = self._river.reason(*project)
                reason, details = found or ("settings" if settings else otherwise, settings)
                texts = ("; ".join(getattr(d, part) for d in details) for part in _DETAILS[:-1])
                budget = self.b.figures[cell]["budget"]
                yield cell[0], budget, *project, change, reason, *texts, plan[project]

    def _habitat(self) -> Presentation:
        table = self._river.habitat_today().reset_index(names="target")
        if table.empty:
            return Presentation("The two studies have no species in common.")
        counting = (
            _scope(s) | {"resident": s.network.resident, "dispersal": s.network.dispersal}
            for s in (self.a, self.b)
        )
        other = "new data and settings" if _differences(*counting) else "new data"
        unit = self.units["habitat"] or "units"
        answer = " ".join(
            f"The habitat that {row.target} can reach changed by {_signed(row.after - row.before)}"
            f" {unit}: {_signed(row.building)} from building, and {_signed(row.new_data)} from"
            f" {other}."
            for row in table.itertuples()
        )
        assumptions = [
            "Building is what the work marked as built since the first study opens, by the second"
            " study's data. The rest, work funded by others included, counts as new data."
        ]
        headings = [
            Heading("target", "Species"),
            Heading("before", "Before", "habitat"),
            Heading("building", "From building", "habitat"),
            Heading("new_data", f"From {other}", "habitat"),
            Heading("after", "Now", "habitat"),
        ]
        listing = Listing("Habitat in reach with no plan", table, headings, "progress.csv")
        return Presentation(answer, assumptions, [listing])

    def _plans(self) -> Presentation:
        if not self._cells:
            return Presentation("No weighting and budget is in both studies.")
        changes = self.plan_changes
        reasons = changes["reason"].value_counts()
        why = [f"{REASONS[name]} ({reasons[name]:,})" for name in REASONS if name in reasons]
        answer = "Every plan has the same projects as before."
        if why:
            n_plans = len(changes.drop_duplicates(["weighting", "budget"]))
            n_left = int((changes["change"] == "leaves").sum())
            answer = (
                f"In {count(n_plans, 'plan')} of {len(self._cells):,}, {count(n_left, 'project')}"
                f" left and {len(changes) - n_left:,} entered. The reasons: {listed(why)}."
            )
        assumptions = [
            f"A project's reason is the first that holds of: {'; '.join(REASONS.values())}.",
            "Its river changed if its link did, or any barrier below or above it.",
        ]
        if n_alone := len(self.a.figures.keys() ^ self.b.figures.keys()):
            assumptions.append(f"It leaves out {count(n_alone, 'plan')} that only one study has.")
        weighting = Heading("weighting", "Weighting", usual=self._cells[0][0])
        of_plans = [
            Heading("money", "Budget", "budget"),  # shown even if every plan has the same
            weighting,
            Heading("leaves", "Projects that leave"),
            Heading("enters", "Projects that enter"),
            Heading("kept", "Projects that stay"),
            Heading("gain_before", "Gain before", "objective"),
            Heading("gain_after", "Gain now", "objective"),
        ]
        of_projects = [
            _BARRIER,
            Heading("change", "Change"),
            Heading("reason", "Reason"),
            BUDGET,
            weighting,
            *PROJECT,
            Heading("what", "What changed"),
            Heading("before", "Before"),
            Heading("after", "Now"),
        ]
        plans = pd.DataFrame(map(self._plan_figures, self._cells))
        changes = changes.assign(reason=changes["reason"].map(REASONS))
        listings = [
            Listing("Plan by plan", plans, of_plans, "summary.csv"),
            Listing("Project by project", changes, of_projects, PLAN_CHANGES, group="budget"),
        ]
        return Presentation(answer, assumptions, listings)

    def _plan_figures(self, cell: Cell) -> dict[str, object]:
        before, after = (study.costs(cell).keys() for study in (self.a, self.b))
        return {
            "weighting": cell[0],
            "money": self.b.figures[cell]["budget"],
            "leaves": len(before - after),
            "enters": len(after - before),
            "kept": len(before & after),
            "gain_before": self.a.figures[cell]["gain"],
            "gain_after": self.b.figures[cell]["gain"],
        }


def _scope(study: StoredStudy) -> dict[str, Any]:
    return {"scope": study.config.get("inventory", {}).get("scope")}


def _settings(study: StoredStudy, weighting: str) -> dict[str, Any]:
    """Those that bear on every project of a weighting's plans."""
    config = study.config
    return _scope(study) | {
        "targets": sorted(study.network.targets),
        "weights": config.get("weightings", {}).get(weighting),
        "method": config.get("solver", {}).get("method"),
        **{key: config.get(key) for key in _OF_PLANS},
    }


def _differences(before: dict[str, Any], after: dict[str, Any]) -> list[Difference]:
    def text(value: object) -> str:
        return json.dumps(value, ensure_ascii=False, sort_keys=True) if value else "none"

    changed = (key for key in before if (before[key] or None) != (after[key] or None))
    return [Difference(key, text(before[key]), text(after[key])) for key in changed]


def _signed(number: float) -> str:
    """Rounding alone is no change."""
    return f"{'+' if number > 1e-9 else ''}{reading(round(number, 9))}"
