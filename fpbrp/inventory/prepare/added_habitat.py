"""Habitat that a project itself adds just above its barrier, or takes away."""

import numpy as np
import pandas as pd

from fpbrp.config import columns
from fpbrp.config.columns import ADDED
from fpbrp.inventory.clean import added_habitat, by_target
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.validate.links import rows_of
from fpbrp.model import tolerance
from fpbrp.model.problem import Bools
from fpbrp.util.amounts import figure
from fpbrp.util.errors import Finding
from fpbrp.util.text import fold


def settle_added_habitat(
    barriers: Sheet, projects: pd.DataFrame, unlisted: Bools, targets: tuple[str, ...]
) -> pd.DataFrame:
    """Once the barriers' habitat is net. `unlisted` is where a target does not live, and so gains
    none. Gives the projects with what each then adds."""
    given = added_habitat(projects, targets)
    if not given.any():
        return projects
    ids = barriers.cells["barrier_id"]
    at = rows_of(projects["barrier_id"], ids)
    there = by_target(barriers.cells, "habitat", targets, np.nan)[at]
    added = np.where(unlisted[at], 0.0, given)
    # So that a project which takes all leaves exactly none.
    added = np.where(np.abs(added + there) <= tolerance.HABITAT * there, 0.0 - there, added)
    for t, target in enumerate(targets):
        column, lost = f"{ADDED}_{fold(target)}", unlisted[at, t] & (given[:, t] != 0)
        how = f"{target} is not listed"
        barriers.record(np.isin(np.arange(len(ids)), at[lost]), column, None, "0", how)
        for row in np.flatnonzero(added[:, t] < -there[:, t]).tolist():
            project, named = projects.iloc[row], f" for {target}" if len(targets) > 1 else ""
            problem = (
                f"This takes away {figure(-added[row, t])}, but the habitat{named} just above"
                f" '{project['barrier_id']}' is {figure(there[row, t])}."
            )
            place = (project[columns.FILE], int(project[columns.ROW]))
            own = column if pd.notna(project.get(column)) else ADDED
            barriers.change_log.errors.append(
                Finding(problem, "Take no more than that.", *place, own)
            )
        if np.any(added[:, t] != given[:, t]):
            projects = projects.assign(**{column: added[:, t]})
    return projects


def add_habitat_of_done(
    barriers: Sheet, done: pd.DataFrame, targets: tuple[str, ...], how: str
) -> None:
    """Of projects that are part of today's river, one at each barrier."""
    added = np.zeros((len(barriers), len(targets)))
    added[rows_of(done["barrier_id"], barriers.cells["barrier_id"])] = added_habitat(done, targets)
    if added.any():
        habitat = by_target(barriers.cells, "habitat", targets, np.nan) + added
        for target, adds, values in zip(targets, added.T != 0, habitat.T, strict=True):
            barriers.change(adds, f"habitat_{fold(target)}", values[adds], how)
