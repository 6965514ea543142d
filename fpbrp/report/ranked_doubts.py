"""For each plan: the warnings and the sites in doubt, by the gain that rests on them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fpbrp.inventory.prepare.doubts import HABITAT, PROJECT
from fpbrp.model import evaluation, tolerance
from fpbrp.model.problem import Bools, Floats, Ints, Problem
from fpbrp.model.task import Measure
from fpbrp.report.contents import Results
from fpbrp.results.passage import shares
from fpbrp.results.project_list import ProjectList

_MOST_WARNINGS, _MOST_SITES = 10, 5
_LEAST_PCT = 0.05  # which rounds to 0.1


@dataclass(frozen=True)
class Site:
    barrier_id: str
    pct_of_gain: float
    doubts: list[str]


@dataclass(frozen=True)
class RankedDoubts:
    warnings: list[tuple[str, float]]  # each with its percentage of the gain
    sites: list[Site]


def ranked_doubts(results: Results) -> dict[int, RankedDoubts]:
    """By the index of `results.cells`, for the plans with some gain that rests on a doubt."""
    network, ranked = results.network, {}
    if network.doubts.empty:
        return {}
    ids = pd.Index(network.barriers["barrier_id"])
    doubts = []
    for doubt in network.doubts.itertuples():
        at = ids.get_indexer(doubt.ids)
        doubts.append((doubt, at[at >= 0], np.asarray(doubt.parts)[at >= 0]))
    for cell, listed in zip(results.cells.itertuples(), results.project_lists, strict=True):
        if not cell.gain > 0:
            continue
        gains = _Gains(network.problem, results.objectives[cell.weighting], cell.plan, listed)
        warnings, candidates = [], []
        for doubt, at, parts in doubts:
            together, each = gains.resting_on(doubt.about, at, parts)
            warnings.append((doubt.warning, 100 * together / cell.gain))
            candidates.append((doubt.summary, at, 100 * each / cell.gain))
        warnings = sorted((w for w in warnings if _matters(w[1])), key=lambda w: -w[1])
        if warnings:
            ranked[cell.Index] = RankedDoubts(
                warnings[:_MOST_WARNINGS], list(_sites(ids, candidates))
            )
    return ranked


def _matters(pct: tolerance.Terms) -> Bools:
    return tolerance.reaches(pct, _LEAST_PCT, tolerance.HABITAT)


def _sites(ids: pd.Index, candidates: list[tuple[str, Ints, Floats]]) -> Iterator[Site]:
    """Each barrier counts for the doubt on which most rests."""
    most = np.zeros(len(ids))
    for _, at, pcts in candidates:
        np.maximum.at(most, at, pcts)
    found = np.flatnonzero(_matters(most))
    for barrier in found[np.argsort(-most[found], kind="stable")[:_MOST_SITES]].tolist():
        summaries = (s for s, at, pcts in candidates if _matters(pcts[at == barrier]).any())
        yield Site(ids[barrier], float(most[barrier]), list(dict.fromkeys(summaries)))


@dataclass(frozen=True, eq=False)
class _Gains:
    """One plan's gain in the objective, and the parts of it that rest on given barriers."""

    problem: Problem
    objective: Measure
    plan: Ints
    listed: ProjectList

    def resting_on(self, about: str, at: Ints, parts: Floats) -> tuple[float, Floats]:
        """On these barriers together, and on each alone."""
        if about == HABITAT:
            each = self._in_habitat[at] * parts
            return float(each.sum()), each
        if about == PROJECT:
            rest = self.plan[~np.isin(self.problem.project_barrier[self.plan], at)]
            lost = self._whole - self._gain(self.problem, rest) if len(rest) < len(self.plan) else 0
            return lost, self._by_project[at]
        each = self._through[at]
        return self._whole - self._gain(self._closed(at), self.plan) if each.any() else 0, each

    def _gain(self, problem: Problem, plan: Ints) -> float:
        after, today = (evaluation.accessible(problem, p) for p in (plan, evaluation.NO_PROJECTS))
        return self.objective.of(plan, after - today)

    def _closed(self, at: Ints) -> Problem:
        """As if no fish passed these barriers, whatever is built."""
        problem = self.problem
        is_open = np.ones((problem.n_barriers, 1))
        is_open[at] = 0
        return replace(
            problem,
            passability=problem.passability * is_open,
            post_passability=problem.post_passability * is_open[problem.project_barrier],
        )

    @cached_property
    def _whole(self) -> float:
        return self._gain(self.problem, self.plan)

    @cached_property
    def _by_project(self) -> Floats:
        lost = np.zeros(self.problem.n_barriers)
        lost[self.problem.project_barrier[self.listed.projects]] = self.listed.dependent
        return lost

    @cached_property
    def _in_habitat(self) -> Floats:
        problem = self.problem
        rise = np.nan_to_num(shares(problem, self.plan) - shares(problem))[: problem.n_barriers]
        return np.asarray((rise * problem.folded.habitat) @ self.objective.per_target)

    @cached_property
    def _through(self) -> Floats:
        """Accessible habitat is linear in each passability, so closing one barrier loses its
        passability times its gradient."""
        rivers = (self.problem.after(self.plan), self.problem)
        after, today = (r.passability * evaluation.gradient(r, r.passability) for r in rivers)
        return np.asarray((after - today) @ self.objective.per_target)
