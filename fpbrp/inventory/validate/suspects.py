"""Culverts with improbably much habitat for their cost: often snapped to the wrong river."""

import numpy as np
import pandas as pd

from fpbrp.inventory.clean import by_target
from fpbrp.inventory.prepare.doubts import PROJECT, Doubt
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.validate.links import rows_of
from fpbrp.inventory.validate.plausibility import CULVERT
from fpbrp.model import topology
from fpbrp.model.problem import MOUTH, Bools, Floats
from fpbrp.util.amounts import rounded
from fpbrp.util.errors import Finding, count

_LEAST_SCORE = 100
# An outlier by its modified z-score (Iglewicz and Hoaglin 1993), where there are enough to tell.
_OUTLIER, _MAD_OF_NORMAL, _ENOUGH = 3.5, 0.6745, 30
_ORDINARY_COST = 2  # times the median
_MOST_FOR_SHARE = 10  # by which holding nearly all the habitat multiplies a score
_NAMED = 5
_SUMMARY = "The barrier is cheap for so much habitat, and may have been put on too large a river"


def find_suspects(
    barriers: Sheet, offered: pd.DataFrame, basins: pd.DataFrame, unit: str | None
) -> list[str]:
    """One warning names those that stand out most."""
    cells, ids = barriers.cells, barriers.cells["barrier_id"]
    cost = offered.groupby("barrier_id")["cost"].min().reindex(ids).to_numpy()
    culvert = ~np.isnan(cost)
    if "type" in cells:
        culvert &= cells["type"].fillna("culvert").str.contains(CULVERT).to_numpy(dtype=bool)
    if culvert.sum() < 3:
        return []
    below = rows_of(cells["downstream_id"], ids)
    net = by_target(cells, "habitat", tuple(barriers.endings), 0.0).max(axis=1)
    above = topology.sum_upstream(below, net)
    if not (culvert := culvert & (above > 0)).any():
        return []
    usual = float(np.median(above[culvert]))
    open_today = basins.groupby("basin")["habitat_below"].max().dropna()
    score = _scores(above / usual, above / (net.sum() + open_today.sum()), cost, culvert)
    suspect = culvert & (score >= _bar(above[culvert] / usual))
    if not suspect.any():
        return []

    mouth = topology.roots(below)
    basin = cells.get("outlet_id", ids).fillna(ids)
    in_basin = (
        pd.Series(above * (below == MOUTH)).groupby(basin).sum().add(open_today, fill_value=0)
    )
    rows = np.flatnonzero(suspect)
    rows = rows[np.argsort(-score[rows], kind="stable")]
    suffix = f" {unit}" if unit else ""
    named = []
    for row in rows[:_NAMED].tolist():
        name, share = basin[mouth[row]], ""
        if name in open_today:  # or the basin's size is not known
            share = f", {above[row] / in_basin[name]:.0%} of its basin"
        named.append(
            f"'{ids[row]}', row {barriers.rows[row]}: {rounded(above[row])}{suffix}{share}"
        )
    remedy = "Check whether any belongs on a side stream, and was snapped to the main river."
    if len(rows) > _NAMED:
        named.append("...")
        remedy += " The table 'suspects' in study.duckdb lists them all."
    problem = (
        f"There is improbably much habitat above {count(len(rows), 'cheap barrier')}, where"
        f" {rounded(usual)}{suffix} is usual ({'; '.join(named)})."
    )
    files = (
        table.source.name for table, _, in_file in barriers.by_file() if suspect[in_file].any()
    )
    warning = Finding(problem, remedy, ", ".join(files))
    barriers.change_log.warnings.append(warning)
    barriers.doubted[Doubt(str(warning), _SUMMARY, PROJECT)] = suspect
    return list(ids[suspect])


def _scores(times_usual: Floats, share_of_all: Floats, cost: Floats, culvert: Bools) -> Floats:
    """Habitat in multiples of the usual, lowered by a high cost, and raised by a large share of the
    whole study's. No one of the three decides alone."""
    ordinary = _ORDINARY_COST * np.median(cost[culvert])
    dearness = np.maximum(cost / ordinary, 1) if ordinary else 1
    return np.asarray(times_usual / dearness / np.maximum(1 - share_of_all, 1 / _MOST_FOR_SHARE))


def _bar(times_usual: Floats) -> float:
    """The score of a suspect, which is higher where culverts differ widely anyway."""
    if len(times_usual) < _ENOUGH:
        return _LEAST_SCORE
    spread = np.median(np.abs(np.log(times_usual))) / _MAD_OF_NORMAL
    return max(_LEAST_SCORE, float(np.exp(_OUTLIER * spread)))
