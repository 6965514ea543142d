"""A study's MILP as the text of an LP or MPS file, for other solvers.

HiGHS's own writer uses headings that CBC and GLPK misread or refuse, so the text is made here, in
the parts of each format that all solvers share.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import cvxpy as cp
import numpy as np
from scipy import sparse

from fpbrp.model.problem import BARRED, FREE, REQUIRED, Floats, Ints, Problem
from fpbrp.solvers import registry
from fpbrp.solvers.commitments import Commitments
from fpbrp.solvers.highs import Program
from fpbrp.solvers.limited.chains import limited_model
from fpbrp.solvers.limited.limit import Limit, Measure
from fpbrp.solvers.limited.task import Task
from fpbrp.solvers.matrices import project_matrix
from fpbrp.solvers.milp import tight_model
from fpbrp.solvers.models import Model
from fpbrp.solvers.paper import paper_model

_TERMS_A_LINE = 5  # CPLEX reads lines of up to 510 characters


def model_lines(
    kind: str,
    problem: Problem,
    weights: Floats,
    budget: float,
    limits: Sequence[Limit],
    method: str,
) -> Iterator[str]:
    """The text of an "lp" or "mps" file. Project i is the binary variable `x_i`, and the objective
    is in units of habitat."""
    model = registry.load(problem, registry.EXPORT)(problem, weights, budget, limits, method)
    program, columns = model.compile()
    names = [""] * len(program.gain)
    for name, places in columns.items():
        for i, place in enumerate(places):
            names[place] = f"{name}_{i}"
    lines = (_as_lp if kind == "lp" else _as_mps)(program, names)
    return (f"{line}\n" for line in lines)


def study_model(
    problem: Problem, weights: Floats, budget: float, limits: Sequence[Limit], method: str
) -> Model:
    if limits:
        unforced = Commitments(replace(problem, force=np.full(problem.n_projects, FREE)))
        spending = Limit("budget", Measure(problem.cost, 0 * weights), budget)
        objective = Measure(0 * problem.cost, weights)
        model = limited_model(Task.of(unforced, objective, [spending, *limits]))
    else:
        model = (paper_model if method == "paper" else tight_model)(
            problem.weighted(weights), budget
        )
    forcing: list[cp.Constraint] = []
    if len(barred := np.flatnonzero(problem.force == BARRED)):
        forcing.append(model.x[barred] == 0)
    if len(forced := np.unique(problem.project_barrier[problem.force == REQUIRED])):
        forcing.append(project_matrix(problem)[forced] @ model.x == 1)  # (3), as an equation
    return replace(model, constraints=[*model.constraints, *forcing])


def _as_lp(program: Program, names: list[str]) -> Iterator[str]:
    def terms(columns: Ints, values: Floats) -> str:
        each = [f" {v:+.17g} {names[c]}" for c, v in zip(columns, values, strict=True)]
        starts = range(0, len(each), _TERMS_A_LINE)
        return "\n".join("".join(each[s : s + _TERMS_A_LINE]) for s in starts) or f" 0 {names[0]}"

    # Every variable is in the objective, since some readers drop one that stands nowhere.
    yield from ("Maximize", " habitat:" + terms(np.arange(len(names)), program.gain * program.unit))
    yield "Subject To"
    rows = sparse.csr_array(program.matrix)
    rows.eliminate_zeros()
    for row, (low, high) in enumerate(zip(*program.row_bounds, strict=True)):
        span = slice(*rows.indptr[row : row + 2])
        sense = "=" if low == high else "<="
        yield f" c_{row}:{terms(rows.indices[span], rows.data[span])} {sense} {high + 0.0:.17g}"
    yield "Bounds"
    yield from (f" {names[column]} free" for column in _free(program))
    yield from ("Binaries", *(f" {names[column]}" for column in program.x), "End")


def _as_mps(program: Program, names: list[str]) -> Iterator[str]:
    """Free MPS has no agreed way to maximise, so the objective is minus the habitat."""
    yield from ("* Minimises minus the habitat.", "NAME fpbrp FREE", "ROWS", " N minus_habitat")
    lows, highs = program.row_bounds
    yield from (f" {'E' if equal else 'L'} c_{row}" for row, equal in enumerate(lows == highs))
    yield "COLUMNS"
    matrix, binary = sparse.csc_array(program.matrix), set(program.x.tolist())
    matrix.eliminate_zeros()
    for column, name in enumerate(names):
        if column in binary and column - 1 not in binary:
            yield " MARKER 'MARKER' 'INTORG'"
        yield f" {name} minus_habitat {0.0 - program.gain[column] * program.unit:.17g}"
        span = slice(*matrix.indptr[column : column + 2])
        for row, value in zip(matrix.indices[span], matrix.data[span], strict=True):
            yield f" {name} c_{row} {value:.17g}"
        if column in binary and column + 1 not in binary:
            yield " MARKER 'MARKER' 'INTEND'"
    yield from ("RHS", *(f" RHS c_{row} {high:.17g}" for row, high in enumerate(highs) if high))
    yield from ("BOUNDS", *(f" FR BOUND {names[column]}" for column in _free(program)))
    yield from (*(f" UP BOUND {names[column]} 1" for column in program.x), "ENDATA")


def _free(program: Program) -> Ints:
    """The other variables are 0 or more, which is both formats' default."""
    return np.flatnonzero(program.bounds[0] == -math.inf)
