"""A price for each limit, as the budget has one in `auto`.

At given prices a project is charged for what it uses of every limit, and a target's weight is
moved by the prices of the limits on its habitat. That is the problem which the state graph solves.
"""

import math
from dataclasses import dataclass, replace

import highspy
import numpy as np

from fpbrp import evaluation
from fpbrp.problem import Floats, Ints
from fpbrp.solvers.auto.effort import Effort
from fpbrp.solvers.auto.options import Options
from fpbrp.solvers.auto.passes import Valuation
from fpbrp.solvers.auto.states import capped_graph
from fpbrp.solvers.interface import TooLargeError
from fpbrp.solvers.limited.task import Task

_MOST_ROUNDS = 400  # any prices give a true bound, so stopping early is safe
_CAUTION = 0.5  # the share of the way from the planes' lowest point back to the best prices


@dataclass(frozen=True)
class Prices:
    prices: Floats
    bound: float  # on every plan within the limits
    shares: Floats  # of each project, in the mix of plans that meets the limits at that bound


def value_at(task: Task, prices: Floats, margin: float, effort: Effort) -> tuple[Valuation, float]:
    """The valuation, on a graph with all plans within `margin` of the best; and the bound."""
    mix = np.append(1, -prices)
    habitat, charge = task.problem.habitat * (mix @ task.per_target), -mix @ task.per_project
    options = Options(replace(task.problem, habitat=habitat, cost=charge), keep_idle=True)
    noise = 1e-12 * float(np.abs(habitat).sum() + np.abs(charge).sum())
    valuation = Valuation(capped_graph(options, (1, 1), 1.01 * margin + noise, effort), 1.0)
    return valuation, task.constant + valuation.worth + float(prices @ task.most)


def find_prices(
    task: Task, start: Floats, scale: Floats, gap: float, enough: float, effort: Effort
) -> Prices:
    """Kelley's cutting planes: each plan is a plane under the bound as a function of the prices.

    `scale` is a likely size for each price. A bound of `enough` or less ends the search.
    """
    n = len(task.most)
    size = float(np.abs(scale * task.most).max()) or 1.0
    planes = highspy.Highs()  # type: ignore[no-untyped-call]
    planes.setOptionValue("output_flag", False)
    ceiling, columns = np.full(n, 2.0), np.arange(n + 1, dtype=np.int32)
    planes.addVars(n + 1, np.append(np.zeros(n), -math.inf), np.append(ceiling, math.inf))
    planes.changeColCost(n, 1.0)
    best, bound, plans = start, math.inf, []
    trial, lowest, mix = start, start, list[float]()
    for _ in range(_MOST_ROUNDS):
        valuation, found = value_at(task, trial, 0.0, effort)
        plans.append(valuation.best().plan)
        value, used = task.figures(plans[-1])
        if found < bound:
            best, bound = trial, found
        if bound <= enough:
            break
        slopes = np.append((used - task.most) * scale / size, 1.0)
        planes.addRow(value / size, math.inf, n + 1, columns, slopes)
        planes.run()
        if planes.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            break
        *shares, floor = (solution := planes.getSolution()).col_value
        mix = solution.row_dual
        stalled = np.array_equal(lowest, lowest := np.maximum(shares, 0) * scale)
        pressed = np.array(shares) >= ceiling * (1 - 1e-9)
        if bound - floor * size <= gap * abs(bound) or (stalled and np.array_equal(trial, lowest)):
            if not pressed.any():
                break
            ceiling[pressed] *= 8
            planes.changeColsBounds(n, columns[:n], np.zeros(n), ceiling)
        # Plain cutting planes swing widely. Leaning to the best prices so far steadies them.
        trial = lowest if stalled else _CAUTION * best + (1 - _CAUTION) * lowest
    built = np.zeros(task.problem.n_projects)
    for plan, weight in zip(plans, mix, strict=False):
        built[plan] += abs(weight)
    return Prices(best, bound, built)


class PricedTask:
    """What the best prices say of each project."""

    def __init__(self, task: Task, prices: Prices, effort: Effort) -> None:
        self.task, self.prices, self.effort = task, prices, effort
        problem, at = task.problem, task.problem.project_barrier
        self.plan = value_at(task, prices.prices, 0.0, effort)[0].best().plan
        passability = evaluation.passability_after(problem, self.plan)
        stake = evaluation.arriving(problem, passability) * evaluation.reachable_above(
            problem, passability
        )
        rise = stake[at] * (problem.post_passability - problem.passability[at])
        effects = task.per_project + task.per_target @ rise.T
        # The worth of each project beside the rest of that plan, and what it uses of the limits.
        self.worth = np.append(1, -prices.prices) @ effects
        self.size = prices.prices @ np.abs(effects[1:])
        self.undecided = (prices.shares > 1e-6) & (prices.shares < 1 - 1e-6)

    def near_the_line(self, number: int) -> tuple[Ints, Ints]:
        """Projects to leave open, where good plans are likely to differ; and those to build."""
        matter = np.flatnonzero(self.size > 0)
        loss = np.abs(self.worth[matter])
        nearest = (
            matter[np.argsort(key, kind="stable")[:number]]
            for key in (loss, loss / self.size[matter])
        )
        at = self.task.problem.project_barrier
        is_open = np.isin(at, at[np.concatenate([*nearest, np.flatnonzero(self.undecided)])])
        return np.flatnonzero(is_open), self.plan[~is_open[self.plan]]

    def open_and_settled(self, margin: float) -> tuple[Ints, Ints]:
        """Of the plans that come within `margin` of the bound: the projects in some, and in all."""
        valuation, bound = value_at(self.task, self.prices.prices, margin, self.effort)
        floor = valuation.worth - (bound - self.prices.bound) - margin
        if not valuation.covers(floor):
            raise TooLargeError
        return valuation.open_and_settled(floor)

    def pivot(self, among: Ints) -> int | None:
        """The largest project that the prices leave undecided."""
        among = among[self.undecided[among]]
        size = np.maximum(self.size[among], np.abs(self.worth[among]))
        return int(among[size.argmax()]) if len(among) else None
