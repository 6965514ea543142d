"""Decoding the user's text files, and comparing the names in them."""

import codecs
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from fpbrp.util.errors import Finding, InputError

# How R, databases and GIS write a blank. Not Excel's #N/A, which is a look-up that failed.
NOT_AVAILABLE = ("na", "n/a", "<na>", "nan", "null", "<null>", "\\n")
# UTF-32 first: its little-endian mark starts like UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western text has its accents one or two at a time, and never in UTF-8's own patterns.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\xc2-\xdf][\x80-\xbf]|[\x81\x8d\x8f\x90\x9d]")


@dataclass(frozen=True)
class Decoded:
    text: str
    encoding: str
    warnings: tuple[Finding, ...] = ()


@lru_cache(maxsize=4096)  # each header is folded hundreds of times
def fold(name: str) -> str:
    """The form in which names are compared: `Barrier ID` is `barrier_id`."""
    return re.sub(r"[\s_-]+", "_", unicodedata.normalize("NFKC", name).strip().casefold())


def fold_word(word: object) -> str:
    """The form in which cells are compared with words: `-1.0` is `-1`, `NO  AOP` is `no aop`."""
    tidy = " ".join(unicodedata.normalize("NFKC", str(word)).casefold().split())
    return re.sub(r"^(-?[0-9]+)[.,]0{1,2}$|^(-?[0-9]+)\.0{4,}$", r"\1\2", tidy)


def unreadable(path: Path, name: str, error: OSError) -> InputError:
    mend = "Check the path, and close the file in any program that locks it."
    return InputError([Finding(f"Cannot read {path}: {error.strerror}.", mend, name)])


def decode(data: bytes, name: str, encoding: str | None, mend: str) -> Decoded:
    """A byte-order mark decides, then `encoding`, then UTF-8, then with a warning Windows-1252."""
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    codec = marked or encoding or _unmarked_utf16(data) or "utf-8"
    try:
        decoded = Decoded(data.decode(codec), codec)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        problem = f"Line {line} is not {codec} text (byte {data[error.start]:#x})."
        if marked or codec != "utf-8" or encoding or _NOT_WESTERN.search(data):
            raise InputError([Finding(problem, mend, name)]) from None
        sample = data[max(error.start - 12, 0) : error.start + 12].decode("cp1252")
        problem = f"Line {line} is not UTF-8, so the file is read as Windows-1252: {sample!r}."
        warning = Finding(problem, f"If that looks wrong: {mend}", name)
        decoded = Decoded(data.decode("cp1252"), "cp1252", (warning,))
    if (nul := decoded.text.find("\0")) >= 0:
        line = decoded.text.count("\n", 0, nul) + 1
        problem = f"Line {line} holds a NUL byte, so this is not plain {decoded.encoding} text."
        raise InputError([Finding(problem, mend, name)])
    return decoded


def _unmarked_utf16(data: bytes) -> str | None:
    for zeros, codec in ((data[1:16:2], "utf-16-le"), (data[0:16:2], "utf-16-be")):
        if zeros == bytes(8):
            return codec
    return None
