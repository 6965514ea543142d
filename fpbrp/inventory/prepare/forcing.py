"""The config's lists of forced barriers, and projects that others have already funded."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fpbrp.config.inventory_settings import Force
from fpbrp.inventory.clean import AS_FUNDED, by_target
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.validate import links
from fpbrp.util.errors import Finding
from fpbrp.util.text import fold

FUNDED = "funded"


def apply_force_lists(barriers: Sheet, force: Force) -> pd.Series:
    """Fill the `force` column. Gives the funded barriers' named projects, by barrier."""
    lists = {"in": force.forced_in, "out": force.out, FUNDED: force.funded}
    entries = [(barrier, word) for word, listed in lists.items() for barrier in listed]
    entries += force.projects.items()
    listed = pd.DataFrame(entries, columns=["barrier_id", "force"], dtype="str").drop_duplicates()
    at = links.rows_of(listed["barrier_id"], barriers.cells["barrier_id"])
    for barrier in listed["barrier_id"][at < 0]:
        problem = f"'force' names '{barrier}', which is no barrier of the study."
        barriers.change_log.errors.append(Finding(problem, "Correct it, or put the id in quotes."))
    for barrier in listed["barrier_id"][listed["barrier_id"].duplicated()]:
        barriers.change_log.errors.append(Finding(f"'force' names '{barrier}' twice.", "Keep one."))
    words = barriers.cells["barrier_id"].map(
        listed.drop_duplicates("barrier_id").set_index("barrier_id")["force"]
    )
    barriers.change(words.notna(), "force", words.dropna().array, "set by the config's force")
    named = pd.Series(force.funded if isinstance(force.funded, dict) else {}, dtype="str")
    return named[named != ""]


def build_funded(
    barriers: Sheet, offered: pd.DataFrame, named: pd.Series, targets: Sequence[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A funded project becomes part of today's river. Gives the projects still on offer, and the
    funded ones."""
    if "force" not in barriers.cells:
        return offered, offered.iloc[:0]
    cells = barriers.cells
    funded = (cells["force"].str.casefold() == FUNDED).to_numpy()
    own = offered[offered["barrier_id"].isin(cells["barrier_id"][funded])]
    wanted = own["barrier_id"].map(named)
    own = own[wanted.isna() | (own["project_id"] == wanted)].drop_duplicates(
        "barrier_id", keep=False
    )
    at = links.rows_of(cells["barrier_id"], own["barrier_id"].reset_index(drop=True))
    mend = "Give it one project, or name the one under force.funded, as in {D1: fishway}."
    barriers.error(funded & (at < 0), "force", "It is not clear which project is funded.", mend)
    cells["force"] = cells["force"].mask(funded)
    return take_as_done(barriers, offered, own, targets, AS_FUNDED), own


def take_as_done(
    barriers: Sheet, offered: pd.DataFrame, done: pd.DataFrame, targets: Sequence[str], how: str
) -> pd.DataFrame:
    """Gives each barrier of `done` its project's passability, and takes its projects off offer."""
    cells = barriers.cells
    at = links.rows_of(cells["barrier_id"], done["barrier_id"].reset_index(drop=True))
    is_done = at >= 0
    for base in ("passability", "downstream_passability"):
        after = by_target(done, f"post_{base}", tuple(targets), 1.0)[at[is_done]]
        if any(name.startswith(base) for name in cells) or np.any(after != 1):
            for target, values in zip(targets, after.T, strict=True):
                barriers.change(is_done, f"{base}_{fold(target)}", values, how)
    barriers.corrected[FUNDED] |= is_done  # so that its lack of a project is not doubted
    return offered[~offered["barrier_id"].isin(done["barrier_id"])]
