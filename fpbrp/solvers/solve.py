"""The one way into the solvers. It chooses the path, and holds each answer to the evaluator."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib import import_module
from pkgutil import resolve_name
from typing import Any, Protocol

import numpy as np

from fpbrp.model import evaluation
from fpbrp.model.commitments import Commitments
from fpbrp.model.problem import BARRED, FREE, RESIDENT, SEA_RUN, Ints, Problem
from fpbrp.model.task import Task
from fpbrp.solvers.core import Core
from fpbrp.solvers.effort import Effort, OutOfTimeError
from fpbrp.solvers.greedy import add_and_prune
from fpbrp.solvers.presolve import useful_under_rows, without_idle
from fpbrp.solvers.relaxation import load_hulls
from fpbrp.solvers.result import INFEASIBLE, UNKNOWN, Progress, Result
from fpbrp.solvers.settings import METHODS, SolverSettings
from fpbrp.util.errors import InputError


class Method(Protocol):
    """Made once for a weighted problem with nothing forced, then called for each budget."""

    def __init__(self, problem: Problem, gap: float) -> None: ...

    def __call__(self, budget: float, effort: Effort) -> Result: ...


# Each objective's methods are named, not imported: SciPy, Numba and cvxpy each take longer to
# import than most solves take to run. One with `milp` also has limits, export and confirmation.
_FOR_BOTH = {
    "milp": "fpbrp.solvers.milp.models:solve_tight_model",
    "greedy": "fpbrp.solvers.greedy:Greedy",
    "rank": "fpbrp.solvers.rankings:Rank",
}
SOLVERS: dict[str, dict[str, str]] = {
    SEA_RUN: {
        "auto": "fpbrp.solvers.search.budget:SeaRunAuto",
        "paper": "fpbrp.solvers.milp.models:Paper",
        "dp": "fpbrp.solvers.dp:Dp",
        **_FOR_BOTH,
    },
    RESIDENT: {"auto": "fpbrp.solvers.search.budget:ResidentAuto", **_FOR_BOTH},
}


def refusal(problem: Problem, wanted: str) -> str:
    """Why the objective cannot have a method, "limits" or "export"; empty if it can."""
    methods = [name for name in METHODS if name in SOLVERS.get(problem.objective, {})]
    start = f"The objective '{problem.objective}' does not support"
    if wanted not in METHODS:
        return "" if "milp" in methods else f"{start} {wanted}."
    listed = ", ".join(methods) or "none"
    return "" if wanted in methods else f"{start} the method {wanted}. Its methods are: {listed}."


class Solver:
    """Tasks that come from one another by `under` share their set-up."""

    def __init__(self, settings: SolverSettings, effort: Effort | None = None) -> None:
        self.settings, self.effort = settings, effort or Effort()
        self._set_up: tuple[Problem, bytes, Commitments, Any] | None = None

    def start(self, task: Task) -> Effort:
        """Import what the task needs, which is not solver time, and start the clock."""
        has_rows = self._has_rows(task)
        problem = task.problem if has_rows else task.weighted
        if why := refusal(problem, "limits" if has_rows else self.settings.method):
            raise InputError(why)
        if has_rows:
            import_module("fpbrp.solvers.search.limits")
        if self.settings.method == "milp" or (has_rows and problem.basins):
            import_module("fpbrp.solvers.milp.models")
        elif not has_rows:
            resolve_name(SOLVERS[problem.objective][self.settings.method])
        if problem.basins and self.settings.method not in ("greedy", "rank"):
            load_hulls(Effort())
        return self.effort.lasting(self.settings.time_limit)

    def solve(
        self,
        task: Task,
        effort: Effort | None = None,
        hint: Ints | None = None,
        at_least: float | None = None,
        polish: bool = True,
    ) -> Result:
        """`effort` is from `start`, where several solves share one time limit. `hint` is a good
        plan that need not keep to the limits. Under a budget alone, `at_least` lets `auto` pass
        over all plans of a lower value. With `polish`, heuristics improve a plan that is unproved.
        """
        started = self.start(task)
        effort = replace(effort or started, work=0)
        if any(limit.most == -math.inf for limit in task.limits):
            return INFEASIBLE
        if self._has_rows(task):
            found = self._under_rows(task, effort, hint, polish)
        else:
            found = self._under_budget(task, effort, at_least, polish)
        if found.plan is None:
            return found
        plan = without_idle(task, found.plan)
        if not task.allows(plan):
            raise RuntimeError(f"method {self.settings.method} gave a plan that is not allowed")
        value = task.value(plan)
        closed = found.bound <= value + task.rounding(plan)
        return replace(found, plan=plan, value=value, bound=value if closed else found.bound)

    def _has_rows(self, task: Task) -> bool:
        """Whether the task is solved as a `SparseTask`, and not by a `Method`."""
        return bool(task.limits) or self.settings.method == "milp"

    def _method(self, task: Task) -> tuple[Commitments, Any]:
        """With the projects ruled out that a cap of 0 forbids. The method is None where no plan
        can move the objective."""
        weighted, force = task.weighted, task.problem.force
        for limit in task.limits:
            force = np.where(limit.forbids & (force == FREE), BARRED, force)
        if not (self._set_up and self._set_up[:2] == (weighted, force.tobytes())):
            forced = Commitments(replace(weighted, force=force) if task.limits else weighted)
            make: type[Method] = resolve_name(SOLVERS[weighted.objective][self.settings.method])
            method = make(forced.free, self.settings.gap) if weighted.habitat.size else None
            self._set_up = (weighted, force.tobytes(), forced, method)
        return self._set_up[2:]

    def _under_budget(
        self, task: Task, effort: Effort, at_least: float | None, polish: bool
    ) -> Result:
        forced, method = self._method(task)
        if (spare := forced.spare(task.budget)) < 0:
            return INFEASIBLE
        if method is None:
            return Result(forced.whole_plan(evaluation.NO_PROJECTS), 0.0, 0.0)
        _watch(effort.progress, forced.whole_plan)
        found: Result = method(spare, effort, *() if at_least is None else [at_least])
        found = replace(found, stopped=found.stopped or effort.out_of_time)
        plan = evaluation.NO_PROJECTS if found.plan is None else found.plan
        if polish and not (found.heuristic or found.closed(max(self.settings.gap, 1e-9))):
            from fpbrp.solvers.local_search import within_budget  # brings SciPy

            grace = effort.with_grace(self.settings.time_limit)
            plan = within_budget(forced.free, spare, plan, grace.lasting(grace.seconds_left / 2))
            plan = add_and_prune(forced.free, spare, plan, grace)
        return replace(found, plan=forced.whole_plan(plan))

    def _under_rows(self, task: Task, effort: Effort, hint: Ints | None, polish: bool) -> Result:
        plain, auto = UNKNOWN, self.settings.method == "auto"
        if auto and hint is None:
            # The best plan with no limits may keep to them, and is a bound if it does not.
            plain = self._under_budget(task, effort.lasting(effort.seconds_left / 2), None, False)
            hint = None if plain.plan is None else without_idle(task.under(task.budget), plain.plan)
            if hint is None or (plain.closed(self.settings.gap) and not task.broken(hint)):
                return replace(plain, plan=hint)
        from fpbrp.solvers.row_generation import binding_rows, with_generated_rows  # and SciPy

        search = partial(self._search_rows, task, effort, polish)
        found = with_generated_rows(task, binding_rows(task, hint, effort), search, hint)
        return replace(found, bound=max(min(found.bound, plain.bound), found.value))

    def _search_rows(
        self, full: Task, effort: Effort, polish: bool, task: Task, hint: Ints | None
    ) -> Result:
        """`task` has those rows of `full` that have been generated."""
        from fpbrp.model.sparse_task import SparseTask
        from fpbrp.solvers import local_search
        from fpbrp.solvers.search.limits import solve_under_limits

        forced, gap = Commitments(task.problem), self.settings.gap
        whole = SparseTask.of(task, forced)
        core = Core.whole(whole.problem).contract(useful_under_rows(whole))
        inner = core.part_of(whole)
        if hint is not None:
            hint = np.flatnonzero(np.isin(forced.offered[core.projects], hint))

        def whole_plan(plan: Ints) -> Ints:
            return forced.whole_plan(core.whole_plan(plan))

        def needs_row(plan: Ints) -> bool:
            return bool(full.cuts(whole_plan(plan)))

        _watch(effort.progress, whole_plan)
        found = Result(None, -math.inf, inner.objective_range[1], stopped=True)
        if not inner.problem.n_projects:
            value = inner.value_if_allowed(nothing := evaluation.NO_PROJECTS)
            found = Result(nothing, value, value) if value > -math.inf else INFEASIBLE
        elif self.settings.method != "milp":
            found = solve_under_limits(inner, hint, gap, effort, needs_row)
        else:
            with suppress(OutOfTimeError):
                found = resolve_name(SOLVERS[task.problem.objective]["milp"])(inner, gap, effort)
        stopped, plan = found.stopped or effort.out_of_time, found.plan
        polish = polish and (effort.out_of_time or plan is None or not needs_row(plan))
        if polish and not found.closed(gap) and found.bound > found.value + whole.noise:
            starts = (plan, hint, evaluation.NO_PROJECTS, inner.problem.dearest_projects)
            multipliers = local_search.likely_multipliers(inner, hint)
            grace = effort.with_grace(self.settings.time_limit)
            plan = local_search.best_of(inner, starts, multipliers, grace)
        if plan is None:
            return replace(found, stopped=stopped)
        value = task.value(plan := whole_plan(plan))
        return Result(
            plan, value, value if found.bound <= value + whole.noise else found.bound, stopped
        )


def _watch(progress: Progress | None, whole_plan: Callable[[Ints], Ints]) -> None:
    if progress:
        progress.whole_plan = whole_plan
