"""What fpbrp wrote in a folder, by checksum. Nothing else is ever replaced or deleted."""

import json
import logging
import shutil
from collections.abc import Collection, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from fpbrp import drafts
from fpbrp.folder.names import MANIFEST, WORK
from fpbrp.resources import checksum

Ledger = dict[str, list[str]]
_LEDGER = WORK / "written_by_fpbrp.json"
_NAMES_ONLY = WORK / "written_by_fpbrp.txt"  # as version 0.1 kept it

log = logging.getLogger("fpbrp")


def read_ledger(folder: Path) -> Ledger | None:
    """None in a folder that is new to fpbrp."""
    if (folder / _LEDGER).exists():
        return dict(json.loads((folder / _LEDGER).read_bytes()))
    if (folder / _NAMES_ONLY).exists():
        names = (folder / _NAMES_ONLY).read_text(encoding="utf-8").split()
        return {name: [checksum(folder / name)] for name in names if (folder / name).is_file()}
    with suppress(OSError, ValueError, LookupError, TypeError):  # `work` may have been deleted
        manifest = json.loads((folder / MANIFEST).read_bytes())
        made = [source["file"] for source in manifest["inputs"] if source["made"]]
        ledger = {name: [sha] for name, sha in manifest["results"].items()}
        return ledger | {name: [] for name in made} | {MANIFEST: [checksum(folder / MANIFEST)]}
    return None


def write_ledger(folder: Path, ledger: Ledger) -> None:
    with drafts.whole(folder / _LEDGER) as draft:
        draft.write_text(json.dumps(ledger, indent=1), encoding="utf-8")
    (folder / _NAMES_ONLY).unlink(missing_ok=True)


def publish(folder: Path, files: Mapping[str, Path], stale: Collection[str] = ()) -> None:
    """Put copies of `files` in the folder, in their order, and take `stale` out of it.

    All that can fail for want of space or leave is done before the first result changes.
    """
    ledger = read_ledger(folder) or {}
    stale = [name for name in stale if name in ledger]
    new = {name: checksum(path) for name, path in files.items()}
    old = {name: checksum(folder / name) for name in (*stale, *new) if (folder / name).exists()}
    changed = [name for name in new if new[name] != old.get(name)]
    going = [name for name in old if old[name] != new.get(name)]
    edited = [name for name in going if old[name] not in ledger.get(name, ())]
    for name in going:
        _check_free(folder / name)
    with drafts.scratch(folder / WORK) as copies:
        for name in changed:
            drafts.flush(shutil.copyfile(files[name], copies / name))
        write_ledger(folder, ledger | {n: [*ledger.get(n, ()), sha] for n, sha in new.items()})
        for name in edited:
            _set_aside(folder / name)
        for name in stale:
            (folder / name).unlink(missing_ok=True)
        for name in changed:
            (copies / name).replace(folder / name)
    kept = {name: sums for name, sums in ledger.items() if name not in stale}
    write_ledger(folder, kept | {name: [sha] for name, sha in new.items()})


def _check_free(path: Path) -> None:
    try:
        path.open("rb+").close()
    except PermissionError:
        raise PermissionError(
            f"{path.absolute()} is open in another program, or is read-only. Close it and run"
            " again: nothing will be solved twice"
        ) from None


def _set_aside(path: Path) -> None:
    names = (path.with_stem(f"{path.stem}.edited-{number}") for number in count(1))
    kept = path.rename(next(name for name in names if not name.exists()))
    log.warning("warning: %s was changed by hand, and is kept as %s", path.name, kept.name)
