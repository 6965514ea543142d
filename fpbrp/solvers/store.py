"""Solutions as Parquet, a row a budget."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from fpbrp.solvers.interface import Solution


def write_solutions(path: Path, solutions: Sequence[Solution]) -> None:
    pq.write_table(pa.Table.from_pylist([asdict(solution) for solution in solutions]), path)


def read_solutions(path: Path) -> list[Solution]:
    rows = pq.read_table(path).to_pylist()
    return [Solution(**row | {"plan": np.array(row["plan"], dtype=np.int64)}) for row in rows]
