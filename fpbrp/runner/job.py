"""What each rule calls: a stage, with its log, its progress lines, and how it fails."""

import gc
import inspect
import logging
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from fpbrp.results.files import PROBLEMS, WORK
from fpbrp.runner.snakemake_process import GC_THRESHOLD
from fpbrp.study.folder import lock
from fpbrp.util.atomic import whole
from fpbrp.util.errors import InputError
from fpbrp.util.spreadsheet import write_findings

PROGRESS_PREFIX = "fpbrp: "
# In the results folder. They tell bad input from any other failure.
PROBLEMS_TABLE = WORK / PROBLEMS
PROBLEMS_TEXT = Path("logs", "problems.txt")

Stage = Callable[..., None]
_log = logging.getLogger("fpbrp")
_console = logging.StreamHandler()
_console.setLevel(logging.INFO)
_console.setFormatter(logging.Formatter(f"{PROGRESS_PREFIX}%(message)s"))


def run_stage(stage: Stage, input: Any, output: Any, params: Any, log: Any, threads: int) -> None:
    """For a `run` block. Each argument of the stage is the rule's input, output, log or param of
    that name."""
    import pyarrow
    from snakemake.exceptions import WorkflowError

    pyarrow.set_cpu_count(threads)  # which DuckDB follows
    if not _succeeds(stage, input, output, params, log):
        raise WorkflowError(f"The job failed: see {log[0]}")
    # Or Snakemake's process would hold what the stage has freed while the solves run.
    pyarrow.default_memory_pool().release_unused()


def run_script(stage: Stage, snakemake: Any) -> None:
    """The same, for a script."""
    gc.set_threshold(GC_THRESHOLD)
    lock.watch(_results_folder(Path(snakemake.log[0])))
    done = _succeeds(stage, snakemake.input, snakemake.output, snakemake.params, snakemake.log)
    gc.freeze()  # or Python would take 0.2 s to exit
    sys.exit(not done)


def _succeeds(stage: Stage, input: Any, output: Any, params: Any, log: Any) -> bool:
    files = [*input.items(), *output.items(), *log.items()]
    given = {name: _as_paths(file) for name, file in files} | dict(params.items())
    folder = _results_folder(log_path := Path(log[0]))
    with _logging_to(log_path):
        try:
            stage(**{name: given[name] for name in inspect.signature(stage).parameters})
        except InputError as error:
            _log.debug(error)
            print(error, file=sys.stderr)
            with whole(folder / PROBLEMS_TABLE) as temporary:
                write_findings(temporary, error.findings, error.warnings)
            where = f"The whole list is in {(folder / PROBLEMS).absolute()}"
            with whole(folder / PROBLEMS_TEXT) as temporary:
                temporary.write_text(f"{error}\nNo new results were written. {where}\n", "utf-8")
            return False
        except Exception as error:
            _log.error("failed: %s: %s (see %s)", type(error).__name__, error, log_path.absolute())
            _log.debug(traceback.format_exc())
            return False
    return True


@contextmanager
def _logging_to(path: Path) -> Iterator[None]:
    """Stages may run side by side in threads, so the file takes only this thread's lines."""
    file, thread = logging.FileHandler(path, mode="w", encoding="utf-8"), threading.get_ident()
    file.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    file.addFilter(lambda record: record.thread == thread)
    logging.raiseExceptions = False  # a full disk is reported once, and not for each line
    _log.setLevel(logging.DEBUG)
    _log.propagate = False
    _log.addHandler(_console)
    _log.addHandler(file)
    try:
        yield
    finally:
        _log.removeHandler(file)
        with suppress(OSError):
            file.close()


def _results_folder(log: Path) -> Path:
    return next(parent for parent in log.parents if parent.name == "logs").parent


def _as_paths(files: str | list[str]) -> Path | list[Path]:
    return Path(files) if isinstance(files, str) else list(map(Path, files))
