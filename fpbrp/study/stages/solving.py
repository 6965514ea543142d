"""The stages that fan out: solves, their confirmation, and the further questions. One check of
the study comes before them all."""

import importlib
import json
import logging
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

import pyarrow.parquet as pq

from fpbrp.config.study_config import StudyConfig
from fpbrp.inventory.read.source_files import Checksums, unchanged
from fpbrp.questions.checks import check_study
from fpbrp.questions.plan_rows import Row
from fpbrp.questions.study_data import StudyData
from fpbrp.results.files import CELLS
from fpbrp.results.job_rows import read_rows, write_rows
from fpbrp.study.answering import Cache, answer_question, confirm_cells, solve_cells
from fpbrp.study.jobs import QuestionJob, SolveJob
from fpbrp.study.problem_store import read_problem
from fpbrp.study.provenance import SOLVING
from fpbrp.util.atomic import whole
from fpbrp.util.errors import count
from fpbrp.util.progress import heartbeat
from fpbrp.util.resources import checksum, digest

log = logging.getLogger("fpbrp")


def import_solvers(with_cvxpy: bool) -> None:
    """Ahead of the first job, while the inventory is read."""
    for module in ("pandas", "fpbrp.solvers.search.budget", *(["cvxpy"] if with_cvxpy else [])):
        importlib.import_module(module)


def check(
    problem: Path,
    tables: Sequence[Path],
    config: StudyConfig,
    config_name: str,
    checksums: Checksums,
    warnings: Path,
) -> None:
    """Every weighting, limit and question, so that bad input solves nothing."""
    with unchanged(checksums, checksums):
        found = check_study(_study_data(problem, tables), config, config_name)
    for warning in found:
        log.warning("warning: %s", warning)
    with whole(warnings) as temporary:
        temporary.write_text(json.dumps(list(map(asdict, found))), encoding="ascii")


def solve(problem: Path, tables: Sequence[Path], job: SolveJob, cells: Path, highs: Path) -> None:
    with _working(problem, tables, f"solving {job.weighting.name}", highs) as data:
        write_rows(cells, list(solve_cells(data, job, str(highs), _cache(problem, tables, job))))


def confirm(
    problem: Path, tables: Sequence[Path], solved: Path, job: SolveJob, cells: Path, highs: Path
) -> None:
    name, cache = job.weighting.name, _cache(problem, tables, job)
    with _working(problem, tables, f"confirming {name}", highs) as data:
        rows = list(confirm_cells(data, job, read_rows(solved), str(highs), cache))
    write_rows(cells, rows)
    confirmed = sum(bool(row["confirmed_by"]) for row in rows)
    log.info("HiGHS confirmed %s for %s", count(confirmed, "result"), name)


def ask(
    problem: Path,
    tables: Sequence[Path],
    job: QuestionJob,
    checksums: Checksums,
    rows: Path,
    highs: Path,
) -> None:
    name = f"{job.question} for {job.weighting.name}"
    with unchanged(job.files, checksums), _working(problem, tables, f"at {name}", highs) as data:
        found = list(answer_question(data, job, str(highs)))
    write_rows(rows, found)
    log.info("%s: %s", name, count(len(found), "row"))


@contextmanager
def _working(problem: Path, tables: Sequence[Path], work: str, highs: Path) -> Iterator[StudyData]:
    highs.write_text("")  # HiGHS appends
    with heartbeat(lambda seconds: log.info("still %s after %d s", work, seconds)):
        yield _study_data(problem, tables)


def _study_data(problem: Path, tables: Sequence[Path]) -> StudyData:
    paths = {path.stem: path for path in tables}
    return StudyData(*read_problem(problem), lambda name: pq.read_table(paths[name]).to_pandas())


def _cache(problem: Path, tables: Sequence[Path], job: SolveJob) -> Cache:
    """Keeps each cell by all that decides it: for a new list of budgets, or after a fault."""
    cells = problem.parent.with_name(CELLS.name)
    folder = cells / digest([checksum(problem), SOLVING.stamp()])
    for outdated in set(cells.glob("*")) - {folder}:
        shutil.rmtree(outdated, ignore_errors=True)
    folder.mkdir(parents=True, exist_ok=True)
    attributes = list(map(checksum, tables)) if job.weighting.uses_columns else []

    def kept(key: object, make: Callable[[], Row]) -> Row:
        path = folder / f"{digest([attributes, repr(key)])}.json"
        if not path.exists():
            text = json.dumps(make())
            with whole(path) as temporary:
                temporary.write_text(text, encoding="ascii")
        return dict(json.loads(path.read_bytes()))

    return kept
