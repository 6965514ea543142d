"""Solves under limits, beside the last release. Both sides go through `fpbrp.solve`."""

import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from fpbrp.datasets.synthetic import write_inventory
from tests.benchmarks import release
from tests.benchmarks.rivers import fresh
from tests.benchmarks.solvers import READING, STATEWIDE, WASHINGTON, reference

OWNERS = {"state": 0.15, "county": 0.3, "town": 0.3, "private": 0.25}


@dataclass
class Case:
    data: str | int  # a reference file, or the size of a synthetic state
    weights: list[float]
    millions: list[float]
    limits: dict
    options: dict = field(default_factory=dict)


def by_owner_and_count(size, barriers_a_project):
    limits = {
        "owners": {"of": "cost", "by": "owner", "at_most": "27%"},
        "crews": {"of": "projects", "at_most": size // barriers_a_project},
    }
    return Case(size, [1, 1, 1], [size / 140], limits)


def by_watershed(**sides):
    limits = {"each": {"of": "cost", "by": "wria", **sides}}
    return Case(WASHINGTON, [1], [5, 25, 100], limits, {"gap": 1e-4})


BY_TYPE = {"types": {"of": "cost", "by": "type", "at_most": "45%"}}
FEW = {"crews": {"of": "projects", "at_most": 20}}
TWO_OWNERS = {o: {"of": "cost", "where": {"owner_code": o}, "at_most": "25%"} for o in ("2", "4")}
SCALED = {"owners and few projects": 50, "owners and many projects": 14}
LIMITED = {
    "types": Case(6989, [1, 1, 1], [10, 50, 150], BY_TYPE),
    "types, statewide": Case(STATEWIDE, [1, 1, 1], [10, 50, 150], BY_TYPE),
    "third target": Case(6989, [1, 1, 0], [100], {"pike": {"target": "pike", "at_most": "30%"}}),
    "third target, statewide": Case(
        STATEWIDE, [1, 1, 0], [5, 25, 100], {"third": {"target": "s3", "at_most": "+50%"}}
    ),
    "20 projects, 40,000": Case(40_000, [1, 1, 1], [50], FEW),
    **{
        f"{name}, {size:,}": by_owner_and_count(size, each)
        for name, each in SCALED.items()
        for size in (7000, 70_000)
    },
    "two owners, Washington": Case(WASHINGTON, [1], [5, 25, 100], TWO_OWNERS),
    "watershed caps": by_watershed(at_most="5%"),
    "watershed floors": by_watershed(at_least="0.5%"),
    "watershed caps and floors": by_watershed(at_most="5%", at_least="0.5%"),
    "resident, 20 projects": Case(6989, [1, 0, 0], [10], FEW, {"resident": ["salmon"]}),
}


def write_state(folder, size):
    """A synthetic state with owners drawn at random: its barriers, and how to read them."""
    folder = Path(folder, str(size))
    if not folder.exists():
        folder.mkdir()
        fresh(write_inventory, folder, size, 2014, False)
        files = (folder / f"synthetic_{name}.csv" for name in ("dams", "culverts", "natural"))
        barriers, random = pd.concat(map(pd.read_csv, files)), np.random.default_rng(0)
        barriers["owner"] = random.choice(list(OWNERS), len(barriers), p=list(OWNERS.values()))
        barriers.to_csv(folder / "barriers.csv", index=False)
    return folder / "barriers.csv", {"projects": str(folder / "synthetic_projects.csv")}


def solved(python, case, folder):
    if isinstance(case.data, int):
        path, reading = write_state(folder, case.data)
    else:
        path, reading = reference() / case.data, READING.get(case.data)
    budgets = [millions * 1e6 for millions in case.millions]
    options = {"limits": case.limits, "time_limit": 120, **case.options}
    return release.solves(python, path, case.weights, budgets, reading, **options)


def beside_release():
    seconds = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, case in LIMITED.items():
            old, new = (solved(p, case, folder) for p in (release.released(), sys.executable))
            before, now = seconds[name] = old["seconds"].sum(), new["seconds"].sum()
            gap = case.options.get("gap", 1e-6)
            same = np.allclose(old["objective"], new["objective"], rtol=gap, atol=0)
            proved = [int((side["status"] == "optimal").sum()) for side in (new, old)]
            yield (
                now <= before and proved[0] == len(new) and (same or proved[1] < len(old)),
                f"{name}: {now:.2f} s ({proved[0]} of {len(new)} proved) against {before:.2f} s"
                f" ({proved[1]}): {before / now:.1f}×",
            )
    before, now = np.sum(list(seconds.values()), axis=0)
    yield (
        3 * now <= before,
        f"all: {now:.1f} s against {before:.1f}: {before / now:.1f}×, target 3×",
    )
    for name in SCALED:
        ratio = seconds[f"{name}, 70,000"][1] / seconds[f"{name}, 7,000"][1]
        yield ratio <= 15, f"{name}, ten times the barriers: {ratio:.1f}× the time, at most 15×"


CASES = {"limits": beside_release}
