"""`auto` against `milp` on rivers large enough that reduced costs fix most projects."""

from collections import Counter
from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import settings

from fpbrp.model import evaluation
from fpbrp.model.problem import Problem
from fpbrp.model.topology import mouths_and_depths
from fpbrp.questions.least_cost import least_cost
from fpbrp.questions.planner import Planner
from fpbrp.solvers.auto import states
from fpbrp.solvers.auto.effort import Caps
from fpbrp.solvers.interface import OutOfTimeError
from fpbrp.solvers.limited import branching, fixing
from fpbrp.solvers.limited.limit import Groups, Limit, Measure
from fpbrp.solvers.settings import SolverSettings
from tests.rivers import middling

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
        used, unused = (planner.measure(measure, own) for own in (plan, evaluation.NO_PROJECTS))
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


@pytest.mark.parametrize(
    ("draw_limits", "owner", "step", "happened"),
    [
        (random_limits, branching, "_branch", bool),
        (limits_by_basin, branching, "solve_blocks", lambda found: found[0].losses.any()),
        (random_limits, states, "_thin", bool),
    ],
    ids=["branching", "blocks", "merged states"],
)
@pytest.mark.slow
def test_limits_give_what_milp_gives(monkeypatch, draw_limits, owner, step, happened):
    cases, seen, original = [case(seed, draw_limits) for seed in SEEDS], set(), getattr(owner, step)

    def watched(*arguments):
        found = original(*arguments)
        seen.update([seed] * bool(happened(found)))
        return found

    monkeypatch.setattr(owner, step, watched)
    monkeypatch.setattr(branching, "SMALL_CORE", 6 if step == "_branch" else 300)
    monkeypatch.setattr(fixing, "FIRST_CORE", 4)
    if step == "_thin":
        monkeypatch.setattr(branching, "Caps", lambda: Caps(arcs=0, arcs_per_barrier=4))
    for seed, (auto, budget, limits, expected) in enumerate(cases):
        found = auto.best(budget, limits, explain=False)
        assert found.status == expected.status, seed
        assert found.objective == pytest.approx(expected.objective, rel=2e-6, nan_ok=True), seed
        assert not (found.has_plan and auto.broken(limits, found.plan)), seed
    statuses = Counter(expected.status for *_, expected in cases)
    assert statuses["optimal"] >= len(SEEDS) / 2 and statuses["infeasible"]
    assert len(seen) >= len(SEEDS) * (2 / 3 if step == "_branch" else 1 / 3)


@pytest.mark.parametrize("draw_limits", [random_limits, limits_by_basin])
@pytest.mark.slow
def test_a_search_that_is_stopped_gives_a_true_bound_and_a_good_plan(monkeypatch, draw_limits):
    """The solve is stopped at one check of the time after another."""
    shortfalls, left = [], [0]

    def check_time(deadline):
        left[0] -= 1
        if left[0] < 0:
            raise OutOfTimeError

    cases = [own for seed in SEEDS[:8] if (own := case(seed, draw_limits))[-1].has_plan]
    for module in (states, fixing):
        monkeypatch.setattr(module, "check_time", check_time)
    for (auto, budget, limits, best), checks in product(cases, (0, 60, 300, 900)):
        left[0], today = checks, auto.measure(auto.objective, evaluation.NO_PROJECTS)
        found = auto.best(budget, limits, explain=False)
        assert not auto.broken(limits, found.plan) or not found.has_plan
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
