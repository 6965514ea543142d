"""The config's limits, as rows of the model."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fpbrp import evaluation
from fpbrp.config.questions import SIDES, Level
from fpbrp.errors import InputError, count
from fpbrp.numerals import COMMA, POINT, read_numeral
from fpbrp.problem import Bools, Floats, Problem
from fpbrp.questions.subject import Subject, attainable, attribute, selected
from fpbrp.solvers.limited.task import Limit, Measure
from fpbrp.text import fold, fold_word

_MOST_GROUPS = 200


@dataclass(frozen=True, eq=False)
class Rule:
    """A limit before its budget is known, or the draw of costs and passabilities."""

    name: str
    floor: bool
    level: Level
    target: int | None
    amounts: Floats  # for each project
    spending: bool  # whether they multiply its cost

    def limit(self, problem: Problem, budget: float) -> Limit:
        per_target = np.zeros(problem.habitat.shape[1])
        if self.target is not None:
            per_target[self.target] = 1
        measure = Measure(
            self.amounts * problem.cost if self.spending else self.amounts, per_target
        )
        value = self._value(problem, budget)
        return Limit(
            self.name,
            -measure if self.floor else measure,
            -value if self.floor else value,
            self.floor,
        )

    def _value(self, problem: Problem, budget: float) -> float:
        if not isinstance(self.level, str):
            return self.level
        share = float(self.level.removesuffix("%")) / 100
        if self.target is None:
            return share * budget if share else 0.0
        if self.level[0] in "+-":
            return (1 + share) * float(
                evaluation.accessible(problem, evaluation.NO_PROJECTS)[self.target]
            )
        return share * float(attainable(problem)[self.target])


def fixed_rules(subject: Subject, limits: Mapping[str, Any]) -> list[Rule]:
    """The sides of limits that have one level. A list of levels is swept apart."""
    return [
        rule
        for name, limit in limits.items()
        for side in SIDES
        if side in limit and not isinstance(limit[side], list)
        for rule in rules_of(subject, name, limit, side, limit[side])
    ]


def rules_of(
    subject: Subject, name: str, limit: Mapping[str, Any], side: str, level: Level
) -> Iterator[Rule]:
    """One rule, or with `by` one for each group."""
    user, floor, n = f"The limit '{name}'", side == "at_least", subject.problem.n_projects
    if "target" in limit:
        yield Rule(name, floor, level, subject.target(limit["target"], user), np.zeros(n), False)
        return
    met = (
        selected(subject.projects, limit["where"], user)
        if "where" in limit
        else np.ones(n, dtype=bool)
    )
    of = fold(limit["of"])
    amounts = met * (1.0 if of in ("cost", "projects") else _numbers(subject, limit, met, user))
    groups = {name: met}
    if "by" in limit:
        cells = attribute(subject.projects, limit["by"], user).astype("str").fillna("")
        words = cells.map({cell: fold_word(cell) for cell in cells.unique()})
        if (words[met] == "").any():
            mend = "Fill it, or leave those out with 'where'."
            raise InputError(
                f"{user} goes by '{limit['by']}', which is blank for"
                f" {_some(subject, met & (words == ''))}. {mend}"
            )
        if words[met].nunique() > _MOST_GROUPS:
            raise InputError(f"{user} has more than {_MOST_GROUPS} groups. Go by a coarser column.")
        groups = {
            f"{name} ({word})": met & (words == word).to_numpy() for word in sorted(set(words[met]))
        }
    for label, own in groups.items():
        yield Rule(label, floor, level, None, amounts * own, of == "cost")


def _numbers(subject: Subject, limit: Mapping[str, Any], met: Bools, user: str) -> Floats:
    cells = attribute(subject.projects, limit["of"], user)
    if cells.dtype.kind not in "fiu":
        numerals = {cell: read_numeral(cell) for cell in cells[met].dropna().unique()}
        shown = {mark for n in numerals.values() if n and len(n.values) == 1 for mark in n.values}
        numbers = {}
        for cell, numeral in numerals.items():
            mark = COMMA if shown == {COMMA} else POINT
            unclear = numeral and numeral.ambiguous and "," in cell and not shown
            if numeral is None or unclear or mark not in numeral.values:
                raise InputError(
                    f"{user} adds up '{limit['of']}', but '{cell}' is no clear number,"
                    f" for {_some(subject, cells == cell)}. Correct it."
                )
            numbers[cell] = numeral.values[mark]
        cells = cells.map(numbers).astype(float)
    if "blank" not in limit and (blank := met & cells.isna()).any():
        mend = "Fill it, or say what a blank counts as, with 'blank: 0'."
        raise InputError(
            f"{user} adds up '{limit['of']}', which is blank for {_some(subject, blank)}. {mend}"
        )
    return np.asarray(cells.fillna(limit.get("blank", 0)), dtype=np.float64)


def _some(subject: Subject, where: Any) -> str:
    ids = subject.projects["barrier_id"][np.asarray(where)]
    return f"{count(len(ids), 'project')} (at {', '.join(ids.iloc[:3])}{', ...' * (len(ids) > 3)})"
