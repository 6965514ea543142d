"""Resident targets: the evaluator against a sum over pairs, and each method against enumeration."""

import csv
import logging
import math
import random
import subprocess
import sys
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fpbrp
from fpbrp.cli import main
from fpbrp.model import evaluation, topology
from fpbrp.model.objectives.resident import reach
from fpbrp.model.problem import Problem
from fpbrp.solvers.effort import Effort
from fpbrp.solvers.search.budget import ResidentAuto
from fpbrp.solvers.settings import SolverSettings
from tests.benchmarks.solvers import READING
from tests.questions.studies import Study, draw_river, with_residents
from tests.questions.test_combinations import read
from tests.rivers import middling
from tests.support import HEADER, SIX, counting_clock, fewer, tuned

BELOW = HEADER.strip() + ",downstream_habitat\n"
# Two first barriers with 6 and 2 above them, and 4 below both.
FORK = BELOW.strip() + ",outlet_id\nA,,6,0,1,4,lake\nB,,2,0.5,1,4,lake\n"


def test_the_value_of_the_r_package_riverconn(write):
    rows = [(7, "", 14), (2, 7, 7), (5, 7, 13), (1, 2, 1), (3, 2, 3), (4, 5, 1), (6, 5, 7)]
    text = "".join(f"{j},{down},{v},0.07,1,{'' if down else 15}\n" for j, down, v in rows)
    found = fpbrp.evaluate(write("b.csv", BELOW + text), resident=["fish"])
    assert found.objective / 61 == pytest.approx(0.2128071, abs=1e-7)


def test_the_share_of_its_basin_that_a_fish_can_reach(write):
    network = fpbrp.read_inventory(write("b.csv", FORK))._network
    problem = network.problem.with_residents(np.ones(1, bool), np.zeros(2, int), np.array([[4.0]]))
    above, lowest = reach(problem, problem.passability)
    assert [*above.ravel(), *lowest.ravel()] == pytest.approx([6 / 12, 4 / 12, 5 / 12])


@fewer
@given(seed=st.integers(0, 10**6))
def test_each_method_against_enumeration(seed):
    rng, targets = random.Random(seed), ("trout", "char", "salmon")
    river = draw_river(rng, "r", targets, rng.choice([None, None, "fixed", "adjustable"]))
    river = with_residents(rng, river, targets[: rng.randint(1, 3)])
    weights = {t: rng.choice([1, 3, 0.2, 0, -1, -0.5]) for t in targets} | {
        "trout": rng.choice([1, -1])
    }
    study = Study(river, {"weightings": {"w": weights}, "scale_targets": False})
    budget, inventory = round(rng.choice(river.plans).cost, 6), read([study])
    best = max(study.objective(plan) for plan in river.plans if round(plan.cost, 6) <= budget)
    for method in ("auto", "milp", "greedy", "rank"):
        found = fpbrp.solve(
            inventory, budget, weights=weights, resident=river.resident, method=method
        )
        plan = river.plan(dict(found.selections[["barrier_id", "project_id"]].to_numpy()))
        assert plan in river.plans and round(plan.cost, 6) <= budget
        assert found.habitat["accessible"].tolist() == pytest.approx(plan.habitat)
        assert found.bound >= best - 1e-9
        if method in ("auto", "milp"):
            assert (found.status, found.objective) == ("optimal", pytest.approx(best, abs=1e-9))


@cache
def case(seed):
    """Too large to enumerate, so `milp` gives the answer."""
    arrays, weights, budget = middling(seed, 36)
    problem, rng = Problem(**arrays), np.random.default_rng(seed)
    basin = topology.mouths_and_depths(problem.downstream)[0] // 2
    below = rng.lognormal(0, 1, (basin.max() + 1, len(weights)))
    resident = (rng.random(len(weights)) < 0.6) | (np.arange(len(weights)) == seed % len(weights))
    problem = problem.with_residents(resident, basin, below)
    yardstick = tuned(problem, weights, SolverSettings("milp", gap=1e-8)).best(budget)
    assert yardstick.status == "optimal"
    return problem, weights, budget, yardstick.objective


@pytest.mark.slow
def test_narrow_cores_and_a_pool_that_must_grow_give_what_milp_gives():
    narrowed = 0
    for seed in range(20):
        problem, weights, budget, best = case(seed)
        planner = tuned(problem, weights, first_hull_core=1, least_for_dive=4, first_hull_points=8)
        found = planner.best(budget)
        narrowed += planner.effort.counts["narrow cores"] > 0
        assert (found.status, found.objective) == ("optimal", pytest.approx(best, rel=1e-6)), seed
    assert narrowed >= 8


