"""The priority list for a whole state, beside a sweep of the paper's eleven budgets."""

from functools import partial

import numpy as np

from fpbrp.questions.planner import Planner
from fpbrp.questions.priorities import Part, Priorities
from tests.benchmarks.questions import timed
from tests.benchmarks.solvers import AUTO, MAINSTEM, STATEWIDE, TABLE2, WASHINGTON, problem
from tests.support import sweep

TARGET = 20


def priority_lists():
    for data in (WASHINGTON, STATEWIDE, MAINSTEM):
        river = problem(data)
        weights = np.ones(river.habitat.shape[1])
        plain, _ = timed(partial(sweep, river, weights, TABLE2, AUTO))
        ours, rows = timed(
            partial(Priorities().answer, Part([]), None, Planner(river, weights, AUTO))
        )
        proved = {row["step"]: row["proved_optimal"] for row in rows}
        yield (
            ours <= TARGET * plain and all(proved.values()),
            f"{data}: {len(rows):,} projects in {len(proved):,} steps"
            f" ({sum(proved.values()):,} proved), {ours:.2f} s; sweep {plain:.2f} s:"
            f" {ours / plain:.1f}×, target {TARGET}×",
        )


CASES = {"priorities": priority_lists}
