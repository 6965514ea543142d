"""CSV and TSV."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from fpbrp.config.study import Source
from fpbrp.inventory.read import grid
from fpbrp.inventory.read.raw_table import RawTable, Reading
from fpbrp.util import sizes
from fpbrp.util.errors import Finding, InputError
from fpbrp.util.spreadsheet import is_ours, unguard
from fpbrp.util.text import decode

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_SAMPLE = 200_000


def read_delimited(source: Source, data: bytes) -> RawTable:
    mend = (
        "Save it as CSV UTF-8, or name its code page with the setting 'encoding', such as cp1251."
    )
    decoded = decode(data, source.name, source.encoding, mend)
    text = decoded.text.removesuffix("\x1a")  # the end-of-file mark of old DOS programs
    if re.match(r"(?i)\s*<(\?xml|!doctype|html|table|kml)\b", text):
        fix = "Open it, and save it as xlsx or CSV. A KML file needs the ending .kml."
        raise InputError([Finding("This is a web page or XML, and no table.", fix, source.name)])
    csv.field_size_limit(2**31 - 1)  # a geometry in one cell can be long
    if hint := re.match(r'"?sep=(.)"?[,;]*\r?\n', text):  # Excel's, which it does not show as a row
        separator, text = hint[1], text[hint.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _fit(source, text[:_SAMPLE], mark))
        if not _fit(source, text[:_SAMPLE], separator)[1]:
            spaced = _fit(source, text[:_SAMPLE], " ")
            separator = " " if spaced[0] >= 2 or source.header_row == "none" else separator
    if max(map(text.count, "\r\n")) > sizes.ROWS:  # counting is far quicker than reading
        records = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
        sizes.check_rows(sum(map(any, records)) - 1, source.name)
    form = f"text ({decoded.encoding}, {_SEPARATORS.get(separator, repr(separator))})"
    commas = separator == ","
    reading = Reading(form, list(decoded.warnings), point_by_default=commas, commas=commas)
    return grid.grid_table(source, _rows(source, text, separator), reading, False)[0]


def _fit(source: Source, sample: str, separator: str) -> tuple[int, int, int]:
    """The right separator reveals known names, and gives many rows one width."""
    reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
    top = [cells for _, cells in islice(grid.filled(enumerate(reader)), grid.LOOK_AHEAD)]
    known = max((grid.recognised(source, cells) for cells in top if len(cells) > 1), default=0)
    widths = Counter(len(cells) for cells in top if len(cells) > 1)
    width, times = widths.most_common(1)[0] if widths else (0, 0)
    return known, times, width


def _rows(source: Source, text: str, separator: str) -> Iterator[grid.Row]:
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number, ours = 0, False
    try:
        for number, cells in enumerate(reader, 1):
            ours = is_ours(cells) if number == 1 else ours
            yield number, list(map(unguard, cells)) if ours else cells
    except csv.Error as error:
        mend = 'Close each quoted cell, and write a quotation mark inside one as "".'
        finding = Finding(f"The row is not CSV: {error}.", mend, source.name, number + 1)
        raise InputError([finding]) from None
