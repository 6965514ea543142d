"""What each job asks of a cluster. The rates leave room over those of a million barriers."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fpbrp.inventory.read.source_files import parts
from fpbrp.study.definition import Study
from fpbrp.study.jobs import QuestionJob, SolveJob

_LIGHT_MB, _MB_PER_THREAD, _MOST_THREADS = 10, 25, 4
_SYNTHETIC_BYTES = 150  # for each barrier
_PACKED = {".xlsx": 5, ".xlsm": 5, ".parquet": 5}  # how much larger the table is as text
# Memory in MB, and minutes, for each MB of input.
_RATES = {"prepare": (45, 0.02), "solve": (40, 0.01), "write": (45, 0.03)}
_BASE_MB, _BASE_MINUTES, _USUAL_CELLS = 1500, 10, 11
Resource = Callable[[Any, int], int]


@dataclass(frozen=True)
class Needs:
    """Each further attempt at a job asks for twice the memory and time of the last."""

    input_mb: float
    cells: int

    @staticmethod
    def of(study: Study) -> "Needs":
        config = study.config
        size = (
            config.inventory.synthetic.size * _SYNTHETIC_BYTES if config.inventory.synthetic else 0
        )
        for path in (Path(source.path) for source in study.sources if not source.made):
            size += sum(p.stat().st_size for p in parts(path)) * _PACKED.get(path.suffix.lower(), 1)
        return Needs(size / 1e6, len(config.budgets) * len(config.weights))

    @property
    def light(self) -> bool:
        """Whether all but the solves take seconds, and are not worth a place in a queue."""
        return self._load("write") < _LIGHT_MB

    @property
    def threads(self) -> int:
        """For DuckDB and Arrow. A solve has one, so that its path is the same on any machine."""
        return min(1 + int(self.input_mb // _MB_PER_THREAD), _MOST_THREADS)

    def memory(self, kind: str) -> Resource:
        first = _BASE_MB + math.ceil(_RATES[kind][0] * self._load(kind))
        return lambda wildcards, attempt: first << (attempt - 1)

    def minutes(
        self, kind: str, job: Callable[[Any], SolveJob | QuestionJob] | None = None
    ) -> Resource:
        def asked(wildcards: Any, attempt: int) -> int:
            solving = _solver_minutes(job(wildcards)) if job else 0
            first = _BASE_MINUTES + math.ceil(_RATES[kind][1] * self._load(kind) + solving)
            return first << (attempt - 1)

        return asked

    def _load(self, kind: str) -> float:
        """The result tables also grow with the number of plans."""
        return self.input_mb * (max(self.cells / _USUAL_CELLS, 1) if kind == "write" else 1)


def _solver_minutes(job: SolveJob | QuestionJob) -> float:
    """Time for each budget to reach its limit. A question's solves are many, and seldom do."""
    solves = 24
    if isinstance(job, SolveJob):
        solves = len(job.cells)
    return solves * job.weighting.solver.time_limit / 60
