"""The incumbent and the bound of a solve that is under way, for another thread to read.

Watching a solve never changes its path, and so never changes its plan.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from fpbrp.model.problem import Ints


@dataclass
class Progress:
    """The plan is that of the latest search, which may have relaxed some limits: check it."""

    plan: Callable[[], Ints] | None = None
    bound: float = math.inf


_progress: ContextVar[Progress | None] = ContextVar("progress", default=None)
_search: ContextVar[tuple[object, Callable[[Ints], Ints]] | None]
_search = ContextVar("search", default=None)


@contextmanager
def watching() -> Iterator[Progress]:
    token = _progress.set(progress := Progress())
    try:
        yield progress
    finally:
        _progress.reset(token)


@contextmanager
def searching(problem: object, whole_plan: Callable[[Ints], Ints]) -> Iterator[None]:
    """Only news of this problem counts, and not that of its subproblems."""
    token = _search.set((problem, whole_plan))
    try:
        yield
    finally:
        _search.reset(token)


def report_plan(problem: object, plan: Callable[[], Ints]) -> None:
    if (progress := _progress.get()) and (search := _search.get()) and search[0] is problem:
        progress.plan = lambda: search[1](plan())


def report_bound(problem: object, bound: Callable[[], float]) -> None:
    if (progress := _progress.get()) and (search := _search.get()) and search[0] is problem:
        progress.bound = min(progress.bound, bound())
