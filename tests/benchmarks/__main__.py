"""`make bench`, or `make bench CASES="washington deep"`. Run it on a quiet machine."""

import argparse
import os
import platform
import sys
from importlib.metadata import version

from tests.benchmarks import (
    dispersal,
    funds,
    hulls,
    limits,
    planner,
    priorities,
    programmes,
    questions,
    release,
    rivers,
    scale,
    solvers,
    study,
)

CASES = {
    **solvers.CASES,
    **hulls.CASES,
    **limits.CASES,
    **funds.CASES,
    **priorities.CASES,
    **questions.CASES,
    **programmes.CASES,
    **scale.CASES,
    "dispersal": dispersal.dispersal,
    "study": study.default_study,
    "planner": planner.changes,
    "runs": release.whole_runs,
    "rivers": rivers.scaling,
}

parser = argparse.ArgumentParser(prog="make bench", description=__doc__)
parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
chosen = parser.parse_args().cases or list(CASES)
if unknown := set(chosen) - set(CASES):
    parser.error(f"no case {', '.join(unknown)}; the cases are {', '.join(CASES)}")
if set(chosen) - {"study", "dispersal", "runs", "rivers", *scale.CASES} and not os.getenv(
    "FPBRP_REFERENCE_DATA"
):
    parser.error("set FPBRP_REFERENCE_DATA to the folder that holds optima.csv")

libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "numba", "cvxpy", "highspy"))
print(f"{os.cpu_count()} cores, Python {platform.python_version()}, {libraries}", flush=True)
missed = False
for name in chosen:
    for met, line in CASES[name]():
        print(f"{'met   ' if met else 'MISSED'} {name}: {line}", flush=True)
        missed |= not met
sys.exit(missed)
