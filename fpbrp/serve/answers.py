"""The answers to the planner's requests, each as a series of messages."""

import math
import threading
from collections import OrderedDict
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fpbrp.model import evaluation
from fpbrp.model.problem import BARRED, REQUIRED
from fpbrp.model.solution import Solution
from fpbrp.report.sheets import barrier_sheet
from fpbrp.serve.differences import DescribedPlan
from fpbrp.serve.live_study import LiveStudy, Setup
from fpbrp.serve.messages import Message
from fpbrp.serve.processes import CancelledError, SolverProcesses
from fpbrp.serve.scenario import PlanRequest, Scenario, WhyRequest
from fpbrp.serve.views import Views
from fpbrp.util.errors import InputError

_MOST_KEPT = 100
_SECONDS_FOR_MOST = 2.0  # it only scales the headline's bars, which say if it is unproved


@dataclass(frozen=True, eq=False)
class Answer:
    scenario: Scenario
    plan: DescribedPlan
    most: Solution


class Answers:
    """Recent answers are kept, so that Undo is quick and gives back even an unproved plan."""

    def __init__(self, live: LiveStudy, solver: SolverProcesses) -> None:
        self.live, self.views, self._solver = live, Views(live), solver
        self._kept: OrderedDict[str, Answer] = OrderedDict()
        self._most: tuple[Any, Solution] | None = None

    def plan(self, request: PlanRequest, cancelled: threading.Event) -> Iterator[Message]:
        setup, pinned = self.live.set_up(request.scenario), None
        yield self.views.accepted(setup)
        if request.pinned:
            if not (answer := self.kept(request.pinned)):
                answer = yield from self._solve(self.live.set_up(request.pinned), cancelled)
            pinned = request.pinned, answer.plan
        if not (answer := self.kept(request.scenario)):
            answer = yield from self._solve(setup, cancelled, show=True, pinned=pinned)
        if cancelled.is_set():
            raise CancelledError
        yield self.views.plan(setup, answer.plan, answer.most, pinned, final=True)

    def why(self, request: WhyRequest, cancelled: threading.Event) -> Iterator[Message]:
        """The cost of excluding or including the barrier (Cabeza and Moilanen 2006)."""
        setup = self.live.set_up(request.scenario)
        if not (answer := self.kept(request.scenario)):
            answer = yield from self._solve(setup, cancelled)
        at = setup.network.barriers["barrier_id"] == request.barrier
        if not at.any():
            raise InputError(f"No barrier has the id '{request.barrier}'.")
        barrier, plan = int(at.argmax()), answer.plan
        problem = setup.network.problem
        here = problem.project_barrier == barrier
        if not plan.solution.has_plan or setup.of_other_owners[here].all():
            yield self.views.why(setup, barrier, plan, None, final=True)
            return
        opposite, instead = setup.planner.reversing(barrier, plan.solution.plan), None
        picked = here & (setup.network.projects["project_id"] == request.project).to_numpy()
        if picked.any() and not picked[plan.solution.plan].any():
            force = np.where(picked, REQUIRED, np.where(here, BARRED, problem.force))
            opposite, instead = setup.planner.forcing(force), request.project
        for found, final in self._solver.solve(opposite, setup.budget, cancelled):
            other = DescribedPlan.of(setup, found)
            yield self.views.why(setup, barrier, plan, other, final, instead)

    def sheet(self, key: str, barrier: str, project: str | None) -> str:
        """The barrier's page, beside the plan of the scenario that has this key."""
        if not (answer := self._kept.get(key)):
            raise InputError("That plan is no longer kept. Open the barrier in the planner again.")
        setup = self.live.set_up(answer.scenario)
        results = self.live.results(setup, answer.plan.solution, answer.most)
        return barrier_sheet(results, barrier, project, self.live.study.config.sheets)

    def kept(self, scenario: Scenario) -> Answer | None:
        if answer := self._kept.get(scenario.key):
            self._kept.move_to_end(scenario.key)
        return answer

    def _solve(
        self,
        setup: Setup,
        cancelled: threading.Event,
        show: bool = False,
        pinned: tuple[Scenario, DescribedPlan] | None = None,
    ) -> Generator[Message, None, Answer]:
        most, shown = self._most_for(setup, cancelled), None
        # The network goes into DuckDB while the other process solves.
        news = self._solver.solve(setup.planner, setup.budget, cancelled, lambda: setup.gatherer)
        for found, final in news:
            if not final:
                if show and found.has_plan and (found.objective, found.bound) != shown:
                    shown = found.objective, found.bound
                    plan = DescribedPlan.of(setup, _with_gap(found, most))
                    yield self.views.plan(setup, plan, most, pinned, final=False)
                yield {"kind": "progress", "seconds": found.seconds}
        answer = self._kept[setup.scenario.key] = Answer(
            setup.scenario, DescribedPlan.of(setup, found), most
        )
        if len(self._kept) > _MOST_KEPT:
            self._kept.popitem(last=False)
        return answer

    def _most_for(self, setup: Setup, cancelled: threading.Event) -> Solution:
        """The best plan with no budget and no limits."""
        key = setup.network, setup.scenario.weights
        if not self._most or self._most[0] != key:
            settings = replace(setup.planner.settings, time_limit=_SECONDS_FOR_MOST)
            unlimited = replace(setup.planner, rules=(), settings=settings)
            *_, (most, _) = self._solver.solve(unlimited, math.inf, cancelled)
            self._most = key, most
        return self._most[1]


def _with_gap(so_far: Solution, most: Solution) -> Solution:
    """Until the search has a bound of its own, the most with any budget is one."""
    bound = max(min(so_far.bound, most.bound), so_far.objective)
    return replace(so_far, bound=bound, gap=evaluation.relative_gap(so_far.objective, bound))
