"""Exact dynamic programming over cost–habitat frontiers, from the headwaters down.

A frontier above a barrier depends on the mix of targets that arrives there, but not on their
number. With one target, each barrier so has one frontier.
"""

from dataclasses import dataclass
from functools import reduce

from fpbrp.model import evaluation, tolerance
from fpbrp.model.evaluation import loose_bound
from fpbrp.model.problem import MOUTH, Problem
from fpbrp.solvers.core import Core
from fpbrp.solvers.effort import Effort, OutOfTimeError, TooLargeError
from fpbrp.solvers.frontiers import NOTHING, Branch, Combiner, Frontier
from fpbrp.solvers.presolve import useful_projects
from fpbrp.solvers.result import Result
from fpbrp.util.amounts import short
from fpbrp.util.errors import InputError

Mix = tuple[float, ...]


@dataclass(frozen=True, slots=True)
class _Step:
    project: int
    cost: float
    habitat: float
    mix: int | None  # the mix that passes, among the barrier's; None if no fish do
    scale: float


class Dp:
    def __init__(self, problem: Problem, gap: float) -> None:
        self.problem = problem

    def __call__(self, budget: float, effort: Effort) -> Result:
        core = Core.whole(self.problem).contract(useful_projects(self.problem, budget))
        combiner = Combiner(tolerance.working_limit(budget), effort.tuning.dp_points, effort)
        try:
            frontier = _frontier(core.problem, self._steps(core.problem, effort), combiner)
        except OutOfTimeError:
            today = evaluation.objective(self.problem, evaluation.NO_PROJECTS)
            return Result(evaluation.NO_PROJECTS, today, loose_bound(self.problem), stopped=True)
        except TooLargeError:
            raise InputError(
                f"The method dp cannot cope with a budget of {short(budget)} on this inventory:"
                " there are too many trade-offs of cost and habitat to hold. Use the method auto."
            ) from None
        plan = core.whole_plan(frontier.plan(len(frontier) - 1))
        value = core.constant + float(frontier.habitat[-1])
        return Result(plan, value, value)

    def _steps(self, problem: Problem, effort: Effort) -> list[list[list[_Step]]]:
        """For each barrier and each mix that can arrive at it, its options."""
        passing: dict[int, list[Mix]] = {MOUTH: [(1.0,) * problem.habitat.shape[1]]}
        steps, states = [], 0
        for j, below in enumerate(problem.downstream.tolist()):
            effort.check_time()
            if (states := states + len(passing[below])) > effort.tuning.dp_states:
                raise TooLargeError
            options = [(-1, 0.0, problem.passability[j])] + [
                (i, float(problem.cost[i]), problem.post_passability[i])
                for i in range(*problem.first_project[j : j + 2])
            ]
            numbers: dict[Mix, int] = {}
            passing[j], by_mix = [], []
            for mix in passing[below]:
                choices = []
                for project, cost, passability in options:
                    z, number = passability * mix, None
                    if scale := float(z.max()):
                        new = tuple((z / scale).tolist())
                        key = tuple(float(f"{share:.14e}") for share in new)
                        if (number := numbers.setdefault(key, len(numbers))) == len(passing[j]):
                            passing[j].append(new)
                    habitat = float(z @ problem.habitat[j])
                    if project >= 0 and problem.added_habitat is not None:
                        habitat += float(z @ problem.added_habitat[project])
                    choices.append(_Step(project, cost, habitat, number, scale))
                by_mix.append(choices)
            steps.append(by_mix)
        return steps


def _frontier(problem: Problem, steps: list[list[list[_Step]]], combiner: Combiner) -> Frontier:
    waiting: dict[int, list[list[Frontier]]] = {}  # by barrier below, branch and mix

    def join(barrier: int) -> dict[int | None, Frontier]:
        by_mix = zip(*waiting.pop(barrier, []), strict=True)
        return {
            mix: reduce(combiner.add, sorted(branches, key=len))
            for mix, branches in enumerate(by_mix)
        }

    for j in reversed(range(problem.n_barriers)):
        above = join(j)
        frontiers = [
            combiner.choose(
                [
                    Branch(s.project, s.cost, s.habitat, above.get(s.mix, NOTHING), s.scale)
                    for s in c
                ]
            )
            for c in steps[j]
        ]
        waiting.setdefault(int(problem.downstream[j]), []).append(frontiers)
    return join(MOUTH).get(0, NOTHING)
