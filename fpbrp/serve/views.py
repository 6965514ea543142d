"""The planner's page, and the parts of it that change. The report's templates draw most of both."""

from collections.abc import Iterator
from typing import Any

from fpbrp.config.budgets import in_money
from fpbrp.config.where import in_words
from fpbrp.model.problem import FREE
from fpbrp.model.solution import Solution
from fpbrp.model.status import Status
from fpbrp.report.context import plans_context, scripts_context
from fpbrp.report.page_data import plans_data, river_data
from fpbrp.report.river_map import draw_map
from fpbrp.report.templating import environment
from fpbrp.serve.controls import controls
from fpbrp.serve.differences import DescribedPlan, needed_below, unfixed_below
from fpbrp.serve.empty_plan import why_empty
from fpbrp.serve.live_study import LiveStudy, Setup
from fpbrp.serve.messages import Message
from fpbrp.serve.scenario import Scenario, budget_text
from fpbrp.util.amounts import short


class Views:
    def __init__(self, live: LiveStudy) -> None:
        self._live, self._templates = live, environment("fpbrp.serve")
        # The page comes with no plan, since the first may take long.
        setup = live.set_up(live.first)
        unsolved = Solution.without_plan(setup.budget, Status.TIME_LIMIT)
        results = live.results(
            setup, unsolved, Solution.without_plan(float("inf"), unsolved.status)
        )
        self._drawn = draw_map(results)
        offered = controls(live)
        data = river_data(results, self._drawn) | {"controls": offered}
        context = plans_context(results, self._drawn) | scripts_context()
        self.page = self._render("planner", context | {"data": data, "controls": offered})

    def accepted(self, setup: Setup) -> Message:
        limits = [setup.config.limits[named.name] for named in setup.scenario.limits]
        words = ["; ".join(limit.in_words()) for limit in limits]
        paying = [" and ".join(in_words(fund.where)) for fund in setup.scenario.funds]
        return {
            "kind": "accepted",
            "budget": setup.budget,
            "budgetText": budget_text(setup.budget),
            "limits": words,
            "funds": paying,
        }

    def plan(
        self,
        setup: Setup,
        plan: DescribedPlan,
        most: Solution,
        pinned: tuple[Scenario, DescribedPlan] | None,
        final: bool,
    ) -> Message:
        results = self._live.results(setup, plan.solution, most)
        context = plans_context(results, self._drawn)
        context |= {"scenario": setup.scenario, "plan": plan, "pinned": pinned, "final": final}
        context["funds"] = list(_funds(setup, plan.solution))
        context["why_empty"] = why_empty(setup) if final and plan.projects.empty else ""
        parts = (
            "status",
            "headline",
            "list_caption",
            "dependent",
            "funds",
            "comparison",
            "cautions",
        )
        return {
            "kind": "plan",
            "final": final,
            "parts": {name: self._render(name, context) for name in parts},
            "weighting": setup.weighting,
            "budget": short(setup.budget),
            "forced": list(_forced(setup)),
            **plans_data(results, self._drawn),
        }

    def why(
        self,
        setup: Setup,
        barrier: int,
        plan: DescribedPlan,
        opposite: DescribedPlan | None,
        final: bool,
        instead: str | None = None,
    ) -> Message:
        """`opposite` is the best plan with the barrier reversed, or with its project `instead`."""
        network, problem = setup.network, setup.network.problem
        name = network.barriers["barrier_id"].iloc[barrier]
        chosen = barrier in problem.project_barrier[plan.solution.plan]
        built = plan if chosen and not instead else opposite
        needs = unfixed = project = payers = None
        if built and built.solution.has_plan:
            given = network, setup.planner.weights, built.solution.plan, barrier
            needs, unfixed = needed_below(*given), unfixed_below(*given)
            project = built.projects[built.projects["barrier_id"] == name].iloc[0]
            if setup.config.funds:
                paid = setup.payments(built.solution.plan).loc[name]
                payers = list(paid[paid > 0].items())
        context = dict(
            labels=self._live.labels(setup),
            plan=plan,
            opposite=opposite,
            chosen=chosen,
            instead=instead,
            on_offer=barrier in problem.project_barrier,
            project=project,
            payers=payers,
            forced=bool((problem.force[problem.project_barrier == barrier] != FREE).any()),
            funded=name in setup.inventory.funded,
            has_projects=bool((self._live.prepared.offered["barrier_id"] == name).any()),
            sea_run=bool(((setup.planner.weights > 0) & ~problem.resident).any()),
            needs=needs,
            unfixed=unfixed,
            gap=setup.planner.settings.gap,
            final=final,
        )
        has_sheet = context["on_offer"] and plan.solution.has_plan
        return {
            "kind": "why",
            "final": final,
            "text": self._render("why", context),
            "plan": setup.scenario.key if has_sheet else None,
        }

    def _render(self, name: str, context: dict[str, Any]) -> str:
        context = context | {"live": True}
        parts = self._templates.get_template("parts.html").module
        return self._templates.get_template(f"{name}.html").render(context, parts=parts)


def _funds(setup: Setup, solution: Solution) -> Iterator[tuple[str, float, float]]:
    """What each holds and pays."""
    if setup.config.funds and solution.has_plan:
        for name, paid in setup.payments(solution.plan).sum().items():
            held = in_money(setup.config.funds[name].amount, setup.budget)
            yield name, held, min(paid, held)


def _forced(setup: Setup) -> Iterator[dict[str, str]]:
    """By the scenario, the config or the inventory's own column."""
    barriers = setup.inventory.barriers.set_index("barrier_id")
    words = barriers["force"].dropna().items() if "force" in barriers else ()
    yield from ({"id": name, "kind": "out" if word == "out" else "in"} for name, word in words)
    yield from ({"id": name, "kind": "funded"} for name in sorted(setup.inventory.funded))
