"""A study that is read once, and the problem that each scenario makes of it."""

import json
import logging
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fpbrp.config import columns
from fpbrp.config.inventory_settings import Force, Scope
from fpbrp.config.study_config import StudyConfig
from fpbrp.inventory.check import prepare_inventory
from fpbrp.inventory.clean import CleanInventory
from fpbrp.inventory.finish import finish_inventory
from fpbrp.inventory.prepare.change_log import count_changes
from fpbrp.inventory.read.source_files import source_checksum
from fpbrp.model.problem import REQUIRED, Bools, Floats, Ints
from fpbrp.model.solution import Solution
from fpbrp.network.build import Network, build_network
from fpbrp.network.movement import with_movement
from fpbrp.questions.checks import check_study
from fpbrp.questions.effects import with_effects
from fpbrp.questions.funds import funds_of
from fpbrp.questions.planner import Planner
from fpbrp.questions.study_data import StudyData
from fpbrp.questions.weighting import Weighting
from fpbrp.report.contents import Results
from fpbrp.report.labels import Labels
from fpbrp.results.gather import Gatherer
from fpbrp.results.job_rows import as_arrow
from fpbrp.serve.scenario import (
    OTHER_OWNERS,
    Scenario,
    first_scenario,
    inventory_keys,
    planning_keys,
)
from fpbrp.study.answering import cell_row
from fpbrp.study.definition import Study, config_without_inventory
from fpbrp.study.map_backdrop import map_backdrop
from fpbrp.study.pipeline import read_study
from fpbrp.util.errors import Finding, InputError

log = logging.getLogger("fpbrp")

_KEPT_KEYS = ("effects", "resident", "dispersal", "scale_targets", "units")


@dataclass(frozen=True, eq=False)
class Setup:
    """A scenario that has been checked, and is ready to solve."""

    scenario: Scenario
    config: StudyConfig
    inventory: CleanInventory
    network: Network
    planner: Planner
    budget: float
    warnings: list[Finding]
    of_other_owners: Bools  # the projects that the control Owner rules out
    effects: Mapping[str, Floats]  # what each project adds to each

    @property
    def weighting(self) -> str:
        return next(iter(self.config.weights))

    def payments(self, plan: Ints) -> pd.DataFrame:
        """A row for each of the plan's barriers, and a column for each fund."""
        paid = funds_of(self.planner.under(self.budget)).payments(plan)
        barriers = self.network.projects["barrier_id"].iloc[plan]
        return pd.DataFrame(paid.T, index=barriers, columns=list(self.config.funds))

    @cached_property
    def gatherer(self) -> Gatherer:
        return Gatherer(self.network, self.config)


