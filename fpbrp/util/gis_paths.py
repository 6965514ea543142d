"""Paths for pyogrio, which takes each for a URL, and so cuts it at a `!` or a `;`."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_URL_MARKS = re.compile(r"[!;?\t\r\n]")


@contextmanager
def readable(path: Path) -> Iterator[Path]:
    """`path`, or a temporary link to it, beside links to its side files."""
    if _is_kept_whole(path):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        for file in path.parent.iterdir():
            if file.name.startswith(f"{path.stem}."):
                _link(file.absolute(), _plain(folder, file))
        yield _plain(folder, path)


@contextmanager
def writable(path: Path) -> Iterator[Path]:
    """`path`, or a temporary file that is then copied to it."""
    if _is_kept_whole(path):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        yield _plain(folder, path)
        shutil.copyfile(_plain(folder, path), path)


def _is_kept_whole(path: Path) -> bool:
    return not _URL_MARKS.search(str(path))


def _plain(folder: str, file: Path) -> Path:
    path = Path(folder, _URL_MARKS.sub("_", file.name))
    if not _is_kept_whole(path):
        fix = "set TMPDIR to a folder with no '!', ';' or '?'"
        raise OSError(f"GIS files cannot be used in {folder}: {fix}")
    return path


def _link(file: Path, link: Path) -> None:
    try:
        link.symlink_to(file, target_is_directory=file.is_dir())
    except OSError:  # Windows lets few users make links
        (shutil.copytree if file.is_dir() else shutil.copyfile)(file, link)
