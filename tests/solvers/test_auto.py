"""`auto` against `milp` on middling rivers, with caps that force each of its stages."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import fpbrp
from fpbrp.model import evaluation
from fpbrp.model.problem import Problem
from fpbrp.solvers.effort import Effort, Tuning
from fpbrp.solvers.search.budget import SeaRunAuto
from fpbrp.solvers.settings import SolverSettings
from tests.rivers import middling
from tests.support import counting_clock, sweep, tuned

CASES = [(seed, 80) for seed in range(60)]
WITH_TERMS = 1000  # the first seed of rivers with added habitat and an effect
CASES += [(WITH_TERMS + seed, 80) for seed in range(20)]
HASTY = {"work_before_thorough": 1, "work_before_hulls": 1}
STAGES = {
    "knapsacks": {},
    "branchings": {"first_states": 1},
    "unbranched roots": {"first_states": 0, "work_before_thorough": 1},
    "thinning": HASTY | {"arcs": 0, "arcs_per_barrier": 6, "work_before_milp": 10**6},
    "hull nodes": HASTY | {"first_states": 0, "states": 3},
    "MILP stages": HASTY | {"first_states": 0, "states": 0, "hull_work": 0, "work_before_milp": 1},
}


def with_terms(seed, problem, weights):
    random, there = np.random.default_rng(seed), problem.habitat[problem.project_barrier]
    added = there * random.choice([0, 0, -1, -0.5, 3], there.shape)
    values = random.normal(0, 2, len(there)) * (random.random(len(there)) < 0.5)
    return replace(problem, added_habitat=added).with_values(values), np.append(weights, 1)


@cache
def case(seed, size):
    arrays, weights, budget = middling(seed, size)
    problem = Problem(**arrays)
    if seed >= WITH_TERMS:
        problem, weights = with_terms(seed, problem, weights)
    (yardstick,) = sweep(problem, weights, [budget], SolverSettings("milp", gap=1e-8))
    return problem, weights, budget, yardstick.objective


@pytest.mark.parametrize("stage", STAGES)
@pytest.mark.slow
def test_each_stage_is_used_and_gives_what_milp_gives(stage):
    used = 0
    for key in CASES:
        problem, weights, budget, best = case(*key)
        found = (planner := tuned(problem, weights, **STAGES[stage])).best(budget)
        used += planner.effort.counts[stage] > 0
        assert found.status == "optimal", key
        assert found.objective == pytest.approx(best, rel=1e-6), key
        assert found.bound >= best - 1e-9 * abs(best), key
    assert used >= 8


@pytest.mark.slow
def test_the_narrow_thresholds_of_a_very_large_inventory_give_what_milp_gives(tune):
    tune(usual_size=2)
    for key in CASES:
        problem, weights, budget, best = case(*key)
        (found,) = sweep(problem, weights, [budget], SolverSettings())
        assert (found.status, found.objective) == ("optimal", pytest.approx(best, rel=1e-6)), key


def test_fixing_is_sound_when_only_the_wider_graph_is_thinned(tune):
    tune(arcs=0, arcs_per_barrier=12)
    problem, weights, budget, best = case(136, 150)
    (found,) = sweep(problem, weights, [budget], SolverSettings())
    assert found.objective == pytest.approx(best, rel=1e-6)


def test_dp_gives_what_milp_gives():
    for key in CASES[:20]:
        problem, weights, budget, best = case(*key)
        (found,) = sweep(problem, weights, [budget], SolverSettings("dp"))
        assert (found.status, found.objective) == ("optimal", pytest.approx(best, rel=1e-7)), key


def test_the_bound_holds_wherever_time_runs_out():
    """The clock is a count of its own readings, so the solve stops at each check in turn."""
    tuning, stopped = Tuning(**STAGES["hull nodes"] | {"states": 2}), 0
    for key in CASES[:12]:
        problem, weights, budget, best = case(*key)
        weighted = problem.weighted(weights)
        for deadline in (1, 3, 8, 15, 25, 40, 70, 150, 400, 1000):
            attempt = SeaRunAuto(weighted, 1e-6)(budget, Effort(deadline, tuning, counting_clock()))
            assert evaluation.spent(problem, attempt.plan) <= budget + 1e-9
            assert attempt.bound >= best - 1e-9 * abs(best), (key, deadline)
            stopped += attempt.bound > best + 1e-5 * abs(best)
    assert stopped >= 30


def test_a_plan_depends_on_neither_the_other_budgets_nor_their_order():
    for seed in range(12):
        arrays, weights, budget = middling(seed, 300)
        problem, budgets = Problem(**arrays), [budget * share for share in (0.1, 0.5, 0.51, 1, 1.5)]

        def plans(batch, problem=problem, weights=weights):
            cells = sweep(problem, weights, batch, SolverSettings(gap=1e-3))
            return {cell.budget: (cell.plan.tolist(), cell.bound) for cell in cells}

        alone = {budget: plans([budget])[budget] for budget in budgets}
        assert plans(budgets) == plans(budgets[::-1]) == alone


def like_barriers(below, habitat=1, cost=1):
    columns = {"downstream_id": below, "habitat": habitat, "passability": 0, "cost": cost}
    return pd.DataFrame(columns).assign(barrier_id=range(len(below)))


def test_among_ties_the_plan_does_not_depend_on_row_order():
    river = like_barriers([None, *(j // 3 for j in range(400))])
    plans = [fpbrp.solve(river.sample(frac=1, random_state=seed), 57.5) for seed in range(3)]
    assert [(plan.status, plan.objective) for plan in plans] == [("optimal", 57)] * 3
    assert len({tuple(plan.selections["barrier_id"]) for plan in plans}) == 1


def test_where_every_project_gives_the_same_return_the_budget_is_filled():
    cost = np.random.default_rng(0).uniform(1e4, 1e5, 500)
    plan = fpbrp.solve(like_barriers([None] * 500, cost, cost), 1e7)
    assert (plan.status, plan.objective) == ("optimal", pytest.approx(1e7, rel=1e-6))
