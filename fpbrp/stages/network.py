"""The network stage, and the last check before solving."""

from collections.abc import Mapping
from pathlib import Path

from fpbrp import database
from fpbrp.config.weights import Weights
from fpbrp.errors import count
from fpbrp.inventory.store import read_clean
from fpbrp.network.arrays import write_problem
from fpbrp.network.build import build_network
from fpbrp.network.store import read_network, write_network
from fpbrp.question import check_question
from fpbrp.stages.job import log


def network(clean: Path, study: Path, problem: Path) -> None:
    with database.writing(study, start_from=clean) as db:
        built = build_network(read_clean(db))
        write_network(db, built)
    write_problem(problem, built.problem, built.targets)
    log.info("built the network: %s", count(built.problem.levels[0].stop, "basin"))


def check_weightings(
    study: Path, weightings: Mapping[str, Weights], method: str, config_name: str
) -> None:
    with database.reading(study) as db:
        check_question(read_network(db), weightings, method, config_name)
    log.info("checked %s", count(len(weightings), "weighting"))
