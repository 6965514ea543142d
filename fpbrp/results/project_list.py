"""A plan's projects, with the habitat that depends on each and those below that it needs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fpbrp.model import evaluation, tolerance, topology
from fpbrp.model.problem import MOUTH, Floats, Ints, Problem
from fpbrp.network.build import Network

NONE = MOUTH
DESCRIPTIONS = ("name", "type", "region")
_LINCHPIN_PCT = 50  # of a plan's gain


@dataclass(frozen=True, eq=False)
class ProjectList:
    """Projects with the most dependent habitat come first."""

    projects: Ints
    dependent: Floats  # the objective lost without this one project
    needs: Ints  # the place in the list of the next below that lets sea-run fish up, or NONE

    def needed_by(self, project: int) -> Ints:
        """Nearest first."""
        place = int(np.flatnonzero(self.projects == project)[0])
        return self.projects[topology.path_below(self.needs, place)]


def project_list(
    problem: Problem, weights: Floats, plan: Ints, most: int, values: Floats | None = None
) -> ProjectList:
    """Up to `most` of the plan's projects. `values` are all projects' weighted effects."""
    at = problem.project_barrier[plan]
    dependent = evaluation.dependent(problem, plan) @ weights
    if values is not None:
        dependent = dependent + values[plan]
    kept = np.argsort(-_most_above(problem, at, dependent), kind="stable")[:most]
    kept = kept[np.argsort(-dependent[kept], kind="stable")]
    plan, at = plan[kept], at[kept]
    climbs = (weights > 0) & ~problem.resident  # a resident gains with no project below
    opens = (problem.post_passability[plan] > problem.passability[at])[:, climbs].any(axis=1)
    place = np.full(problem.n_barriers + 1, NONE)  # the last is the sea
    place[at[opens]] = np.flatnonzero(opens)
    needed = topology.nearest_below(problem.downstream, place[:-1] != NONE)
    return ProjectList(plan, dependent[kept], place[needed[at]])


def _most_above(problem: Problem, at: Ints, dependent: Floats) -> Floats:
    """The largest dependent habitat at or above each project.

    A list that is ranked by this and cut short still holds every project that its projects need.
    """
    most = np.full(problem.n_barriers, -np.inf)
    most[at] = dependent
    for level, siblings, below in problem.confluences:
        most[below] = np.maximum(most[below], np.maximum.reduceat(most[level], siblings))
    return np.asarray(most[at])


def linchpins(network: Network, cells: pd.DataFrame, lists: Sequence[ProjectList]) -> pd.DataFrame:
    """The plans that lose half their gain or more without one project, indexed like `cells`.

    `cells` are rows of the summary, and `lists` their projects.
    """
    ids, rows = network.projects["barrier_id"], {}
    for cell, listed in zip(cells.itertuples(), lists, strict=True):
        if len(listed.projects) and cell.gain > 0:
            barrier, habitat = ids.iloc[listed.projects[0]], listed.dependent[0]
            pct = 100 * habitat / cell.gain
            if tolerance.reaches(pct, _LINCHPIN_PCT, tolerance.HABITAT):
                rows[cell.Index] = (cell.weighting, cell.budget, barrier, habitat, pct)
    columns = ["weighting", "budget", "barrier_id", "habitat", "pct_of_gain"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns)


def describe(network: Network, projects: Ints) -> pd.DataFrame:
    """The projects' ids and costs, with their barriers' descriptions."""
    at = network.problem.project_barrier[projects]
    known = [name for name in DESCRIPTIONS if name in network.barriers]
    return pd.concat(
        [
            network.projects[["barrier_id", "project_id", "cost"]].iloc[projects].set_axis(at),
            network.barriers[known].iloc[at].fillna(""),
        ],
        axis=1,
    ).reset_index(drop=True)
