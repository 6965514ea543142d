"""`fpbrp export`."""

from pathlib import Path

from fpbrp.budgets import in_money, parse_budget
from fpbrp.cli.studies import open_network
from fpbrp.config.study import DEFAULT_WEIGHTING
from fpbrp.errors import InputError
from fpbrp.questions.subject import effective_weights
from fpbrp.questions.tables import subject_of
from fpbrp.questions.weightings import check_question
from fpbrp.solvers.export import write_model
from fpbrp.spreadsheet import write_csv


def export_model(path: Path, budget: str, out: Path, weighting: str | None, method: str) -> None:
    amount, key = parse_budget(budget), out.with_name(f"{out.name}.csv")
    if out.suffix not in (".lp", ".mps"):
        raise InputError(f"'{out}' must end in .lp or .mps.")
    if taken := [file for file in (out, key) if file.exists()]:
        raise InputError(f"'{taken[0]}' is there already. Name a new file, or delete it.")
    study, _, network = open_network(path)
    weightings = study.weightings if study else {DEFAULT_WEIGHTING: None}
    if weighting is None and len(weightings) == 1:
        (weighting,) = weightings
    if weighting is None or weighting not in weightings:
        raise InputError(f"Give --weighting one of {', '.join(weightings)}.")
    if study and study.limits:
        raise InputError(
            "The export holds no limits but the budget. Take 'limits' out of the config."
        )
    weights, problem, projects = weightings[weighting], network.problem, network.projects
    check_question(subject_of(network), {weighting: weights}, method)
    scaled = bool(study and study.scale_targets)
    weighted = problem.weighted(effective_weights(problem, network.targets, weights, scaled))
    if not (weighted.habitat.size and weighted.n_projects):
        raise InputError("There is nothing to choose: no project, or no weighted habitat.")

    out.parent.mkdir(parents=True, exist_ok=True)
    write_model(str(out), weighted, in_money(amount, problem.total_cost), method)
    names = ["barrier_id", "project_id", "cost"]
    rows = ((f"x_{i}", *project) for i, *project in projects[names].itertuples())
    write_csv(key, ["variable", *names], rows)
    print(f"Wrote {out}, and the project behind each x in {key}.")
