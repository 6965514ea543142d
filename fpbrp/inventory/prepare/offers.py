"""Every project on offer, from the barriers' own rows, the projects files and the rules."""

from collections.abc import Sequence

import pandas as pd

from fpbrp.config import columns
from fpbrp.inventory.clean import OWN_PROJECT
from fpbrp.inventory.ids import among
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.util.text import fold_word


def project_columns(barriers: Sheet) -> list[str]:
    own = (name for name in barriers.cells if barriers.is_ours(name))
    return [name for name in own if columns.split(name)[0] in ("cost", *columns.AFTER_PROJECT)]


def all_projects(
    barriers: Sheet, projects: Sheet | None, added: Sequence[pd.DataFrame]
) -> pd.DataFrame:
    table = barriers.with_origin()
    names = [
        "barrier_id",
        "project_id",
        "cost",
        *project_columns(barriers),
        columns.FILE,
        columns.ROW,
    ]
    own = table.reindex(columns=list(dict.fromkeys(names)))[barriers.given("cost")]
    own["project_id"] = pd.Series(OWN_PROJECT, index=own.index, dtype="str")
    if projects is not None:
        projects.error(
            (projects.cells["project_id"] == OWN_PROJECT)
            & among(projects.cells["barrier_id"], own["barrier_id"]),
            "project_id",
            "The project in this barrier's own row already goes by this id.",
            "Rename this project, or leave the barrier's cost blank.",
        )
    offered = pd.concat([own, *([projects.with_origin()] if projects else []), *added])
    # A rule may fill a barrier's cost after an earlier rule has added a project of the same id.
    offered = offered.drop_duplicates(["barrier_id", "project_id"], keep="last")
    offered = offered.astype({"barrier_id": "str", "project_id": "str"})
    return offered.sort_values(["barrier_id", "cost", "project_id"], ignore_index=True)


def check_force(barriers: Sheet, offered: pd.DataFrame) -> None:
    """Leaves each `force` as `in`, `out` or a project's id."""
    if not barriers.given("force").any():
        return
    cells = barriers.cells
    given = cells["force"].dropna()
    word = given.map(fold_word).astype("str")
    given = given.mask(word.isin(["in", "out"]) | word.str.fullmatch("[1-9][0-9]*"), word)
    cells["force"] = given.astype("str")
    needs = cells.loc[given.index[given != "out"], ["barrier_id", "force"]]
    own = offered[offered["barrier_id"].isin(needs["barrier_id"])]
    mend = "Give it a project within the study's scope, or clear this cell."
    bare = needs.index[~needs["barrier_id"].isin(own["barrier_id"])]
    barriers.error(cells.index.isin(bare), "force", "This barrier has no project.", mend)
    pairs = pd.MultiIndex.from_frame(own[["barrier_id", "project_id"]])
    unknown = needs.index[(needs["force"] != "in") & ~pd.MultiIndex.from_frame(needs).isin(pairs)]
    mend = "Give in, out, funded, or the id of one of its projects."
    barriers.error(cells.index.isin(unknown), "force", "It has no such project.", mend)
