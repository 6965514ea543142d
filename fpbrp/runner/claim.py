"""A study's claim on its results folder."""

import json
import os
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path

from fpbrp.inventory.read.source_files import Checksums, checksums_of
from fpbrp.results.catalogue import tables_of
from fpbrp.results.files import DATABASE, MANIFEST, PROBLEMS, REVIEW, WORK, report_files
from fpbrp.runner.job import PROBLEMS_TEXT
from fpbrp.study.definition import Study, make_study
from fpbrp.study.folder import lock
from fpbrp.study.folder.written import Written, publish, read_written, write_written
from fpbrp.util import atomic
from fpbrp.util.errors import Finding, InputError
from fpbrp.util.paths import check_working_folder
from fpbrp.util.resources import digest

PUBLISHED = WORK / "published"  # stands for the results, which Snakemake must never delete
SNAPSHOT = WORK / "config.json"  # so that an edit to the config cannot reach a run under way
FOLDER = "FPBRP_RUN_FOLDER"  # marks the processes that take their study from the snapshot
_LAUNCH, _RECORDS = WORK / "launch.json", WORK / "snakemake_records.txt"
_REMADE = (
    "raw.duckdb",
    "river.duckdb",
    "clean.duckdb",
    "network",
    "inventory.duckdb",
    "study_warnings.json",
    "solved",
    "confirmed",
    "answers",
    "results",
)
_LOGS = (
    *("snakemake", "benchmarks", "synthesise", "fetch_washington", "washington", "ingest"),
    *("rivers", "check", "network", "solve", "confirm", "ask", "gather", "database", "report"),
    *("geopackage", "review", "publish", "check_study", "store_inventory"),
)
_FIX = "Choose another results folder."


def results_by_target(study: Study) -> dict[str, list[str]]:
    """The results that each stage's target gives."""
    review = REVIEW if study.has_reaches else []
    reports = report_files(bool(study.config.sheets))
    gather = [DATABASE, *(file for table in tables_of(study.config) for file in table.files)]
    return {
        "network": [DATABASE],
        **({"review": [DATABASE, *review]} if review else {}),
        "gather": gather,
        "report": gather + reports,
        "geopackage": [*gather, "plans.gpkg"],
        "all": [*gather, *reports, "plans.gpkg", *review],
    }


@contextmanager
def claim_folder(study: Study, workdir: Path, token: str | None = None) -> Iterator[dict[str, str]]:
    """Holds the folder for one run, and gives the environment that marks its processes.
    `workdir` is Snakemake's working directory."""
    folder = study.output
    check_working_folder(workdir)
    written = check_folder(study)
    try:
        for name in ("logs", WORK):
            (folder / name).mkdir(parents=True, exist_ok=True)
        if read_written(folder) is None:  # first, so that a run cut short is known by it
            write_written(folder, written)
    except OSError as error:
        problem = f"Cannot write here: {error.strerror}."
        raise InputError([Finding(problem, _FIX, str(folder))]) from None
    with lock.holding(folder, token) as token:
        write_written(folder, {name: [] for name in study.made_files} | check_folder(study))
        _forget_what_is_unsure(study, workdir)
        checksums = checksums_of(study.input_files)
        launch = {"path": str(study.path), "cwd": os.getcwd(), "checksums": checksums}
        for path, content in ((SNAPSHOT, study.given), (_LAUNCH, launch)):
            with atomic.whole(folder / path) as temporary:
                temporary.write_text(json.dumps(content, indent=1), encoding="utf-8")
        yield {lock.TOKEN: token, FOLDER: str(folder)}


def running_study() -> Study | None:
    """That of the run which started this process, on this machine or another."""
    if FOLDER not in os.environ:
        return None
    folder = Path(os.environ[FOLDER])
    lock.watch(folder)
    config, launch = (json.loads((folder / name).read_bytes()) for name in (SNAPSHOT, _LAUNCH))
    with chdir(launch["cwd"]):
        return make_study(config, Path(launch["path"]), folder)


def checksums_at_launch(study: Study) -> Checksums:
    """Of the input files, when the run that holds the folder began."""
    return dict(json.loads((study.output / _LAUNCH).read_bytes())["checksums"])


def check_folder(study: Study) -> Written:
    """Refuse a folder in which a run would replace the user's own files."""
    folder, written = study.output, read_written(study.output)
    planned = [*results_by_target(study)["all"], MANIFEST, PROBLEMS, *study.made_files]
    if written is None:
        planned += [f"logs/{name}{ending}" for name in _LOGS for ending in ("", ".log")]
        planned.append(PROBLEMS_TEXT.as_posix())
        if study.config.inventory.washington:
            planned += (f"washington/{path.name}" for path in folder.glob("washington/*.rda"))
        theirs = (p.name for p in folder.glob("work/*") if not p.name.startswith(atomic.PREFIX))
        planned += [f"work/{name}" for name in sorted(theirs)[:3]]
    inputs = input_paths(study)
    at_risk = [
        name
        for name in sorted(planned)
        if folder.resolve() / name in inputs
        or (name not in (written or ()) and (folder / name).exists())
    ]
    if at_risk:
        problem = f"The results would replace {', '.join(at_risk)}, which fpbrp did not write."
        raise InputError([Finding(problem, _FIX, str(folder))])
    return written or {}


def input_paths(study: Study) -> set[Path]:
    """Only for comparing: a file on a network drive has two names, and these are the UNC ones."""
    return {Path(path).resolve() for path in study.input_files}


def _forget_what_is_unsure(study: Study, workdir: Path) -> None:
    """Snakemake would miss an edit if its records are lost, as in a copy with no hidden files, or
    if the last run had another working directory. A token in both places shows that they match.
    And it fails a job whose input is dated ahead, as one from another time zone's zip file is."""
    folder, records = study.output, workdir / ".snakemake"
    name = "." if folder == workdir else str(folder)
    tokens = [folder / _RECORDS, records / "fpbrp" / digest(name)]
    found = [path.read_text(encoding="ascii") for path in tokens if path.exists()]
    remade = [*(folder / f for f in study.made_files), *(folder / WORK / f for f in _REMADE)]
    has_records = len(found) == 2 and found[0] == found[1] and (records / "metadata").exists()
    if not has_records or any(is_dated_ahead(study, path) for path in remade):
        for path in remade:
            shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)
        token = uuid.uuid4().hex
        for path in tokens:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(token, encoding="ascii")
    if not all((folder / name).exists() for name in (*results_by_target(study)["all"], MANIFEST)):
        (folder / PUBLISHED).unlink(missing_ok=True)


def is_dated_ahead(study: Study, path: Path) -> bool:
    """Of what a job would write now, by the clock of the results folder's own disk."""
    record = study.output / lock.RECORD  # which each run writes as it begins
    now = record.stat().st_mtime if record.exists() else time.time()
    files = (path, *path.rglob("*")) if path.is_dir() else (path,)
    return any(file.exists() and file.stat().st_mtime > now for file in files)


def clear_problems(folder: Path) -> None:
    (folder / PROBLEMS_TEXT).unlink(missing_ok=True)
    if (folder / PROBLEMS).exists():
        publish(folder, {}, [PROBLEMS])
