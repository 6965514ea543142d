"""Dropped files become copies in the study's folder. A name that comes with one is only read:
the copy's is made of its letters and digits, and an ending from a fixed list."""

import json
import lzma
import re
import shutil
import unicodedata
import zipfile
import zlib
from collections.abc import AsyncIterator, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Annotated

from pydantic import Field

from fpbrp.config.section import Section
from fpbrp.config.validation import Origin, validate
from fpbrp.inventory.read.reader import UNREAD
from fpbrp.inventory.read.source_files import GIS_SUFFIXES, SHAPEFILE_PARTS
from fpbrp.serve.guards import MOST_BYTES
from fpbrp.util import sizes
from fpbrp.util.errors import Finding, InputError

DATA = "data"
_SHAPEFILE = (".shp", *SHAPEFILE_PARTS)
_TABLES = (".csv", ".tsv", ".txt", ".tab", ".dat", ".xls", ".xlsx", ".xlsm", ".parquet")
_KEPT = (*_TABLES, *_SHAPEFILE, *(suffix for suffix in GIS_SUFFIXES if suffix != ".gdb"))
_GEODATABASE_FILE = r"a[0-9a-f]{8}(\.\w{1,80}){1,2}|gdb|timestamps"
_WINDOWS_DEVICES = r"(?i)con|prn|aux|nul|(com|lpt)\d"
_BROKEN_ZIP = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    NotImplementedError,
    UnicodeError,
)


class _Announced(Section):
    name: Annotated[str, Field(max_length=1000)]
    size: Annotated[int, Field(ge=0)]


class _Drop(Section):
    files: Annotated[list[_Announced], Field(min_length=1, max_length=sizes.UPLOAD_FILES)]


class Upload(Section):
    """One file, the parts of a shapefile, or a geodatabase."""

    name: str  # as it came, without its ending
    path: Annotated[str, Field(pattern=rf"^{DATA}/[A-Za-z0-9_-]+\.[a-z]+$")]
    # Each copy's size and time of writing, which show whether the user has edited it since.
    copies: dict[Annotated[str, Field(pattern=rf"^{DATA}(/\w[\w.-]*){{1,2}}$")], list[int]]


@dataclass(frozen=True)
class Received:
    name: str  # with the folders that it was in
    file: Path


async def receive(body: AsyncIterator[bytes], scratch: Path) -> list[Received]:
    """The body is a line of JSON that lists the files, and then their bytes."""
    rest = b""
    while b"\n" not in rest and len(rest) < MOST_BYTES and (more := await anext(body, b"")):
        rest += more
    line, _, rest = rest.partition(b"\n")
    try:
        listed = json.loads(line.decode())
        json.dumps(listed, ensure_ascii=False).encode()
    except (ValueError, RecursionError):
        raise InputError("The upload does not start with a list of its files.") from None
    files = validate(_Drop, {"files": listed}, Origin("", Path())).files
    _check_size(sum(file.size for file in files), sizes.UPLOAD_BYTES, "The files are")
    for number, announced in enumerate(files):
        with (scratch / str(number)).open("wb") as file:
            while (wanted := announced.size - file.tell()) > 0:
                if not (rest := rest or await anext(body, b"")):
                    raise InputError(
                        f"The upload of {announced.name} was cut short. Drop it again."
                    )
                file.write(rest[:wanted])
                rest = rest[wanted:]
    if rest or await anext(body, b""):
        raise InputError("A file grew while it was sent. Close it, and drop it again.")
    return [Received(file.name, scratch / str(number)) for number, file in enumerate(files)]


def unzip(dropped: Sequence[Received], scratch: Path) -> list[Received]:
    """Each zip gives way to the files in it."""
    files, room = list[Received](), sizes.UNZIPPED_BYTES
    for each in dropped:
        if _suffix(each.name) != ".zip":
            files.append(each)
            continue
        try:
            with zipfile.ZipFile(each.file) as archive:
                members = [member for member in archive.infolist() if not member.is_dir()]
                sizes.check_limit(
                    len(members), sizes.UPLOAD_FILES, "files", "Zip fewer.", each.name
                )
                room -= sum(
                    member.file_size for member in members
                )  # of which zipfile reads no more
                _check_size(sizes.UNZIPPED_BYTES - room, sizes.UNZIPPED_BYTES, "Unzipped, that is")
                if not members or any(member.flag_bits & 1 for member in members):
                    problem = "This zip has a password." if members else "This zip is empty."
                    raise InputError([Finding(problem, "Drop the files themselves.", each.name)])
                for member in members:
                    path = scratch / f"unzipped-{len(files)}"
                    with archive.open(member) as source, path.open("wb") as copy:
                        shutil.copyfileobj(source, copy)
                    files.append(Received(f"{each.name}/{member.filename}", path))
        except _BROKEN_ZIP as error:
            problem = f"This zip cannot be opened ({error})."
            raise InputError([Finding(problem, "Zip or download it again.", each.name)]) from None
    return files


