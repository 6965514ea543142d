"""One run at a time in a folder.

The system frees the lock when its holder dies, but only the holder's machine can be trusted to
know. Each process of a run inherits its token, by which those that outlive it are found.
"""

import json
import os
import socket
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypedDict, cast

from fpbrp.results.files import WORK
from fpbrp.util.atomic import remove_temporaries, whole

TOKEN = "FPBRP_RUN"
_LOCK, RECORD = WORK / "run.lock", WORK / "run.json"


class _Record(TypedDict, total=False):
    """A run that has ended leaves only its token."""

    token: str
    host: str
    pid: int
    since: str
    folder: str


class BusyError(OSError):
    """Another run is using the folder."""


def new_token() -> str:
    return f"{time.time_ns():020}-{uuid.uuid4().hex}"  # a later run's sorts later


@contextmanager
def holding(folder: Path, token: str | None = None) -> Iterator[str]:
    """Gives the run's token, for the environment of the processes that it starts."""
    import filelock

    lock = filelock.FileLock(folder / _LOCK)
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise _busy(folder, "Wait for it, stop it, or choose another results folder.") from None
    try:
        _take_over(folder)
        record: _Record = {
            "token": token or new_token(),
            "host": socket.gethostname(),
            "pid": os.getpid(),
            "since": time.strftime("%Y-%m-%d %H:%M:%S"),
            "folder": str(folder),
        }
        _write(folder, record)
        try:
            yield record["token"]
        finally:
            _end_processes(record["token"])
            with suppress(OSError):  # on a full disk, the free lock will have to say it
                _write(folder, {"token": record["token"]})
    finally:
        lock.release()


def watch(folder: Path) -> None:
    """End this job once a later run has the folder, which cannot reach it on another machine."""
    if token := os.environ.get(TOKEN):
        _end_run_when(lambda: _read(folder).get("token", "") > token, token)


def watch_launcher(pid: int) -> None:
    """End this process and its jobs once the process that holds their folder has died."""
    import psutil

    launcher = psutil.Process(pid)

    def has_died() -> bool:
        with suppress(psutil.NoSuchProcess):
            return not launcher.is_running() or launcher.status() == psutil.STATUS_ZOMBIE
        return True

    _end_run_when(has_died, os.environ[TOKEN])


def _end_run_when(is_over: Callable[[], bool], token: str) -> None:
    def check() -> None:
        if is_over():
            _end_processes(token)  # first, or Snakemake would delete the later run's outputs
            os._exit(1)

    def keep_checking() -> None:
        while True:
            time.sleep(1)
            check()

    check()
    threading.Thread(target=keep_checking, daemon=True).start()


def _take_over(folder: Path) -> None:
    last = _read(folder)
    if last.get("host") not in (None, socket.gethostname()):
        advice = f"This machine cannot tell if it still runs. If not, delete {folder / RECORD}."
        raise _busy(folder, advice)
    if last.get("folder") == str(folder):  # and not a copy of a folder that is still in use
        _end_processes(last["token"])
    remove_temporaries(folder)


def _end_processes(token: str) -> None:
    import psutil

    # Again until none is left, since one may start another as it is found.
    for _ in range(100):
        found = False
        for process in psutil.process_iter():
            with suppress(psutil.Error, OSError):
                if process.pid != os.getpid() and process.environ().get(TOKEN) == token:
                    process.kill()
                    found = True
        if not found:
            return
        time.sleep(0.05)


def _busy(folder: Path, advice: str) -> BusyError:
    last = _read(folder)
    who = ": process {pid} on {host}, since {since}".format(**last) if "host" in last else ""
    return BusyError(f"Another run is using {folder}{who}. {advice}")


def _read(folder: Path) -> _Record:
    try:
        return cast(_Record, dict(json.loads((folder / RECORD).read_bytes())))
    except (OSError, ValueError):
        return {}


def _write(folder: Path, record: _Record) -> None:
    with whole(folder / RECORD) as temporary:
        temporary.write_text(json.dumps(record), encoding="utf-8")
