"""What a solve tells of itself while it runs."""

import math

import numpy as np
import pytest

from fpbrp.model.problem import BARRED, FREE, REQUIRED, Problem
from fpbrp.model.solution import Solution
from fpbrp.model.status import Status
from fpbrp.questions.limits import Rule
from fpbrp.questions.planner import Planner
from fpbrp.serve.worker import best_so_far
from fpbrp.solvers.result import Progress
from fpbrp.solvers.settings import SolverSettings
from tests.rivers import middling


@pytest.mark.parametrize("most_projects", [None, 6])
@pytest.mark.parametrize("seed", range(4))
def test_each_plan_so_far_is_allowed_each_bound_is_true_and_watching_changes_nothing(
    seed, most_projects, monkeypatch
):
    arrays, weights, budget = middling(seed, 60)
    n = len(arrays["cost"])
    at = arrays["project_barrier"]
    forced_in, forced_out = at[[arrays["cost"].argmin(), arrays["cost"].argmax()]]
    force = np.select([at == forced_in, at == forced_out], [REQUIRED, BARRED], FREE)
    rules = [Rule("crews", False, most_projects, np.ones(n), 0 * weights)] if most_projects else []

    def planner(method):
        return Planner(Problem(**arrays, force=force), weights, SolverSettings(method), rules)

    seen, checker = [], planner("auto")

    def note(progress, name, value):
        object.__setattr__(progress, name, value)
        seen.append(
            best_so_far(checker, progress, Solution.without_plan(budget, Status.TIME_LIMIT))
        )

    monkeypatch.setattr(Progress, "__setattr__", note)
    watched = planner("auto").best(budget, progress=Progress())
    assert watched.plan.tolist() == planner("auto").best(budget).plan.tolist()
    optimum = planner("milp").best(budget).objective
    slack, plans = 3e-6 * abs(optimum), [each for each in seen if each.has_plan]
    assert max(each.objective for each in plans) == pytest.approx(optimum, abs=slack)
    assert most_projects or min(each.bound for each in plans) < math.inf
    for each in plans:
        assert each.objective - slack <= optimum <= each.bound + slack
        assert arrays["cost"][each.plan].sum() <= budget + 1e-9
        assert len(each.plan) <= (most_projects or n)
        assert forced_in in at[each.plan] and forced_out not in at[each.plan]
