"""A MILP as an LP or MPS file, for other solvers."""

import cvxpy as cp
import highspy
import numpy as np

from fpbrp.problem import BARRED, REQUIRED, Problem
from fpbrp.solvers.matrices import project_matrix
from fpbrp.solvers.milp import tight_model
from fpbrp.solvers.paper import paper_model


def write_model(path: str, weighted: Problem, budget: float, method: str) -> None:
    """Project i is the binary variable `x_i`, and the objective is in units of habitat."""
    model = (paper_model if method == "paper" else tight_model)(weighted, budget)
    constraints = list(model.constraints)
    if len(barred := np.flatnonzero(weighted.force == BARRED)):
        constraints.append(model.x[barred] == 0)
    if len(forced := np.unique(weighted.project_barrier[weighted.force == REQUIRED])):
        constraints.append(project_matrix(weighted)[forced] @ model.x == 1)
    program = cp.Problem(cp.Maximize(model.objective), constraints)
    data, _, _ = program.get_problem_data(cp.HIGHS)
    matrix, right_side, layout = data["A"].tocsc(), data["b"], data["param_prob"]
    n_rows, n_columns = matrix.shape
    names = [""] * n_columns
    for variable in layout.variables:
        start = layout.var_id_to_col[variable.id]
        names[start : start + variable.size] = map(
            f"{variable.name()}_{{}}".format, range(variable.size)
        )
    binary = np.zeros(n_columns, dtype=bool)
    binary[data["bool_vars_idx"]] = True

    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_, lp.col_names_ = n_rows, n_columns, names
    lp.row_names_ = [f"c_{row}" for row in range(n_rows)]
    lp.sense_, lp.col_cost_ = highspy.ObjSense.kMaximize, -data["c"] * model.unit
    lp.col_lower_ = np.where([name.startswith("z") for name in names], -np.inf, 0)
    lp.col_upper_ = np.where(binary, 1, np.inf)
    kinds = (highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger)
    lp.integrality_ = [kinds[is_binary] for is_binary in binary.tolist()]
    # cvxpy puts the equations first.
    lp.row_lower_ = np.where(np.arange(n_rows) < data["dims"].zero, right_side, -np.inf)
    lp.row_upper_ = right_side
    lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
    lp.a_matrix_.value_ = matrix.data

    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    if highspy.HighsStatus.kError in (highs.passModel(lp), highs.writeModel(path)):
        raise OSError(f"HiGHS could not write {path}")
