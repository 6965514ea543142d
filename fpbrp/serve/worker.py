"""What a solver process does: solve, and send the best plan so far while it does."""

import threading
import time
import traceback
from dataclasses import replace
from importlib import import_module
from typing import Any

from fpbrp.model.solution import Solution
from fpbrp.model.status import Status
from fpbrp.questions.planner import Planner
from fpbrp.solvers.result import Progress
from fpbrp.util.errors import InputError

_SECONDS_BETWEEN_NEWS = 0.4
_PRELOADED = ("search.budget", "search.limits")


def work(pipe: Any) -> None:
    """Takes a planner and a budget. Sends solutions or an error, each with whether it is final."""
    for module in _PRELOADED:
        import_module(f"fpbrp.solvers.{module}")
    while True:
        planner, budget = pipe.recv()
        news: Solution | Exception
        try:
            news = _solve(pipe, planner, budget)
        except InputError as error:
            news = error
        except Exception:
            news = RuntimeError(traceback.format_exc())
        pipe.send((news, True))


def _solve(pipe: Any, planner: Planner, budget: float) -> Solution:
    done, start, progress = threading.Event(), time.perf_counter(), Progress()

    def send_news() -> None:
        best = Solution.without_plan(budget, Status.TIME_LIMIT)
        while not done.wait(_SECONDS_BETWEEN_NEWS):
            best = best_so_far(planner, progress, best)
            pipe.send((replace(best, seconds=time.perf_counter() - start), False))

    reporter = threading.Thread(target=send_news)
    reporter.start()
    try:
        return planner.best(budget, progress=progress)
    finally:
        done.set()
        reporter.join()


def best_so_far(planner: Planner, progress: Progress, best: Solution) -> Solution:
    """A plan counts only if it keeps to the budget, the limits and what is forced."""
    if trace := progress.plan:
        plan, task = trace(), planner.under(best.budget)
        if task.allows(plan) and not (value := task.value(plan)) <= best.objective:
            best = replace(best, plan=plan, objective=value)
    return replace(best, bound=progress.bound)
