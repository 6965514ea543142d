"""The hull method: resident targets, and hard sea-run rivers. Compiling is not timed."""

import csv
import resource
import sys
import tempfile
from functools import partial
from importlib import import_module
from pathlib import Path

import numpy as np

import fpbrp
from fpbrp.datasets.synthetic import write_inventory
from fpbrp.network.residents import with_residents
from fpbrp.solvers.settings import SolverSettings
from fpbrp.util.amounts import short
from tests.benchmarks import release
from tests.benchmarks.rivers import fresh
from tests.benchmarks.scale import MAINE
from tests.benchmarks.solvers import AUTO, network, proved, reference, seconds
from tests.support import optima, sweep


def solve_resident(river, names, weights, budgets, settings):
    problem = with_residents(river, names).problem
    return list(sweep(problem, np.array(weights, dtype=float), budgets, settings))


def reference_rows():
    with (reference() / "resident_optima.csv").open() as file:
        return list(csv.DictReader(file))


def solve_row(row, settings=AUTO):
    given = (row["resident"].split(), row["weights"].split(), [float(row["budget"])])
    return solve_resident(network(row["data"]), *given, settings)[0]


def resident_optima():
    rows = reference_rows()
    cells = list(map(solve_row, rows))
    error = max(
        abs(c.objective / float(r["objective"]) - 1) for c, r in zip(cells, rows, strict=True)
    )
    longest = max(cell.seconds for cell in cells)
    yield (
        proved(cells) == len(rows) and error <= 1e-6 and longest <= 30,
        f"{proved(cells)} of {len(rows)} proved; worst difference {error:.1e}; {seconds(cells):.1f}"
        f" s in all, and {longest:.1f} s at most (target 30)",
    )


def basin():
    rows = [r for r in reference_rows() if "basin" in r["data"] and r["weights"] == "1 0 0"]
    ours, theirs = (
        [solve_row(row, settings) for row in rows]
        for settings in (AUTO, SolverSettings("milp", time_limit=60))
    )
    ratio, gaps = seconds(theirs) / seconds(ours), ", ".join(f"{c.gap:.0%}" for c in theirs)
    yield (
        ratio >= 20 and proved(ours) == len(rows),
        f"{len(rows)} budgets: auto {seconds(ours):.2f} s ({proved(ours)} proved), milp"
        f" {seconds(theirs):.0f} s (gaps {gaps}): {ratio:.0f}×, target 20×",
    )


def sea_run(name, time_limit):
    path = reference() / "synthetic" / f"{name}.csv"
    weights, budgets, best, _ = zip(*optima(reference(), f"synthetic/{name}.csv"), strict=True)
    import_module("fpbrp.solvers.search.hull_search")  # compiles, if no earlier run has
    ours = release.solves(sys.executable, path, weights[0], budgets, time_limit=time_limit)
    met = (ours["status"] == "optimal").all() and np.allclose(ours["objective"], best, 1e-6, 0)
    each = ", ".join(f"{short(b)} {s:.2f} s" for b, s in zip(budgets, ours["seconds"], strict=True))
    yield met, f"{each}; {'all' if met else 'not all'} proved and matched within {time_limit} s"


def solve_synthetic(size):
    with tempfile.TemporaryDirectory() as folder:
        fresh(write_inventory, Path(folder), size, 2014, False)
        files = [Path(folder, f"synthetic_{name}.csv") for name in ("dams", "culverts", "natural")]
        river = fpbrp.read_inventory(files, Path(folder, "synthetic_projects.csv"))._network
    budgets = [millions * 1e6 * size / MAINE for millions in (5, 25, 100)]
    weights = [target == "salmon" for target in river.targets]
    cells = solve_resident(river, ["salmon"], weights, budgets, SolverSettings(gap=1e-4))
    return cells, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6  # KiB on Linux


def resident_scale():
    (small, _), (large, peak) = (fresh(solve_synthetic, size) for size in (10_000, 100_000))
    ratio = seconds(large) / seconds(small)
    yield (
        proved([*small, *large]) == 6 and peak < 2 and ratio <= 15,
        f"100,000 barriers {seconds(large):.2f} s ({proved(large)} proved) and {peak:.2f}"
        f" GB, 10,000 {seconds(small):.2f} s ({proved(small)} proved): {ratio:.1f}×, at most 15×",
    )


CASES = {
    "resident_optima": resident_optima,
    "basin": basin,
    "deep": partial(sea_run, "deep", 5),
    "chain": partial(sea_run, "chain", 5),
    "many_species": partial(sea_run, "many_species", 60),
    "resident_scale": resident_scale,
}
