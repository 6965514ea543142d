"""The solve stage."""

from pathlib import Path
from typing import Any

import numpy as np

from fpbrp.amounts import rounded, short
from fpbrp.budgets import Budget, in_money
from fpbrp.config.study import SolverSettings
from fpbrp.config.weights import Weights, ordered_weights
from fpbrp.errors import InputError
from fpbrp.network.arrays import read_problem
from fpbrp.progress import heartbeat
from fpbrp.question import check_question
from fpbrp.report.terminal import status_text
from fpbrp.solvers.interface import REFUSED, Solution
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
    budgets: list[Budget],
    solver: dict[str, Any],
    may_refuse: bool,
) -> None:
    """With `may_refuse`, as for Table 2, a problem that the method cannot take is no error."""
    arrays, targets = read_problem(problem)
    check_question(arrays, targets, lambda: _projects(study), **question)
    sums = [in_money(budget, arrays.total_cost) for budget in budgets]
    ordered = np.array(ordered_weights(weights, targets))
    solver_log.write_text("")  # HiGHS appends
    subject = weighting if solver["method"] == "auto" else f"{weighting} by {solver['method']}"
    found = []
    try:
        with heartbeat(lambda seconds: log.info("still solving %s after %d s", subject, seconds)):
            for cell in sweep(arrays, ordered, sums, SolverSettings(**solver), str(solver_log)):
                found.append(cell)
                outcome = f"{rounded(cell.objective)}, {status_text(cell.status, cell.gap)}"
                log.info(
                    "%s at %s: %s (%.2f s)", subject, short(cell.budget), outcome, cell.seconds
                )
    except InputError as refusal:
        if not may_refuse:
            raise
        log.info("%s: %s", subject, refusal.findings[0])
        found += [Solution.without_plan(budget, REFUSED) for budget in sums[len(found) :]]
    write_solutions(solutions, found)


def _projects(study: Path) -> Any:
    from fpbrp import database
    from fpbrp.network.store import read_network

    with database.reading(study) as db:
        return read_network(db).projects
