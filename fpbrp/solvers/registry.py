"""The solvers of each objective. A new objective is one module here, and an entry in `SOLVERS`.

| Key | Is | Without it |
|---|---|---|
| a method's name | an `interface.Method` | the method is refused |
| `LIMITS` | a function like `solve_limited` | limits are refused |
| `EXPORT` | a function like `model_files.study_model` | export is refused |
| `CONFIRMATION` | a `confirm.SecondOpinion` | no result is confirmed |
| `DROP_IDLE` | a function like `idle.drop_idle` | the methods must leave no idle project |
| `POLISH` | a function like `primal_heuristics.polish_plan` | a stopped plan stays as it is |
"""

from pkgutil import resolve_name
from typing import Any

from fpbrp.model.problem import RESIDENT, SEA_RUN, Problem
from fpbrp.solvers.settings import METHODS
from fpbrp.util.errors import InputError

LIMITS, EXPORT, CONFIRMATION = "limits", "export", "confirmation"
DROP_IDLE, POLISH = "drop_idle", "polish"

# Named, not imported: cvxpy takes longer to import than most solves take to run.
_FOR_BOTH = {
    "milp": "fpbrp.solvers.milp:Milp",
    "greedy": "fpbrp.solvers.greedy:Greedy",
    "rank": "fpbrp.solvers.rankings:Rank",
    LIMITS: "fpbrp.solvers.limited.solve_limited:solve_task",
    EXPORT: "fpbrp.solvers.model_files:study_model",
    CONFIRMATION: "fpbrp.solvers.presolved_milp:PresolvedMilp",
    POLISH: "fpbrp.solvers.primal_heuristics:polish_plan",
}
SOLVERS: dict[str, dict[str, str]] = {
    SEA_RUN: {
        "auto": "fpbrp.solvers.auto.method:Auto",
        "paper": "fpbrp.solvers.paper:Paper",
        "dp": "fpbrp.solvers.dp:Dp",
        DROP_IDLE: "fpbrp.solvers.idle:drop_idle",
        **_FOR_BOTH,
    },
    RESIDENT: {
        "auto": "fpbrp.solvers.hull.method:ResidentAuto",
        DROP_IDLE: "fpbrp.solvers.primal_heuristics:drop_idle_moves",
        **_FOR_BOTH,
    },
}


def supports(problem: Problem, key: str) -> bool:
    return key in SOLVERS.get(problem.objective, {})


def load(problem: Problem, key: str) -> Any:
    """The class or function for the problem's objective. Raises `InputError` if it has none."""
    if not supports(problem, key):
        raise InputError(refusal(problem, key))
    return resolve_name(SOLVERS[problem.objective][key])


def refusal(problem: Problem, key: str) -> str:
    start = f"The objective '{problem.objective}' does not support"
    if key not in METHODS:
        return f"{start} {key}."
    methods = ", ".join(name for name in METHODS if supports(problem, name)) or "none"
    return f"{start} the method {key}. Its methods are: {methods}."
