"""The checks across rows that the schemas name: unique ids, links that exist, and no loops.

Importing this module registers them with Pandera. Each gives True for a sound row.
"""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pandera.extensions import register_check_method
from scipy import sparse
from scipy.sparse import csgraph

from fpbrp.model.problem import Ints


@register_check_method(statistics=["key"], supported_types=pd.DataFrame)  # type: ignore[untyped-decorator]
def unique_ids(table: pd.DataFrame, *, key: list[str]) -> pd.Series:
    """Each later row with the key of an earlier one fails. A blank id is another fault."""
    return ~table.duplicated(key) | table[key].isna().any(axis="columns")


@register_check_method(statistics=["link", "to"], supported_types=pd.DataFrame)  # type: ignore[untyped-decorator]
def links_exist(table: pd.DataFrame, *, link: str, to: str) -> pd.Series:
    return table[link].isna() | (rows_of(table[link], table[to]) >= 0)


@register_check_method(statistics=["link", "to"], supported_types=pd.DataFrame)  # type: ignore[untyped-decorator]
def no_loops(table: pd.DataFrame, *, link: str, to: str) -> pd.Series:
    """The rows of a loop fail, but not those above it."""
    sound = np.ones(len(table), dtype=bool)
    for loop in find_loops(rows_of(table[link], table[to].reset_index(drop=True))):
        sound[loop] = False
    return pd.Series(sound, table.index)


def rows_of(ids: pd.Series, barrier_ids: pd.Series) -> Ints:
    """The first row of each id among the barriers, or -1."""
    wanted, known = (pa.array(pd.array(own, "str", copy=False)) for own in (ids, barrier_ids))
    first = pc.index_in(wanted, known, skip_nulls=True).fill_null(-1)
    return np.asarray(np.append(barrier_ids.index, -1)[first.to_numpy()])


def find_loops(below: Ints) -> list[list[int]]:
    linked = np.flatnonzero(below >= 0)
    graph = sparse.csr_array(
        (np.ones(len(linked)), (linked, below[linked])), shape=(len(below), len(below))
    )
    _, group = csgraph.connected_components(graph, connection="strong")
    looped = linked[group[linked] == group[below[linked]]]
    loops = []
    for start in np.sort(looped[np.unique(group[looped], return_index=True)[1]]).tolist():
        loop = [start]
        while (following := int(below[loop[-1]])) != start:
            loop.append(following)
        loops.append(loop)
    return loops
