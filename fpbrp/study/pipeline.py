"""A study in one process: read, build the network, answer, gather. The workflow's stages call the
same steps, with files between them."""

import tempfile
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pyarrow as pa

from fpbrp.config.study_config import StudyConfig
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.inventory.read.reader import read_tables
from fpbrp.network.build import Network
from fpbrp.questions.study_data import StudyData
from fpbrp.results.job_rows import as_arrow
from fpbrp.study.answering import answer_question, confirm_cells, solve_cells
from fpbrp.study.definition import Study
from fpbrp.study.jobs import question_jobs, solve_jobs
from fpbrp.study.stages import examples


def read_study(study: Study) -> list[RawTable]:
    """An example's tables are made for the purpose, and not kept."""
    with tempfile.TemporaryDirectory() as name:
        sources = [replace(source, path=str(Path(name, source.path))) for source in study.sources]
        first, inventory = Path(sources[0].path), study.config.inventory
        if inventory.synthetic:
            examples.synthesise(inventory.synthetic, [first])
        if inventory.washington:
            files = [Path(name, file) for file in examples.WASHINGTON_FILES]
            examples.fetch_washington(study.washington_folder, files)
            examples.build_washington(files, first)
        return read_tables(sources)


def answer_study(
    network: Network, config: StudyConfig, confirm: bool, river_points: pd.DataFrame | None = None
) -> dict[str, pd.DataFrame]:
    from fpbrp.results.gather import result_tables  # brings DuckDB

    data, cells = StudyData.of(network), []
    for job in solve_jobs(config).values():
        rows = solve_cells(data, job)
        cells.append(as_arrow(list(confirm_cells(data, job, rows) if confirm else rows)))
    return result_tables(network, config, cells, _answer_questions(data, config), river_points)


def _answer_questions(data: StudyData, config: StudyConfig) -> dict[str, list[pa.Table]]:
    """The rows of each job, by question."""
    answers: dict[str, list[pa.Table]] = {}
    for job in question_jobs(config).values():
        answers.setdefault(job.question, []).append(as_arrow(list(answer_question(data, job))))
    return answers
