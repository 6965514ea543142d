"""Solutions as Parquet, a row a budget."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from fpbrp.drafts import whole
from fpbrp.solvers.interface import Solution


def write_solutions(path: Path, solutions: Sequence[Solution]) -> None:
    with whole(path) as draft:
        pq.write_table(pa.Table.from_pylist(list(map(vars, solutions))), draft)


def read_solutions(path: Path) -> list[Solution]:
    rows = pq.ParquetFile(path).read().to_pylist()
    return [Solution(**row | {"plan": np.array(row["plan"], dtype=np.int64)}) for row in rows]
