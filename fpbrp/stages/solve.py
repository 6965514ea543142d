"""The solve stage."""

from pathlib import Path
from typing import Any

import numpy as np

from fpbrp.amounts import rounded, short
from fpbrp.config.study import SolverSettings
from fpbrp.config.weights import Weights, ordered_weights
from fpbrp.network.arrays import read_problem
from fpbrp.progress import heartbeat
from fpbrp.question import check_question
from fpbrp.report.terminal import status_text
from fpbrp.solvers.store import write_solutions
from fpbrp.solvers.sweep import sweep
from fpbrp.stages.job import log


def solve(
    problem: Path,
    study: Path,
    question: dict[str, Any],
    solutions: Path,
    solver_log: Path,
    weighting: str,
    weights: Weights,
    budgets: list[float],
    solver: dict[str, Any],
) -> None:
    arrays, targets = read_problem(problem)
    check_question(arrays, targets, lambda: _projects(study), **question)
    ordered = np.array(ordered_weights(weights, targets))
    solver_log.write_text("")  # HiGHS appends
    found = []
    with heartbeat(lambda seconds: log.info("still solving %s after %d s", weighting, seconds)):
        for cell in sweep(arrays, ordered, budgets, SolverSettings(**solver), str(solver_log)):
            found.append(cell)
            outcome = f"{rounded(cell.objective)}, {status_text(cell.status, cell.gap)}"
            log.info("%s at %s: %s (%.2f s)", weighting, short(cell.budget), outcome, cell.seconds)
    write_solutions(solutions, found)


def _projects(study: Path) -> Any:
    from fpbrp import database
    from fpbrp.network.store import read_network

    with database.reading(study) as db:
        return read_network(db).projects
