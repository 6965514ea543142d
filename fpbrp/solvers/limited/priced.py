"""`auto` under limits: price them all, branch where a large project leaves the bound loose, and
give HiGHS the small cores that the prices leave open."""

import heapq
import math
from contextlib import suppress
from itertools import count

import numpy as np

from fpbrp import evaluation
from fpbrp.problem import Floats, Ints
from fpbrp.solvers.auto.effort import Caps, Effort
from fpbrp.solvers.core import Core
from fpbrp.solvers.interface import OutOfTimeError, TooLargeError, check_time
from fpbrp.solvers.limited.milp import solve_by_milp
from fpbrp.solvers.limited.prices import PricedTask, find_prices
from fpbrp.solvers.limited.task import Outcome, Task

SMALL_CORE = 100  # projects, which HiGHS settles sooner than branching would
MOST_NODES = 150  # after which HiGHS gets all that is left

Node = tuple[
    float, int, Core, Floats
]  # its bound negated, its number, its plans, a guess at prices


def solve_by_prices(
    task: Task, hint: Ints | None, gap: float, deadline: float, log_file: str | None
) -> Outcome:
    """`hint` is a good plan that ignores the limits, which shows how large the prices may be."""
    run = _Run(task, hint, gap, deadline, log_file)
    with suppress(OutOfTimeError):
        with suppress(TooLargeError):
            run.branch_and_bound()
        if run.waiting:
            run.finish()
    return run.outcome


class _Run:
    def __init__(
        self, task: Task, hint: Ints | None, gap: float, deadline: float, log_file: str | None
    ) -> None:
        self.task, self.gap, self.deadline, self.log_file = task, gap, deadline, log_file
        self.effort = Effort(deadline, Caps().most_arcs(task.problem.n_barriers))
        low, high = task.objective_range()
        self.noise = 1e-12 * max(abs(low), abs(high))
        # A bound below this rules out any plan.
        self.worst = low - (1e-6 * max(high - low, abs(low)) or 1.0)
        self.plan: Ints | None = None
        self.value = self.closed = -math.inf  # of that plan; the greatest bound of a closed node
        self._offer(evaluation.NO_PROJECTS)
        self.scale = self._scale(hint, high - low)
        self.root, self._numbers = Core.whole(task.problem), count()
        start = np.where(np.arange(len(self.scale)) == 0, self.scale / 3, 0)
        self.waiting: list[Node] = [(-high, next(self._numbers), self.root, start)]

    @property
    def enough(self) -> float:
        """A plan that is no better than this is of no interest."""
        return (
            max(self.worst, self.value + 0.9 * self.gap * abs(self.value))
            if self.plan is not None
            else self.worst
        )

    @property
    def outcome(self) -> Outcome:
        bound = max([self.closed, *(-node[0] for node in self.waiting)])
        settled = bound <= self.value + self.noise or (self.plan is None and bound <= self.worst)
        return Outcome(self.plan, self.value, self.value if settled else bound)

    def branch_and_bound(self) -> None:
        for _ in range(MOST_NODES):
            if not self.waiting:
                return
            negated, _, core, guess = self.waiting[0]
            bound, children = -negated, list[tuple[Core, Floats]]()
            if bound > self.enough:
                found, children = self._explore(core, guess)
                bound = min(bound, found)
            heapq.heappop(self.waiting)  # only now, so that the bound holds if time runs out
            for child in children:
                heapq.heappush(self.waiting, (-bound, next(self._numbers), *child))
            self.closed = max(self.closed, min(bound, self.enough) if children else bound)

    def finish(self) -> None:
        """The root is by now narrowed to the plans that could be of interest."""
        if (bound := self.outcome.bound) > self.enough:
            outside = self.enough if self.root.problem is not self.task.problem else -math.inf
            self.closed, self.waiting = min(bound, max(outside, self._solve(self.root))), []

    def _explore(self, core: Core, guess: Floats) -> tuple[float, list[tuple[Core, Floats]]]:
        """A bound on the core's plans, and the parts into which it is split, if it is."""
        task = self.task.within(core)
        if task.problem.n_projects <= SMALL_CORE or not len(task.most):
            return self._solve(core), []
        scale = np.maximum(guess, self.scale / 20) if core is not self.root else self.scale
        prices = find_prices(task, guess, scale, max(self.gap / 20, 1e-9), self.enough, self.effort)
        if prices.bound <= self.enough:
            return prices.bound, []
        priced = PricedTask(task, prices, self.effort)
        self._solve(core.settle(*priced.near_the_line(SMALL_CORE // 2)), quick=True)
        if prices.bound <= self.enough:
            return prices.bound, []

        outside = self.enough
        offered, settled = priced.open_and_settled(prices.bound - outside + self.noise)
        narrowed = core.settle(offered, settled)
        self.root = narrowed if core is self.root else self.root
        pivot = priced.pivot(np.setdiff1d(offered, settled))
        if pivot is None or narrowed.problem.n_projects <= SMALL_CORE:
            return min(prices.bound, max(outside, self._solve(narrowed))), []
        rest = offered[offered != pivot]
        builds = (np.union1d(settled, [pivot]), settled)
        return prices.bound, [(core.settle(rest, build), prices.prices) for build in builds]

    def _solve(self, core: Core, quick: bool = False) -> float:
        """A bound on the core's plans. A `quick` solve is only a search for a good one."""
        check_time(self.deadline)
        gap = self.gap * (0.2 if quick else 0.9)
        found = solve_by_milp(self.task.within(core), gap, self.deadline, self.log_file, quick)
        if found.plan is not None:
            self._offer(core.whole_plan(found.plan))
        return found.bound

    def _scale(self, hint: Ints | None, span: float) -> Floats:
        """For each limit, the objective that a typical plan gains for each unit that it uses."""
        task = self.task
        today, unused = task.figures(evaluation.NO_PROJECTS)
        typical = hint if hint is not None and len(hint) else task.problem.dearest_projects
        value, used = task.figures(typical)
        spread = np.maximum(np.abs(used - unused), np.abs(task.most - unused))
        return np.asarray((abs(value - today) or span or 1.0) / np.where(spread > 0, spread, 1))

    def _offer(self, plan: Ints) -> None:
        if (value := self.task.value_if_allowed(plan)) > self.value:
            self.plan, self.value = plan, value
