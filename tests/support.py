"""What several test files share: known answers, and ways to call the product."""

import csv
import itertools
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

import fpbrp
from fpbrp.questions.planner import Planner
from fpbrp.solvers.effort import Effort, Tuning
from fpbrp.solvers.settings import SolverSettings

AUTO = SolverSettings()
ROOT = Path(__file__).parent.parent
SIX = ROOT / "config" / "six_barriers" / "barriers.csv"
SIX_STUDY = f"""
inventory: {{barriers: '{SIX}'}}
budgets: [0, 200, 400]
weightings: {{three_to_one: {{t1: 3, t2: 1}}}}
"""
# The files that the same inputs must give byte for byte.
REPEATABLE = [
    *(
        f"{name}.{kind}"
        for name in ("summary", "selections", "habitat")
        for kind in ("csv", "parquet")
    ),
    "table3.csv",
]
AWKWARD_PATH = """Río's "2" $(touch ran) `touch ran`; & é"""
HEADER = "barrier_id,downstream_id,habitat,passability,cost\n"

# The OptiPass manual's answers: budget, plan, target 1, target 2, weights 3 and 1.
SIX_ANSWERS = [
    (0, "", 1.2380, 1.7766, 5.4906),
    (100, "E", 1.4300, 2.0790, 6.3690),
    (200, "BC", 3.3180, 4.2726, 14.2266),
    (300, "BCE", 3.5100, 4.5750, 15.1050),
    (400, "AB", 5.2850, 5.2290, 21.0840),
    (500, "ABCF", 8.5200, 7.3760, 32.9360),
]


def fewer(test):
    """For a property that is slow to check: a share of the profile's examples."""
    return settings(max_examples=settings().max_examples * 2 // 5)(test)


def errors(*tables, **settings):
    with pytest.raises(fpbrp.InputError) as caught:
        fpbrp.read_inventory(*tables, **settings)
    return caught.value.findings


def places(findings):
    return [(f.file, f.row, f.column, f.value) for f in findings]


def command(module, *arguments, cwd, python=sys.executable):
    return subprocess.run(
        [str(python), "-m", module, *map(str, arguments)],
        cwd=cwd,
        capture_output=True,
        encoding="utf-8",
    )


def run(*arguments, expect=0):
    done = command("fpbrp", "run", *arguments, cwd=Path.cwd())
    assert done.returncode == expect, done.stderr
    assert "Traceback" not in done.stderr
    return done


def snakemake_command(*arguments):
    return [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "-c", "all", *arguments]


def snakemake(*arguments):
    return subprocess.run(snakemake_command(*arguments), capture_output=True, encoding="utf-8")


needs_installs = pytest.mark.skipif(
    not os.environ.get("FPBRP_TEST_INSTALLS"),
    reason="installs from the package index: set FPBRP_TEST_INSTALLS=1",
)
needs_slurm = pytest.mark.skipif(
    not os.environ.get("FPBRP_TEST_SLURM"),
    reason="needs Slurm and root: set FPBRP_TEST_SLURM=1",
)


def on_slurm(*arguments, cwd=None):
    """Runs a command against a Slurm of its own, which nothing else can reach."""
    private = [sys.executable, "-P", ROOT / "tests" / "slurm.py"]
    done = subprocess.run(
        [*private, *arguments], cwd=cwd, capture_output=True, encoding="utf-8", timeout=600
    )
    assert done.returncode == 0, done.stderr
    return done.stderr


def stored_study(commit, folder):
    """A synthetic study's config, inputs and results, as that release stored them."""
    shutil.unpack_archive(ROOT / "tests" / "compatibility" / f"study-{commit}.tar.xz", folder)
    path = folder / "results" / "manifest.json"
    manifest = json.loads(path.read_bytes())
    for name in ("report.html", "figure5.png", "further_gain.png", "species.png"):
        del manifest["results"][name]  # left out of the archive, for their size
    path.write_text(json.dumps(manifest), encoding="utf-8")
    return folder


def contents(folder, names=REPEATABLE):
    return {name: (Path(folder) / name).read_bytes() for name in names}


def optima(reference, data):
    """(weights, budget, objective, status) for one reference inventory."""
    with (reference / "optima.csv").open() as file:
        return [
            (
                tuple(map(float, row["weights"].split())),
                float(row["budget"]),
                float(row["objective"]),
                row["status"],
            )
            for row in csv.DictReader(file)
            if row["data"] == data
        ]


def changed(inventory):
    """(barrier_id, column, after) for each value that was filled or overridden."""
    rows = inventory.changes[["barrier_id", "column", "after"]].fillna("")
    return list(rows.itertuples(index=False, name=None))


def column(inventory, name, table="barriers"):
    """A column's values by barrier, blanks left out."""
    return getattr(inventory, table).set_index("barrier_id")[name].dropna().to_dict()


def tuned(problem, weights, settings=AUTO, **tuning):
    """A planner with other constants for the solvers. Its `effort.counts` is what they did."""
    return Planner(problem, weights, settings, effort=Effort(tuning=Tuning(**tuning)))


def sweep(problem, weights, budgets, settings):
    return map(Planner(problem, weights, settings).best, budgets)


def counting_clock():
    """Each reading takes a second, so that a solve can be stopped at any of them."""
    return map(float, itertools.count()).__next__
