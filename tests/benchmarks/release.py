"""This checkout beside the last release, which is installed from git with its own pins."""

import json
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks.scale import measured_run, write_study
from tests.support import ROOT, command

RELEASE = "a2b38cf"
RUNS = 3
EIGHT_BUDGETS = [5, 10, 20, 50, 100, 150, 300, 450]
# Through the public API, which both versions have. The first solve pays for the imports.
SOLVES = """
import json, sys, time
import fpbrp
path, reading, weights, budgets, options = json.loads(sys.argv[1])
inventory = fpbrp.read_inventory(path, **reading)
weights = dict(zip(inventory.targets, weights))
fpbrp.solve(inventory, budgets[0], weights=weights, **options | {"time_limit": 3})
for budget in budgets:
    start = time.perf_counter()
    plan = fpbrp.solve(inventory, budget, weights=weights, **options)
    print(json.dumps([time.perf_counter() - start, plan.status, plan.objective]))
"""


@cache
def released():
    """Its Python."""
    folder = ROOT / ".venv" / f"release-{RELEASE}"
    python, uv = folder / ".venv" / "bin" / "python", [sys.executable, "-m", "uv", "-q"]
    if not (folder / "ready").exists():
        folder.mkdir(exist_ok=True)
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "x"], input=archive, cwd=folder, check=True)
        subprocess.check_call([*uv, "venv", "--clear", "--python", sys.executable], cwd=folder)
        install = ["pip", "install", "--python", python, "--compile-bytecode"]
        subprocess.check_call([*uv, *install, "-r", "requirements.txt", "-e", "."], cwd=folder)
        (folder / "ready").touch()
    for package in (folder, ROOT):
        subprocess.check_call([python, "-m", "compileall", "-q", package / "fpbrp"])
    return python


def timed_run(python, config, watch_memory):
    """Seconds from raw files to the report, the peak in GB, and the objectives. Watching memory
    takes some of a core, so it is done only where memory has a target."""
    with tempfile.TemporaryDirectory() as folder:
        if watch_memory:
            seconds, peak = measured_run(python, config, Path(folder))
        else:
            start = time.perf_counter()
            done = command("fpbrp", "run", config, "--out", "out", cwd=folder, python=python)
            seconds, peak, folder = time.perf_counter() - start, 0, Path(folder, "out")
            done.check_returncode()
        return seconds, peak, pd.read_csv(Path(folder, "summary.csv"))["objective"]


def whole_runs():
    """With confirming on. The two sides take turns, and the median of each counts."""
    with tempfile.TemporaryDirectory() as folder:
        large = write_study(Path(folder), 200_000, ["equal"], millions=EIGHT_BUDGETS, confirm=True)
        examples = ROOT / "config"
        for name, config, target in (
            ("six_barriers", examples / "six_barriers.yaml", 1 / 1.1),
            ("default", examples / "default.yaml", 1.3),
            ("200,000 barriers", large, 1.4),
        ):
            sides = (released(), sys.executable)
            turns = [
                [timed_run(python, config, config == large) for python in sides]
                for _ in range(RUNS)
            ]
            (before, peak_before), (now, peak) = np.median(
                [[run[:2] for run in turn] for turn in turns], axis=0
            )
            same = all(np.allclose(old[2], new[2], rtol=1e-6, atol=0) for old, new in turns)
            memory = f"; {peak:.2f} GB against {peak_before:.2f}" if peak else ""
            yield (
                before / now >= target and same and peak <= peak_before,
                f"{name}: {now:.1f} s against {before:.1f} s: {before / now:.2f}×, target"
                f" {target:.2f}×{memory}",
            )


def solves(python, path, weights, budgets, reading=None, **options):
    """A table of seconds, status and objective, from a new process."""
    given = json.dumps([str(path), reading or {}, weights, budgets, options])
    printed = subprocess.check_output([python, "-P", "-c", SOLVES, given], text=True)
    rows = list(map(json.loads, printed.splitlines()))
    return pd.DataFrame(rows, columns=["seconds", "status", "objective"])
