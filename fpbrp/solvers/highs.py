"""A MILP as matrices, and one run of HiGHS on it."""

import math
import time
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from fpbrp.model.problem import Floats, Ints

# The first is HiGHS's default. The second is for when slack in a variable has inflated the bound.
TOLERANCES = (1e-6, 1e-9)
# On a small MILP, branching is quicker than sub-MIP heuristics, strong branching and many cuts.
_SMALL_MILP_OPTIONS = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
}
_STATUS = highspy.HighsModelStatus
_STOPPED = (_STATUS.kOptimal, _STATUS.kTimeLimit, _STATUS.kSolutionLimit, _STATUS.kObjectiveTarget)


@dataclass(frozen=True, eq=False)
class Program:
    """Maximise `constant + unit * gain @ v`, with v and `matrix @ v` within their bounds."""

    gain: Floats
    matrix: Any
    row_bounds: tuple[Floats, Floats]
    bounds: tuple[Floats, Floats]
    x: Ints  # the binary column of each project: (5)
    unit: float
    constant: float = 0.0

    def excluding(self, built: Ints, unbuilt: Ints) -> "Program":
        """With no plan that has all of `built` and none of `unbuilt`: a cover inequality."""
        row = np.zeros((1, len(self.gain)))
        row[0, self.x[built]], row[0, self.x[unbuilt]] = 1, -1
        low, high = self.row_bounds
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, sparse.csr_array(row)]),
            row_bounds=(np.append(low, -math.inf), np.append(high, len(built) - 1)),
        )


@dataclass(frozen=True)
class Stop:
    """When HiGHS may stop. Objectives are in the problem's units."""

    deadline: float
    gap: float
    absolute_gap: float = 0.0
    cutoff: float = -math.inf  # no plan up to this is of interest
    target: float = math.inf  # any plan from this up will do
    most_nodes: int | None = None
    small: bool = False  # whether to tune HiGHS for a small MILP
    presolve: bool = True  # in which HiGHS does not watch its clock


def new_highs(**options: Any) -> Any:
    """On one thread: the workflow runs jobs side by side, and one thread repeats exactly."""
    # HiGHS refuses a number of threads other than that of its last run in this process.
    highspy.Highs.resetGlobalScheduler(True)
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    usual = {"log_to_console": False, "output_flag": False, "threads": 1}
    for name, value in (usual | {"small_matrix_value": 1e-12} | options).items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise RuntimeError(f"HiGHS refuses {value!r} for its option {name}")
    return highs


def run_highs(
    program: Program, stop: Stop, tolerance: float, log_file: str | None
) -> tuple[Ints | None, float]:
    """A plan if one was found, and a bound, which is minus infinity if there can be none."""
    unit, matrix = program.unit, sparse.csc_array(program.matrix)
    highs = new_highs(
        time_limit=max(stop.deadline - time.perf_counter(), 1e-3),
        mip_rel_gap=0.99 * stop.gap,  # leaves room for the evaluator's own rounding
        mip_abs_gap=stop.absolute_gap / unit,
        mip_feasibility_tolerance=tolerance,
        objective_bound=-stop.cutoff / unit,  # HiGHS minimises the negative
        objective_target=-stop.target / unit,
        **({"mip_max_nodes": stop.most_nodes} if stop.most_nodes else {}),
        **({} if stop.presolve else {"presolve": "off"}),
        **(_SMALL_MILP_OPTIONS if stop.small else {}),
        **({"output_flag": True, "log_file": log_file} if log_file else {}),
    )
    binary = np.zeros(len(program.gain), dtype=np.int32)
    binary[program.x] = highspy.HighsVarType.kInteger.value
    highs.passModel(
        *(*matrix.shape[::-1], matrix.nnz, highspy.MatrixFormat.kColwise.value),
        *(highspy.ObjSense.kMinimize.value, -program.constant / unit, -program.gain),
        *(*program.bounds, *program.row_bounds, *packed(matrix), binary),
    )
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status not in _STOPPED:
        none = status in (_STATUS.kInfeasible, _STATUS.kObjectiveBound)
        return None, stop.cutoff if none else math.inf
    bound = -info.mip_dual_bound * unit if math.isfinite(info.mip_dual_bound) else math.inf
    plan = None
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        plan = np.flatnonzero(np.array(highs.getSolution().col_value)[program.x] > 0.5)
    return plan, max(bound, stop.cutoff)


def packed(matrix: Any) -> tuple[Any, Any, Floats]:
    """A compressed sparse matrix, as HiGHS takes it."""
    return matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data
