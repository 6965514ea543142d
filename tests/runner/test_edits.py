"""An edit redoes just what it touches."""

import os
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

from fpbrp.cli import main
from tests.support import AWKWARD_PATH, SIX, SIX_ANSWERS, run, snakemake


def gather(config):
    """The rules that ran, and the cells that were solved."""
    done = snakemake("gather", "--configfile", config)
    assert done.returncode == 0, done.stderr
    rules = set(re.findall(r"^(?:local)?rule (\w+):", done.stderr, re.MULTILINE))
    return rules, re.findall(r"^fpbrp: (\w+ at .*?):", done.stderr, re.MULTILINE)


def objectives():
    return pd.read_parquet("results/c/summary.parquet")["objective"].tolist()


@pytest.mark.slow
def test_new_budgets_weightings_and_solvers_keep_all_that_they_can(write, monkeypatch):
    text = f"inventory: {{barriers: '{SIX}'}}\nbudgets: [100, 200]\nweightings:\n  old: {{t1: 1}}\n"
    assert gather(write("c.yaml", text))[1] == ["old at 100", "old at 200", "old at no limit"]
    redone = {"check_study", "solve", "confirm", "write_tables", "write_database", "gather"}

    text = text.replace("[100, 200]", "[200, 400]")
    assert gather(write("c.yaml", text)) == (redone, ["old at 400"])
    assert objectives() == pytest.approx([3.318, 5.285])
    for name in ("selections", "habitat", "timings", "connectivity"):
        assert set(pd.read_csv(f"results/c/{name}.csv")["budget"]) == {200, 400}

    write("c.yaml", text + "  new: {t2: 1}\n")
    assert gather("c.yaml") == (redone, ["new at 200", "new at 400", "new at no limit"])
    assert objectives() == pytest.approx([3.318, 5.285, 4.2726, 5.229])

    write("later/highspy-99.dist-info/METADATA", "Name: highspy\nVersion: 99\n")
    monkeypatch.setenv("PYTHONPATH", str(Path("later").resolve()), prepend=os.pathsep)
    rules, cells = gather(write("c.yaml", text))
    assert (rules, cells) == (redone, ["old at 200", "old at 400", "old at no limit"])


@pytest.mark.slow
def test_an_edit_is_seen_with_an_old_date_or_without_snakemakes_records(write):
    barriers = write("b.csv", SIX.read_text())
    text = "budgets: [200]\nweightings: {w: {t1: 1}}\ninventory:\n  barriers: b.csv\n"
    gather(write("c.yaml", text))

    write(barriers, SIX.read_text().replace(",120", ",920"))
    os.utime(barriers, (0, 0))  # as when a backup is copied in
    assert "ingest" in gather("c.yaml")[0]
    assert pd.read_csv("results/c/selections.csv")["barrier_id"].tolist() == ["E", "F"]

    shutil.rmtree(".snakemake")  # as when hidden files are not copied
    write("c.yaml", text + "  force: {out: [Z]}\n")
    # These settings are bad, so each run must fail: the old results never pass for theirs.
    for target in ("gather", "gather", "all"):
        assert snakemake(target, "--configfile", "c.yaml").returncode == 2
    assert pd.read_csv("results/c/selections.csv")["barrier_id"].tolist() == ["E", "F"]


@pytest.mark.slow
def test_awkward_names_work_and_a_second_run_does_only_what_is_missing(write):
    name = 'it\'s $(touch ran) {to} "1" é'
    write(f"{AWKWARD_PATH} {{1}}/b.csv", SIX.read_text())
    text = f"title: {name}\ninventory: {{barriers: b.csv}}\nbudgets: [400]\n"
    text += f"report: {{background: town.geojson}}\nweightings:\n  {name}: {{t1: 3, t2: 1}}"
    town = write(f"{AWKWARD_PATH} {{1}}/town.geojson", '{"type": "Point", "coordinates": [1, 2]}')
    config, out = write(f"{AWKWARD_PATH} {{1}}/c.yaml", text), Path(AWKWARD_PATH)

    assert str(out / "report.html") in run(config, "--out", out).stdout
    (row,) = pd.read_parquet(out / "summary.parquet").itertuples()
    assert (row.weighting, row.objective) == (name, pytest.approx(SIX_ANSWERS[4][4]))
    assert not list(Path().rglob("ran"))
    assert "Nothing to be done" in run(config, "--out", out).stderr

    (out / "report.html").unlink()
    write(out / "table3.md", "my notes")
    printed = run(config, "--out", out).stderr
    assert "2 of 2 steps" in printed and "kept as table3.edited-1.md" in printed
    assert (out / "report.html").exists() and (out / "table3.edited-1.md").read_text() == "my notes"

    write(town, '{"type": "Point", "coordinates": [3, 4]}')
    assert main(["verify", str(out)]) == 1
    printed = run(config, "--out", out).stderr
    assert "wrote the report" in printed and "3 of 3 steps" in printed  # with publish and all
    assert "town.geojson: This layer is not drawn" in (out / "report.html").read_text("utf-8")
    assert main(["verify", str(out)]) == 0
