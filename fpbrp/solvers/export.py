"""A study's MILP as the text of an LP or MPS file, for other solvers.

HiGHS's own writer uses headings that CBC and GLPK misread or refuse, so the text is made here, in
the parts of each format that all solvers share.
"""

from collections.abc import Iterator
from dataclasses import replace

import cvxpy as cp
import numpy as np
from scipy import sparse

from fpbrp.model.commitments import Commitments
from fpbrp.model.funds import Funds
from fpbrp.model.problem import BARRED, FREE, REQUIRED, Floats, Ints
from fpbrp.model.sparse_task import SparseTask
from fpbrp.model.task import Task
from fpbrp.solvers.milp.chains import project_matrix
from fpbrp.solvers.milp.highs import Program
from fpbrp.solvers.milp.models import Model, paper_model, tight_model
from fpbrp.solvers.solve import refusal
from fpbrp.util.errors import InputError

_TERMS_A_LINE = 5  # CPLEX reads lines of up to 510 characters


def model_lines(kind: str, task: Task, method: str) -> Iterator[str]:
    """The text of an "lp" or "mps" file. Project i is the binary variable `x_i`, and the objective
    is in the study's own units."""
    if why := refusal(task.problem, "export"):
        raise InputError(why)
    program, columns = _model(task, method).compile()
    names = [""] * len(program.gain)
    for name, places in columns.items():
        for i, place in enumerate(places):
            names[place] = f"{name}_{i}"
    lines = (_as_lp if kind == "lp" else _as_mps)(program, names)
    return (f"{line}\n" for line in lines)


def _model(task: Task, method: str) -> Model:
    problem = task.problem
    if method == "paper" and not task.limits:
        model = paper_model(task.weighted, task.budget)
    else:
        unforced = Commitments(replace(problem, force=np.full(problem.n_projects, FREE)))
        model = tight_model(SparseTask.of(task, unforced))
    forcing = [c for each in task.limits if isinstance(each, Funds) for c in _paying(each, model.x)]
    if len(barred := np.flatnonzero(problem.force == BARRED)):
        forcing.append(model.x[barred] == 0)
    if len(forced := np.unique(problem.project_barrier[problem.force == REQUIRED])):
        forcing.append(project_matrix(problem)[forced] @ model.x == 1)  # (3), as an equation
    return replace(model, constraints=[*model.constraints, *forcing])


def _paying(funds: Funds, x: cp.Variable) -> list[cp.Constraint]:
    """The flow itself, in place of a row for each set of funds. Projects that qualify for the same
    funds are paid for together, and sums are shares of all the funds."""
    shares, kind = np.unique(funds.shares, axis=1, return_inverse=True)
    (fund, paid_kind), unit = np.nonzero(shares), funds.most or 1.0
    cost = sparse.csr_array((funds.cost / unit, (kind, np.arange(len(kind))))) @ x
    if not len(fund):
        return [cost == 0]
    pay = cp.Variable(len(fund), nonneg=True, name="pay")
    return [
        np.equal.outer(range(shares.shape[1]), paid_kind) @ pay == cost,
        pay <= cp.multiply(shares[fund, paid_kind], cost[paid_kind]),
        np.equal.outer(range(len(shares)), fund) @ pay <= funds.amounts / unit,
    ]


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
    yield "Bounds"  # both formats take a variable to be 0 or more, unless it is called free
    yield from (f" {names[column]} free" for column in np.flatnonzero(program.bounds[0] < 0))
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
    yield from (
        "BOUNDS",
        *(f" FR BOUND {names[column]}" for column in np.flatnonzero(program.bounds[0] < 0)),
    )
    yield from (*(f" UP BOUND {names[column]} 1" for column in program.x), "ENDATA")
