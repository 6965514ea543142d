"""A table as the rows of a worksheet, in SpreadsheetML (ECMA-376, part 1, section 18.3)."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from html import escape

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_col_to_name

_MOST_CHARACTERS = 32_767  # in a cell
_ROWS_AT_ONCE = 20_000
_BLANK = "/>"
_PLAIN_TEXT = "^[A-Za-z0-9]([-A-Za-z0-9 .,]{0,200}[A-Za-z0-9])?$"
# Characters that XML cannot hold are written as _xHHHH_, so text of that form is escaped too.
_NEEDS_CODE = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4})")


def rows_as_xml(
    table: pd.DataFrame, styles: Sequence[Sequence[str]], count_rows: Collection[int]
) -> Iterator[pa.Buffer]:
    """`styles` has each column's style in the header, in a row, and in one of `count_rows`."""
    header, body, counts = styles
    yield _rows(pd.DataFrame([table.columns]), 1, header)
    for start in range(0, len(table), _ROWS_AT_ONCE):
        part = table.iloc[start : start + _ROWS_AT_ONCE]
        is_count = pa.array(np.isin(start + np.arange(len(part)), list(count_rows)))
        yield _rows(
            part, start + 2, [pc.if_else(is_count, *s) for s in zip(counts, body, strict=True)]
        )


def _rows(table: pd.DataFrame, first: int, styles: Sequence[str | pa.Array]) -> pa.Buffer:
    numbers = pa.array(np.arange(first, first + len(table))).cast(pa.string())
    pieces = ['<row r="', numbers, '">']
    for place, (_, column) in enumerate(table.items()):
        pieces += [f'<c r="{xl_col_to_name(place)}', numbers, '" s="', styles[place], '"']
        pieces.append(_cells(column))
    rows = pc.binary_join_element_wise(*pieces, "</row>", "")
    return pc.binary_join(pa.ListArray.from_arrays([0, len(rows)], rows), "")[0].as_buffer()


def _cells(column: pd.Series) -> pa.Array:
    """The rest of each cell's element, after its place and style."""
    if column.dtype.kind == "f" and not np.isinf(column).any():
        digits = pa.array(column.to_numpy(float), from_pandas=True).cast(pa.string())
        return pc.binary_join_element_wise("><v>", digits, "</v></c>", "").fill_null(_BLANK)
    codes, values = pd.factorize(column)
    if column.dtype == "str":
        cells = _text_cells(pa.array(values.array).cast(pa.string()))
    else:
        cells = pa.array(map(_cell, values.tolist()), pa.string())
    return cells.take(pa.array(codes, mask=codes < 0)).fill_null(_BLANK)


def _text_cells(texts: pa.Array) -> pa.Array:
    """Arrow writes those that need no escaping, and Python the others."""
    is_odd = pc.invert(pc.match_substring_regex(texts, _PLAIN_TEXT))
    odd = pa.array(map(_cell, texts.filter(is_odd).to_pylist()), pa.string())
    plain = pc.binary_join_element_wise(' t="inlineStr"><is><t>', texts, "</t></is></c>", "")
    return pc.replace_with_mask(plain, is_odd, odd)


def _cell(value: str | float) -> str:
    if isinstance(value, str):
        return _text_cell(value) if value else _BLANK
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v></c>'
    return _text_cell("infinite") if math.isinf(value) else f"><v>{value:.16G}</v></c>"


def _text_cell(text: str) -> str:
    if len(text) > _MOST_CHARACTERS:
        text = f"{text[: _MOST_CHARACTERS - 30]}... (cut to Excel's limit)"
    text = _NEEDS_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(text, quote=False))
    space = ' xml:space="preserve"' if text != text.strip() else ""
    return f' t="inlineStr"><is><t{space}>{text}</t></is></c>'
