"""Would Numba pay? Its start-up is set against all the time that it could save a job."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import solvers

# The smallest of the hot passes: a compiled solver would start more slowly than this.
KERNEL = """
import time
import numpy as np
start = time.perf_counter()
import numba

@numba.njit(cache=True)
def value(first_arc, inflow, habitat, cost, outflow, price):
    above = np.zeros(len(habitat) + 1)
    for state in range(len(inflow) - 1, -1, -1):
        best = -np.inf
        for arc in range(first_arc[state], first_arc[state + 1]):
            best = max(best, habitat[arc] - price * cost[arc] + above[outflow[arc]])
        above[inflow[state]] += best
    return above[0]

value(np.arange(2), np.arange(1), np.ones(1), np.ones(1), np.full(1, -1), 0.5)
print(time.perf_counter() - start)
"""


def numpy_or_numba():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "kernel.py").write_text(KERNEL)
        call = [sys.executable, str(Path(folder, "kernel.py"))]
        environment = {**os.environ, "NUMBA_CACHE_DIR": folder}
        cold, cached = (float(subprocess.check_output(call, env=environment)) for _ in range(2))
    whole = solvers.seconds(solvers.solve(solvers.WASHINGTON, [1], solvers.TABLE2, solvers.AUTO))
    yield (
        whole < cold,
        f"NumPy solves Washington's 11 budgets in {whole:.2f} s; Numba needs {cached:.2f} s to"
        f" import and load one cached pass, and {cold:.2f} s where it cannot cache",
    )
