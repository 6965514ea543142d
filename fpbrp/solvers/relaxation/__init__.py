"""The Lagrangian subproblem: the best plan when projects are charged for, and not limited.

Two dynamic programmes over the tree solve it. State graphs are the quicker for sea-run targets.
Hulls take resident targets too, and rivers with too many states.
"""

from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import cache, cached_property
from importlib import import_module
from threading import TIMEOUT_MAX
from types import ModuleType
from typing import Protocol

from fpbrp.model.problem import Floats, Problem
from fpbrp.solvers.effort import Effort, OutOfTimeError, TooLargeError
from fpbrp.solvers.relaxation.graph_relaxation import GraphRelaxation
from fpbrp.solvers.relaxation.options import Relaxed

_SECONDS_TO_COMPILE = 25


class Relaxation(Protocol):
    """Made once for a contracted problem."""

    def solve(self, weights: Floats, charges: Floats) -> Relaxed:
        """With a weight for each target, and a charge for each project, of any sign."""


class BestRelaxation:
    """State graphs until they prove too large, and from then on hulls."""

    def __init__(self, problem: Problem, effort: Effort) -> None:
        self.problem, self.effort = problem, effort
        self._graphs = GraphRelaxation(problem, effort)

    def solve(self, weights: Floats, charges: Floats) -> Relaxed:
        if not (self.problem.basins or self.effort.hulls):
            with suppress(TooLargeError):
                return self._graphs.solve(weights, charges)
            self.effort.hulls = True
        return self._hulls.solve(weights, charges)

    @cached_property
    def _hulls(self) -> Relaxation:
        load_hulls(self.effort)
        from fpbrp.solvers.relaxation.hull_relaxation import HullRelaxation  # brings Numba

        return HullRelaxation(self.problem, self.effort)


def load_hulls(effort: Effort) -> None:
    """Their first import on a machine compiles the kernels. That goes on in a thread if time runs
    out, so that the next solve finds them ready."""
    try:
        _loading().result(min(effort.seconds_left, TIMEOUT_MAX))
    except TimeoutError:
        raise OutOfTimeError from None


def hulls_might_not_load(effort: Effort) -> bool:
    loaded = _loading.cache_info().currsize and _loading().done()
    return not loaded and effort.seconds_left < _SECONDS_TO_COMPILE


@cache
def _loading() -> Future[list[ModuleType]]:
    names = [f"{__name__}.{name}" for name in ("hulls", "contraction")]
    return ThreadPoolExecutor(1).submit(list, map(import_module, names))
