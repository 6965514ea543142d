"""`fpbrp export`."""

from pathlib import Path

from fpbrp.cli.studies import open_study
from fpbrp.config.budgets import parse_budget
from fpbrp.questions.checks import weight_errors
from fpbrp.questions.effects import with_effects
from fpbrp.questions.weighting import Weighting
from fpbrp.solvers.export import model_lines
from fpbrp.util.errors import InputError
from fpbrp.util.spreadsheet import write_csv


def export_model(
    path: Path, budget: str, out: Path, weighting: str | None, method: str, resident: list[str]
) -> None:
    amount, key = parse_budget(budget), out.with_name(f"{out.name}.csv")
    if out.suffix not in (".lp", ".mps"):
        raise InputError(f"'{out}' must end in .lp or .mps.")
    if taken := [file for file in (out, key) if file.exists()]:
        raise InputError(f"'{taken[0]}' is there already. Name a new file, or delete it.")
    config, _, data = open_study(path, resident)
    weightings = config.weights
    if weighting is None and len(weightings) == 1:
        (weighting,) = weightings
    if weighting is None or weighting not in weightings:
        raise InputError(f"Give --weighting one of {', '.join(weightings)}.")
    planner = Weighting.of(config, weighting).planner(data)
    task = planner.under(data.money(amount))
    if planner.rules and method == "paper":
        raise InputError("The method paper takes no limits or funds. Export with --method milp.")
    data = with_effects(data, config.effects)
    if errors := list(weight_errors(data, {weighting: weightings[weighting]}, method)):
        raise InputError(errors)
    if not (task.weighted.habitat.size and task.problem.n_projects):
        raise InputError("There is nothing to choose: no project, or no weighted habitat.")
    for name, limit in config.limits.items():
        if limit.swept:
            print(f"The swept levels of '{name}' are left out, as in the study's main results.")

    out.parent.mkdir(parents=True, exist_ok=True)
    lines = model_lines(out.suffix[1:], task, method)
    with out.open("w", encoding="ascii", newline="\n") as file:
        file.writelines(lines)
    names = ["barrier_id", "project_id", "cost"]
    rows = ((f"x_{i}", *project) for i, *project in data.projects[names].itertuples())
    write_csv(key, ["variable", *names], rows)
    print(f"Wrote {out}, and the project behind each x in {key}.")
    if task.problem.basins:
        print("In CBC, give `preprocess off`, or it can miss the best plan for resident targets.")
    if out.suffix == ".mps":
        print("MPS has no agreed way to maximise, so this file minimises minus the habitat.")
