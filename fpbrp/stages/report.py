"""The report stage. It reads stored results only."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from fpbrp import database
from fpbrp.inventory.ledger import count_changes
from fpbrp.inventory.store import read_habitat_unit, read_warnings
from fpbrp.report.figure5 import save_figure5
from fpbrp.report.page import Labels, render_page
from fpbrp.stages.job import log


def report(study: Path, results: Sequence[str], labels: Labels, figure: Path, page: Path) -> None:
    tables = {Path(file).stem: pd.read_parquet(file) for file in results}
    with database.reading(study) as db:
        warnings, tables["sources"] = read_warnings(db), db.read("sources")
        tables["changes"] = count_changes(db.read("changes"))
        if db.has("river_length"):
            tables["river_length"] = db.read("river_length")
        labels = replace(labels, units={**labels.units, "habitat": read_habitat_unit(db) or ""})
    save_figure5(
        str(figure),
        tables["summary"],
        labels.heading,
        labels.with_unit("Budget", "cost"),
        labels.weighted,
    )
    page.write_bytes(render_page(labels, tables, warnings, figure.read_bytes()).encode())
    log.info("wrote the report")
