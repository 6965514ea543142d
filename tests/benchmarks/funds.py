"""Funds and effects on Washington, each beside a plain solve. All of them are invented."""

import numpy as np

from fpbrp.config.fund_settings import FundSettings
from fpbrp.questions.limits import FundsRule
from fpbrp.questions.planner import Planner
from fpbrp.questions.study_data import StudyData
from fpbrp.solvers.settings import SolverSettings
from tests.benchmarks.questions import ONE, timed, washington
from tests.benchmarks.solvers import AUTO, proved

BUDGETS = [5e6, 25e6, 100e6]
OWNERS = ["1", "2", "4", "5"]  # city, county, private, state
THREE = [
    {"amount": "50%", "where": {"owner_code": ["1", "2"]}, "pays_at_most": "80%"},
    {"amount": "40%", "pays_at_most": "85%"},
    {"amount": "10%"},
]


def drawn_funds(data, n_funds, seed):
    """One has no rules. The others are for some owners or for some watersheds, which overlap."""
    random, regions = np.random.default_rng(seed), data.barriers["wria"].unique()
    funds = [{"amount": "10%"}]
    for number in range(n_funds - 1):
        column, words, most = ("owner_code", OWNERS, 2) if number % 2 else ("wria", regions, 7)
        where = {column: random.choice(words, random.integers(1, most + 1)).tolist()}
        share = float(random.choice([0.5, 0.75, 0.8, 0.9, 1]))
        funds.append({"amount": f"{90 / (n_funds - 1)}%", "where": where, "pays_at_most": share})
    return funds


def sweep(problem, settings, **more):
    return timed(lambda: map(Planner(problem, ONE, settings, **more).best, BUDGETS))


def funds():
    data, settings = StudyData.of(washington()), SolverSettings(gap=1e-4, time_limit=120)
    plain, _ = sweep(data.problem, settings)
    for name, sets, target in (
        ("three funds", [THREE], 10),
        ("ten funds, ten draws", [drawn_funds(data, 10, seed) for seed in range(10)], 50),
        ("thirty funds", [drawn_funds(data, 30, 0)], np.inf),
    ):
        rules = (
            FundsRule.of(data, {str(n): FundSettings(**fund) for n, fund in enumerate(each)})
            for each in sets
        )
        times, cells = zip(*(sweep(data.problem, settings, rules=[r]) for r in rules), strict=True)
        n_proved, ratios = sum(map(proved, cells)), np.array(times) / plain
        yield (
            ratios.max() <= target and n_proved == len(sets) * len(BUDGETS),
            f"{name}: {', '.join(f'{r:.1f}×' for r in ratios)} a plain {plain:.3f} s,"
            f" {n_proved} of {len(sets) * len(BUDGETS)} proved, target {target}×",
        )


def effects():
    problem, random = washington().problem, np.random.default_rng(0)
    n = problem.n_projects
    safety = random.exponential(1, n) * (random.random(n) < 0.3)
    power = random.exponential(5, n) * (random.random(n) < 0.2)
    plain, _ = sweep(problem, AUTO)
    for name, values in {"a gain": safety, "a loss": -power, "both": safety - power}.items():
        own, cells = sweep(problem, AUTO, values=values)
        yield (
            own <= 2 * plain and proved(cells) == len(BUDGETS),
            f"{name}: {own:.3f} s, plain {plain:.3f} s: {own / plain:.1f}×, target 2×",
        )


CASES = {"funds": funds, "effects": effects}