def test_the_bound_holds_wherever_time_runs_out():
    """The clock is a count of its own readings."""
    stopped = 0
    for problem, weights, budget, best in list(map(case, range(12))):
        for deadline in (0, 2, 5, 9, 14, 20, 40, 80):
            effort = Effort(deadline, clock=counting_clock())
            attempt = ResidentAuto(problem.weighted(weights), 1e-6)(budget, effort)
            assert evaluation.spent(problem, attempt.plan) <= budget + 1e-9
            assert attempt.bound >= best - 1e-9 * abs(best)
            stopped += attempt.stopped
    assert stopped >= 30


@pytest.mark.parametrize("cap", ["hull_node_bytes", "hull_points"])
def test_past_a_cap_on_memory_there_is_a_plan_and_a_true_bound(cap):
    problem, weights, budget, best = case(1)
    found = tuned(problem, weights, first_hull_points=8, **{cap: 8}).best(budget)
    assert found.status == "heuristic" and len(found.plan)
    assert found.objective <= best + 1e-9 < found.bound < math.inf


@pytest.mark.parametrize("below", [[None] * 300, [None, *(j // 3 for j in range(19))]])
def test_like_barriers_are_proved(below):
    columns = {"downstream_id": below, "habitat": 1, "passability": 0, "cost": 1}
    river = pd.DataFrame(columns).assign(barrier_id=range(len(below)))
    river["downstream_habitat"] = np.where(river["downstream_id"].isna(), 1, np.nan)
    plan = fpbrp.solve(river, 7.5, resident=["fish"])
    # Each project joins two lone segments; or all join eight, in a basin of 21.
    best = 300 + 7 if len(below) == 300 else (8**2 + 13) / 21
    assert (plan.status, plan.objective) == ("optimal", pytest.approx(best))


@pytest.mark.slow
def test_reference_optima_are_matched_and_proved(reference):
    with (reference / "resident_optima.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["weights"] != "1 1 1"]
    inventories = {
        name: fpbrp.read_inventory(reference / name, **READING.get(name, {}))
        for name in {row["data"] for row in rows}
    }
    for row in rows:
        inventory = inventories[row["data"]]
        weights = dict(zip(inventory.targets, map(float, row["weights"].split()), strict=True))
        plan = fpbrp.solve(
            inventory, row["budget"], weights=weights, resident=row["resident"].split()
        )
        assert (plan.status, plan.objective) == ("optimal", pytest.approx(float(row["objective"])))


def test_an_unknown_name_and_a_method_that_cannot_are_refused():
    with pytest.raises(fpbrp.InputError, match="'resident' names 't3', which is not a target"):
        fpbrp.evaluate(SIX, resident=["t3"])
    for method in ("paper", "dp"):
        with pytest.raises(
            fpbrp.InputError, match=f"{method}. Its methods are: auto, milp, greedy"
        ):
            fpbrp.solve(SIX, 400, resident=["t2"], method=method)
    unweighted = fpbrp.solve(SIX, 400, resident=["t2"], weights={"t1": 1}, method="dp")
    assert unweighted.objective == pytest.approx(5.285)


def test_unknown_habitat_below_the_first_barriers_is_a_warning(write, caplog):
    caplog.set_level(logging.WARNING, "fpbrp")
    fpbrp.solve(write("known.csv", FORK), 1, resident=["fish"])
    fpbrp.solve(SIX, 400)
    assert "below the first barriers" not in caplog.text
    fpbrp.solve(SIX, 400, resident="t2")
    assert "below the first barriers is not known for t2" in caplog.text


def test_the_commands_take_residents(write, capsys):
    write("b.csv", FORK)
    best = f"{(36 + 4 + 16 + 2 * 24 + 2 * 0.5 * 2 * 10) / 12:.4f}"
    for arguments in (["solve", "b.csv", "--budget", "1"], ["evaluate", "b.csv", "--fix", "A"]):
        assert main([*arguments, "--resident", "fish"]) == 0
        assert best in capsys.readouterr().out
    assert main(["check", "b.csv", "--resident", "trout"]) == 2


def test_an_easy_study_does_not_load_numba():
    script = f"import fpbrp, sys; fpbrp.solve({str(SIX)!r}, 400); sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
