"""A plan as a row of a table, and the columns that such tables share."""

import math
from typing import Any

from fpbrp.model import evaluation, tolerance
from fpbrp.model.problem import Ints
from fpbrp.model.solution import Solution
from fpbrp.model.status import Status
from fpbrp.questions.planner import Planner
from fpbrp.questions.study_data import StudyData
from fpbrp.util.table_spec import Column

Row = dict[str, Any]

WEIGHTING = Column("weighting", str, "The name of the weighting.")
BUDGET = Column("budget", float, "The money available.", least=0)
PROJECT = (
    Column("barrier_id", str, "The barrier."),
    Column("project_id", str, "The project at it: `fix` for one given in the barrier's own row."),
    Column("cost", float, "The project's cost.", least=0),
)
BARRIER_BELOW = Column(
    "barrier_below",
    str,
    "The barrier at the segment's foot. Blank for the river below the first barriers.",
    blanks=True,
)
TO_PROJECTS = {"projects": ("barrier_id", "project_id")}
STATUS = Column("status", str, "[How the solve ended](results.md#status).", choices=list(Status))
OBJECTIVE = Column(
    "objective",
    float,
    "Accessible habitat, summed over targets with their weights, plus any weighted effects. Habitat"
    " below the first barriers is in it only for resident targets.",
    blanks=True,
)
GAP = Column(
    "gap",
    float,
    "The share by which a better plan could exist. Infinite if an unproved objective is 0.",
    blanks=True,
    least=0,
)
SIZE = (
    Column("spent", float, "The plan's cost.", blanks=True, least=0),
    Column("n_projects", int, "The number of its projects.", blanks=True, least=0),
)
FIGURES = (STATUS, OBJECTIVE, GAP, *SIZE)
NOTE = Column(
    "note", str, "Why there is no plan and what would give one, or what to know of a limit's level."
)
HABITAT_AND_NOTE = (
    Column("accessible_<target>", float, "The target's accessible habitat.", blanks=True, least=0),
    Column("effect_<name>", float, "The plan's total of each of the `effects`.", blanks=True),
    NOTE,
)
PLAN_CHECKS = {
    "a plan has all its figures, and a row with no plan has none": lambda t: (
        t.objective.isna() == t.spent.isna()
    ),
    "an optimal row has a plan, and an infeasible one has none": lambda t: (
        t.status != t.objective.isna().map({True: Status.OPTIMAL, False: Status.INFEASIBLE})
    ),
}
BUDGET_CHECK = {
    "no plan costs more than its budget": lambda t: ~(t.spent > tolerance.spending_limit(t.budget))
}
WITHIN_BUDGET = PLAN_CHECKS | BUDGET_CHECK


def counts(solution: Solution, **figures: float) -> Row:
    """Blank where there is no plan to count."""
    return figures if solution.has_plan else dict.fromkeys(figures, math.nan)


def effect_totals(data: StudyData, plan: Ints) -> dict[str, float]:
    """By their columns."""
    return {f"effect_{name}": math.fsum(each[plan].tolist()) for name, each in data.effects.items()}


def plan_row(planner: Planner, solution: Solution) -> Row:
    """`plan` and `accessible` are lists, which become a table and columns of their own."""
    problem, plan = planner.problem, solution.plan
    accessible = evaluation.accessible(problem, plan) * (1 if solution.has_plan else math.nan)
    return {
        "status": solution.status,
        "objective": solution.objective,
        "gap": solution.gap,
        **counts(solution, spent=evaluation.spent(problem, plan), n_projects=len(plan)),
        "accessible": accessible.tolist(),
        "note": solution.note,
        "plan": plan.tolist(),
    }
