"""Files that appear whole or not at all."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PREFIX = "fpbrp-draft-"


@contextmanager
def whole(path: Path) -> Iterator[Path]:
    """Gives a draft to write, which then takes the place of `path`.

    The draft has a folder to itself, for the side files of DuckDB, SQLite and XlsxWriter.
    """
    with tempfile.TemporaryDirectory(prefix=PREFIX, dir=path.parent) as folder:
        draft = Path(folder, path.name)
        yield draft
        flush(draft)
        draft.replace(path)


@contextmanager
def all_whole(folder: Path) -> Iterator[Path]:
    """Gives an empty folder to write in, whose files then move to `folder`."""
    with tempfile.TemporaryDirectory(prefix=PREFIX, dir=folder) as drafts:
        yield Path(drafts)
        for draft in list(Path(drafts).iterdir()):
            flush(draft)
            draft.replace(folder / draft.name)


def flush(path: Path) -> None:
    """A network file system may report a full disk only now."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def remove_drafts(results: Path) -> None:
    """Those that a killed process left behind."""
    for draft in [*results.glob(f"*/{PREFIX}*"), *results.glob(f"work/**/{PREFIX}*")]:
        shutil.rmtree(draft, ignore_errors=True)
