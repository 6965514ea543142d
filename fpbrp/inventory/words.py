"""The user's words and codes, and types spelt in several ways."""

import numpy as np
import pandas as pd

from fpbrp import columns
from fpbrp.inventory.sheet import Marks, Sheet
from fpbrp.problem import Bools
from fpbrp.text import fold_word


def is_one_of(text: pd.Series, words: list[str]) -> Bools:
    """`words` are folded. A blank is the empty word."""
    codes, spellings = pd.factorize(text)
    listed = [fold_word(spelling) in words for spelling in spellings]
    return np.asarray(np.array([*listed, "" in words])[codes])


def translate_words(sheet: Sheet) -> Marks:
    """Apply each file's `values` and `missing`, and mark the cells that the config has set.

    A map for `passability` holds for `passability_salmon` too.
    """
    translated = Marks(len(sheet))
    for column in filter(sheet.is_ours, list(sheet.cells)):
        base = columns.split(column)[0]
        for table, headers, rows in sheet.by_file():
            source = table.source
            words = source.values.get(base, {}) | source.values.get(column, {})
            if base in (*columns.PER_TARGET, "cost"):
                for_blank = words.get("", "")
                words = dict.fromkeys(source.missing, for_blank) | words
            if not words:
                continue
            own = rows if column in headers else rows & sheet.corrected[column]
            codes, spellings = pd.factorize(sheet.cells[column].where(own))
            folded = np.array([*map(fold_word, spellings), ""], dtype=object)
            for word, meaning in words.items():
                found = np.flatnonzero(folded == word)
                where = own & np.isin(codes % len(folded), found)
                if where.any() and (word or meaning):
                    shown = f"'{spellings[found[0]]}'" if word else "blank"
                    sheet.change(
                        where, column, meaning or None, f"{shown} read as {meaning or 'blank'}"
                    )
                    translated[column] |= where
    return translated


def unify_types(barriers: Sheet) -> None:
    """`Road crossing` and `Road Crossing` are one type, under its commonest spelling."""
    if "type" not in barriers.cells:
        return
    types = barriers.cells["type"]
    usual: dict[str, str] = {}
    for spelling, _ in sorted(types.value_counts().items(), key=lambda item: (-item[1], item[0])):
        chosen = usual.setdefault(fold_word(spelling).rstrip("."), spelling)
        if chosen != spelling:
            barriers.change(types == spelling, "type", chosen, f"'{spelling}' spelt '{chosen}'")
