"""What every method is given and gives back."""

from dataclasses import dataclass
from typing import Protocol

from fpbrp.problem import Ints, Problem


@dataclass(frozen=True)
class Attempt:
    """A method's answer, before it is checked: a plan, and a bound on every plan."""

    plan: Ints
    bound: float


@dataclass(frozen=True)
class Solution:
    budget: float
    plan: Ints
    status: str
    objective: float
    bound: float
    gap: float
    seconds: float


class Method(Protocol):
    """Made once for a weighted problem, then called for each budget.

    `deadline` is a reading of `time.perf_counter`.
    """

    def __init__(self, problem: Problem, gap: float, log_file: str | None) -> None: ...

    def __call__(self, budget: float, deadline: float) -> Attempt: ...
