"""The stored results that a report is made from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import cast

import numpy as np
import pandas as pd

from fpbrp.config.study_config import StudyConfig
from fpbrp.model import evaluation
from fpbrp.model.problem import Floats, Ints, Problem
from fpbrp.model.task import Measure, Task
from fpbrp.network.build import Network
from fpbrp.questions.effects import with_effects
from fpbrp.questions.presentation import SCORE
from fpbrp.questions.study_data import StudyData
from fpbrp.report.backdrop import Backdrop
from fpbrp.report.labels import Labels
from fpbrp.results.catalogue import (
    CONFIRMED_BY,
    FAULT,
    IMPORTANCE,
    NOT_ASKED,
    PROGRESS,
    QUESTION_TABLES,
)
from fpbrp.results.project_list import DESCRIPTIONS, ProjectList, project_list
from fpbrp.results.resident_words import resident_note, target_label
from fpbrp.results.thinning import fair_cap, spread
from fpbrp.util.errors import Finding

QUESTIONS = {table.name: table for table in (PROGRESS, *QUESTION_TABLES, IMPORTANCE) if table.title}
SELECTION_TABLES = [
    t.name for t in QUESTION_TABLES if t.name.endswith(("_selections", "_segments"))
]

CONFIRMED = "HiGHS solved the presolved model on its own and found no better plan."
_MOST_CELLS, _MOST_CELL_TARGETS = 400, 4000
_MOST_IN_A_PLAN, _MOST_IN_ALL, _USUAL_TARGETS = 10_000, 150_000, 5


@dataclass(frozen=True, eq=False)
class Results:
    labels: Labels
    network: Network
    tables: Mapping[str, pd.DataFrame]
    warnings: Sequence[Finding]
    config: Mapping[str, object]
    versions: Mapping[str, str]
    backdrop: Backdrop = field(default_factory=Backdrop)
    study: StudyConfig = field(kw_only=True)

    @property
    def method(self) -> str:
        return cast("Mapping[str, str]", self.config["solver"])["method"]

    @cached_property
    def target_labels(self) -> list[str]:
        return list(map(target_label, self.network.targets, self.network.problem.resident))

    @property
    def resident_note(self) -> str:
        return resident_note(self.network.resident)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """With each plan's `confirmation`: confirmed, unconfirmed, fault, or blank if not tried."""
        summary = self.tables["summary"]
        texts = summary.reindex(columns=["confirmed_by", "confirm_note"]).astype("str").fillna("")
        note = texts["confirm_note"]
        confirmation = np.select(
            [
                note.str.startswith(FAULT),
                texts["confirmed_by"] == CONFIRMED_BY,
                ~note.isin(["", NOT_ASKED]),
            ],
            ["fault", "confirmed", "unconfirmed"],
            default="",
        )
        return summary.assign(confirm_note=note, confirmation=confirmation)

    @cached_property
    def cells(self) -> pd.DataFrame:
        """The rows of the summary that the page shows, each with its `plan`."""
        empty = np.empty(0, dtype=np.int64)
        plans = [empty if plan is None else plan for plan in self.tables["plans"]["plan"]]
        cells = self.summary.assign(
            plan=pd.Series(plans, dtype=object), n_projects=list(map(len, plans))
        )
        most = min(_MOST_CELLS, _MOST_CELL_TARGETS // len(self.network.targets))
        return spread(cells, most).reset_index(drop=True)

    @cached_property
    def project_lists(self) -> list[ProjectList]:
        """One for each of `cells`, cut short where they would make the page too large."""
        total = _MOST_IN_ALL * _USUAL_TARGETS // max(len(self.network.targets), _USUAL_TARGETS)
        most = fair_cap(self.cells["n_projects"].tolist(), total, _MOST_IN_A_PLAN)
        return [self.listed(cell.weighting, cell.plan, most) for cell in self.cells.itertuples()]

    def listed(self, weighting: str, plan: Ints, most: int) -> ProjectList:
        objective = self.objectives[weighting]
        problem, values = self.network.problem, objective.per_project
        return project_list(problem, objective.per_target, plan, most, values)

    @cached_property
    def data(self) -> StudyData:
        return with_effects(StudyData.of(self.network), self.study.effects)

    @cached_property
    def objectives(self) -> dict[str, Measure]:
        """By weighting: the weighted effects of each project, and the targets' weights."""
        scaled = self.study.scale_targets
        return {
            name: Measure(self.data.effect_values(given, scaled), self.weights(name))
            for name, given in self.study.weights.items()
        }

    @cached_property
    def weightings(self) -> list[str]:
        return list(self.cells["weighting"].unique())

    @cached_property
    def limits(self) -> pd.DataFrame:
        """By weighting: its `weights`, and the objective `today` and at `most`."""
        return self.tables["limits"].set_index("weighting")

    @cached_property
    def places(self) -> pd.DataFrame:
        """By barrier: its `description`, and its own position or else that on its river."""
        barriers, degrees = self.network.barriers, ["longitude", "latitude"]
        on_river = self.network.places(self.tables.get("review")).to_numpy(dtype=np.float64)
        places = barriers.reindex(columns=degrees).fillna(pd.DataFrame(on_river, columns=degrees))
        words = barriers.reindex(columns=DESCRIPTIONS).astype("str").fillna("").to_numpy().tolist()
        described = [", ".join(filter(None, dict.fromkeys(each))) for each in words]
        return places.assign(description=described).set_axis(barriers["barrier_id"])

    @cached_property
    def real_problem(self) -> Problem | None:
        """With the barriers that the scope ignores as they are. None if it ignores none."""
        if self.network.ignored.empty:
            return None
        return replace(self.network.problem, passability=self.network.real_passability())

    def real_objective(self, weighting: str, plan: Ints = evaluation.NO_PROJECTS) -> float:
        assert self.real_problem
        return Task(self.real_problem, self.objectives[weighting]).value(plan)

    def measure(self, weighting: str) -> str:
        """What the objective is called."""
        if weighting in self.labels.scored:
            return SCORE
        is_one_target = [weight for weight in self.weights(weighting) if weight] == [1]
        return "habitat" if is_one_target and not self.labels.scaled else "weighted habitat"

    def sums_basins(self, weighting: str) -> bool:
        """Whether the objective adds up what the average resident reaches in several basins."""
        if not (basins := self.network.problem.basins):
            return False
        weighed = basins.total[:, basins.resident & (self.weights(weighting) != 0)]
        return bool(weighed.any(axis=1).sum() > 1)

    def cells_of(self, weighting: str) -> pd.DataFrame:
        return self.cells[self.cells["weighting"] == weighting]

    def weights(self, weighting: str) -> Floats:
        return np.asarray(self.limits.loc[weighting, "weights"])

    def invasive(self, weighting: str) -> list[bool]:
        """For each target: its weight is negative in some weighting, and not positive here."""
        held_back = (np.stack(self.limits["weights"].tolist()) < 0).any(axis=0)
        return list((held_back & (self.weights(weighting) <= 0)).tolist())

    def shown(self, table: str, weighting: str) -> pd.DataFrame:
        """One weighting's rows of a table, at the budgets shown."""
        rows = self.tables[table]
        budgets = self.cells_of(weighting)["budget"]
        return rows[(rows["weighting"] == weighting) & rows["budget"].isin(budgets)]
