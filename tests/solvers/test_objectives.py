"""An objective is a plug-in: one entry in the model's registry, and one in the solvers'."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from fpbrp.model import evaluation
from fpbrp.model.objectives import OBJECTIVES
from fpbrp.model.problem import FREE, REQUIRED, Problem
from fpbrp.questions.planner import Planner
from fpbrp.solvers import confirm
from fpbrp.solvers.export import model_lines
from fpbrp.solvers.settings import SolverSettings
from fpbrp.solvers.solve import SOLVERS
from fpbrp.util.errors import InputError
from tests.rivers import middling
from tests.solvers import toy_objective

AUTO = SolverSettings()
# The lower barrier is impassable and has no project, so no fish from the sea reaches the upper one.
CUT_OFF = Problem(
    downstream=np.array([-1, 0]),
    habitat=np.array([[1.0], [10.0]]),
    passability=np.array([[0.0], [0.5]]),
    project_barrier=np.array([1]),
    cost=np.array([1.0]),
    post_passability=np.array([[1.0]]),
)


@pytest.fixture(autouse=True)
def toy(monkeypatch):
    monkeypatch.setitem(OBJECTIVES, "toy", toy_objective)
    monkeypatch.setitem(SOLVERS, "toy", {"auto": "tests.solvers.toy_objective:Knapsack"})


@pytest.mark.parametrize("seed", range(8))
def test_a_new_objective_gets_its_enumerated_optimum(seed):
    arrays, weights, budget = middling(seed, 1)
    at, cost = arrays["project_barrier"], arrays["cost"]
    force = np.where(at == at[0], REQUIRED, FREE)
    budget += cost[0] + 0.01
    choices = [[*np.flatnonzero(at == j), *[None] * int(j != at[0])] for j in np.unique(at)]
    best = -math.inf
    for choice in itertools.product(*choices):
        plan, passability = [i for i in choice if i is not None], arrays["passability"].copy()
        passability[at[plan]] = arrays["post_passability"][plan]
        if cost[plan].sum() <= budget:
            best = max(best, (arrays["habitat"] * passability * weights).sum())
    found = Planner(Problem(**arrays, force=force, objective="toy"), weights, AUTO).best(budget)
    assert (found.status, found.objective) == ("optimal", pytest.approx(best))


@pytest.mark.parametrize(("objective", "today", "best"), [("sea_run", 0, 0), ("toy", 5, 10)])
def test_the_evaluator_follows_the_objective(objective, today, best):
    problem, plan = replace(CUT_OFF, objective=objective), np.array([0])
    assert evaluation.objective(problem, plan) == best
    assert evaluation.accessible_range(problem).tolist() == [[today], [best]]
    assert evaluation.dependent(problem, plan).tolist() == [[best - today]]
    assert evaluation.moves_fish(problem).tolist() == [best > today]
    assert Planner(problem, np.ones(1), AUTO).best(1).objective == best


def test_what_an_objective_lacks_is_refused():
    problem, weights = replace(CUT_OFF, objective="toy"), np.ones(1)
    planner = Planner(problem, weights, AUTO)
    with pytest.raises(InputError, match=r"'toy' does not support the method dp.*: auto"):
        Planner(problem, weights, SolverSettings("dp")).best(1)
    with pytest.raises(InputError, match="'toy' does not support limits"):
        planner.best(1, planner.under(1).rows)
    with pytest.raises(InputError, match="'toy' does not support export"):
        model_lines("lp", planner.under(1), "milp")
    with pytest.raises(InputError, match="no objective 'typo'"):
        evaluation.objective(replace(problem, objective="typo"), np.array([0]))
    found = confirm.Confirmer(planner.task, AUTO).confirm(planner.under(1), planner.best(1))
    assert found.reason == confirm.NO_MILP
