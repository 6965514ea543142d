"""Snakemake in a process of its own. It starts before its arguments are known, so that its second
of imports passes while the config is checked."""

import gc
import json
import os
import re
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from fpbrp.study.folder import lock
from fpbrp.util.resources import digest

GC_THRESHOLD = 50_000  # at Python's own 700, a fifth of the time of imports goes in collecting
_PYTHON = {"PYTHONUTF8": "1", "PYTHONIOENCODING": "utf-8", "PYTHONSAFEPATH": "1"}


class SnakemakeProcess(subprocess.Popen[str]):
    def __init__(self, python: str) -> None:
        self.token = lock.new_token()
        super().__init__(
            [python, "-m", __name__, str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            env=os.environ | _PYTHON | {lock.TOKEN: self.token},
        )

    def begin(self, arguments: Sequence[str], environment: Mapping[str, str]) -> None:
        assert self.stdin
        print(json.dumps([arguments, environment]), file=self.stdin, flush=True)


@contextmanager
def starting_snakemake(for_cluster: bool = False) -> Iterator[SnakemakeProcess]:
    python = _python_for_shells() if for_cluster else sys.executable
    with _sigterm_as_ctrl_c(), SnakemakeProcess(python) as process:
        try:
            yield process
        finally:
            process.kill()


def is_one_word(path: str) -> bool:
    """Whether a shell takes this path as it is, with no quotes."""
    return bool(re.fullmatch(r"[\w/\\:.+@~-]+", path))


def _python_for_shells() -> str:
    """Snakemake puts Python's path unquoted into each cluster job's command. If a shell would split
    it, the same environment is started through a link in the user's cache."""
    if not is_one_word(sys.executable):
        link = platformdirs.user_cache_path("fpbrp", appauthor=False) / digest(sys.prefix)
        with suppress(OSError, ValueError):  # the Snakefile then says what is wrong
            python = link / Path(sys.executable).relative_to(sys.prefix)
            if not link.exists():
                link.parent.mkdir(parents=True, exist_ok=True)
                link.symlink_to(sys.prefix, target_is_directory=True)
            return str(python)
    return sys.executable


@contextmanager
def _sigterm_as_ctrl_c() -> Iterator[None]:
    """So that a run which `timeout` or a scheduler stops ends its jobs and frees its folder."""
    if threading.current_thread() is not threading.main_thread():  # which alone gets signals
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _main() -> None:
    gc.set_threshold(GC_THRESHOLD)
    # Once nothing reads its output, Snakemake loses track of its jobs and waits for ever.
    lock.watch_launcher(int(sys.argv[1]))
    from snakemake.cli import main

    arguments, environment = json.loads(sys.stdin.readline())
    os.environ.update(environment)
    try:
        main(arguments)
    finally:
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):  # the scheduler's, which would hold up the exit
                thread.cancel()
        gc.freeze()  # or Python would take half a second to exit


if __name__ == "__main__":
    _main()
