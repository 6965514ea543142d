"""`fpbrp init --from FILE...`: a first config, with what can be recognised in the files."""

import os
from collections.abc import Sequence
from pathlib import Path

from fpbrp.inventory.check import check_inventory
from fpbrp.inventory.read.reader import read_tables
from fpbrp.inventory.read.source_files import SHAPEFILE_PARTS
from fpbrp.study.definition import make_study
from fpbrp.study.draft.advice import advice
from fpbrp.study.draft.choices import Choices, FileChoices
from fpbrp.study.draft.draft_config import DraftConfig
from fpbrp.study.draft.drafting import make_draft, tables_in
from fpbrp.util.errors import Finding, InputError
from fpbrp.util.paths import full_path
from fpbrp.util.text import fold

_HEADING = ["A draft. Read its guesses, then check it with `fpbrp check config.yaml`."]


def write_draft(files: list[Path], sheet: str | None, folder: Path | None) -> None:
    if folder is None and len(files) > 1 and _is_folder(files[-1]):  # as in `--from FILE DIR`
        *files, folder = files
    folder = folder or Path()
    config = folder / "config.yaml"
    if config.exists():
        raise InputError([Finding("It is there already.", "Name another folder.", str(config))])
    paths = dict.fromkeys(_relative(file, folder) for file in files if not _is_part(file, files))
    draft = make_draft(Choices(files=_tables(list(paths), sheet, folder)), folder)
    if draft.errors:
        raise InputError(draft.errors)
    drafted, errors = DraftConfig(draft), tuple[Finding, ...]()
    try:
        study = make_study(drafted.given, config)
        check_inventory(read_tables(study.sources), study.preparation)
    except InputError as error:
        errors = error.findings
    text = drafted.text(_HEADING, list(advice(draft, errors)))
    folder.mkdir(parents=True, exist_ok=True)
    config.write_text(text, encoding="utf-8")
    print(text, f'Wrote {config}. Next: fpbrp check "{config}"', sep="\n")


def _is_folder(path: Path) -> bool:
    return path.suffix.lower() != ".gdb" if path.is_dir() else not (path.exists() or path.suffix)


def _is_part(file: Path, files: Sequence[Path]) -> bool:
    """Of a shapefile that is given too, as `rivers.*` gives them all."""
    shapefiles = (other.with_suffix("") for other in files if other.suffix.lower() == ".shp")
    return file.suffix.lower() in SHAPEFILE_PARTS and file.with_suffix("") in shapefiles


def _relative(file: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(full_path(file), full_path(folder))).as_posix()
    except ValueError:  # on another Windows drive
        return full_path(file).as_posix()


def _tables(paths: Sequence[str], sheet: str | None, folder: Path) -> list[FileChoices]:
    """`sheet` chooses among those of each file that has it."""
    by_file = [tables_in(path, folder) for path in paths]
    if not sheet:
        return [table for tables in by_file for table in tables]
    named = [[t for t in tables if fold(t.sheet or "") == fold(sheet)] for tables in by_file]
    if not any(named):  # the reader then finds it, or says which there are
        named[0] = [FileChoices(path=paths[0], sheet=sheet)]
    return [table for own, tables in zip(named, by_file, strict=True) for table in own or tables]
