"""The cheapest plan that reaches a habitat goal."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

from fpbrp.config.budgets import Budget, Goals
from fpbrp.config.study_config import StudyConfig
from fpbrp.model import evaluation
from fpbrp.model.problem import Ints
from fpbrp.model.status import Status
from fpbrp.questions import plan_rows as shared
from fpbrp.questions.plan_rows import Row, plan_row
from fpbrp.questions.planner import NO_PLAN_FOUND, Planner
from fpbrp.questions.question import Question
from fpbrp.questions.remedies import why_not
from fpbrp.questions.study_data import StudyData
from fpbrp.solvers import registry
from fpbrp.solvers.interface import Solution
from fpbrp.solvers.limited.limit import Limit, Outcome
from fpbrp.solvers.sweep import Solver
from fpbrp.util.amounts import figure
from fpbrp.util.errors import Finding
from fpbrp.util.table_spec import Column, Table

_MOST_BUDGETS = 200  # every other one halves the range


class LeastCost(Question[list[Budget], list[Budget]]):
    setting = Goals
    description = (
        "Goals for the objective, as amounts of any sign or as shares of the maximum, such as"
        " `[900, 50%]`."
    )
    table = Table(
        "least_cost",
        "The cheapest plan that reaches each goal of weighted habitat.",
        [
            shared.WEIGHTING,
            Column("goal", float, "As an amount. Here `gap` is on the cost.", blanks=True),
            *shared.FIGURES,
            *shared.HABITAT_AND_NOTE,
        ],
        row_checks=shared.PLAN_CHECKS,
        title="Least cost of each goal",
    )
    plan_key = ("goal",)

    def config_problems(self, settings: list[Budget], config: StudyConfig) -> Iterator[Finding]:
        return self.shares_of_no_budget(config)

    def count_solves(
        self, settings: list[Budget], config: StudyConfig, data: StudyData | None
    ) -> int:
        return len(settings)

    def parts(
        self, settings: list[Budget], config: StudyConfig
    ) -> Iterator[tuple[str, list[Budget]]]:
        yield "all", settings

    def answer(self, part: list[Budget], data: StudyData, planner: Planner) -> Iterator[Row]:
        return least_cost(planner, part)


def least_cost(planner: Planner, goals: Sequence[Budget]) -> Iterator[Row]:
    planner = planner.exact()
    # With the tolerance in its weights, this solver's objective is compared with a goal exactly.
    lenient = -(-planner.objective).lenient()
    free = Solver(planner.problem, lenient.per_target, replace(planner.settings, method="auto"))
    most = free.solve(math.inf)
    highest = planner.measure(planner.objective, most.plan)
    for given in goals:
        if not isinstance(given, str):
            goal, found = given, _cheapest(planner, free, most, given)
        elif highest > most.objective - highest:  # by more than the tolerance
            goal = highest * float(given[:-1]) / 100
            found = _cheapest(planner, free, most, goal)
        else:
            note = (
                f"The maximum is {figure(min(highest, 0))}, so {given} of it means nothing."
                " Give the goal as an amount."
            )
            goal, found = math.nan, Solution.without_plan(math.nan, Status.REFUSED, note=note)
        yield {"goal": goal, **plan_row(planner, planner.noted(found))}


def _cheapest(planner: Planner, free: Solver, most: Solution, goal: float) -> Solution:
    """`most` is the best plan with no budget and no limits."""
    deadline = time.perf_counter() + planner.settings.time_limit
    reach = Limit("goal", -planner.objective, -goal, floor=True)
    limits = [reach, *planner.limits(math.inf)]
    found = Outcome(None, -math.inf, -math.inf if most.bound < goal else math.inf)
    if found.closed(0) and not planner.rules:
        highest = figure(planner.measure(planner.objective, most.plan), -1)
        note = f"The goal is above the maximum. The highest that can be reached is {highest}."
        return Solution.without_plan(math.nan, Status.INFEASIBLE, note=note)
    if most.objective >= goal and not planner.rules and planner.settings.method == "auto":
        found = _search_budgets(free, goal, most.plan, deadline)
    if not found.closed(planner.settings.gap):  # with no time left, local search still helps
        hint = most.plan if found.plan is None else found.plan
        general = planner.optimise(-planner.spending, limits, deadline, hint)
        found = replace(general, bound=max(min(general.bound, found.bound), general.value))
    status = planner.status(found)
    if found.plan is None:
        note = why_not(planner, limits, deadline) if status == Status.INFEASIBLE else NO_PLAN_FOUND
        return Solution.without_plan(math.nan, status, note=note)
    value = planner.measure(planner.objective, found.plan)
    gap = 0.0 if found.closed(0) else evaluation.relative_gap(found.value, found.bound)
    return Solution(math.nan, found.plan, status, value, math.nan, gap, math.nan)


def _search_budgets(solver: Solver, goal: float, plan: Ints, deadline: float) -> Outcome:
    """Close in on the least budget whose best plan reaches the goal. `plan` is one that does."""
    gap, weighted, forced = max(0.9 * solver.settings.gap, 1e-12), solver.weighted, solver.forced
    if solver.method and (likely := solver.method.cheap_plan(goal, deadline)) is not None:
        likely = forced.whole_plan(registry.load(weighted, registry.DROP_IDLE)(forced.free, likely))
        if evaluation.objective(weighted, likely) >= goal:
            plan = min(plan, likely, key=lambda each: evaluation.spent(weighted, each))
    low, high = forced.cost, evaluation.spent(weighted, plan)  # the least cost is between them
    noise = 1e-12 * float(abs(weighted.habitat).sum())  # so that a goal of 0 can be proved
    for turn in range(_MOST_BUDGETS):
        if high - low <= 1.01 * gap * high:
            break
        # A failure just below the best cost so far is the proof, and is usually all that is needed.
        budget = (low + high) / 2 if turn % 2 else high * (1 - gap)
        found = solver.solve(budget, at_least=goal - noise, deadline=deadline, polish=False)
        if found.objective >= goal:
            plan, high = found.plan, evaluation.spent(weighted, found.plan)
        elif found.bound < goal:
            low = budget
        else:
            break  # out of time, or a plan is within rounding of the goal
    return Outcome(plan, -high, -min(low, high))
