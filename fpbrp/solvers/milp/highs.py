"""A MILP as matrices, and the one way to solve it with HiGHS and check the answer."""

import math
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Protocol

import highspy
import numpy as np
from scipy import sparse

from fpbrp.model.problem import Floats, Ints, Problem
from fpbrp.solvers.effort import Effort, TooLargeError
from fpbrp.solvers.result import Result

# The first is HiGHS's default. The second is for when slack in a variable has inflated the bound.
_TOLERANCES = (1e-6, 1e-9)
_MOST_RUNS = 200
_WIDENED_RUNS, _WIDENING = 3, 0.1  # a row reaches HiGHS at a size of 10,000
_HABITAT_UNITS = 1e6
_SIZE_PER_SECOND = 20_000  # that is built and presolved before HiGHS first looks at the clock
_IMPORT_SECONDS = 2
# On a small MILP, branching is quicker than sub-MIP heuristics, strong branching and many cuts.
_SMALL_MILP_OPTIONS = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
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
    habitat_rows: Ints | None = None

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

    gap: float
    absolute_gap: float = 0.0
    cutoff: float = -math.inf  # no plan up to this is of interest, though HiGHS is not told
    target: float = math.inf  # any plan from this up will do
    start: Ints | None = None  # a plan to beat
    most_nodes: int | None = None
    small: bool = False  # whether to tune HiGHS for a small MILP
    presolve: bool = True  # in which HiGHS does not watch its clock


class Checker(Protocol):
    """Judges HiGHS's plans, which are the numbers of the binary columns at 1."""

    @property
    def noise(self) -> float:
        """A difference in objective that is rounding."""

    def value_if_allowed(self, plan: Ints) -> float:
        """Minus infinity if the plan breaks a row."""

    def covers(self, plan: Ints) -> Iterable[tuple[Ints, Ints]]:
        """For `Program.excluding`, so as to cut off a plan that breaks a row."""


def habitat_unit(value: Floats) -> float:
    """HiGHS's tolerances are absolute, so habitat reaches it in units of a fixed size."""
    return float(np.abs(value).sum()) / _HABITAT_UNITS or 1.0


def check_size(
    problem: Problem, effort: Effort, through_cvxpy: bool = False, capped: bool = True
) -> None:
    """Refuse a MILP that could exhaust memory, or that could not even start in time."""
    size = (problem.n_barriers + problem.n_projects) * problem.habitat.shape[1]
    if capped and size > effort.tuning.milp_size:
        raise TooLargeError
    importing = _IMPORT_SECONDS if through_cvxpy and "cvxpy" not in sys.modules else 0
    effort.check_time(max(size / _SIZE_PER_SECOND + importing - 0.3, 0))


def solve_program(
    checker: Checker,
    program: Program,
    stop: Stop,
    effort: Effort,
    improve: Callable[[Ints | None], Ints | None] = lambda plan: None,
) -> Result:
    """HiGHS works to tolerances. Where they show, its plan is cut off and it runs again. `improve`
    tests its claim, with a plan made from its own."""
    best, value, bound = None, -math.inf, math.inf
    for run in range(_MOST_RUNS):
        if effort.out_of_time:
            break
        low, high = map(np.copy, program.row_bounds)
        if program.habitat_rows is not None and run < _WIDENED_RUNS:
            # HiGHS's presolve can lose a plan that meets a level of habitat exactly.
            high[program.habitat_rows] += _WIDENING
        widened = replace(program, row_bounds=(low, high))
        plan, proved = run_highs(widened, stop, _TOLERANCES[run > 0], effort)
        plans = [plan, improve(plan) if run < len(_TOLERANCES) else None]
        values = [-math.inf if each is None else checker.value_if_allowed(each) for each in plans]
        if max(values) > value:
            best, value = plans[int(np.argmax(values))], max(values)
        close = (
            0.0 if best is None else max(stop.gap * abs(value), stop.absolute_gap, checker.noise)
        )
        if max(values) > min(bound, proved) + close:  # a real plan beats a "proof"
            bound = math.inf
            if run:
                break
            continue
        bound = max(min(bound, proved), value)
        if plan is None or bound <= max(value + close, stop.cutoff + checker.noise):
            break
        if values[0] == -math.inf:
            for cover in checker.covers(plan):
                program = program.excluding(*cover)
        elif stop.most_nodes or value >= stop.target - checker.noise:
            break
        elif run:
            program = program.excluding(plan, np.setdiff1d(np.arange(len(program.x)), plan))
    closed = bound <= value + checker.noise
    return Result(best, value, value if closed else bound, effort.out_of_time)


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
    program: Program, stop: Stop, tolerance: float, effort: Effort
) -> tuple[Ints | None, float]:
    """A plan if one was found, and a bound, which is minus infinity if there can be none."""
    unit, matrix = program.unit, sparse.csc_array(program.matrix)
    highs = new_highs(
        time_limit=max(effort.seconds_left, 1e-3),
        mip_rel_gap=0.99 * stop.gap,  # leaves room for the evaluator's own rounding
        mip_abs_gap=stop.absolute_gap / unit,
        mip_feasibility_tolerance=tolerance,
        objective_target=-stop.target / unit,  # HiGHS minimises the negative
        **({"mip_max_nodes": stop.most_nodes} if stop.most_nodes else {}),
        **({} if stop.presolve else {"presolve": "off"}),
        **(_SMALL_MILP_OPTIONS if stop.small else {}),
        **({"output_flag": True, "log_file": effort.log_file} if effort.log_file else {}),
    )
    binary = np.zeros(len(program.gain), dtype=np.int32)
    binary[program.x] = highspy.HighsVarType.kInteger.value
    highs.passModel(
        *(*matrix.shape[::-1], matrix.nnz, highspy.MatrixFormat.kColwise.value),
        *(highspy.ObjSense.kMinimize.value, -program.constant / unit, -program.gain),
        *(*program.bounds, *program.row_bounds, *packed(matrix), binary),
    )
    if stop.start is not None:  # HiGHS works out the other columns, or drops it if it cannot
        built = np.isin(np.arange(len(program.x)), stop.start).astype(np.float64)
        highs.setSolution(len(built), program.x.astype(np.int32), built)
    highs.run()
    effort.counts["HiGHS runs"] += 1
    status, info = highs.getModelStatus(), highs.getInfo()
    if status not in _STOPPED:
        return None, stop.cutoff if status == _STATUS.kInfeasible else math.inf
    bound = -info.mip_dual_bound * unit if math.isfinite(info.mip_dual_bound) else math.inf
    plan = None
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        plan = np.flatnonzero(np.array(highs.getSolution().col_value)[program.x] > 0.5)
    return plan, max(bound, stop.cutoff)


def packed(matrix: Any) -> tuple[Any, Any, Floats]:
    """A compressed sparse matrix, as HiGHS takes it."""
    return matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data