def sort_out(files: Iterable[Received]) -> tuple[list[Received], list[Finding]]:
    """Those to keep, and why each of the others is not kept."""
    kept, reasons = [], []
    for each in files:
        suffix, (*folders, last) = _suffix(each.name), _steps(each.name)
        if "__MACOSX" in folders or last.startswith("."):  # the system's own, and not the user's
            continue
        if _geodatabase(each.name):
            kept += [each] if re.fullmatch(_GEODATABASE_FILE, last) else []  # and not its locks
        elif suffix not in _KEPT and suffix:
            problem = f"It was not kept, as fpbrp does not read {suffix} files here."
            reasons.append(Finding(problem, UNREAD.get(suffix, ""), each.name))
        elif not each.file.stat().st_size:
            reasons.append(Finding("It was not kept, as it is empty.", "", each.name))
        else:
            kept.append(each)
    return kept, reasons


def keep(files: Iterable[Received], uploads: Sequence[Upload], folder: Path) -> list[Upload]:
    """Moves the files into the folder, and gives all its uploads. A shapefile's part joins the
    others, even if they came earlier."""
    uploads = list(uploads)
    (folder / DATA).mkdir(exist_ok=True)
    for each in files:
        whole = _geodatabase(each.name) or each.name
        name, ending = whole.removesuffix(_written(whole)), _suffix(whole) or ".txt"
        ending = ".shp" if ending in _SHAPEFILE else ending
        upload = next(
            (u for u in uploads[::-1] if u.name == name and u.path.endswith(ending)), None
        )
        if upload is None or (folder / _place(each, upload)).exists():
            stem = _free_stem(_steps(name)[-1], folder / DATA)
            uploads.append(upload := Upload(name=name, path=f"{DATA}/{stem}{ending}", copies={}))
        copy = folder / (place := _place(each, upload))
        copy.parent.mkdir(exist_ok=True)
        upload.copies[place] = _stamp(each.file.rename(copy))
    return uploads


def _place(file: Received, upload: Upload) -> str:
    if upload.path.endswith(".gdb"):
        return f"{upload.path}/{_steps(file.name)[-1]}"
    if upload.path.endswith(".shp"):
        return upload.path.removesuffix(".shp") + _suffix(file.name)
    return upload.path


def are_namesakes(one: Upload, other: Upload) -> bool:
    return (one.name, _suffix(one.path)) == (other.name, _suffix(other.path))


def readable_path(upload: Upload) -> str:
    """A .dbf with no shapes is a table."""
    table = upload.path.removesuffix(".shp") + ".dbf"
    return table if list(upload.copies) == [table] else upload.path


def remove(upload: Upload, folder: Path) -> Iterator[str]:
    """Deletes its copies. Gives those that stay, since the user has edited them."""
    for name, stamp in upload.copies.items():
        if (copy := folder / name).exists() and _stamp(copy) != stamp:
            yield name
        else:
            copy.unlink(missing_ok=True)
    if (geodatabase := folder / upload.path).is_dir() and not any(geodatabase.iterdir()):
        geodatabase.rmdir()


def _check_size(size: int, most: int, subject: str) -> None:
    if size > most:
        raise InputError(
            f"{subject} {size / 1e9:,.2f} GB, more than the limit of {most / 1e9:g} GB. Drop fewer"
            " at a time, or export only the layers and the area that you need."
        )


def _stamp(copy: Path) -> list[int]:
    return [copy.stat().st_size, int(copy.stat().st_mtime)]


def _steps(name: str) -> list[str]:
    return re.split(r"[/\\]", name)


def _written(name: str) -> str:
    """The ending, as it is written."""
    return "".join(re.findall(r"\.\w+$", name))


def _suffix(name: str) -> str:
    return _written(name).lower()


def _geodatabase(name: str) -> str:
    """The folder, if the file is part of one."""
    folder = "/".join(_steps(name)[:-1])
    return folder if _suffix(folder) == ".gdb" else ""


def _free_stem(name: str, data: Path) -> str:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    stem = "_".join(re.findall("[A-Za-z0-9]+", plain))[:60] or "file"
    taken = {file.name.partition(".")[0].casefold() for file in data.iterdir()}
    stems = (stem if number == 1 else f"{stem}_{number}" for number in count(1))
    return next(
        s for s in stems if s.casefold() not in taken and not re.fullmatch(_WINDOWS_DEVICES, s)
    )
