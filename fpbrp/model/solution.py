"""A plan for a budget, with how its solve ended: what a row of a result table is made from."""

import math
from dataclasses import dataclass

from fpbrp.model.evaluation import NO_PROJECTS
from fpbrp.model.problem import Ints
from fpbrp.model.status import Status


@dataclass(frozen=True)
class Solution:
    budget: float
    plan: Ints
    status: Status
    objective: float
    bound: float
    gap: float
    seconds: float
    note: str = ""  # why there is no plan
    limited: bool = False  # by limits that a smaller budget's plan might break

    @staticmethod
    def without_plan(
        budget: float, status: Status, seconds: float = math.nan, note: str = ""
    ) -> "Solution":
        return Solution(budget, NO_PROJECTS, status, math.nan, math.nan, math.nan, seconds, note)

    @property
    def has_plan(self) -> bool:
        return not math.isnan(self.objective)
