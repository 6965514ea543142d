"""`fpbrp run`: start Snakemake, and show the planner progress in place of its log."""

import re
import signal
import subprocess
import sys
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import platformdirs
from tqdm import tqdm

from fpbrp.results.files import PREVIOUS
from fpbrp.runner.claim import SNAPSHOT, claim_folder, clear_problems
from fpbrp.runner.job import PROBLEMS_TEXT, PROGRESS_PREFIX, death
from fpbrp.runner.snakemake_process import SnakemakeProcess
from fpbrp.runner.terminal import closing_summary
from fpbrp.study.definition import load_study, make_study
from fpbrp.util.errors import InputError
from fpbrp.util.paths import full_path
from fpbrp.util.resources import ROOT

PROFILES = ROOT / "workflow" / "profiles"
_LOG_TAIL, _SECONDS_TO_STOP = 20, 30
_SLURM_CAUSES = {
    "OUT_OF_MEMORY": "which needed more memory than it asked for: see set-resources in the manual",
    "TIMEOUT": "which needed more time than it asked for: see set-resources in the manual",
    "CANCELLED": "since it was cancelled",
}
_SLURM_ENDED = re.compile(rf"SLURM-job '(\S+)' failed.* status is: '({'|'.join(_SLURM_CAUSES)})")


def run_study(
    snakemake: SnakemakeProcess,
    path: Path,
    out: Path | None,
    cores: int | None,
    profile: str | None,
    resident: Sequence[str] = (),
) -> int:
    study = load_study(path, out)
    if resident:  # into the config as given, which the jobs and the manifest read
        names = list(dict.fromkeys([*study.config.resident, *resident]))
        study = make_study({**study.given, "resident": names}, path, out)
    folder, log = study.output, study.output / "logs" / "snakemake.log"
    chosen = _profile(profile or "local")
    command = ["--snakefile", str(ROOT / "Snakefile")]
    command += ["--directory", str(folder), "--profile", str(chosen)]
    command += ["--configfile", str(folder / SNAPSHOT)]
    command += ["--workflow-profile", str(ROOT / "profiles" / "default")]
    if cores or not _says_how_many(chosen):
        command += ["--cores", str(cores or "all")]
    with claim_folder(study, folder, snakemake.token) as marks:
        clear_problems(folder)
        print(f"Running {study.title} in {folder}", file=sys.stderr)
        snakemake.begin(command, marks)
        status, tail = _relay(snakemake, log, is_local=chosen == full_path(PROFILES / "local"))
        if status == 0:
            print(closing_summary(folder, study.is_synthetic, study.config))
            return 0
        if (folder / PROBLEMS_TEXT).exists():
            print((folder / PROBLEMS_TEXT).read_text(encoding="utf-8"), end="", file=sys.stderr)
            return 2
    print(*tail, sep="", end="", file=sys.stderr)
    if status == 2:  # a refusal, which has said all
        return 2
    print(f"The workflow failed. Its whole log is {log}", file=sys.stderr)
    if not any((folder / PREVIOUS).glob("*")):
        print("Any earlier results are as they were.", file=sys.stderr)
    return 1


def _profile(name: str) -> Path:
    """A folder, a profile of the package, or one in Snakemake's own places for profiles."""
    snakemakes = platformdirs.PlatformDirs("snakemake", "snakemake")
    for folder in (Path(), PROFILES, snakemakes.user_config_path, snakemakes.site_config_path):
        if (folder / name).is_file() or any((folder / name).glob("*.yaml")):
            return full_path(folder / name)
    known = ", ".join(sorted(folder.name for folder in PROFILES.iterdir()))
    raise InputError(f"There is no profile '{name}'. Give a profile's folder, or one of {known}.")


def _says_how_many(profile: Path) -> bool:
    """If it does, this machine's cores must not cap the jobs of a cluster."""
    files = [profile] if profile.is_file() else profile.glob("*.yaml")
    return any(re.search(rb"(?m)^(cores|jobs):", file.read_bytes()) for file in files)


def _relay(process: SnakemakeProcess, log: Path, is_local: bool) -> tuple[int, list[str]]:
    """Snakemake's exit status, and what to say if it failed: its own last lines only where
    nothing else has given the cause."""
    bar = tqdm(bar_format="{bar:30} {n} of {total} steps, {elapsed}", leave=False, disable=None)
    with log.open("w", encoding="utf-8", buffering=1) as file, bar:
        tail, explained = deque[str](maxlen=_LOG_TAIL), False
        try:
            for line in process.stdout or ():
                file.write(line)
                tail.append(line)
                explained |= line.startswith(f"{PROGRESS_PREFIX}failed: ")
                explained |= bool(_SLURM_ENDED.search(line))
                _show(line, bar)
        except (KeyboardInterrupt, OSError):
            if not is_local:
                _cancel_jobs(process)
            raise
    if (status := process.wait()) < 0:
        return status, [death("The workflow's process", status), "\n"]
    return status, [] if explained else list(tail)


def _show(line: str, bar: tqdm) -> None:
    """Where the output is no terminal, there is no bar, and each step gets a line."""
    text = None
    if line.startswith(PROGRESS_PREFIX):
        text = f"  {line.removeprefix(PROGRESS_PREFIX).rstrip()}"
    elif steps := re.match(r"(\d+) of (\d+) steps", line):
        bar.n, bar.total = map(int, steps.groups())
        bar.refresh()
        text = f"{steps[0]} done" if bar.disable else None
    elif queued := re.match(r"Job \d+ has been submitted with SLURM jobid (\S+)", line):
        text = f"  queued as Slurm job {queued[1]}"
    elif ended := _SLURM_ENDED.search(line):
        text = f"  Slurm stopped job {ended[1]}, {_SLURM_CAUSES[ended[2]]}"
    elif line.startswith("Nothing to be done"):
        text = "Nothing to be done: the results are up to date."
    if text:
        bar.write(text, file=sys.stderr)


def _cancel_jobs(process: SnakemakeProcess) -> None:
    """Give Snakemake time to cancel its jobs on a cluster. Ctrl-C has usually reached it too."""
    with suppress(subprocess.TimeoutExpired):
        process.communicate(timeout=3)
        return
    process.send_signal(signal.SIGTERM if sys.platform == "win32" else signal.SIGINT)
    with suppress(subprocess.TimeoutExpired):
        process.communicate(timeout=_SECONDS_TO_STOP)
