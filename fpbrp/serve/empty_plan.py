"""Why a plan has no project."""

from fpbrp.model.problem import BARRED
from fpbrp.report.labels import cost_text
from fpbrp.serve.live_study import Setup


def why_empty(setup: Setup) -> str:
    problem = setup.network.problem
    allowed = problem.force != BARRED
    if not problem.n_projects:
        where = "in the region" if setup.scenario.region else "in the study"
        return f"No barrier {where} has a project with a cost."
    if not allowed.any():
        return "Every project is forced out."
    if not (allowed := allowed & ~setup.of_other_owners).any():
        return "The ticked owners have no project here."
    if (cheapest := float(problem.cost[allowed].min())) > setup.budget:
        return f"The cheapest project costs {cost_text(cheapest)}, which is over the budget."
    further = {"the caps": setup.scenario.limits, "the funds' rules": setup.scenario.funds}
    within = " and ".join(["the budget", *(name for name, given in further.items() if given)])
    reason = f"No plan was found that gains anything within {within}."
    if (problem.passability == 0).any():
        return f"{reason} A project gains nothing while a barrier below it stops all fish."
    return reason
