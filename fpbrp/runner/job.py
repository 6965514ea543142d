"""What each rule calls: a stage, with its log, its progress lines, and how it fails."""

import inspect
import logging
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NoReturn

from fpbrp.results.files import PROBLEMS, WORK
from fpbrp.util.atomic import whole
from fpbrp.util.errors import InputError
from fpbrp.util.spreadsheet import write_findings

PROGRESS_PREFIX = "fpbrp: "
# In the results folder. They tell bad input from any other failure.
PROBLEMS_TABLE = WORK / PROBLEMS
PROBLEMS_TEXT = Path("logs", "problems.txt")
NEEDS_MEMORY = "With more memory free, or fewer --cores, the same command carries on."
_PLEASE_REPORT = "If the cause is not plain, please report it."

Stage = Callable[..., None]
Arguments = dict[str, object]
_log = logging.getLogger("fpbrp")
_console = logging.StreamHandler()
_console.setLevel(logging.INFO)
_console.setFormatter(logging.Formatter(f"{PROGRESS_PREFIX}%(message)s"))


def run_stage(stage: Stage, input: Any, output: Any, params: Any, log: Any, threads: int) -> None:
    """For a `run` block. Each argument of the stage is the rule's input, output, log or param of
    that name."""
    import pyarrow

    from fpbrp.util import database

    pyarrow.set_cpu_count(threads)
    with database.using_threads(threads):
        if not succeeds(stage, arguments(input, output, params, log), Path(log[0])):
            fail(Path(log[0]))
    # Or Snakemake's process would hold what the stage has freed while the solves run.
    pyarrow.default_memory_pool().release_unused()


def arguments(input: Any, output: Any, params: Any, log: Any) -> Arguments:
    files = [*input.items(), *output.items(), *log.items()]
    return {name: _as_paths(file) for name, file in files} | dict(params.items())


def succeeds(stage: Stage, given: Arguments, log: Path) -> bool:
    """Runs the stage, and says why if it fails."""
    folder = results_folder(log)
    with _logging_to(log):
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
            _log.error("failed: %s (see %s). %s", _cause(error), log.absolute(), _advice(error))
            _log.debug(traceback.format_exc())
            return False
    return True


def _cause(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "memory ran out"
    return str(error) if isinstance(error, OSError) else f"{type(error).__name__}: {error}"


def _advice(error: Exception) -> str:
    """Only a fault of the machine can pass. Any other would come again."""
    if isinstance(error, MemoryError):
        return NEEDS_MEMORY
    if isinstance(error, OSError):
        return "Once that is put right, the same command carries on."
    return _PLEASE_REPORT


def report_death(stage: str, status: int, log: Path) -> None:
    with _logging_to(log, "a"):
        _log.error("failed: %s", death(f"The job '{stage}' ({log.stem})", status))


def death(process: str, status: int) -> str:
    """What to say of a process that ended with no word of why."""
    if sys.platform != "win32" and status == -signal.SIGKILL:
        return f"{process} was killed, perhaps for lack of memory. {NEEDS_MEMORY}"
    return f"{process} crashed or was stopped (status {status}). {_PLEASE_REPORT}"


def fail(log: Path) -> NoReturn:
    from snakemake.exceptions import WorkflowError

    raise WorkflowError(f"The job failed: see {log}")


@contextmanager
def _logging_to(path: Path, mode: str = "w") -> Iterator[None]:
    """Stages may run side by side in threads, so the file takes only this thread's lines."""
    file, thread = logging.FileHandler(path, mode, encoding="utf-8"), threading.get_ident()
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


def results_folder(log: Path) -> Path:
    return next(parent for parent in log.parents if parent.name == "logs").parent


def _as_paths(files: str | list[str]) -> Path | list[Path]:
    return Path(files) if isinstance(files, str) else list(map(Path, files))
