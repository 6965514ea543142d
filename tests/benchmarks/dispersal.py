"""Dispersal on the default study's lines, beside the same solves without it."""

import tempfile
from pathlib import Path

import numpy as np

import fpbrp
from fpbrp.datasets.synthetic import write_inventory
from fpbrp.network.movement import with_movement
from tests.benchmarks.scale import MAINE
from tests.benchmarks.solvers import AUTO, TABLE2, proved, seconds
from tests.support import sweep

WEIGHTINGS = ([1, 0, 0], [1, 1, 0], [1, 1, -1])  # of salmon, alewife and pike


def default_river():
    with tempfile.TemporaryDirectory() as folder:
        write_inventory(Path(folder), MAINE, 2014, True)
        *files, projects = (
            Path(folder, f"synthetic_{name}.csv")
            for name in ("dams", "culverts", "natural", "projects")
        )
        lines = Path(folder, "synthetic_rivers.geojson")
        return fpbrp.read_inventory(files, projects, reaches=lines)._network


def solves(river, resident, dispersal, weightings):
    """The quickest of three runs."""
    problem = with_movement(river, resident, dispersal).problem
    runs = (
        [
            cell
            for weights in weightings
            for cell in sweep(problem, np.array(weights, float), TABLE2, AUTO)
        ]
        for _ in range(3)
    )
    return min(runs, key=seconds)


def dispersal():
    river = default_river()
    for resident, weightings, most in (([], WEIGHTINGS, 1.5), (["salmon"], WEIGHTINGS[:1], 5)):
        plain = solves(river, resident, {}, weightings)
        for half in (2, 8, 50):
            cells = solves(
                river, resident, dict.fromkeys(resident or river.targets, half), weightings
            )
            ratio = seconds(cells) / seconds(plain)
            yield (
                ratio <= most and proved(cells) == len(cells),
                f"{'resident' if resident else 'sea-run'}, {half} km: {seconds(cells):.2f} s"
                f" ({proved(cells)} of {len(cells)} proved) against {seconds(plain):.2f} s:"
                f" {ratio:.2f}×, at most {most}×",
            )
