"""`auto` against `milp` on rivers large enough that reduced costs fix most projects."""

from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import settings

from fpbrp.model import evaluation
from fpbrp.model.problem import Problem
from fpbrp.model.task import Groups, Limit, Measure, Task
from fpbrp.model.topology import mouths_and_depths
from fpbrp.questions.least_cost import least_cost
from fpbrp.questions.planner import Planner
from fpbrp.solvers.effort import Effort, Tuning
from fpbrp.solvers.settings import SolverSettings
from fpbrp.solvers.solve import Solver
from tests.rivers import middling
from tests.support import counting_clock

SEEDS = range(max(settings().max_examples // 5, 10))  # they follow the profile of property tests


def random_limits(random, planner, plan):
    """Limits that the given plan breaks."""
    problem, n_targets = planner.problem, len(planner.weights)
    group = (random.random(problem.n_barriers) < 0.4)[problem.project_barrier]
    measures = [
        Measure(problem.cost * group, np.zeros(n_targets)),
        Measure(1.0 * ~group, np.zeros(n_targets)),
        Measure(np.zeros(problem.n_projects), np.eye(n_targets)[-1]),
    ]
    for k in random.choice(3, random.integers(1, 3), replace=False):
        measure = measures[k] if random.random() < 0.6 else -measures[k]
        used, unused = map(Task(problem, measure).value, (plan, evaluation.NO_PROJECTS))
        yield Limit(str(k), measure, used - random.uniform(0.02, 0.3) * abs(used - unused) - 1e-3)


def limits_by_basin(random, planner, plan):
    """A cap, a floor or both for each group of basins, about what the given plan has in some."""
    problem = planner.problem
    mouths = mouths_and_depths(problem.downstream)[0][problem.project_barrier]
    names, group = np.unique(mouths % random.integers(3, 9), return_inverse=True)
    amounts = problem.cost if random.random() < 0.7 else np.ones(problem.n_projects)
    measure, groups = Measure(amounts, 0 * planner.weights), Groups(tuple(map(str, names)), group)
    used = np.bincount(group[plan], amounts[plan], len(names))
    cap = Limit("cap", measure, used.max() * random.uniform(0.4, 0.9), False, groups)
    floor = Limit("floor", -measure, -used.mean() * random.uniform(0.1, 0.5), True, groups)
    return [[cap], [floor], [cap, floor]][random.integers(3)]


@cache
def case(seed, draw_limits):
    arrays, weights, budget = middling(seed, 80)
    auto, milp = (Planner(Problem(**arrays), weights, SolverSettings(m)) for m in ("auto", "milp"))
    limits = list(draw_limits(np.random.default_rng(seed), auto, auto.best(budget).plan))
    return auto, budget, limits, milp.best(budget, limits, explain=False)


STEPS = {
    "branchings": (random_limits, {"small_core": 6, "costly": 0}),
    "blocks": (limits_by_basin, {"few_rows": 1}),
    "thinning": (random_limits, {"arcs": 0, "arcs_per_barrier": 5}),
    "hull relaxations": (random_limits, {"arcs": 0, "arcs_per_barrier": 2}),
    "beam searches": (limits_by_basin, {"first_beam": 2, "few_rows": 5}),
    "HiGHS runs": (random_limits, {"first_beam": 1, "beam": 1}),
}


@pytest.mark.parametrize("step", STEPS)
@pytest.mark.slow
def test_limits_give_what_milp_gives(step):
    (draw_limits, tuning), seen = STEPS[step], set()
    cases = [case(seed, draw_limits) for seed in SEEDS]
    for seed, (auto, budget, limits, expected) in enumerate(cases):
        effort = Effort(tuning=Tuning(first_core=4, **tuning))
        hint = auto.best(budget).plan  # so that the counts are those of the search under limits
        task = auto.under(budget, limits)
        found = auto.solution(task, Solver(auto.settings, effort).solve(task, hint=hint), 0)
        if effort.counts[step]:
            seen.add(seed)
        assert found.status == expected.status, seed
        assert found.objective == pytest.approx(expected.objective, rel=2e-6, nan_ok=True), seed
        assert not found.has_plan or task.allows(found.plan), seed
    statuses = Counter(expected.status for *_, expected in cases)
    assert statuses["optimal"] >= len(SEEDS) / 2 and statuses["infeasible"]
    assert len(seen) >= len(SEEDS) * (2 / 3 if step == "branchings" else 1 / 3)


@pytest.mark.parametrize("draw_limits", [random_limits, limits_by_basin])
@pytest.mark.slow
def test_a_search_that_is_stopped_gives_a_true_bound_and_a_good_plan(monkeypatch, draw_limits):
    """The solve is stopped at one check of the time after another."""
    monkeypatch.setattr(Effort, "with_grace", lambda *_: Effort())
    cases = [each for seed in SEEDS[:8] if (each := case(seed, draw_limits))[-1].has_plan]
    shortfalls = []
    for (auto, budget, limits, best), checks in product(cases, (1, 60, 300, 900)):
        hasty = replace(
            auto, settings=SolverSettings(time_limit=checks), effort=Effort(clock=counting_clock())
        )
        found, today = (
            hasty.best(budget, limits, explain=False),
            auto.task.value(evaluation.NO_PROJECTS),
        )
        assert not found.has_plan or auto.under(budget, limits).allows(found.plan)
        assert found.status in ("optimal", "time_limit")
        assert not found.bound < best.objective - 1e-9 * abs(best.objective)
        if found.status == "time_limit":
            shortfalls.append((best.objective - found.objective) / abs(best.objective - today))
    assert len(shortfalls) >= len(cases) and np.median(shortfalls) < 0.05


@pytest.mark.slow
def test_least_cost_gives_what_milp_gives():
    for seed in SEEDS[: len(SEEDS) * 2 // 3]:
        arrays, weights, _ = middling(seed, 80)
        planners = (
            Planner(Problem(**arrays), weights, SolverSettings(m)) for m in ("auto", "milp")
        )
        for found, expected in zip(*(least_cost(p, ["50%", "95%"]) for p in planners), strict=True):
            assert found["status"] == expected["status"], seed
            assert found["spent"] == pytest.approx(expected["spent"], rel=2e-6), seed
