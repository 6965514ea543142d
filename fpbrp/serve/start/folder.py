"""The study's folder: the copies, the config, the corrections, and the page's own record."""

import hashlib
from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import Path
from typing import Annotated

from pydantic import Field, ValidationError

from fpbrp.config.section import Section
from fpbrp.serve.start import uploads
from fpbrp.serve.start.uploads import Received, Upload
from fpbrp.study.draft.choices import Choices, FileChoices
from fpbrp.study.draft.drafting import tables_in
from fpbrp.util import atomic
from fpbrp.util.errors import Finding, InputError
from fpbrp.util.paths import full_path

RECORD = "fpbrp-start.json"


class _Written(Section):
    name: Annotated[str, Field(pattern=r"^[a-z]+(-\d+)?\.[a-z]+$")]
    checksums: list[str]  # two while it is being replaced


class _Record(Section):
    choices: Choices = Field(default_factory=Choices)
    uploads: list[Upload] = Field(default=[])
    written: dict[str, _Written] = Field(default={})  # by the name that each would rather have


class StudyFolder:
    """Nothing is written until there is a file."""

    def __init__(self, path: Path) -> None:
        self.path = full_path(path)
        if self.path.exists() and not self.path.is_dir():
            raise InputError([Finding("This is a file.", "Name a folder.", str(path))])
        self._record, self._stored = _Record(), self._read()
        try:
            if self._stored is not None:
                self._record = _Record.model_validate_json(self._stored)
        except ValidationError:
            problem = "This is not a record that `fpbrp start` can read."
            mend = "Move it away, or name another folder."
            raise InputError([Finding(problem, mend, str(path / RECORD))]) from None

    @property
    def choices(self) -> Choices:
        return self._record.choices

    def choose(self, choices: Choices) -> None:
        tables = ([(file.path, file.sheet) for file in c.files] for c in (choices, self.choices))
        if next(tables) != next(tables):  # so that no request names a file
            raise InputError("The list of files is not the study's. Load the page again.")
        self._update(choices=choices)

    def add(self, dropped: Sequence[Received], scratch: Path) -> list[Finding]:
        """Gives what to know of them, such as why some were not kept."""
        kept, reasons = uploads.sort_out(uploads.unzip(dropped, scratch))
        if not kept:
            raise InputError(reasons or "There was no file to keep.")
        self._check_unchanged()
        earlier = self._record.uploads
        all_uploads, files = uploads.keep(kept, earlier, self.path), list[FileChoices]()
        for number, upload in enumerate(all_uploads):
            path = uploads.readable_path(upload)
            known = [file for file in self.choices.files if file.path == path]
            files += known or tables_in(path, self.path)
            namesakes = [other for other in earlier if uploads.are_namesakes(other, upload)]
            if namesakes and number >= len(earlier):
                reasons.append(_supersede(files, uploads.readable_path(namesakes[-1]), path))
        self._update(uploads=all_uploads, choices=self.choices.model_copy(update={"files": files}))
        return reasons

    def remove(self, number: int) -> list[Finding]:
        """The upload that holds this table."""
        if not 0 <= number < len(self.choices.files):
            raise InputError("There is no such file. Load the page again.")
        path, before = self.choices.files[number].path, self._record.uploads
        files = [file for file in self.choices.files if file.path != path]
        choices = self.choices.model_copy(update={"files": files}) if files else Choices()
        rest = [upload for upload in before if uploads.readable_path(upload) != path]
        self._update(uploads=rest, choices=choices)
        edited = (n for u in before if u not in rest for n in uploads.remove(u, self.path))
        problem = "This copy has been edited, so it stays in the folder. The study does not use it."
        return [Finding(problem, "", name) for name in edited]

    def has_written(self, name: str) -> bool:
        return name in self._record.written

    def free_name(self, name: str) -> str:
        """The file that stands for `name`: the page's own, if it is unedited, or a new one."""
        if written := self._record.written.get(name):
            file = self.path / written.name
            if not file.exists() or _checksum(file.read_bytes()) in written.checksums:
                return written.name
        stem, _, suffix = name.partition(".")
        names = (name if number == 1 else f"{stem}-{number}.{suffix}" for number in count(1))
        return next(each for each in names if not (self.path / each).exists())

    def write(self, name: str, content: bytes) -> Path:
        file = self.path / self.free_name(name)
        before = [_checksum(file.read_bytes())] if file.exists() else []
        if before != [_checksum(content)]:
            self._note_written(name, file, [*before, _checksum(content)])
            _write(file, content)
            self._note_written(name, file, [_checksum(content)])
        return file

    def _note_written(self, name: str, file: Path, checksums: Iterable[str]) -> None:
        written = _Written(name=file.name, checksums=list(checksums))
        self._update(written=self._record.written | {name: written})

    def _update(self, **parts: object) -> None:
        self._check_unchanged()
        record = self._record.model_copy(update=parts)
        stored = record.model_dump_json(indent=1, exclude_none=True).encode()
        _write(self.path / RECORD, stored)
        self._record, self._stored = record, stored

    def _check_unchanged(self) -> None:
        if self._read() != self._stored:
            raise InputError(
                f"Something else has changed {RECORD}, perhaps another `fpbrp start`."
                " Stop this one, and start it again."
            )

    def _read(self) -> bytes | None:
        return (self.path / RECORD).read_bytes() if (self.path / RECORD).exists() else None


def _supersede(files: list[FileChoices], old: str, new: str) -> Finding:
    """A file that comes again has usually been mended. Its rows may have moved."""
    before = {file.sheet: file for file in files if file.path == old}
    for number, file in enumerate(files):
        if file.path == old:
            files[number] = file.model_copy(update={"role": "unused"})
        elif file.path == new and file.sheet in before:
            fresh = {"path": new, "corrections": [], "moves": []}
            files[number] = before[file.sheet].model_copy(update=fresh)
    problem = f"It is taken for a newer version of {old}, which is no longer used."
    if any(file.corrections or file.moves for file in before.values()):
        problem += " Your corrections of single rows were not carried over."
    return Finding(problem, "To use both, say what the older one holds.", new)


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _write(file: Path, content: bytes) -> None:
    with atomic.whole(file) as temporary:
        temporary.write_bytes(content)
