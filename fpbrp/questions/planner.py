"""Best plans for one weighting, under the study's forced projects and limits."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fpbrp.model import evaluation
from fpbrp.model.commitments import Commitments
from fpbrp.model.funds import Funds
from fpbrp.model.problem import BARRED, REQUIRED, Floats, Ints, Problem
from fpbrp.model.solution import Solution
from fpbrp.model.status import Status
from fpbrp.model.task import Limit, Measure, Task
from fpbrp.questions.limits import FundsRule, Rule
from fpbrp.questions.remedies import why_not
from fpbrp.solvers.effort import Effort
from fpbrp.solvers.result import Progress, Result
from fpbrp.solvers.settings import SolverSettings
from fpbrp.solvers.solve import Solver
from fpbrp.util.amounts import figure

NO_PLAN_FOUND = "No plan within the limits was found, though one may exist."
_MOST_NAMED = 3  # groups


@dataclass(frozen=True, eq=False)
class Planner:
    problem: Problem
    weights: Floats
    settings: SolverSettings
    rules: Sequence[Rule | FundsRule] = ()
    effort: Effort = field(default_factory=Effort)
    values: Floats | None = None  # the weighted sum of each project's effects

    @cached_property
    def task(self) -> Task:
        """The weighting's objective, with no budget and no limits."""
        if self.values is None:
            return Task.of(self.problem, self.weights)
        return Task(self.problem, Measure(self.values, self.weights))

    @cached_property
    def solver(self) -> Solver:
        return Solver(self.settings, self.effort)

    def forcing(self, force: Ints) -> "Planner":
        return replace(self, problem=replace(self.problem, force=force))

    def reversing(self, barrier: int, plan: Ints) -> "Planner":
        """With the barrier forced out if the plan has a project there, and else forced in."""
        at = self.problem.project_barrier
        opposite = BARRED if barrier in at[plan] else REQUIRED
        return self.forcing(np.where(at == barrier, opposite, self.problem.force))

    def exact(self) -> "Planner":
        """With `auto` in place of a method that takes no limits."""
        method = "milp" if self.settings.method == "milp" else "auto"
        return replace(self, settings=replace(self.settings, method=method))

    def limits(self, budget: float) -> list[Limit]:
        return [rule.limit(self.problem, budget) for rule in self.rules]

    def under(self, budget: float, more: Sequence[Limit] = ()) -> Task:
        """The study's task at a budget. `more` are limits that hold whatever the budget."""
        return self.task.under(budget, [*self.limits(budget), *more])

    def faults(self, plan: Ints, budget: float) -> list[str]:
        """What a plan breaks, in words."""
        faults = list(broken_in_words(self.limits(budget), self.problem, plan))
        return faults if self.task.has_forced(plan) else [*faults, "what is forced"]

    def noted(self, solution: Solution) -> Solution:
        """With the notes of the limits."""
        notes = dict.fromkeys([*(rule.note for rule in self.rules), solution.note])
        return replace(solution, note=" ".join(filter(None, notes)))

    def best(
        self,
        budget: float,
        more: Sequence[Limit] = (),
        explain: bool = True,
        progress: Progress | None = None,
    ) -> Solution:
        task = self.under(budget, more)
        effort = replace(self.solver.start(task), progress=progress)
        start = effort.clock()
        solution = self.solution(task, self.solver.solve(task, effort), effort.clock() - start)
        if solution.status == Status.INFEASIBLE and not task.limits:
            least = figure(Commitments(self.problem).cost, 1)
            note = f"The forced projects cost {least}, the least budget that would do."
            solution = replace(solution, note=note)
        elif solution.status == Status.INFEASIBLE and explain:
            effort = replace(effort, progress=None)
            note = why_not(self.solver, task, effort, lambda money: self.under(money, more))
            solution = replace(solution, note=note)
        return self.noted(solution)

    def solution(self, task: Task, found: Result, seconds: float) -> Solution:
        status = found.status(self.settings.gap)
        if found.plan is None:
            note = "" if status == Status.INFEASIBLE else NO_PLAN_FOUND
            return Solution.without_plan(task.budget, status, seconds, note)
        bound = found.value if found.closed(0) else found.bound
        figures = (found.value, bound, found.gap, seconds)
        return Solution(task.budget, found.plan, status, *figures, limited=bool(task.limits))


def broken_in_words(limits: Iterable[Limit], problem: Problem, plan: Ints) -> Iterator[str]:
    accessible = evaluation.accessible(problem, plan)
    for limit in limits:
        rows = np.flatnonzero(limit.broken(plan, accessible))
        groups = [f" ({limit.groups.names[row]})" if limit.groups else "" for row in rows]
        named = [f"the limit '{limit.name}{group}'" for group in groups[:_MOST_NAMED]]
        if len(rows) > _MOST_NAMED:
            named[-1] += f" with {len(rows) - _MOST_NAMED:,} more of its groups"
        yield from ["the rules of the funds"] if named and isinstance(limit, Funds) else named
