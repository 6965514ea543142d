"""Plans that no other beats on every criterion, by the ε-constraint method (Haimes, Lasdon and
Wismer 1971). A weighted sum would find only those on the convex hull."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from fpbrp.model import evaluation
from fpbrp.model.problem import Bools, Floats, Ints
from fpbrp.model.task import Limit, Measure, Task
from fpbrp.solvers.effort import Effort
from fpbrp.solvers.result import Result
from fpbrp.solvers.solve import Solver

_SAME = 1e-9  # figures that differ by no more than this share are one
_SECONDS_FOR_TIES = 30  # which are quick to break, but can be slow to prove broken


class FrontierSearch:
    """Each criterion is maximised, under the task's rows. The first is optimised, with floors on
    the others. Those that count projects alone go last, since a floor on them is the quicker."""

    def __init__(self, solver: Solver, task: Task, criteria: Sequence[Measure]) -> None:
        self.solver, self.task = solver, task
        self.criteria = sorted(criteria, key=lambda each: not each.per_target.any())

    def figures(self, plan: Ints) -> Floats:
        accessible = evaluation.accessible(self.task.problem, plan)
        return np.array([criterion.of(plan, accessible) for criterion in self.criteria])

    def efficient(self, first: int, floors: Mapping[int, float]) -> Result:
        """The best plan by one criterion, with ties broken by each of the others in turn. It has
        the value and bound of the first solve that was not proved."""
        result, gap = self._best(first, floors), self.solver.settings.gap
        for other in (k for k in range(len(self.criteria)) if k != first):
            if result.plan is None:
                break
            reached = dict(enumerate(self.figures(result.plan).tolist()))
            own = reached.pop(other)
            briefly = self.solver.effort.lasting(
                min(_SECONDS_FOR_TIES, self.solver.settings.time_limit)
            )
            found = self._best(other, reached, result.plan, briefly)
            plan = found.plan if found.value > own else result.plan
            if found.plan is None:  # for want of time, since one is known
                found = replace(found, value=own, bound=math.inf)
            result = replace(found if result.closed(gap) else result, plan=plan)
        return result

    @cached_property
    def extremes(self) -> list[Result]:
        """The best plan by each criterion; or one result with no plan."""
        first = self.efficient(0, {})
        if first.plan is None:
            return [first]
        return [first, *(self.efficient(k, {}) for k in range(1, len(self.criteria)))]

    def between(self, mix: Sequence[float]) -> Result:
        """With floors at this mix of the extremes."""
        plans = [each.plan for each in self.extremes if each.plan is not None]
        if len(plans) < len(mix):
            return replace(self.extremes[-1], plan=None)
        levels = np.array(mix) @ np.array(list(map(self.figures, plans)))
        return self.efficient(0, {k: self._rounded_up(k, levels[k]) for k in range(1, len(mix))})

    def whole(self) -> Iterator[Result]:
        """Of two criteria, from one end to the other. Each plan must do better on the second."""
        found, last = self.extremes[0], self.extremes[-1]
        amounts = self.criteria[1].per_project
        while found.plan is not None and last.plan is not None:
            yield found
            level, best = (self.figures(plan)[1] for plan in (found.plan, last.plan))
            size = max(abs(level), abs(best), np.abs(amounts[found.plan]).sum())
            if best <= (higher := level + _SAME * size):
                return
            found = self.efficient(0, {1: self._rounded_up(1, higher)})
        yield found

    def _rounded_up(self, criterion: int, floor: float) -> float:
        """To the next sum that whole projects can make, which tightens the bound (Gomory 1958)."""
        step = self.criteria[criterion].step
        return step * math.ceil(floor / step - 1e-12 * abs(floor / step)) if step else float(floor)

    def _best(
        self,
        criterion: int,
        floors: Mapping[int, float],
        hint: Ints | None = None,
        effort: Effort | None = None,
    ) -> Result:
        rows = [Limit("criterion", -self.criteria[k], -v, floor=True) for k, v in floors.items()]
        task = replace(self.task, objective=self.criteria[criterion])
        return self.solver.solve(replace(task, limits=[*task.limits, *rows]), effort, hint)


def mixes(n_criteria: int, most_points: int) -> list[tuple[float, ...]]:
    """Evenly spread between the extremes (Das and Dennis 1998), which also count as points."""
    parts = 1
    while math.comb(parts + n_criteria, n_criteria - 1) <= most_points:
        parts += 1
    shares = itertools.product(range(parts), repeat=n_criteria - 1)
    every = ((parts - sum(own), *own) for own in shares if 0 < sum(own) <= parts)
    return [tuple(share / parts for share in mix) for mix in every]


def undominated(figures: Floats) -> Bools:
    """The rows that no other matches on every criterion, and the first of any that are alike."""
    ahead = figures[:, None] - figures[None]
    ahead[np.abs(ahead) <= _SAME / 2 * np.abs(figures).max(axis=0, initial=0)] = 0
    is_earlier = np.tri(len(figures), k=-1, dtype=bool).T
    beats = (ahead >= 0).all(axis=2) & ((ahead > 0).any(axis=2) | is_earlier)
    return np.asarray(~beats.any(axis=0))
