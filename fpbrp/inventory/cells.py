"""From the text in cells to words and numbers."""

import numpy as np

from fpbrp import columns
from fpbrp.inventory.schemas import mend_for
from fpbrp.inventory.sheet import Sheet

_NUMBER = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?"


def translate_words(sheet: Sheet) -> None:
    """Apply each file's `values`. A map for `passability` holds for `passability_salmon` too."""
    for column in filter(sheet.is_ours, sheet.cells):
        for number, table in enumerate(sheet.tables):
            maps = table.source.values
            words = maps.get(columns.split(column)[0], {}) | maps.get(column, {})
            if not words or column not in sheet.headers[number]:
                continue
            text = sheet.cells[column].fillna("")
            folded = text.str.casefold()
            for word, meaning in words.items():
                where = ((folded == word) & (sheet.table_of == number)).to_numpy()
                if where.any():
                    sheet.cells.loc[where, column] = meaning or None
                    shown = f"'{text[where].iloc[0]}'" if word else "A blank"
                    sheet.warn(where, column, f"{shown} is read as {meaning or 'blank'}")


def read_numbers(sheet: Sheet) -> None:
    for column in filter(sheet.is_ours, sheet.cells):
        if columns.split(column)[0] in (*columns.NUMBERS, *columns.PER_TARGET):
            text = sheet.cells[column]
            readable = text.str.fullmatch(_NUMBER).to_numpy(dtype=bool)
            mend = mend_for(sheet.kind, column)
            sheet.error(text.notna() & ~readable, column, "This is not a number.", mend)
            sheet.cells[column] = text.where(readable).astype(np.float64) + 0.0  # no -0
