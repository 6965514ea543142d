"""Draws of passability and cost from the config's ranges."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from fpbrp.config.columns import IGNORED
from fpbrp.config.section import Section
from fpbrp.config.where import Where
from fpbrp.model.problem import BARRED, Bools, Floats, Problem
from fpbrp.questions.attributes import Attributes
from fpbrp.questions.study_data import StudyData
from fpbrp.util.errors import Finding, count

_UNCHANGED = {"passability_shift": 0.0, "post_passability_shift": 0.0, "cost_factor": 1.0}
_FIX = "Correct it, or take it out."
_PAIR = Field(min_length=2, max_length=2)
_Shift = Annotated[list[Annotated[float, Field(ge=-1, le=1)]], _PAIR]


class DrawRange(Section):
    where: Where = Field({})
    passability_shift: _Shift | None = None
    post_passability_shift: _Shift | None = None
    cost_factor: Annotated[list[Annotated[float, Field(ge=0)]], _PAIR] | None = None

    @property
    def ends(self) -> dict[str, list[float]]:
        return {name: ends for name in _UNCHANGED if (ends := getattr(self, name))}


class Draws:
    """For each quantity and barrier, the first range that names both applies."""

    def __init__(self, data: StudyData, ranges: Sequence[DrawRange], seed: int) -> None:
        self.problem, self.ranges, self.seed = data.problem, ranges, seed
        n = data.problem.n_barriers
        self.ends: dict[str, Floats] = {name: np.full((n, 2), v) for name, v in _UNCHANGED.items()}
        self._barriers = [
            Attributes(data.barriers, f"Range {number + 1} of 'uncertainty'")
            for number in range(len(ranges))
        ]
        self._applies: list[dict[str, Bools]] = []  # for each range and quantity
        free = {name: ~data.barriers[IGNORED].to_numpy() for name in _UNCHANGED}
        free["post_passability_shift"][:] = free["cost_factor"][:] = True
        for given, barriers in zip(ranges, self._barriers, strict=True):
            met = barriers.meeting(given.where)
            self._applies.append({name: met & free[name] for name in given.ends})
            for name, rows in self._applies[-1].items():
                self.ends[name][rows], free[name][rows] = given.ends[name], False

    def draw(self, number: int) -> Problem:
        """Uniform, and once for each barrier: its targets and its projects move together."""
        problem, at = self.problem, self.problem.project_barrier
        before, after, factor = self.ends.values()
        places = np.random.default_rng([self.seed, number]).random((3, problem.n_barriers))
        return replace(
            problem,
            passability=_shifted(problem.passability, before, places[0]),
            post_passability=_shifted(problem.post_passability, after[at], places[1][at]),
            cost=problem.cost * (factor[:, 0] + (factor[:, 1] - factor[:, 0]) * places[2])[at],
        )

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
                elif name != "cost_factor":
                    middle, _ = narrowed(values, np.array([given.ends[name]]))
                    if clipped := int(np.any(np.abs(middle - 0.5) > 0.5 + 1e-12, axis=1).sum()):
                        yield Finding(
                            f"{user} would take the mean of '{name.removesuffix('_shift')}' past 0"
                            f" or 1 in {count(clipped, 'row')}, where it stays at 0 or 1."
                        )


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
    middle, half = narrowed(values, np.array([ends]))
    if half.any() or np.any(middle.clip(0, 1) != values):
        return ""
    return "every value is 0 or 1, and has no room to vary"
