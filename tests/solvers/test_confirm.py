"""Confirmation by HiGHS, against enumeration and against `milp` on the whole problem."""

import itertools
import math
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from fpbrp.model import evaluation
from fpbrp.model.problem import BARRED, FREE, REQUIRED, Problem
from fpbrp.model.solution import Solution
from fpbrp.model.status import Status
from fpbrp.model.task import Limit, Measure, Task
from fpbrp.questions.planner import Planner
from fpbrp.solvers import confirm
from fpbrp.solvers.milp import highs
from fpbrp.solvers.settings import SolverSettings
from fpbrp.solvers.solve import Solver
from tests.rivers import middling

SETTINGS = SolverSettings()


@pytest.fixture
def runs(monkeypatch):
    """The number of projects and the settings of each run of HiGHS."""
    seen, run = [], highs.run_highs

    def watched(program, stop, *rest):
        seen.append((len(program.x), stop))
        return run(program, stop, *rest)

    monkeypatch.setattr(highs, "run_highs", watched)
    return seen


def check(problem, weights, budget, limits, solution, settings=SETTINGS):
    task = Task.of(problem, weights)
    return confirm.Confirmer(task, settings).confirm(task.under(budget, limits), solution)


def claim(budget, plan, objective):
    return Solution(budget, np.array(plan, dtype=int), Status.OPTIMAL, objective, objective, 0, 0)


def count_limit(problem, weights, most):
    return Limit("crews", Measure(np.ones(problem.n_projects), 0 * weights), most)


def small_case(seed):
    """A river with forced projects and perhaps limits, and (objective, plan) of each feasible
    plan, best first."""
    arrays, weights, _ = middling(seed, 1)
    random, at, cost = np.random.default_rng(seed), arrays["project_barrier"], arrays["cost"]
    force = np.full(len(at), FREE)
    if seed % 3 == 0:
        force[at == at[0]], force[-1] = REQUIRED, BARRED
    problem = Problem(**arrays, force=force)
    budget = float(cost.sum() * random.uniform(0.05, 0.7))

    def habitat(plan):
        z = arrays["passability"].copy()
        z[at[plan]] = arrays["post_passability"][plan]
        for j, below in enumerate(arrays["downstream"]):
            z[j] *= z[below] if below >= 0 else 1
        return (z * arrays["habitat"]).sum(axis=0)

    most, floor, limits = math.inf, -math.inf, []
    if seed % 2:
        most, floor = 3, arrays["habitat"][:, -1].sum() * random.uniform(0, 0.5)
        last = Measure(0 * cost, np.eye(len(weights))[-1])
        limits = [count_limit(problem, weights, most), Limit("floor", -last, -floor, True)]
    choices = [
        [[i] for i in np.flatnonzero((at == j) & (force != BARRED))]
        + [[]] * (REQUIRED not in force[at == j])
        for j in np.unique(at)
    ]
    feasible = [
        (float(habitat(plan) @ weights), plan)
        for plan in (list(itertools.chain(*choice)) for choice in itertools.product(*choices))
        if cost[plan].sum() <= budget and len(plan) <= most and habitat(plan)[-1] >= floor
    ]
    return problem, weights, budget, limits, sorted(feasible, reverse=True)


@pytest.mark.parametrize("tiny", [0, 100], ids=["presolved", "whole"])
def test_only_the_enumerated_optimum_is_confirmed(tune, runs, tiny):
    tune(confirmed_whole=tiny)
    beaten = infeasible = 0
    for seed in range(24):
        problem, weights, budget, limits, feasible = small_case(seed)
        confirmed = partial(check, problem, weights, budget, limits)
        wrong = [Solution.without_plan(budget, Status.INFEASIBLE)]
        runs.clear()
        if not feasible:
            assert not confirmed(wrong[0]).reason and runs, seed
            infeasible += 1
            continue
        best, plan = feasible[0]
        found = confirmed(claim(budget, plan, best))
        assert (found.reason, found.better) == ("", None), seed
        assert runs and all(stop.cutoff == -stop.target == -math.inf for _, stop in runs)
        worse = [claim(budget, p, v) for v, p in feasible if v < best - 1e-5 * abs(best)]
        for solution in wrong + worse[:1]:
            found = confirmed(solution)
            assert found.reason == confirm.BEATEN, seed
            assert (found.better.status(1e-6), found.better.value) == (
                "optimal",
                pytest.approx(best),
            )
            assert found.better.plan.tolist() in [plan for _, plan in feasible]
        beaten += bool(worse)
    assert beaten >= 10 and infeasible >= 2


