import math
from dataclasses import replace

import highspy
import numpy as np
import pandas as pd
import pytest

import fpbrp
from fpbrp.model import evaluation
from fpbrp.model.problem import Problem
from fpbrp.solvers.effort import Effort
from fpbrp.solvers.milp import highs
from fpbrp.solvers.settings import SolverSettings
from tests.rivers import middling
from tests.support import SIX, tuned


def by_greedy():
    return fpbrp.solve(SIX, 400, weights={"t1": 1}, method="greedy").objective


@pytest.mark.parametrize("method", ["auto", "milp", "paper", "dp", "greedy"])
def test_a_solve_with_no_time_gives_a_real_plan_and_a_true_bound(method):
    plan = fpbrp.solve(SIX, 400, weights={"t1": 1}, method=method, time_limit=1e-9)
    assert plan.status == "time_limit"
    assert plan.spent <= 400
    assert method == "greedy" or plan.objective >= by_greedy()
    assert plan.objective == fpbrp.evaluate(SIX, plan.selections, weights={"t1": 1}).objective
    assert plan.objective <= 5.285 + 1e-9 <= plan.bound < math.inf
    assert plan.gap == pytest.approx((plan.bound - plan.objective) / plan.objective)


def test_a_time_out_inside_highs_is_not_read_as_a_proof(monkeypatch):
    run = highs.run_highs
    monkeypatch.setattr(highs, "run_highs", lambda *given: run(*given[:-1], Effort(deadline=0)))
    rows = range(3000)
    river = {
        "barrier_id": list(rows),
        "downstream_id": [None, *(j // 2 for j in rows[1:])],
        "habitat": [1 + j % 7 for j in rows],
        "passability": 0.5,
        "cost": [10 + j % 11 for j in rows],
    }
    plan = fpbrp.solve(pd.DataFrame(river), 5000, method="paper")
    assert plan.status != "optimal"
    assert plan.bound >= fpbrp.evaluate(pd.DataFrame(river), map(str, range(250))).objective


def test_a_bound_that_a_real_plan_beats_is_thrown_out(monkeypatch):
    monkeypatch.setattr(highs, "run_highs", lambda *_: (evaluation.NO_PROJECTS, 1.238))
    plan = fpbrp.solve(SIX, 400, weights={"t1": 1}, method="paper")
    assert plan.status == "heuristic"
    assert plan.bound >= 5.285


def test_an_earlier_run_of_highs_with_more_threads_does_no_harm():
    highspy.Highs.resetGlobalScheduler(True)
    other = highspy.Highs()
    other.silent()
    other.setOptionValue("threads", 2)
    other.addVar(0, 1)
    other.run()
    assert fpbrp.solve(SIX, 400, method="milp").status == "optimal"


def test_a_solve_with_no_time_is_as_good_as_greedy_with_all_the_time(monkeypatch):
    monkeypatch.setattr(Effort, "with_grace", lambda effort, _: replace(effort, deadline=math.inf))
    ratios = []
    for seed in range(20):
        arrays, weights, budget = middling(seed, 80)
        today, stopped, greedy = (
            tuned(Problem(**arrays), weights, settings).best(money)
            for settings, money in (
                (SolverSettings("greedy"), 0),
                (SolverSettings(time_limit=1e-9), budget),
                (SolverSettings("greedy"), budget),
            )
        )
        assert stopped.status == "time_limit"
        ratios.append((stopped.objective - today.objective) / (greedy.objective - today.objective))
    assert min(ratios) >= 0.99 and np.mean(ratios) > 1


@pytest.mark.parametrize("limits", [{}, {"crews": {"of": "projects", "at_most": 3}}])
def test_a_core_past_the_cap_is_not_given_to_highs(monkeypatch, tune, limits):
    tune(first_states=0, states=0, hull_work=0, arcs_per_project=0, milp_size=0)
    tune(work_before_thorough=1, work_before_hulls=1, work_before_milp=1)
    monkeypatch.setattr(highspy.Highs, "passModel", None)
    plan = fpbrp.solve(SIX, 400, weights={"t1": 1}, limits=limits)
    assert plan.status == "heuristic" and plan.spent <= 400
    assert by_greedy() <= plan.objective <= 5.285 + 1e-9 < plan.bound < math.inf
