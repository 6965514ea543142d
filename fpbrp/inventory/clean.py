"""The checked inventory."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from fpbrp.config.columns import ADDED
from fpbrp.inventory.prepare.change_log import count_changes
from fpbrp.inventory.prepare.doubts import doubt_table
from fpbrp.model.problem import Floats
from fpbrp.util.errors import Finding, count, summarise_warnings
from fpbrp.util.text import fold

OWN_PROJECT = "fix"  # the project_id of a project given in a barrier's own row
AS_IGNORED = "below the study area, and ignored"  # stored in `changes`, and read back from there
AS_IGNORED_ABOVE = "above the study area, and ignored"
AS_FUNDED, AS_BUILT = "funded elsewhere", "built"


def no_built_work() -> pd.DataFrame:
    """The table `built`, with no rows. Any are by barrier, and then in the order of building."""
    types = {"barrier_id": "str", "project_id": "str", "cost": "float64", "year": "int64"}
    return pd.DataFrame(columns=list(types)).astype(types)


@dataclass(frozen=True, eq=False)
class River:
    """`pieces` has `reach_id`, the fields of `Pieces`, `channel`, `basin`, `stream_order`, `km`,
    each target's habitat and quality, and `geometry` as WKB in `crs` if there is any."""

    pieces: pd.DataFrame
    crs: str | None
    habitat_unit: str | None
    warnings: tuple[Finding, ...]
    changes: pd.DataFrame
    doubts: pd.DataFrame  # the reaches that each warning is about


@dataclass(frozen=True, eq=False)
class Originals:
    """How the barrier files put things, before fpbrp renamed or translated them."""

    headers: pd.DataFrame  # `header`, `column`
    words: pd.DataFrame  # `column`, `word` as folded, `barrier_id`, and any `project_id`
    left_out: pd.DataFrame | None = None  # the projects that are funded or outside the study area


@dataclass(frozen=True, eq=False)
class CleanInventory:
    """Rows are sorted by id, so that nothing later depends on their order in the files."""

    barriers: pd.DataFrame
    projects: pd.DataFrame
    targets: tuple[str, ...]
    habitat_unit: str | None
    warnings: tuple[Finding, ...]
    changes: pd.DataFrame  # each value that was filled or overridden
    suspects: tuple[str, ...]  # cheap barriers with doubtfully much habitat above them
    # `basins`; and for a network built from reaches, `review`, `segments`, `river_points` and more.
    river_tables: dict[str, pd.DataFrame]
    target_origins: tuple[str, ...] = ()  # for each target, the columns that name it
    originals: Originals | None = None  # which older studies do not keep
    doubts: pd.DataFrame = field(default_factory=doubt_table)  # the barriers of each warning
    built: pd.DataFrame = field(default_factory=no_built_work)

    @property
    def ignored(self) -> pd.DataFrame:
        """The changes that made barriers outside the study area fully passable."""
        return self.changes[self.changes["how"].isin([AS_IGNORED, AS_IGNORED_ABOVE])]

    @property
    def funded(self) -> set[str]:
        """The barriers whose project others pay for, or is built."""
        return set(self.changes.loc[self.changes["how"].isin([AS_FUNDED, AS_BUILT]), "barrier_id"])

    def notes(self) -> list[str]:
        """The warnings, and the changes counted, for the terminal."""
        counts = count_changes(self.changes).itertuples() if len(self.changes) else ()
        changed = [f"changed: {c.column}: {c.how} ({count(c.rows, 'row')})" for c in counts]
        return [*(f"warning: {line}" for line in summarise_warnings(self.warnings)), *changed]

    def __str__(self) -> str:
        return (
            f"{count(len(self.barriers), 'barrier')}, {count(len(self.projects), 'project')} and"
            f" {count(len(self.targets), 'target')} ({', '.join(self.targets)})"
        )


def by_target(table: pd.DataFrame, base: str, targets: tuple[str, ...], default: float) -> Floats:
    """Rows × targets: the target's own column, else the shared one, else the default."""
    values = np.full((len(table), len(targets)), default, dtype=np.float64)
    for t, target in enumerate(targets):
        for column in (base, f"{base}_{fold(target)}"):
            if column in table:
                given = table[column].to_numpy(dtype=np.float64)
                np.copyto(values[:, t], given, where=~np.isnan(given))
    return values


def both_directions(table: pd.DataFrame, targets: tuple[str, ...], prefix: str = "") -> Floats:
    """Passability up times passability down: today's, or with the prefix `post_` a project's."""
    up = by_target(table, f"{prefix}passability", targets, 1.0)
    return up * by_target(table, f"{prefix}downstream_passability", targets, 1.0)


def added_habitat(projects: pd.DataFrame, targets: tuple[str, ...]) -> Floats:
    """Projects × targets. A study stored by an earlier release carries such a column as text."""
    return by_target(projects.filter(like=ADDED).select_dtypes("float"), ADDED, targets, 0.0)
