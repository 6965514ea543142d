"""The column `built`: work that is done, and so is part of today's river."""

from datetime import datetime

import numpy as np
import pandas as pd

from fpbrp.config.columns import ADDED
from fpbrp.inventory.clean import AS_BUILT, added_habitat, both_directions, no_built_work
from fpbrp.inventory.prepare.added_habitat import add_habitat_of_done
from fpbrp.inventory.prepare.dates import DAY_FIRST, read_date
from fpbrp.inventory.prepare.forcing import take_as_done
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.validate import links
from fpbrp.model import tolerance
from fpbrp.model.problem import Floats
from fpbrp.util.text import fold

BUILT = "built"
_KEY = ["barrier_id", "project_id"]
_BEFORE = "\0before"  # a column: the passabilities before each work
_OLDEST_UNASKED = 1970  # an inventory's `built` is often the year in which the dam went up


def apply_built(
    barriers: Sheet, projects: Sheet | None, offered: pd.DataFrame, targets: tuple[str, ...]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Gives the projects still on offer, and those built, for `record_built`."""
    offered = offered.drop(columns=BUILT, errors="ignore")
    done = _built_projects(barriers, projects, offered)
    if done.empty:
        return offered, done
    ids = barriers.cells["barrier_id"]
    after = both_directions(done, targets, "post_")
    first = both_directions(barriers.cells, targets)[links.rows_of(done["barrier_id"], ids)]
    done[_BEFORE] = list(before := _before_each(done, first, after))

    is_done = ids.isin(done["barrier_id"]).to_numpy()
    years = " to ".join(map(str, sorted({done["year"].min(), done["year"].max()})))
    what = f"Work built in {years} is part of today's river"
    mend = "If the column says when the barriers themselves went up, rename it."
    barriers.warn(is_done, BUILT, what, mend, is_doubt=False)
    idle = np.all(tolerance.snapped(after, before) == before, axis=1)
    idle &= ~added_habitat(done, targets).any(axis=1)
    barriers.warn(
        ids.isin(done["barrier_id"][idle]),
        BUILT,
        "The passability is already that after the work, which so shows as opening nothing,",
        "Give the passability from before it was built.",
        is_doubt=False,
    )
    if (forced := is_done & barriers.given("force")).any():
        barriers.change(forced, "force", None, "cleared, as the work is built")
    last = done.drop_duplicates("barrier_id", keep="last")
    return take_as_done(barriers, offered, last, targets, AS_BUILT), done


def record_built(barriers: Sheet, done: pd.DataFrame, targets: tuple[str, ...]) -> pd.DataFrame:
    """Adds the work's own habitat to its barriers', once that is net. Gives the table `built`."""
    if done.empty:
        return no_built_work()
    add_habitat_of_done(
        barriers, done.drop_duplicates("barrier_id", keep="last"), targets, AS_BUILT
    )
    added = added_habitat(done, targets)
    figures = {
        "passability": np.stack(done[_BEFORE]),
        "post_passability": both_directions(done, targets, "post_"),
        ADDED: added - _before_each(done, np.zeros(added.shape), added),
    }
    table = done[no_built_work().columns].astype(no_built_work().dtypes)
    for base, values in figures.items():
        table[[f"{base}_{fold(target)}" for target in targets]] = values
    return table


def _before_each(done: pd.DataFrame, first: Floats, after: Floats) -> Floats:
    """`first` for the first work at a barrier, and for a later one what the one before it left."""
    is_later = done["barrier_id"].duplicated().to_numpy()
    return np.where(is_later[:, None], np.roll(after, 1, axis=0), first)


def _built_projects(barriers: Sheet, projects: Sheet | None, offered: pd.DataFrame) -> pd.DataFrame:
    """Rows of `offered` with their `year`, by barrier and then in the order of building."""
    ids, dates = barriers.cells["barrier_id"], _dates(barriers)
    dated = [offered[_KEY].iloc[:0].assign(date=dates.iloc[:0])]
    if projects is not None and (of_projects := _dates(projects)).notna().any():
        rows = projects.cells[_KEY].assign(date=of_projects)
        problem = "Another project at this barrier was built at the same time."
        tied = of_projects.notna() & rows.duplicated(["barrier_id", "date"], keep=False)
        projects.error(tied, BUILT, problem, "Give dates, which show the one that stands today.")
        dated.append(rows.dropna(subset="date"))
        dates = dates.mask(ids.isin(dated[-1]["barrier_id"]))  # the project's own row says more

    meant = offered[_KEY]
    if "force" in barriers.cells:  # which may name one of a barrier's projects
        named = meant.merge(barriers.cells[["barrier_id", "force"]].set_axis(_KEY, axis=1))
        meant = pd.concat([named, meant[~meant["barrier_id"].isin(named["barrier_id"])]])
    n_projects = ids.map(meant["barrier_id"].value_counts()).fillna(0)
    barriers.error(
        dates.notna() & (n_projects > 1),
        BUILT,
        "This barrier has several projects, so it is not clear which was built.",
        "Give 'built' in that project's own row, or name the project in this row's 'force'.",
    )
    barriers.warn(
        dates.notna() & (n_projects == 0),
        BUILT,
        "There is no project, so the passability stays as given and no progress is counted,",
        "Give the work's cost, and the passability from before it.",
    )
    single = pd.DataFrame({"barrier_id": ids, "date": dates})[dates.notna() & (n_projects == 1)]
    dated.append(single.merge(meant, on="barrier_id"))
    done = offered.drop(columns=["date", "year"], errors="ignore").merge(pd.concat(dated), on=_KEY)
    done = done.sort_values(["barrier_id", "date"], ignore_index=True)
    return done.assign(year=done["date"].dt.year)


def _dates(sheet: Sheet) -> pd.Series:
    dates = pd.Series(pd.NaT, sheet.cells.index, "datetime64[us]")
    if not sheet.given(BUILT).any():
        return dates
    for table, _, rows in sheet.by_file():
        texts = sheet.cells[BUILT][rows].dropna()
        read = {text: _date(text, table.source.dates) for text in texts.unique()}
        dates[texts.index] = pd.to_datetime(texts.map(read))
    is_named = any(BUILT in table.source.columns for table in sheet.tables)
    if sheet.kind == "barriers" and not is_named and (dates.dt.year < _OLDEST_UNASKED).any():
        sheet.warn(
            sheet.given(BUILT),
            BUILT,
            f"The years go back to {dates.min().year}, so they are taken as those in which the"
            " barriers went up, and not as work that is done,",
            "If they are those of work for fish, write 'columns: {built: built}' under inventory.",
            is_doubt=False,
        )
        return pd.Series(pd.NaT, sheet.cells.index, "datetime64[us]")
    mend = "Give a year such as 2025 or a date, or leave it blank if the work is not done."
    sheet.error(sheet.given(BUILT) & dates.isna(), BUILT, "This is no year or date.", mend)
    return dates


def _date(text: str, order: str | None) -> datetime | None:
    """Its year is the same whether the day or the month comes first."""
    found = read_date(text)
    return found.get(order or DAY_FIRST) or next(iter(found.values()), None)
