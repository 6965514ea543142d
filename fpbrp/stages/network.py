"""The network stage."""

from pathlib import Path

from fpbrp import database
from fpbrp.errors import count
from fpbrp.inventory.store import read_clean
from fpbrp.network.arrays import write_problem
from fpbrp.network.build import build_network
from fpbrp.network.store import write_network
from fpbrp.questions.tables import subject_of
from fpbrp.stages.job import log
from fpbrp.stages.tables import write_table


def network(clean: Path, study: Path, problem: Path) -> None:
    with database.writing(study, start_from=clean) as db:
        built = build_network(read_clean(db))
        write_network(db, built)
    write_problem(problem, built.problem, built.targets)
    subject = subject_of(built)
    for name in ("barriers", "projects"):  # for limits and questions that use their attributes
        write_table(problem.with_name(f"{name}.parquet"), subject.read(name))
    log.info("built the network: %s", count(built.topology["basin"].nunique(), "basin"))
