"""Decoding the user's text files, and comparing the names in them."""

import codecs
import re
from pathlib import Path

from fpbrp.errors import Finding, InputError

# UTF-32 first: its little-endian mark starts like UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def fold(name: str) -> str:
    """The form in which names are compared: `Barrier ID` is `barrier_id`."""
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


def read_bytes(path: Path, name: str) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        problem = f"Cannot read {path}: {error.strerror}."
        mend = "Check the path, and close the file in any program that locks it."
        raise InputError([Finding(problem, mend, name)]) from None


def decode(data: bytes, name: str, encoding: str | None, mend: str) -> str:
    """A byte-order mark decides, then `encoding`, then UTF-8. A code page is never guessed."""
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    codec = marked or encoding or "utf-8"
    try:
        text = data.decode(codec)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        problem = f"Line {line} is not {codec} text (byte {data[error.start]:#x})."
        raise InputError([Finding(problem, mend, name)]) from None
    if "\0" in text:
        raise InputError([Finding(f"This is not {codec} text.", mend, name)])
    return text
