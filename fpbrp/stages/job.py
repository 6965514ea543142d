"""The frame around each job: its log, its progress lines, and how it fails."""

import logging
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fpbrp.errors import InputError
from fpbrp.spreadsheet import write_findings

PROGRESS_PREFIX = "fpbrp: "
# In the results folder, where jobs run. They tell bad input from any other failure.
PROBLEMS_TABLE = Path("problems.csv")
PROBLEMS_TEXT = Path("logs", "problems.txt")

log = logging.getLogger("fpbrp")


@contextmanager
def job(log_path: str) -> Iterator[None]:
    console = logging.StreamHandler()
    console.setFormatter(logging.Formatter(f"{PROGRESS_PREFIX}%(message)s"))
    file = logging.FileHandler(log_path, mode="w", encoding="utf-8")
    file.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    log.handlers, log.propagate = [console, file], False
    log.setLevel(logging.INFO)
    try:
        yield
    except InputError as error:
        print(error, file=file.stream)
        write_findings(PROBLEMS_TABLE, error.findings, error.warnings)
        whole = f"No new results were written. The whole list is in {PROBLEMS_TABLE.absolute()}"
        PROBLEMS_TEXT.write_text(f"{error}\n{whole}\n", encoding="utf-8")
        sys.exit(2)
    except Exception as error:
        traceback.print_exc(file=file.stream)
        log.error("failed: %s: %s (see %s)", type(error).__name__, error, Path(log_path).absolute())
        sys.exit(1)
    finally:
        file.close()
