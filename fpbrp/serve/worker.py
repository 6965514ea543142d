"""What a solver process does: solve, and send the best plan so far while it does."""

import threading
import time
import traceback
from dataclasses import replace
from importlib import import_module
from typing import Any

from fpbrp.model import evaluation, tolerance
from fpbrp.model.status import Status
from fpbrp.questions.planner import Planner
from fpbrp.solvers.interface import Solution
from fpbrp.solvers.progress import Progress, watching
from fpbrp.util.errors import InputError

_SECONDS_BETWEEN_NEWS = 0.4
_PRELOADED = ("auto.method", "idle", "limited.solve_limited", "primal_heuristics")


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
    done, start = threading.Event(), time.perf_counter()

    def send_news(progress: Progress) -> None:
        best = Solution.without_plan(budget, Status.TIME_LIMIT)
        while not done.wait(_SECONDS_BETWEEN_NEWS):
            best = best_so_far(planner, progress, best)
            pipe.send((replace(best, seconds=time.perf_counter() - start), False))

    with watching() as progress:
        reporter = threading.Thread(target=send_news, args=[progress])
        reporter.start()
        try:
            return planner.best(budget)
        finally:
            done.set()
            reporter.join()


def best_so_far(planner: Planner, progress: Progress, best: Solution) -> Solution:
    """A plan counts only if it keeps to the budget, the limits and what is forced."""
    if trace := progress.plan:
        plan = trace()
        value = planner.measure(planner.objective, plan)
        fits = evaluation.spent(planner.problem, plan) <= tolerance.spending_limit(best.budget)
        if fits and not value <= best.objective and not planner.faults(plan, best.budget):
            best = replace(best, plan=plan, objective=value)
    return replace(best, bound=progress.bound)