@pytest.mark.parametrize("limited", [pytest.param(False, marks=pytest.mark.slow), True])
def test_fixing_keeps_the_optimum_of_the_whole_milp(runs, limited):
    shares = []
    for seed in range(8):
        arrays, weights, budget = middling(seed, 80)
        problem, milp = Problem(**arrays), SolverSettings("milp", gap=1e-8)
        limits = [count_limit(problem, weights, 6)] * limited
        best = Solver(milp).solve(Task.of(problem, weights).under(budget, limits))
        confirmed = partial(check, problem, weights, budget, limits)
        assert not confirmed(claim(budget, best.plan, best.value)).reason
        shares.append(runs[-1][0] / problem.n_projects)
        spoiled = best.plan[:-1]
        value = evaluation.objective(problem.weighted(weights), spoiled)
        better = confirmed(claim(budget, spoiled, value)).better
        assert better.value == pytest.approx(best.value, rel=1e-6), seed
        assert better.bound >= best.value - 1e-9 * abs(best.value)
    assert np.median(shares) < 0.5


def solved(budget=None, settings=SETTINGS):
    arrays, weights, usual = middling(1, 80)
    problem, budget = Problem(**arrays), usual if budget is None else budget
    return problem, weights, budget, Planner(problem, weights, settings).best(budget)


@pytest.mark.parametrize("budget", [0, 1e9])
def test_highs_is_called_where_presolve_fixes_every_project(runs, budget):
    problem, weights, _, solution = solved(budget)
    assert not check(problem, weights, budget, [], solution).reason
    assert 0 < runs[0][0] < problem.n_projects / 2


def test_a_result_that_is_not_confirmed_has_its_reason(tune, runs):
    problem, weights, budget, solution = solved()

    def reason(solution=solution, problem=problem, settings=SETTINGS, budget=budget):
        found = check(problem, weights, budget, [], solution, settings)
        assert found.better is None
        return found.reason

    assert reason(solved(settings=SolverSettings("greedy"))[-1]) == confirm.NOT_PROVED
    assert reason(budget=budget / 2) == confirm.INVALID
    assert reason(replace(solution, objective=solution.objective + 1)) == confirm.INVALID
    barred = replace(problem, force=np.full(problem.n_projects, BARRED))
    assert reason(problem=barred) == confirm.INVALID
    assert reason(Planner(barred, weights, SETTINGS).best(budget), barred) == confirm.NO_CHOICE
    assert reason(settings=SolverSettings(time_limit=1e-9)) == confirm.OUT_OF_TIME
    tune(small_milp=0)
    assert reason() == confirm.TOO_LARGE
    assert not runs


def test_a_bound_below_the_plan_confirms_nothing(monkeypatch):
    problem, weights, budget, solution = solved()
    monkeypatch.setattr(highs, "run_highs", lambda *_: (None, -math.inf))
    found = check(problem, weights, budget, [], solution)
    assert found.reason == confirm.INCONCLUSIVE


def test_a_feasible_plan_that_is_not_proved_has_a_true_bound(tune):
    problem, weights, budget, solution = solved()
    tune(small_milp=0)
    wrong = Solution.without_plan(budget, Status.INFEASIBLE)
    better = check(problem, weights, budget, [], wrong).better
    assert better.status(1e-6) == "heuristic"
    assert better.value <= solution.objective <= better.bound < math.inf


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_a_value_for_each_project_is_optimised_and_confirmed(method, tune):
    tune(tiny_core=0, confirmed_whole=0)
    for seed in range(24):
        problem, weights, budget, limits, feasible = small_case(seed)
        values = np.random.default_rng(seed).normal(0, 2, problem.n_projects)
        task = Task(problem, Measure(values, weights), budget, limits)
        best = max((habitat + values[plan].sum() for habitat, plan in feasible), default=-math.inf)
        found = Solver(SolverSettings(method)).solve(task)
        assert found.closed(1e-6) and found.value == pytest.approx(best, rel=1e-6), seed
        if feasible:
            confirmer = confirm.Confirmer(task, SETTINGS)
            assert not confirmer.confirm(task, claim(budget, found.plan, best)).reason, seed
