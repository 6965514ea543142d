"""What each command does. Each imports its own libraries, so that `--help` is quick."""

import shutil
import sys
import tempfile
import threading
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, TextIO

import fpbrp
from fpbrp.model.status import Status
from fpbrp.results.resident_words import resident_note, target_label
from fpbrp.util.amounts import plain, rounded, short
from fpbrp.util.errors import Finding, InputError, count, summarise, summarise_warnings
from fpbrp.util.progress import heartbeat
from fpbrp.util.resources import DEFAULT_CONFIG, ROOT
from fpbrp.util.spreadsheet import write_findings
from fpbrp.util.text import fold


def write_long_list(errors: Sequence[Finding], warnings: Sequence[Finding], stream: TextIO) -> None:
    """Where the terminal has shown only part. A new folder, so that nothing is overwritten."""
    errors_cut = any(line.startswith("... and") for line in summarise(errors))
    if errors_cut or len(summarise_warnings(warnings)) < len(set(warnings)):
        whole = Path(tempfile.mkdtemp(prefix="fpbrp-"), "problems.csv")
        write_findings(whole, errors, warnings)
        print(f"The whole list is in {whole}", file=stream)


def init(folder: Path | None, inventory: list[Path] | None, sheet: str | None) -> int:
    if inventory:
        from fpbrp.cli.draft import write_draft

        write_draft(inventory, sheet, folder)
        return 0
    if folder is None or sheet:
        raise InputError("Give DIR for a study to edit, or --from FILE to draft one for your file.")
    files = sorted((ROOT / "config" / "starter").glob("*.*"))
    if folder.exists() and not folder.is_dir():
        raise InputError([Finding("This is a file.", "Name a new folder.", str(folder))])
    if taken := [file.name for file in files if (folder / file.name).exists()]:
        problem = f"It already holds {', '.join(taken)}, so nothing was written."
        raise InputError([Finding(problem, "Name a new folder.", str(folder))])
    folder.mkdir(parents=True, exist_ok=True)
    for file in files:
        shutil.copyfile(file, folder / file.name)
    print(f"Wrote {', '.join(file.name for file in files)} in {folder}.")
    print(f'Edit them, then run: fpbrp run "{folder / "config.yaml"}"')
    return 0


def run(
    config: Path | None,
    out: Path | None,
    cores: int | None,
    profile: str | None,
    resident: list[str],
) -> int:
    from fpbrp.runner.snakemake_process import starting_snakemake

    with starting_snakemake(for_cluster=profile not in (None, "local")) as snakemake:
        from fpbrp.runner.launch import run_study

        return run_study(snakemake, config or DEFAULT_CONFIG, out, cores, profile, resident)


def start(folder: Path, port: int, browser: bool) -> int:
    from fpbrp.serve.server import serve_start

    serve_start(folder, port, partial(_announce, "The page", browser))
    print("Stopped. The same command takes up where you left off.")
    return 0


def serve(config: Path | None, port: int, browser: bool) -> int:
    from fpbrp.serve.server import serve_study

    print("Reading the study.", flush=True)
    serve_study(config or DEFAULT_CONFIG, port, partial(_announce, "The planner", browser))
    print("Stopped.")
    return 0


def _announce(page: str, browser: bool, address: str) -> None:
    import webbrowser

    print(f"{page} is at {address}\nPress Ctrl-C to stop it.", flush=True)
    if browser:
        # In a thread, since some browsers do not return until they are closed.
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()


def verify(folder: Path) -> int:
    from fpbrp.audit.verify import verify

    verdict = verify(folder)
    for line in (*verdict.notes, *verdict.problems):
        print(line)
    files, plans = count(verdict.n_files, "file"), count(verdict.n_plans, "plan")
    outcome = count(len(verdict.problems), "problem") if verdict.problems else "all agree"
    print(f"Checked {files} and re-evaluated {plans}: {outcome}.")
    return 1 if verdict.problems else 0


def compare(first: Path, second: Path, every_project: bool, out: Path | None) -> int:
    from fpbrp.audit.compare import compare

    print(*compare(first, second, every_project), sep="\n")
    if out:
        from fpbrp.cli.changes import write_changes

        write_changes(first, second, out)
    return 0


def check(path: Path, resident: list[str]) -> int:
    from fpbrp.cli.studies import open_study

    _, inventory, data = open_study(path, resident, check_map=True)
    labels = map(target_label, data.targets, data.problem.resident)
    for label, origin in zip(labels, inventory.target_origins, strict=True):
        print(f"Target {label}: from {origin}")
    write_long_list([], inventory.warnings, sys.stdout)
    print(f"No errors in {inventory}.")
    return 0


def optipass(**arguments: Any) -> int:
    from fpbrp.cli.optipass import run_optipass

    run_optipass(**arguments)
    return 0


def evaluate(**arguments: Any) -> int:
    from fpbrp.cli.evaluate import evaluate_plan

    evaluate_plan(**arguments)
    return 0


def export(**arguments: Any) -> int:
    from fpbrp.cli.export import export_model

    export_model(**arguments)
    return 0


def solve(
    files: list[Path],
    budget: str,
    projects: Path | None,
    weights: list[tuple[str, float]] | None,
    **solver: Any,
) -> int:
    from fpbrp.config.parse import is_config
    from fpbrp.runner.terminal import aligned

    for config in filter(is_config, [*files, *([projects] if projects else [])]):
        remedy = f'To solve its study, use: fpbrp run "{config}"'
        problem = "This is a config, and `fpbrp solve` takes barrier tables."
        raise InputError([Finding(problem, remedy, config.name)])
    if weights and len(dict(weights)) < len(weights):
        raise InputError("--weight names a target twice. Keep one.")
    inventory = fpbrp.read_inventory(files, projects)
    with heartbeat(lambda seconds: print(f"Still solving after {seconds} s", file=sys.stderr), 10):
        plan = fpbrp.solve(inventory, budget, weights=dict(weights) if weights else None, **solver)
    print(f"Budget {short(plan.budget)}: {Status(plan.status).with_gap(plan.gap)}")
    if plan.status == Status.INFEASIBLE:
        print(plan.note)
        return 0
    print(f"{count(plan.n_projects, 'project')}, costing {plan.spent:,.15g}")
    print(f"Objective {plan.objective:.4f}, a gain of {plan.gain:.4f}\n")
    resident = [t for t in plan.habitat["target"] if fold(t) in map(fold, solver["resident"])]
    habitat = [
        [target_label(target, target in resident), rounded(total), rounded(gain)]
        for target, total, gain in plan.habitat.to_numpy()
    ]
    print(aligned([["target", "accessible", "gain"], *habitat]))
    if resident:
        print(resident_note(resident))
    if plan.n_projects:
        names = ["barrier_id", "project_id", "cost"]
        chosen = [[b, p, plain(cost)] for b, p, cost in plan.selections[names].to_numpy()]
        print(f"\n{aligned([names, *chosen], left=2)}")
    return 0
