"""The barriers with their files' own column names and words, for a question's `where`."""

import pandas as pd

from fpbrp.config.columns import ALL_KNOWN, WORD, split
from fpbrp.inventory.clean import Originals
from fpbrp.util.text import fold


def with_originals(barriers: pd.DataFrame, originals: Originals | None) -> pd.DataFrame:
    """Adds a copy of each renamed column under its header, and a `WORD` column beside each that
    had words."""
    if originals is None:
        return barriers
    added = {}
    # A later word gave the value, where a preset passed over an earlier one.
    words = originals.words[originals.words["project_id"].isna()]
    words = words.drop_duplicates(["column", "barrier_id"], keep="last")
    for column, own in words.groupby("column"):
        added[f"{WORD}{column}"] = barriers["barrier_id"].map(own.set_index("barrier_id")["word"])
    taken = {*map(fold, barriers), *ALL_KNOWN}
    for header, column in originals.headers.to_numpy():
        if fold(header) not in taken and column in barriers:
            taken.add(fold(header))
            added[header] = barriers[column]
            if WORD + column in added:
                added[WORD + header] = added[WORD + column]
    return pd.concat([barriers, pd.DataFrame(added, index=barriers.index)], axis=1)


def with_codes(projects: pd.DataFrame, originals: Originals | None) -> pd.DataFrame:
    """Adds a `WORD` column beside each of the user's own columns in which a code became blank."""
    added = {}
    for column, words in originals.words.groupby("column") if originals else ():
        for of_project, codes in words.groupby(words["project_id"].notna()):
            renamed = f"project_{column}" if of_project else f"input_{column}"
            name = renamed if renamed in projects else column
            if name in projects and split(column)[0] not in ALL_KNOWN:
                key = ["barrier_id", "project_id"] if of_project else ["barrier_id"]
                by_key = codes.drop_duplicates(key).set_index(key)["word"]
                added[WORD + name] = projects[key].join(by_key, on=key)["word"]
    return projects.assign(**added)
