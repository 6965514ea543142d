"""Write the report: `fpbrp run` on a saved study, with its progress."""

import os
import re
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Iterator
from pathlib import Path

from fpbrp.report.labels import plain_paths
from fpbrp.serve.messages import Message
from fpbrp.serve.processes import CancelledError
from fpbrp.study.definition import load_study
from fpbrp.util.errors import Finding, InputError

_LINES_OF_A_FAILURE = 12


class Reports:
    """One run at a time."""

    def __init__(self) -> None:
        self._pages: list[Path] = []
        self._process: subprocess.Popen[str] | None = None
        self._stopped = False

    def write(self, config: Path, cancelled: threading.Event) -> Iterator[Message]:
        page, tail = load_study(config).output / "report.html", deque[str]([], _LINES_OF_A_FAILURE)
        done = total = 0
        with subprocess.Popen(
            [sys.executable, "-P", "-m", "fpbrp", "run", str(config)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
        ) as self._process:
            for line in map(str.strip, self._process.stderr or ()):
                if cancelled.is_set() or self._stopped:
                    self._process.terminate()
                elif steps := re.match(r"(\d+) of (\d+) steps", line):
                    done, total = map(int, steps.groups())
                elif line:
                    tail.append(line)
                said = tail[-1] if tail and not tail[-1].startswith("warning") else ""
                yield {"kind": "step", "text": plain_paths(said), "done": done, "total": total}
        if cancelled.is_set() or self._stopped:
            raise CancelledError
        if self._process.returncode:
            raise InputError(map(Finding, tail))
        self._pages.append(page)
        yield {"kind": "report", "number": len(self._pages), "path": str(page)}

    def page(self, number: str) -> Path:
        """By its number, so that no request names a file."""
        pages = {str(n): page for n, page in enumerate(self._pages, 1) if page.exists()}
        if number not in pages:
            raise InputError("There is no such report. Write it again.")
        return pages[number]

    def stop(self) -> None:
        self._stopped = True
        if self._process:
            self._process.terminate()
