"""What fpbrp wrote in a folder, by checksum. Nothing else is ever replaced or deleted."""

import json
import logging
import shutil
from collections.abc import Collection, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from fpbrp.results.files import MANIFEST, PREVIOUS, WORK
from fpbrp.study.folder.replacing import Move, UndoError, check_closed, move_all
from fpbrp.util import atomic
from fpbrp.util.resources import checksum

Written = dict[str, list[str]]
_RECORD = WORK / "written_by_fpbrp.json"
_NAMES_ONLY = WORK / "written_by_fpbrp.txt"  # an older form, with no checksums

log = logging.getLogger("fpbrp")


def read_written(folder: Path) -> Written | None:
    """None in a folder that is new to fpbrp."""
    if (folder / _RECORD).exists():
        return dict(json.loads((folder / _RECORD).read_bytes()))
    if (folder / _NAMES_ONLY).exists():
        names = (folder / _NAMES_ONLY).read_text(encoding="utf-8").split()
        return {name: [checksum(folder / name)] for name in names if (folder / name).is_file()}
    with suppress(OSError, ValueError, LookupError, TypeError):  # `work` may have been deleted
        manifest = json.loads((folder / MANIFEST).read_bytes())
        made = [source["file"] for source in manifest["inputs"] if source["made"]]
        written = {name: [sha] for name, sha in manifest["results"].items()}
        return written | {name: [] for name in made} | {MANIFEST: [checksum(folder / MANIFEST)]}
    return None


def write_written(folder: Path, written: Written) -> None:
    with atomic.whole(folder / _RECORD) as temporary:
        temporary.write_text(json.dumps(written, indent=1), encoding="utf-8")
    (folder / _NAMES_ONLY).unlink(missing_ok=True)


def publish(
    folder: Path,
    files: Mapping[str, Path],
    stale: Collection[str] = (),
    checksums: Mapping[str, str] | None = None,
) -> None:
    """Put copies of `files` in the folder, in their order, and take `stale` out of it. `checksums`
    are those of any of the files that the caller has already.

    All that can fail for want of space or permission is done before the first result moves. Every
    old result leaves before a new one arrives, so that not even a kill can mix the two.
    """
    written = read_written(folder) or {}
    stale = [name for name in stale if name in written]
    new = {name: (checksums or {}).get(name) or checksum(path) for name, path in files.items()}
    old = {name: _checksum(folder / name) for name in (*stale, *new) if (folder / name).exists()}
    changed = [name for name in new if new[name] != old.get(name)]
    going = [name for name in old if old[name] != new.get(name)]
    check_closed(folder / name for name in going)
    edited = {n: _name_for_edited(folder / n) for n in going if old[n] not in written.get(n, ())}
    with atomic.scratch(folder / WORK) as copies:
        for name in changed:
            atomic.flush(shutil.copyfile(files[name], copies / name))
        write_written(folder, written | {n: [*written.get(n, ()), sha] for n, sha in new.items()})
        (folder / PREVIOUS).mkdir(exist_ok=True)
        leaving = [(folder / n, edited.get(n, folder / PREVIOUS / n)) for n in reversed(going)]
        _exchange(folder, leaving, [(copies / name, folder / name) for name in changed])
    for name, path in edited.items():
        log.warning("warning: %s was changed by hand, and is kept as %s", name, path.name)
    kept = {name: sums for name, sums in written.items() if name not in stale}
    write_written(folder, kept | {name: [sha] for name, sha in new.items()})
    for name in (*stale, *new):
        with suppress(OSError):
            (folder / PREVIOUS / name).unlink()


def _exchange(folder: Path, leaving: list[Move], arriving: list[Move]) -> None:
    try:
        move_all([*leaving, *arriving])
    except OSError as error:
        outcome = "No result has changed."
        if isinstance(error, UndoError):
            outcome = f"Some earlier results are now in {(folder / PREVIOUS).absolute()}."
        raise OSError(
            f"The results could not be put in place: {error}. {outcome} Close any program that has"
            " one of them open, and run again"
        ) from error


def _checksum(path: Path) -> str:
    """Empty if another program lets no one read the file, which `check_closed` then reports."""
    try:
        return checksum(path)
    except PermissionError:
        return ""


def _name_for_edited(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}.edited-{number}") for number in count(1))
    return next(name for name in names if not name.exists())
