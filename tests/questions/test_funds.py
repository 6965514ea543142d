"""Funds: the flow against a linear programme, and known cases. Random rivers are in
`test_combinations`."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import linprog

import fpbrp
from fpbrp.model.funds import Funds
from fpbrp.model.problem import Problem
from fpbrp.model.task import Measure, Task
from fpbrp.solvers.effort import Effort
from fpbrp.solvers.settings import SolverSettings
from fpbrp.solvers.solve import Solver
from tests.questions.support import river_of
from tests.rivers import middling
from tests.support import counting_clock

RIVER = pd.DataFrame(
    {
        "barrier_id": ["A", "B", "C", "D"],
        "downstream_id": None,
        "habitat": [50, 30, 20, 1],
        "passability": 0,
        "cost": [100, 100, 40, 500],
        "owner": ["county", "farm", "city", "farm"],
    }
)
FUNDS = {
    "federal": {"amount": 200, "where": {"owner": ["county", "city"]}, "pays_at_most": "80%"},
    "local": {"amount": 30},
}


def most_paid(cost, amounts, shares):
    n_funds, n = shares.shape
    rows = np.vstack([np.tile(np.eye(n), n_funds), np.repeat(np.eye(n_funds), n, axis=1)])
    bounds = [(0, most) for most in (shares * cost).ravel()]
    return -linprog(-np.ones(n_funds * n), rows, np.append(cost, amounts), bounds=bounds).fun


def test_a_plan_can_be_paid_for_just_if_a_linear_programme_pays_for_it():
    random, payable = np.random.default_rng(0), 0
    for _ in range(200):
        n_funds, n = random.integers(1, 31), random.integers(1, 15)
        cost, plan = random.lognormal(0, 1, n), np.arange(n)
        amounts = random.dirichlet(np.ones(n_funds)) * cost.sum() * random.uniform(0.9, 3)
        shares = random.choice([0.2, 0.5, 0.8, 1], (n_funds, 1)) * (
            random.random((n_funds, n)) < 0.6
        )
        funds = Funds.of(Measure(cost, np.zeros(1)), amounts, shares)
        paid, most = funds.payments(plan), most_paid(cost, amounts, shares)
        assert paid.sum() == approx(most)
        assert np.all(paid <= shares * cost + 1e-12) and np.all(paid.sum(1) <= amounts + 1e-12)
        assert np.all(paid >= 0) and np.all(paid.sum(axis=0) <= cost + 1e-12)
        assert funds.broken(plan, np.zeros(1)).item() == (most < cost.sum() - 1e-7)
        payable += most > cost.sum() - 1e-7
    assert 40 < payable < 160


def test_funds_that_match_each_other(caplog):
    tables = fpbrp.ask(RIVER, funds=FUNDS)
    assert tables["summary"][["budget", "objective"]].to_numpy().tolist() == [[230, 70]]
    payments = tables["payments"]
    assert list(payments) == ["weighting", "budget", "barrier_id", "project_id", "fund", "amount"]
    assert payments[["barrier_id", "fund", "amount"]].to_numpy().tolist() == [
        ["A", "federal", 80],
        ["A", "local", 20],
        ["C", "federal", 32],
        ["C", "local", 8],
    ]
    assert tables["funds"]["left"].tolist() == [88, 2]
    assert "No mix of funds can cover 2 projects (at B, D)" in caplog.text


@pytest.mark.parametrize(
    ("config", "why"),
    [
        ({}, ["No other project", "too little for its part"]),
        ({"funds": FUNDS | {"local": {"amount": 20}}}, ["too little left to match", ""]),
        ({"budgets": [100]}, ["budget is spent", "budget is spent"]),
        ({"limits": {"one": {"of": "projects", "at_most": 1}}}, ["break a limit"] * 2),
    ],
)
def test_why_money_is_left(config, why):
    rows = fpbrp.ask(RIVER, **{"funds": FUNDS} | config)["funds"]
    assert all(part in told for part, told in zip(why, rows["why_left"], strict=True))
    assert (rows["why_left"] == "").tolist() == [not part for part in why]


def test_more_money_gains_only_in_the_fund_that_holds_the_others_back():
    rows = fpbrp.ask(RIVER, funds=FUNDS | {"local": {"amount": 20}})["funds"]
    assert rows[["more", "gain_from_more"]].to_numpy().tolist() == [[11, 0], [11, 20]]


def test_sums_that_fit_only_in_decimals():
    river = river_of("AB", habitat=1, passability=0, cost=[0.1, 0.2])
    funds = {"a": {"amount": 0.24, "pays_at_most": 0.8}, "b": {"amount": 0.06, "pays_at_most": 0.2}}
    tables = fpbrp.ask(river, funds=funds, budgets=[1])
    assert tables["summary"]["objective"].item() == 2 and not tables["funds"]["left"].any()


def test_a_forced_project_that_cannot_be_paid_for_is_blamed_on_the_funds():
    tables = fpbrp.ask(RIVER.assign(force=[None, "in", None, None]), funds=FUNDS)
    assert "if the funds held more" in tables["summary"]["note"].item()
    assert tables["payments"].empty and tables["funds"]["paid"].isna().all()


def test_an_own_plan_that_cannot_be_paid_for_says_so():
    rows = fpbrp.ask(RIVER, funds=FUNDS, own_plans={"mine": ["B"]})["own_plans"]
    assert rows["note"][0] == "It breaks the rules of the funds."


def test_a_search_that_is_stopped_gives_a_plan_that_can_be_paid_for(monkeypatch):
    monkeypatch.setattr(Effort, "with_grace", lambda *_: Effort())
    for seed in range(3):
        arrays, weights, budget = middling(seed, 80)
        task, random = Task.of(Problem(**arrays), weights), np.random.default_rng(seed)
        shares = 0.7 * (random.random((8, task.problem.n_projects)) < 0.4)
        task = task.under(budget, [Funds.of(task.spending, np.full(8, budget / 10), shares)])
        best, today = Solver(SolverSettings()).solve(task), task.value(np.empty(0, int))
        for checks in (1, 60, 300):
            settings = replace(SolverSettings(), time_limit=checks)
            found = Solver(settings, Effort(clock=counting_clock())).solve(task)
            assert task.allows(found.plan) and found.bound >= best.value * (1 - 1e-9)
            assert found.value - today > (best.value - today) / 2


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"funds": {"a": {"amount": "50%"}}}, "'a' is a share of the budget. Give 'budgets'"),
        ({"funds": {"a": {"amount": "lots"}}}, "'lots' is no amount"),
        ({"funds": {"a": {}}}, "'funds.a.amount' is missing"),
        ({"funds": {"a": {"amount": 1, "pays_at_most": 80}}}, "as in 80%"),
        ({"funds": {"a": {"amount": 1, "where": {"owner": "cuonty"}}}}, "fund 'a'.*mean 'county'"),
        ({"funds": {f"f{n}": {"amount": 1} for n in range(31)}}, "limit of 30"),
        ({"solver": {"method": "greedy"}}, "greedy takes no funds"),
        ({"table2": True}, "methods take no funds"),
        ({"rankings": True}, "cannot keep to 'funds'"),
        (
            {"funds": {"a": {"amount": "50%"}}, "budgets": [1], "least_cost": [1]},
            "fund 'a' is a share of the budget, which least_cost lacks",
        ),
    ],
)
def test_it_refuses(config, message):
    with pytest.raises(fpbrp.InputError, match=message):
        fpbrp.ask(RIVER, **{"funds": FUNDS} | config)