class LiveStudy:
    def __init__(self, study: Study) -> None:
        self.study = study
        self._checksums = self._input_checksums()
        self.prepared = prepare_inventory(read_study(study), study.preparation)
        force, self.scope = self.prepared.preparation.force, self.prepared.preparation.scope
        self._networks = lru_cache(maxsize=3)(self._network_for)
        self.inventory, self.network, data = self._finish(force, self.scope)
        for line in self.inventory.notes():
            log.warning(line)
        self._backdrop = map_backdrop(
            study.config.report, study.background, self.network, self.inventory.river_tables
        )
        for warning in [
            *check_study(data, study.config, study.path.name),
            *self._backdrop.warnings,
        ]:
            log.warning("warning: %s", warning)
        self.first = first_scenario(study, self.network.targets, force, self.scope)

    @cached_property
    def barriers(self) -> pd.DataFrame:
        """By id, before anything is forced."""
        return self.prepared.barriers.with_origin().set_index("barrier_id")

    def config_keys(self, scenario: Scenario) -> tuple[dict[str, Any], dict[str, Any]]:
        """Those at the top of the config, and those under `inventory`."""
        return (
            planning_keys(scenario, self.study.config, self.network.targets),
            inventory_keys(scenario, self.scope, self.prepared.offered),
        )

    def set_up(self, scenario: Scenario) -> Setup:
        """From the very keys that a saved study gets."""
        planning, of_inventory = self.config_keys(scenario)
        kept = {name: value for name, value in self.study.given.items() if name in _KEPT_KEYS}
        config = config_without_inventory(kept | planning)
        inventory, network, data = self._networks(json.dumps(of_inventory))
        data = with_effects(data, config.effects)
        # That the ticked owners have all of a region's barriers is no fault.
        warnings = [w for w in check_study(data, config) if OTHER_OWNERS not in w.problem]
        of_others = np.zeros(network.problem.n_projects, dtype=bool)
        if scenario.owner:
            of_others = data.project_attributes("Owner").meeting(config.limits[OTHER_OWNERS].where)
        for barrier in network.projects["barrier_id"][
            of_others & (network.problem.force == REQUIRED)
        ]:
            problem = f"Barrier '{barrier}' is forced in, but its owner is not ticked."
            raise InputError([Finding(problem, "Tick its owner, or let the plan decide.")])
        planner = Weighting.of(config, next(iter(config.weights))).planner(data)
        budget = data.money(config.budgets[0])
        return Setup(
            scenario, config, inventory, network, planner, budget, warnings, of_others, data.effects
        )

    def results(self, setup: Setup, plan: Solution, most: Solution) -> Results:
        """As a report would be given them. `most` is the best plan with no budget and no limits."""
        cells = [
            cell_row(setup.planner, cell) | {"weighting": setup.weighting} for cell in (plan, most)
        ]
        inventory = setup.inventory
        tables = setup.gatherer.headline_tables([as_arrow(cells)])
        tables |= inventory.river_tables | {"changes": count_changes(inventory.changes)}
        labels = self.labels(setup)
        warnings = [*setup.warnings, *self._backdrop.warnings, *inventory.warnings]
        return Results(
            labels, setup.network, tables, warnings, {}, {}, self._backdrop, study=setup.config
        )

    def labels(self, setup: Setup) -> Labels:
        study = self.study
        return Labels.of(
            setup.config, study.heading, study.is_synthetic, setup.inventory.habitat_unit
        )

    def changed_inputs(self) -> list[str]:
        """The files that are no longer as they were read."""
        now = self._input_checksums()
        return [name for name, checksum in self._checksums.items() if now.get(name) != checksum]

    def _input_checksums(self) -> dict[str, str]:
        read = (source for source in self.study.sources if not source.made)
        return {source.name: source_checksum(Path(source.path)) for source in read}

    def _network_for(self, keys_as_json: str) -> tuple[CleanInventory, Network, StudyData]:
        keys = json.loads(keys_as_json)
        force, scope = keys.get("force", {}), keys.get("scope", {})
        try:
            return self._finish(Force.model_validate(force), Scope.model_validate(scope))
        except InputError as error:
            raise InputError(map(self._by_barrier, error.findings)) from None

    def _finish(self, force: Force, scope: Scope) -> tuple[CleanInventory, Network, StudyData]:
        inventory = finish_inventory(self.prepared.copy_with(force, scope))
        network = with_movement(
            build_network(inventory), self.study.config.resident, self.study.config.dispersal
        )
        points = inventory.river_tables.get("river_points")
        return inventory, network, StudyData.of(network, points)

    def _by_barrier(self, finding: Finding) -> Finding:
        """The planner's user has clicked a barrier, and not a row of a file."""
        table = self.barriers
        at = table.index[
            (table[columns.FILE] == finding.file) & (table[columns.ROW] == finding.row)
        ]
        if at.empty:
            return finding
        has_project = (self.prepared.offered["barrier_id"] == at[0]).any()
        if has_project and finding.problem == "This barrier has no project.":
            problem = f"Barrier '{at[0]}' is forced in, but lies outside the region."
            return Finding(problem, "Tick its region, or let the plan decide.")
        mend = "Change what is decided for it."
        return Finding(f"Barrier '{at[0]}' is forced in or funded. {finding.problem}", mend)
