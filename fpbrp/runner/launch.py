"""`fpbrp run`: start Snakemake, and show the planner progress in place of its log."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

from fpbrp.config.load import make_study
from fpbrp.config.parse import read_config
from fpbrp.errors import InputError
from fpbrp.report.terminal import closing_summary
from fpbrp.resources import ROOT
from fpbrp.runner.folder import claim_folder
from fpbrp.runner.jobs import digest
from fpbrp.stages.job import PROBLEMS_TEXT, PROGRESS_PREFIX

LAUNCH_KEY = "fpbrp_launch"
PROFILES = ROOT / "workflow" / "profiles"
_LOG_TAIL = 20


def run_study(path: Path, out: Path | None, cores: int | None, profile: str | None) -> int:
    config = read_config(path)
    study = make_study(config, path, out)
    options = ["--profile", _profile(profile or "local")]
    if cores or profile:
        options += ["--cores", str(cores or "all")]
    claim_folder(study)
    folder = study.output
    # A snapshot, so that an edit to the config cannot reach a run that is under way.
    launch = {LAUNCH_KEY: {"path": str(path.absolute()), "config": config, "cwd": os.getcwd()}}
    snapshot = folder / "work" / f"config-{digest(launch)}.json"
    snapshot.write_text(json.dumps(launch, indent=1), encoding="utf-8")
    (folder / PROBLEMS_TEXT).unlink(missing_ok=True)

    print(f"Running {study.title} in {folder}", file=sys.stderr)
    log = folder / "logs" / "snakemake.log"
    command = [sys.executable, "-P", "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile")]
    command += ["--directory", str(folder), "--configfile", str(snapshot), *options]
    if _relay(command, log) == 0:
        print(closing_summary(folder, study.synthetic is not None))
        return 0
    if (folder / PROBLEMS_TEXT).exists():
        print((folder / PROBLEMS_TEXT).read_text(encoding="utf-8"), end="", file=sys.stderr)
        return 2
    tail = log.read_text(encoding="utf-8").splitlines()[-_LOG_TAIL:]
    print(*tail, f"The workflow failed. Its whole log is {log}", sep="\n", file=sys.stderr)
    return 1


def _profile(name: str) -> str:
    """A folder, a profile of the package, or one in Snakemake's own places for profiles."""
    for folder in (Path(name), PROFILES / name):
        if any(folder.glob("*.yaml")):
            return str(folder.resolve())
    from snakemake.cli import get_profile_dir

    if get_profile_dir(name) is None:
        known = ", ".join(sorted(folder.name for folder in PROFILES.iterdir()))
        raise InputError(
            f"There is no profile '{name}'. Give a profile's folder, or one of {known}."
        )
    return name


def _relay(command: list[str], log: Path) -> int:
    with (
        log.open("w", encoding="utf-8", buffering=1) as file,
        subprocess.Popen(
            command,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            env={**os.environ, "PYTHONUTF8": "1", "PYTHONIOENCODING": "utf-8"},
        ) as process,
    ):
        for line in process.stdout or ():
            file.write(line)
            if line.startswith(PROGRESS_PREFIX):
                print(" ", line.removeprefix(PROGRESS_PREFIX), end="", file=sys.stderr)
            elif steps := re.match(r"\d+ of \d+ steps", line):
                print(f"{steps[0]} done", file=sys.stderr)
            elif line.startswith("Nothing to be done"):
                print("Nothing to be done: the results are up to date.", file=sys.stderr)
    return process.returncode
