"""Draws of passability, cost and habitat from the config's ranges."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from fpbrp.config.columns import IGNORED
from fpbrp.config.section import Section
from fpbrp.config.where import Where
from fpbrp.model.problem import BARRED, Bools, Floats, Ints, Problem
from fpbrp.questions.attributes import Attributes
from fpbrp.questions.study_data import StudyData
from fpbrp.util.errors import Finding, count

_UNCHANGED = {
    "passability_shift": 0.0,
    "post_passability_shift": 0.0,
    "cost_factor": 1.0,
    "habitat_factor": 1.0,
}
_COST = list(_UNCHANGED).index("cost_factor")
_FIX = "Correct it, or take it out."
_PAIR = Field(min_length=2, max_length=2)
_Shift = Annotated[list[Annotated[float, Field(ge=-1, le=1)]], _PAIR]
_Factor = Annotated[list[Annotated[float, Field(ge=0)]], _PAIR]


class DrawRange(Section):
    where: Where = Field({})
    passability_shift: _Shift | None = None
    post_passability_shift: _Shift | None = None
    cost_factor: _Factor | None = None
    habitat_factor: _Factor | None = None
    shared: bool = False  # whether one draw serves all that it matches

    @property
    def ends(self) -> dict[str, list[float]]:
        return {name: ends for name in _UNCHANGED if (ends := getattr(self, name))}


class Draws:
    """For each quantity and barrier, the first independent range that names both applies. Each
    shared range that does comes on top of it."""

    def __init__(self, data: StudyData, ranges: Sequence[DrawRange], seed: int) -> None:
        self.problem, self.ranges, self.seed = data.problem, ranges, seed
        self._barriers = [
            Attributes(data.barriers, f"Range {number + 1} of 'uncertainty'")
            for number in range(len(ranges))
        ]
        self._applies: list[dict[str, Bools]] = []  # for each range and quantity
        n = data.problem.n_barriers
        may_vary = {name: np.ones(n, dtype=bool) for name in _UNCHANGED}
        may_vary["passability_shift"] = ~data.barriers[IGNORED].to_numpy()
        free = dict(may_vary)
        # Each barrier's ends: of the independent ranges, and then of each shared one.
        self._layers = [_unchanged(n)]
        for given, barriers in zip(ranges, self._barriers, strict=True):
            met, among = barriers.meeting(given.where), may_vary if given.shared else free
            self._applies.append({name: met & among[name] for name in given.ends})
            self._layers += [_unchanged(n)] if given.shared else []
            for name, rows in self._applies[-1].items():
                self._layers[-1 if given.shared else 0][name][rows] = given.ends[name]
                free[name] = free[name] if given.shared else free[name] & ~rows

    def draw(self, number: int) -> Problem:
        """Uniform, and once for each barrier: its targets and its projects move together."""
        problem, at = self.problem, self.problem.project_barrier
        for ends, places in zip(self._layers, self._places(number), strict=True):
            before, after, cost, habitat = ends.values()
            problem = replace(
                problem.scaled(_between(habitat, places[3])[:, None]),
                passability=_shifted(problem.passability, before, places[0]),
                post_passability=_shifted(problem.post_passability, after[at], places[1][at]),
                cost=problem.cost * _between(cost, places[_COST])[at],
            )
        if basins := problem.basins:  # whose totals have changed
            problem = problem.with_residents(basins.resident, basins.of_barrier, basins.below)
        return problem

    def spent(self, numbers: Iterable[int], plan: Ints) -> Floats:
        """A plan's cost in each of these draws, with no more work than that needs."""
        at, totals = self.problem.project_barrier[plan], []
        layers = [ends["cost_factor"][at] for ends in self._layers]
        for number in numbers:
            cost = self.problem.cost[plan]
            for ends, places in zip(layers, self._places(number), strict=True):
                cost = cost * _between(ends, places[_COST][at])
            totals.append(math.fsum(cost.tolist()))
        return np.array(totals)

    def cautious_cost(self, share: float) -> Floats:
        """With each shared range at this quantile. Independent ones even out over a plan, so they
        are at their mean."""
        places = [0.5, *[share] * (len(self._layers) - 1)]
        factors = (
            _between(ends["cost_factor"], p) for ends, p in zip(self._layers, places, strict=True)
        )
        return np.asarray(
            self.problem.cost * np.prod(list(factors), axis=0)[self.problem.project_barrier]
        )

    def _places(self, number: int) -> Iterator[Floats]:
        """For each layer, from 0 to 1; quantities × barriers."""
        random, shape = (
            np.random.default_rng([self.seed, number]),
            (len(_UNCHANGED), self.problem.n_barriers),
        )
        yield random.random(shape)
        for _ in self._layers[1:]:
            yield np.broadcast_to(random.random((len(_UNCHANGED), 1)), shape)

    def warnings(self) -> Iterator[Finding]:
        for given, barriers, applies in zip(
            self.ranges, self._barriers, self._applies, strict=True
        ):
            user = barriers.user
            yield from barriers.warnings(given.where)
            if not barriers.meeting(given.where).any():
                yield Finding(f"{user} has no effect: no barrier meets all of its 'where'.", _FIX)
                continue
            for name, rows in applies.items():
                values = _values(self.problem, name, rows)
                if reason := _without_effect(name, given.ends[name], rows, values):
                    yield Finding(f"{user} has no effect on '{name}': {reason}.", _FIX)
                elif name.endswith("_shift"):
                    middle, _ = narrowed(values, np.array([given.ends[name]]))
                    if clipped := int(np.any(np.abs(middle - 0.5) > 0.5 + 1e-12, axis=1).sum()):
                        yield Finding(
                            f"{user} would take the mean of '{name.removesuffix('_shift')}' past 0"
                            f" or 1 in {count(clipped, 'row')}, where it stays at 0 or 1."
                        )


