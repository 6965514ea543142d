"""`auto` beside `paper`, in one process. Each case yields (target met, figures)."""

import os
import sys
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd

from fpbrp.config.study import Preparation, Source
from fpbrp.inventory.check import check_inventory
from fpbrp.inventory.read.reader import read_tables
from fpbrp.network.build import build_network
from fpbrp.solvers.settings import SolverSettings
from fpbrp.study.definition import load_study
from tests.benchmarks import release
from tests.support import ROOT, optima, sweep

TABLE2 = [m * 1e6 for m in (5, 10, 15, 20, 25, 50, 100, 150, 300, 450, 600)]
AUTO, PAPER = SolverSettings("auto", 1e-6), SolverSettings("paper", 1e-4, 60)
WASHINGTON = "washington/culverts.csv"
STATEWIDE, MAINSTEM, DEEP = (f"synthetic/{name}.csv" for name in ("statewide", "mainstem", "deep"))
COLUMNS = {
    "barrier_id": "site_id",
    "habitat": "habitat_km",
    "passability": "percent_passable",
    "cost": "cost_usd",
}
READING = {WASHINGTON: {"columns": COLUMNS, "values": {"passability": {"Unknown": 0.5}}}}


def reference():
    return Path(os.environ["FPBRP_REFERENCE_DATA"])


@cache
def network(data):
    sources = [Source("barriers", data, str(reference() / data))]
    if data == WASHINGTON:
        sources = load_study(ROOT / "config" / "washington.yaml").sources
    return build_network(check_inventory(read_tables(sources), Preparation()))


def problem(data):
    return network(data).problem


def solve(data, weights, budgets, settings):
    return list(sweep(problem(data), np.array(weights, dtype=float), budgets, settings))


def seconds(cells):
    return sum(cell.seconds for cell in cells)


def proved(cells):
    return sum(cell.status == "optimal" for cell in cells)


def reference_optima():
    errors, cells = [], []
    for data in (WASHINGTON, STATEWIDE, MAINSTEM):
        for weights, budget, objective, _ in optima(reference(), data):
            cells += solve(data, weights, [budget], AUTO)
            errors.append(abs(cells[-1].objective / objective - 1))
    yield (
        proved(cells) == len(cells) and max(errors) <= 1e-6,
        f"{proved(cells)} of {len(cells)} proved at 1e-6; worst difference {max(errors):.1e}",
    )


def side_by_side(data, weights, target, budgets=TABLE2):
    ours, theirs = (solve(data, weights, budgets, settings) for settings in (AUTO, PAPER))
    ratio = seconds(theirs) / seconds(ours)
    never_worse = all(a.bound >= p.objective - 1e-6 for a, p in zip(ours, theirs, strict=True))
    yield (
        ratio >= target and proved(ours) == len(ours) and never_worse,
        f"weights {weights}, {len(budgets)} budgets: auto {seconds(ours):.2f} s ({proved(ours)}"
        f" proved), paper {seconds(theirs):.1f} s ({proved(theirs)} proved): {ratio:.0f}×,"
        f" target {target}×",
    )


def mainstem():
    rows = optima(reference(), MAINSTEM)
    for weights in dict.fromkeys(row[0] for row in rows):
        yield from side_by_side(MAINSTEM, weights, 20, [r[1] for r in rows if r[0] == weights])


def curve():
    budgets = [5e6 * step for step in range(1, 101)]
    ours = solve(WASHINGTON, [1], budgets, AUTO)
    theirs = solve(WASHINGTON, [1], [budgets[0], budgets[49], budgets[-1]], PAPER)
    yield (
        seconds(ours) < seconds(theirs) and proved(ours) == 100,
        f"auto {seconds(ours):.2f} s for 100 budgets from 5M to 500M ({proved(ours)} proved),"
        f" paper {seconds(theirs):.1f} s for 5M, 250M and 500M",
    )


def beside_release():
    """Through `fpbrp.solve`, so each time includes making the plan's tables. The two sides take
    turns, and each budget's shortest time counts."""
    resident = {"resident": ["s1"]}
    for data, weights, budgets, options in (
        (WASHINGTON, [1], TABLE2, {}),
        *((STATEWIDE, weights, TABLE2, {}) for weights in ([1, 0, 0], [1, 1, 1], [1, 1, -1])),
        *((MAINSTEM, [1, 1, 1, 1, last], TABLE2[:8], {}) for last in (1, -1)),
        (DEEP, [1, 1], TABLE2[:4], {}),
        (STATEWIDE, [1, 0, 0], TABLE2[:8], resident),
    ):
        given = (reference() / data, weights, budgets * 3, READING.get(data))
        pythons = (release.released(), sys.executable)
        turns = [[release.solves(each, *given, **options) for each in pythons] for _ in range(3)]
        old, new = (pd.concat(side) for side in zip(*turns, strict=True))
        before, now = (
            side["seconds"].to_numpy().reshape(-1, len(budgets)).min(0).sum() for side in (old, new)
        )
        same = np.allclose(old["objective"], new["objective"], rtol=1e-6, atol=0)
        yield (
            now <= 1.05 * before and same,
            f"{data}, weights {weights}{', resident' if options else ''}: {now:.2f} s against"
            f" {before:.2f} s: {now / before:.2f}× the time, at most 1.05×",
        )


CASES = {
    "optima": reference_optima,
    "release": beside_release,
    "curve": curve,
    "washington": partial(side_by_side, WASHINGTON, (1,), 50),
    "one_target": partial(side_by_side, STATEWIDE, (1, 0, 0), 50),
    "three_targets": partial(side_by_side, STATEWIDE, (1, 1, 1), 100),
    "invasive": partial(side_by_side, STATEWIDE, (1, 1, -1), 100),
    "mainstem": mainstem,
}
