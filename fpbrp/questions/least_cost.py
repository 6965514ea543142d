"""The cheapest plan that reaches a habitat goal."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from fpbrp.config.budgets import OF_BLOCKED, Budget, Goals, share_of
from fpbrp.config.study_config import StudyConfig
from fpbrp.model import evaluation
from fpbrp.model.commitments import Commitments
from fpbrp.model.problem import Floats, Ints
from fpbrp.model.solution import Solution
from fpbrp.model.status import Status
from fpbrp.model.task import Limit, Task
from fpbrp.questions import plan_rows as shared
from fpbrp.questions import presentation as shown
from fpbrp.questions.plan_rows import Row, plan_row
from fpbrp.questions.planner import NO_PLAN_FOUND, Planner
from fpbrp.questions.presentation import Heading, Listing, Presentation, WeightingResults
from fpbrp.questions.question import Question
from fpbrp.questions.remedies import why_not
from fpbrp.questions.study_data import StudyData
from fpbrp.solvers.effort import Effort
from fpbrp.solvers.result import Result
from fpbrp.solvers.solve import Solver
from fpbrp.util.amounts import figure, reading
from fpbrp.util.errors import Finding
from fpbrp.util.table_spec import Column, Table

_MOST_BUDGETS = 200  # every other one halves the range
_MOST_TOLD = 3  # goals, in the report's answer


class LeastCost(Question[list[Budget], list[Budget]]):
    setting = Goals
    description = (
        "Goals for the objective: amounts of any sign, shares of the maximum, or shares of what"
        " could be gained, as in `[900, 50%, 90% of blocked]`."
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
        return least_cost(planner, part, data.baseline)

    def present(self, settings: list[Budget], results: WeightingResults) -> Presentation:
        names = [given if isinstance(given, str) else reading(given) for given in settings]
        rows = results.rows(self.name).assign(given=names)
        sentences = []
        for given, row in zip(settings[:_MOST_TOLD], rows.itertuples(), strict=False):
            goal = f"the goal of {goal_name(given, results)}"
            if math.isnan(row.spent):
                sentences.append(f"No plan reaches {goal}.")
            elif not row.n_projects:
                sentences.append(f"The river already meets {goal}.")
            else:
                to_go = results.amount(max(row.goal - results.today, 0))
                sentences.append(
                    f"To reach {goal}, build {results.plan(row)}: it needs {to_go} more."
                )
        assumptions = [f"A goal counts today's {results.amount(results.today)}."]
        if any(str(given).endswith("%") for given in settings):
            assumptions.append("A plain percentage is of the most that any budget could reach.")
        if any(str(given).endswith(OF_BLOCKED) for given in settings):
            assumptions.append(
                "A share of blocked habitat is of all that could be gained, from the river before"
                " any work that is built."
            )
        headings = [
            goal_heading := Heading("given", "Goal"),
            *shown.SIZE,
            results.heading("goal", "Goal, as {}"),
            results.heading("objective", "{} reached"),
            results.heading("really", "Really reached, with the ignored barriers as they are"),
            *results.by_target,
            *shown.PROOF,
        ]
        chosen = results.rows("least_cost_selections").drop_duplicates(["goal", "barrier_id"])
        chosen = chosen.assign(given=chosen["goal"].map(rows.groupby("goal")["given"].first()))
        if results.real_objective:
            really = [results.real_objective(chosen[chosen["goal"] == g]) for g in rows["goal"]]
            rows = rows.assign(really=rows["objective"].where(rows["objective"].isna(), really))
        listings = [
            Listing("The cheapest plan for each goal", rows, headings, "least_cost.csv"),
            results.projects("What to build", "least_cost_selections", goal_heading, rows=chosen),
        ]
        return Presentation(" ".join(sentences), assumptions, listings)


def goal_name(given: Budget, results: WeightingResults) -> str:
    if not isinstance(given, str):
        return results.amount(given)
    return f"{given} habitat" if given.endswith(OF_BLOCKED) else f"{given} of the most"


def least_cost(
    planner: Planner, goals: Sequence[Budget], baseline: Floats | None = None
) -> Iterator[Row]:
    """`baseline` is each target's habitat before any built work: by default, today's."""
    if baseline is None:
        baseline = evaluation.accessible(planner.problem, evaluation.NO_PROJECTS)
    planner = planner.exact()
    # With the tolerance in its weights, this task's objective is compared with a goal exactly.
    free = replace(planner.task, objective=-(-planner.task.objective).lenient())
    auto = Solver(replace(planner.settings, method="auto"), planner.effort)
    most = auto.solve(free)
    assert most.plan is not None  # since there is no budget
    highest = planner.task.value(most.plan)
    for given in goals:
        if not isinstance(given, str):
            goal, found = given, _cheapest(planner, auto, free, most, given)
        elif given.endswith(OF_BLOCKED):
            before = float(planner.task.objective.per_target @ baseline)
            goal = highest - (1 - share_of(given)) * (highest - before)
            found = _cheapest(planner, auto, free, most, goal)
        elif highest > most.value - highest:  # by more than the tolerance
            goal = highest * float(given[:-1]) / 100
            found = _cheapest(planner, auto, free, most, goal)
        else:
            note = (
                f"The maximum is {figure(min(highest, 0))}, so {given} of it means nothing."
                " Give the goal as an amount."
            )
            goal, found = math.nan, Solution.without_plan(math.nan, Status.REFUSED, note=note)
        yield {"goal": goal, **plan_row(planner, planner.noted(found))}


def _cheapest(planner: Planner, auto: Solver, free: Task, most: Result, goal: float) -> Solution:
    """`most` is the best plan of `free`, which has no budget and no limits."""
    assert most.plan is not None
    reach, gap = Limit("goal", -planner.task.objective, -goal, floor=True), planner.settings.gap
    task = Task(planner.problem, -free.spending, limits=[reach, *planner.limits(math.inf)])
    found = Result(None, -math.inf, -math.inf if most.bound < goal else math.inf)
    if found.closed(0) and not planner.rules:
        highest = figure(planner.task.value(most.plan), -1)
        note = f"The goal is above the maximum. The highest that can be reached is {highest}."
        return Solution.without_plan(math.nan, Status.INFEASIBLE, note=note)
    effort = planner.solver.start(task)
    if most.value >= goal and not planner.rules and planner.settings.method == "auto":
        found = _with_no_limits(auto, task, free, most.plan, effort)
    if not found.closed(gap):  # with no time left, local search still helps
        general = planner.solver.solve(
            task, effort, most.plan if found.plan is None else found.plan
        )
        found = replace(general, bound=max(min(general.bound, found.bound), general.value))
    status = found.status(gap)
    if found.plan is None:
        infeasible = status == Status.INFEASIBLE
        note = why_not(planner.solver, task, effort) if infeasible else NO_PLAN_FOUND
        return Solution.without_plan(math.nan, status, note=note)
    value = planner.task.value(found.plan)
    return Solution(math.nan, found.plan, status, value, math.nan, found.gap, math.nan)


def _with_no_limits(solver: Solver, task: Task, free: Task, plan: Ints, effort: Effort) -> Result:
    """`plan` reaches the goal. A short search with the goal as a row settles most rivers. On the
    rest, close in on the least budget whose best plan reaches it."""
    tuning, goal, weighted = effort.tuning, -task.limits[0].most, free.weighted
    short = replace(tuning, arcs=tuning.few_arcs, milp_size=0, nodes=30, resident_nodes=0)
    closer = Solver(replace(solver.settings, gap=solver.settings.gap / 4))
    first = closer.solve(task, replace(effort, tuning=short), plan, polish=False)
    plan, gap = plan if first.plan is None else first.plan, max(0.9 * solver.settings.gap, 1e-12)
    # The least cost is between these. A search that finds no plan has lost `plan` to rounding.
    proved = 0.0 if first.plan is None else -first.bound
    low, high = max(proved, Commitments(weighted).cost), evaluation.spent(weighted, plan)
    noise = 1e-12 * float(weighted.habitat_size.sum())  # so that a goal of 0 can be proved
    for turn in range(_MOST_BUDGETS):
        if high - low <= 1.01 * gap * high:
            break
        # A failure just below the best cost so far is the proof, and is usually all that is needed.
        budget = (low + high) / 2 if turn % 2 else high * (1 - gap)
        found = solver.solve(free.under(budget), effort, at_least=goal - noise, polish=False)
        if found.plan is not None and found.value >= goal:
            plan, high = found.plan, evaluation.spent(weighted, found.plan)
        elif found.bound < goal:
            low = budget
        else:
            break  # out of time, or a plan is within rounding of the goal
    return Result(plan, -high, -min(low, high))
