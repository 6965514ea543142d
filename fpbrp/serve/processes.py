"""Solves run in processes of their own, so that one can be stopped anywhere, even inside HiGHS."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # a new process imports this module before it can ignore Ctrl-C
    from fpbrp.model.solution import Solution
    from fpbrp.questions.planner import Planner

# A cancelled solve may run this long in all, as most end sooner than a new process would start.
_GRACE_SECONDS = 0.7
_POLL_SECONDS = 0.02


class CancelledError(Exception):
    """A newer request has taken this one's place."""


class SolverProcesses:
    """One that solves, and a spare that takes its place when it is stopped. For one thread."""

    def __init__(self) -> None:
        self._active, self._spare = _Process(), _Process()

    def solve(
        self,
        planner: "Planner",
        budget: float,
        cancelled: threading.Event,
        meanwhile: Callable[[], object] = lambda: None,
    ) -> Iterator[tuple["Solution", bool]]:
        """Each best solution so far, and whether it is the last. `meanwhile` runs at the start."""
        if cancelled.is_set():
            raise CancelledError
        pipe, is_final = self._active.pipe, False
        try:
            pipe.send((planner, budget))
            start = time.monotonic()
            meanwhile()
            while not is_final:
                if cancelled.is_set() and time.monotonic() - start > _GRACE_SECONDS:
                    raise CancelledError
                if pipe.poll(_POLL_SECONDS):
                    news, is_final = pipe.recv()
                    if isinstance(news, Exception):
                        raise news
                    if is_final or not (cancelled.is_set() or pipe.poll()):  # only the latest
                        yield news, is_final
        except (EOFError, OSError):
            raise RuntimeError("The solver's process ended, perhaps for lack of memory.") from None
        finally:
            if not is_final:
                self._active.stop()
                self._active, self._spare = self._spare, _Process()

    def close(self) -> None:
        self._active.stop()
        self._spare.stop()


class _Process:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")  # forking a process with threads is unsafe
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_main, args=[theirs], daemon=True)
        with _ctrl_c_blocked():
            self._process.start()
        theirs.close()

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


@contextmanager
def _ctrl_c_blocked() -> Iterator[None]:
    """A new process inherits the block, which covers it until `_main` ignores Ctrl-C."""
    if sys.platform == "win32":  # which has no signal masks
        yield
    else:
        resource_tracker.ensure_running()  # first, since starting it lifts the block
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _main(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server stops its own processes
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    from fpbrp.serve.worker import work

    with suppress(EOFError, OSError):
        work(pipe)


def _end_with_the_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(1)
