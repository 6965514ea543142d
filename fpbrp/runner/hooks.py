"""What the Snakefile calls."""

import atexit
import os
import re
import shutil
import sys
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NoReturn

from fpbrp.inventory.read.source_files import Checksums, checksums_of
from fpbrp.results.files import CELLS, PROBLEMS
from fpbrp.runner import claim, scripts
from fpbrp.runner.job import PROBLEMS_TABLE, PROBLEMS_TEXT
from fpbrp.runner.snakemake_config import study_from_config, with_numbers
from fpbrp.runner.snakemake_process import is_one_word
from fpbrp.runner.terminal import closing_summary
from fpbrp.study.definition import Study
from fpbrp.study.folder import lock
from fpbrp.study.folder.written import publish
from fpbrp.study.jobs import solve_jobs
from fpbrp.util.errors import InputError
from fpbrp.util.paths import full_path

# Snakemake takes braces for wildcards. It quotes a cluster job's paths with `repr`, so a shell
# would run what follows an apostrophe.
_WILDCARD = re.compile("[{}]")
_SHELL_CODE = re.compile(r"""(?s)(?=.*').*["$`]""")

_busy: list[lock.BusyError] = []
_held = ExitStack()
atexit.register(_held.close)


def open_study(config: Mapping[str, object], workflow: Any) -> Study:
    """The checked study. A bad config ends the run here, before any job starts."""
    is_module = runs_as_module(workflow)
    if not is_module:
        _held.close()  # through Snakemake's API, one process may run several studies
    try:
        if is_module or (study := claim.running_study()) is None:
            # --directory names the results folder, unless the workflow is someone else's.
            out = Path.cwd() if workflow.overwrite_workdir and not is_module else None
            given = with_numbers(config, workflow.config_settings.config)
            study = study_from_config(given, list(map(Path, workflow.configfiles)), out)
            if _WILDCARD.search(path_prefix(study)):
                raise InputError(f"Snakemake cannot take braces in a path: {study.output}")
            if workflow.output_settings.dryrun:
                claim.check_folder(study)
            elif workflow.is_main_process:
                if is_module:  # whose `onstart` is not run
                    _check_background(study)
                _hold_until_exit(study, is_module)
    except InputError as error:
        _stop(error, 2)
    return study


def runs_as_module(workflow: Any) -> bool:
    return not workflow.modifier.is_main_snakefile()


def _hold_until_exit(study: Study, is_module: bool) -> None:
    try:
        marks = _held.enter_context(claim.claim_folder(study, Path.cwd()))
    except lock.BusyError as error:
        if is_module:  # whose `onstart` is not run
            _stop(error, 1)
        _busy.append(error)  # --summary and --dag may still look
        _held.callback(_busy.clear)
        return
    if is_module:  # whose jobs take its config from the user's Snakefile
        del marks[claim.FOLDER]
    os.environ.update(marks)
    for name in marks:
        _held.callback(os.environ.pop, name, None)


def path_prefix(study: Study) -> str:
    """The results folder, as the start of the paths in rules."""
    here = full_path(Path())
    folder = study.output.relative_to(here) if study.output.is_relative_to(here) else study.output
    return "" if folder == Path() else f"{folder.as_posix()}/"


def input_files(study: Study) -> list[str]:
    """Those that Snakemake can take. The others are watched by their checksums alone."""
    made = [path_prefix(study) + name for name in study.made_files]
    given = [s.path for s in study.sources if not s.made and not _would_fail(study, s.path)]
    return [*made, *given]


def _would_fail(study: Study, path: str) -> bool:
    """Snakemake would misread its name, or take its date for a clock's fault."""
    is_misread = _WILDCARD.search(path) or _SHELL_CODE.match(path)
    return bool(is_misread) or claim.is_dated_ahead(study, Path(path))


def input_checksums(study: Study, workflow: Any) -> Checksums:
    """An edit is noticed even if the file's date is older than the results."""
    if _busy or (workflow.output_settings.dryrun and claim.FOLDER not in os.environ):
        return checksums_of(study.input_files)
    return claim.checksums_at_launch(study)


def local_cores(workflow: Any) -> int:
    """All that Snakemake was given, or 1 where its jobs go to a cluster or are only listed."""
    if workflow.executor_plugin is None or workflow.non_local_exec:
        return 1
    return int(workflow.resource_settings.cores or 1)


def start(study: Study, workflow: Any) -> None:
    for error in _busy:
        _stop(error, 1)
    if workflow.non_local_exec:
        _check_cluster_paths(study)
    else:
        number = min(workflow.cores, len(solve_jobs(study.config)))
        with_cvxpy = study.config.solver.confirm
        scripts.start_workers("solve.py", number, "import_solvers", with_cvxpy=with_cvxpy)
    _check_background(study)
    try:
        claim.clear_problems(study.output)
    except OSError as error:  # problems.csv is still open in Excel
        _stop(error, 1)
    if workflow.dag_settings.forceall or {"solve", "confirm"} & set(workflow.dag_settings.forcerun):
        shutil.rmtree(study.output / CELLS, ignore_errors=True)


def _check_cluster_paths(study: Study) -> None:
    refusal = "Snakemake cannot send jobs to a cluster"
    if not is_one_word(sys.executable):
        remedy = "Use `fpbrp run --profile`, or install Python in a folder with a plain name."
        _stop(f"{refusal} with {sys.executable}, since a shell would split that path. {remedy}", 2)
    for folder in (Path.cwd(), study.output):
        if _SHELL_CODE.match(str(folder)):
            problem = 'its name has an apostrophe as well as one of " $ and `'
            _stop(f"{refusal} from {folder}: {problem}.", 2)


def _check_background(study: Study) -> None:
    """Only the report reads these layers, and it comes after all the solves."""
    if study.background:
        from fpbrp.inventory.read.background import read_background

        try:
            read_background(source for _, source in study.background)
        except InputError as error:
            _stop(error, 2)


def stop_on_bad_input(study: Study) -> None:
    if (study.output / PROBLEMS_TEXT).exists():
        publish(study.output, {PROBLEMS: study.output / PROBLEMS_TABLE})
        _stop((study.output / PROBLEMS_TEXT).read_text(encoding="utf-8"), 2)


def say_where_results_are(study: Study, workflow: Any) -> None:
    if any(job.name == "all" for job in workflow.dag.targetjobs):
        print(closing_summary(study.output, study.is_synthetic, study.config), file=sys.stderr)


def _stop(message: object, status: int) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(status)
