"""The barriers and the projects as a question's `where` sees them: each with the other's columns,
and with the names and words of the files."""

import numpy as np
import pandas as pd

from fpbrp.config.column_names import clear_of
from fpbrp.config.columns import ALIAS, ALL_KNOWN, FILE, IGNORED, POST, ROW, TOPOLOGY, WORD, split
from fpbrp.inventory.clean import OWN_PROJECT, Originals
from fpbrp.network.build import Network
from fpbrp.network.plan_tables import post_columns, project_table
from fpbrp.util.text import fold


def barrier_columns(network: Network) -> pd.DataFrame:
    """A project's columns are those of the one in the barrier's own row, or else the cheapest."""
    ignored = network.barriers["barrier_id"].isin(network.ignored["barrier_id"])
    table = clear_of(network.barriers, TOPOLOGY)
    table = table.assign(
        **{name: network.topology[name] for name in TOPOLOGY}, **{IGNORED: ignored}
    )
    projects, at = network.projects, network.problem.project_barrier
    projects = projects.assign(**post_columns(network))
    order = np.lexsort((network.problem.cost, projects["project_id"] != OWN_PROJECT, at))
    firsts = order[np.diff(at[order], prepend=-1) != 0]
    taken = set(map(fold, table))
    added = projects[[name for name in projects if fold(name) not in taken]]
    table = table.join(added.iloc[firsts].set_axis(at[firsts]).add_prefix(ALIAS))
    return _with_originals(table, network.originals)


def project_columns(network: Network) -> pd.DataFrame:
    """`project_table`, and columns that start with `ALIAS` or `WORD`."""
    table = project_table(network).join(network.projects[[FILE, ROW]])
    shared = [name for name in POST if name in network.projects and name not in table]
    table = table.join(network.projects[shared].add_prefix(ALIAS))
    return _with_originals(_with_codes(table, network.originals), network.originals)


def _with_originals(table: pd.DataFrame, originals: Originals | None) -> pd.DataFrame:
    """Adds an alias of each renamed column under its header, and a `WORD` column beside each that
    had words."""
    if originals is None:
        return table
    # A later word gave the value, where a preset passed over an earlier one.
    words = originals.words[originals.words["project_id"].isna()]
    words = words.drop_duplicates(["column", "barrier_id"], keep="last")
    added = {}
    for column, rows in words.groupby("column"):
        by_barrier = rows.set_index("barrier_id")["word"]
        added[WORD + _name_in(table, str(column))] = table["barrier_id"].map(by_barrier)
    taken = {*(fold(name.removeprefix(ALIAS)) for name in table), *ALL_KNOWN}
    for header, column in originals.headers.to_numpy():
        if fold(header) not in taken and (name := _name_in(table, column)) in table:
            taken.add(fold(header))
            added[ALIAS + header] = table[name]
            if WORD + name in added:
                added[WORD + ALIAS + header] = added[WORD + name]
    new = {name: cells for name, cells in added.items() if name not in table}
    return pd.concat([table, pd.DataFrame(new, index=table.index)], axis=1)


def _name_in(table: pd.DataFrame, column: str) -> str:
    return ALIAS + column if ALIAS + column in table else column


def _with_codes(projects: pd.DataFrame, originals: Originals | None) -> pd.DataFrame:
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
