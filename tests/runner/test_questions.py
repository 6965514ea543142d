from pathlib import Path

import pandas as pd
import pytest
import yaml

import fpbrp
from fpbrp.cli import main
from fpbrp.questions.registry import QUESTIONS
from fpbrp.results.catalogue import QUESTION_TABLES
from tests.support import ROOT, run


@pytest.mark.slow
def test_the_worked_examples_give_in_the_workflow_what_they_give_in_python(write, capsys):
    path = ROOT / "config" / "questions.yaml"
    run(path, "--out", "out")
    config = yaml.safe_load(path.read_text())
    own = config.pop("inventory")
    inventory = fpbrp.read_inventory(
        path.parent / own["barriers"], path.parent / own["projects"], force=own["force"]
    )
    tables = fpbrp.ask(inventory, **config, solver={"confirm": True})
    # These are not in this example.
    elsewhere = ("rankings", "schedule", "surveys", "value")
    elsewhere += ("funds", "payments", "effects", "frontier", "fit_budget")
    asked = [table.name for table in QUESTION_TABLES if not table.name.startswith(elsewhere)]
    for name in ("summary", "importance", *asked):
        assert len(tables[name])
        pd.testing.assert_frame_equal(pd.read_parquet(f"out/{name}.parquet"), tables[name])
    assert sorted(path.name for path in Path("out/work/answers/uncertainty").iterdir()) == [
        "salmon_only.draws_0-24.parquet",
        "salmon_only.draws_25-49.parquet",
    ]
    page = Path("out/report.html").read_text("utf-8")
    assert "were 43.25 and not 100" in page and "crews: projects, at most 4" in page
    assert all(f"<h2>{q.table.title}</h2>" in page for q in QUESTIONS if q.name in asked)
    assert "uncertainty_projects.csv" in page
    assert "phases_selections" in pd.ExcelFile("out/report.xlsx").sheet_names
    assert main(["verify", "out"]) == 0 and "20 plans: all agree" in capsys.readouterr().out
    stretches = pd.read_parquet("out/longest_open.parquet")
    stretches.assign(open_habitat=1000.0).to_parquet("out/longest_open.parquet")
    assert main(["verify", "out"]) != 0
    assert "open_habitat is stored as" in "".join(capsys.readouterr())
