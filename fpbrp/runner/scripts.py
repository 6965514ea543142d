"""Stages that run in a process of their own, which a file in `scripts/` starts.

Snakemake's `script` directive gives Python's path to a shell unquoted, which fails under a folder
such as `C:\\Users\\Jane Doe`. These processes start with no shell. Each also takes one job after
another, since importing the solvers takes longer than most jobs do.
"""

import atexit
import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any

from fpbrp.runner import job
from fpbrp.runner.snakemake_process import GC_THRESHOLD
from fpbrp.study.folder import lock
from fpbrp.util.resources import ROOT

# As Snakemake sets them for a job with one thread.
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


class _Worker:
    def __init__(self, script: str) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", ROOT / "scripts" / script],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD,
        )
        self._in_use = threading.Lock()

    def call(self, stage: str, arguments: job.Arguments, log: Path | None) -> bool | None:
        """Whether the stage succeeded, or None if the process has died."""
        assert self.process.stdin and self.process.stdout
        with self._in_use:
            try:
                pickle.dump((stage, arguments, log), self.process.stdin)
                self.process.stdin.flush()
                return bool(pickle.load(self.process.stdout))
            except (OSError, EOFError):
                return None

    def stop(self) -> None:
        self.process.kill()
        with self._in_use, suppress(OSError, ValueError):
            self.process.communicate()


_idle: defaultdict[str, list[_Worker]] = defaultdict(list)
_idle_lock = threading.Lock()
_no_more_wanted = threading.Event()


def run_script(script: str, stage: str, input: Any, output: Any, params: Any, log: Any) -> None:
    """Like `job.run_stage`, for a stage that the script serves."""
    with _idle_lock:
        _no_more_wanted.set()
        worker = _idle[script].pop(0) if _idle[script] else _Worker(script)
    succeeded = worker.call(stage, job.arguments(input, output, params, log), Path(log[0]))
    if succeeded is None:
        job.report_death(stage, worker.process.wait(), Path(log[0]))
        worker.stop()
    else:
        with _idle_lock:
            _idle[script].append(worker)
    if not succeeded:
        job.fail(Path(log[0]))


def start_workers(script: str, number: int, first_call: str, **arguments: object) -> None:
    """Starts them ahead of their jobs, in turn, so that they take only one core from the stage
    that runs meanwhile."""

    def start_each() -> None:
        for _ in range(number):
            with _idle_lock:
                if _no_more_wanted.is_set():
                    return
                _idle[script].append(worker := _Worker(script))
            worker.call(first_call, arguments, None)

    _no_more_wanted.clear()
    threading.Thread(target=start_each, daemon=True).start()


@atexit.register
def stop_idle_workers() -> None:
    """Frees their memory."""
    with _idle_lock:
        _no_more_wanted.set()
        for workers in _idle.values():
            while workers:
                workers.pop().stop()


def serve(*stages: job.Stage) -> None:
    """A script's work: run each stage that is asked for, until Snakemake's process ends."""
    gc.set_threshold(GC_THRESHOLD)
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C, with no traceback
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb", buffering=0)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # so that nothing printed passes for one
    by_name, watched = {stage.__name__: stage for stage in stages}, set[Path]()
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        name, arguments, log = pickle.load(sys.stdin.buffer)
        if log is None:
            by_name[name](**arguments)
        elif (folder := job.results_folder(log)) not in watched:
            watched.add(folder)
            lock.watch(folder)
        pickle.dump(log is None or job.succeeds(by_name[name], arguments, log), replies)
