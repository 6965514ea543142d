"""From the prepared tables to the clean inventory: forced projects, the study area, and the checks
that depend on them. These steps are quick, so the live planner repeats them for each scenario."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace

import pandas as pd

from fpbrp.config import columns
from fpbrp.config.inventory_settings import Force, Scope
from fpbrp.config.study import Preparation
from fpbrp.inventory.clean import AS_FUNDED, CleanInventory
from fpbrp.inventory.prepare import forcing, net_habitat, offers, words
from fpbrp.inventory.prepare.added_habitat import add_habitat_of_done, settle_added_habitat
from fpbrp.inventory.prepare.basins import basin_table
from fpbrp.inventory.prepare.built import apply_built, record_built
from fpbrp.inventory.prepare.originals import originals_of
from fpbrp.inventory.prepare.scope import apply_scope
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.prepare.targets import target_origins
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.inventory.validate import links, plausibility
from fpbrp.inventory.validate.suspects import find_suspects


@dataclass(frozen=True, eq=False)
class PreparedInventory:
    """Its errors are in the sheets' change log, to be reported with those of the last steps."""

    tables: Sequence[RawTable]
    preparation: Preparation
    targets: tuple[str, ...]
    barriers: Sheet
    projects: Sheet | None
    offered: pd.DataFrame  # every project, whatever is forced and wherever it lies
    habitat_unit: str | None
    river_tables: dict[str, pd.DataFrame]  # none, unless the network is built from reaches

    def copy_with(self, force: Force, scope: Scope) -> "PreparedInventory":
        sheets = (self.barriers, self.projects)
        log = self.barriers.change_log
        # These are large, and never change.
        shared = [*self.tables, *log.errors, *log.warnings, *log.changes, *log.doubts]
        barriers, projects = deepcopy(sheets, {id(part): part for part in shared})
        preparation = replace(self.preparation, force=force, scope=scope)
        return replace(self, preparation=preparation, barriers=barriers, projects=projects)


def finish_inventory(prepared: PreparedInventory) -> CleanInventory:
    """This changes the sheets, so it can be done to them only once."""
    tables, preparation, targets = prepared.tables, prepared.preparation, prepared.targets
    barriers, projects, river_tables = prepared.barriers, prepared.projects, prepared.river_tables
    change_log = barriers.change_log
    named = forcing.apply_force_lists(barriers, preparation.force)
    plausibility.warn_of_downstream_default(barriers, prepared.offered, targets)
    offered, built = apply_built(barriers, projects, prepared.offered, targets)
    offered, funded = forcing.build_funded(barriers, offered, named, targets)
    offers.check_force(barriers, offered)
    change_log.stop_on_errors(tables)

    # These need sound links.
    blocked = links.block_unknown(barriers)
    if not river_tables:
        net_habitat.make_net(barriers, preparation.cumulative)
        river_tables = {"basins": basin_table(barriers, targets)}
    unlisted = net_habitat.limit_to_species(barriers, preparation.species, targets)
    offered, funded, built = (
        settle_added_habitat(barriers, p, unlisted, targets) for p in (offered, funded, built)
    )
    built = record_built(barriers, built, targets)
    add_habitat_of_done(barriers, funded, targets, AS_FUNDED)
    words.unify_types(barriers)
    plausibility.warn_of_missing_costs(barriers, offered)
    for sheet in (barriers, *([projects] if projects else [])):
        plausibility.warn_of_defaults(sheet)
        plausibility.warn_of_odd_projects(sheet, barriers, targets)
    roles, ids = apply_scope(barriers, preparation.scope), barriers.cells["barrier_id"]
    if not roles.may_get_project.all():
        offered = offered[roles.may_get_project[links.rows_of(offered["barrier_id"], ids)]]
        built = built[roles.passability_counts[links.rows_of(built["barrier_id"], ids)]]
        offers.check_force(barriers, offered)
    change_log.stop_on_errors(tables)
    suspects = find_suspects(barriers, offered, river_tables["basins"], prepared.habitat_unit)
    doubts = [sheet.doubt_table() for sheet in (barriers, projects) if sheet is not None]
    table = barriers.with_origin().drop(columns=offers.project_columns(barriers))
    left_out = prepared.offered[~prepared.offered["barrier_id"].isin(offered["barrier_id"])]
    return CleanInventory(
        barriers=table.assign(**{columns.IN_SCOPE: roles.habitat_counts & ~blocked}).sort_values(
            "barrier_id", ignore_index=True
        ),
        projects=offered.reset_index(drop=True),
        targets=targets,
        habitat_unit=prepared.habitat_unit,
        warnings=tuple(change_log.warnings),
        changes=change_log.change_table(),
        suspects=tuple(sorted(suspects)),
        river_tables=river_tables,
        target_origins=target_origins(tables, preparation, targets),
        originals=originals_of(barriers, projects, tables, targets, left_out),
        doubts=pd.concat([*doubts, *change_log.doubts], ignore_index=True),
        built=built.reset_index(drop=True),
    )
