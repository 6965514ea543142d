import math

import pytest

from fpbrp.config.load import load_study
from fpbrp.runner.jobs import solve_jobs
from tests.support import SIX

INF = math.inf


@pytest.mark.parametrize(
    ("solver", "batches"),
    [
        ("{}", [("auto", [1, 2, 3, INF])]),
        ("{budgets_per_job: 1}", [("auto", [1]), ("auto", [2]), ("auto", [3, INF])]),
        ("{gap: 0.1}", [("auto", [1, 2, 3]), ("auto", [INF])]),
        ("{method: dp}", [("dp", [1]), ("dp", [2]), ("dp", [3]), ("auto", [INF])]),
    ],
)
def test_batches(write, solver, batches):
    text = f"inventory: {{barriers: '{SIX}'}}\nbudgets: [1, 2, 3]\nsolver: {solver}"
    jobs = solve_jobs(load_study(write("c.yaml", text))).values()
    assert [(job["solver"]["method"], job["budgets"]) for job in jobs] == batches