def _unchanged(n_barriers: int) -> dict[str, Floats]:
    return {name: np.full((n_barriers, 2), value) for name, value in _UNCHANGED.items()}


def _between(ends: Floats, places: Floats | float) -> Floats:
    return np.asarray(ends[:, 0] + (ends[:, 1] - ends[:, 0]) * places)


def narrowed(passability: Floats, shifts: Floats) -> tuple[Floats, Floats]:
    """The middle of each range, and half its width once it is narrowed to fit 0 to 1. Clipping
    the draws would move their mean, and open waterfalls."""
    middle = passability + shifts.mean(axis=1, keepdims=True)
    return middle, np.minimum(np.diff(shifts) / 2, np.minimum(middle, 1 - middle).clip(0))


def _shifted(passability: Floats, shifts: Floats, places: Floats) -> Floats:
    middle, half = narrowed(passability, shifts)
    return np.asarray((middle + half * (2 * places[:, None] - 1)).clip(0, 1))


def _values(problem: Problem, name: str, barriers: Bools) -> Floats:
    if name == "passability_shift":
        return problem.passability[barriers]
    if name == "habitat_factor":
        added = problem.added_by(np.flatnonzero(barriers[problem.project_barrier]))
        return np.vstack([problem.habitat[barriers], *([] if added is None else [added])])
    projects = barriers[problem.project_barrier] & (problem.force != BARRED)
    return (problem.cost if name == "cost_factor" else problem.post_passability).compress(
        projects, 0
    )


def _without_effect(name: str, ends: list[float], barriers: Bools, values: Floats) -> str:
    if ends[0] == ends[1] == _UNCHANGED[name]:
        return ""  # meant to keep these barriers from a later range
    if not barriers.any():
        return "its barriers are all taken by an earlier range, or ignored by the scope"
    if not len(values):
        return "its barriers have no project on offer, and a funded one counts as 'passability'"
    if name == "cost_factor":
        return "" if values.any() else "its projects are all free"
    if name == "habitat_factor":
        return "" if values.any() else "its barriers have no habitat that counts"
    middle, half = narrowed(values, np.array([ends]))
    if half.any() or np.any(middle.clip(0, 1) != values):
        return ""
    return "every value is 0 or 1, and has no room to vary"
