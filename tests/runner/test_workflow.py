"""Real Snakemake, from raw files to the report."""

import hashlib
import os
from pathlib import Path

import duckdb
import pandas as pd
import pyogrio
import pytest

from tests.support import HEADER, ROOT, SIX, SIX_ANSWERS, SIX_STUDY, command, optima, run, snakemake


def test_the_results_have_the_columns_and_figures_that_are_promised(six):
    summary = pd.read_parquet(six / "summary.parquet")
    names = "weighting budget status objective bound gap spent n_projects gain pct_max note"
    assert list(summary) == [*names.split(), "confirmed_by", "confirm_note"]
    assert set(summary["confirmed_by"]) == {"highs"}
    gain, pct_max = 21.084 - 5.4906, 2108.4 / 34.88
    assert summary[names.split()].iloc[2].tolist() == pytest.approx(
        ["three_to_one", 400, "optimal", 21.084, 21.084, 0, 370, 2, gain, pct_max, ""], abs=1e-4
    )
    assert pd.read_parquet(six / "selections.parquet")["barrier_id"].tolist() == [*"BCAB"]
    habitat = pd.read_parquet(six / "habitat.parquet")
    assert list(habitat) == ["weighting", "budget", "target", "accessible", "gain"]
    assert habitat["accessible"].tolist() == pytest.approx(
        [amount for answer in SIX_ANSWERS[::2] for amount in answer[2:4]]
    )
    for table in ("summary", "selections", "habitat"):
        notes = dict.fromkeys(["note", "confirm_note"], "")
        text_form = pd.read_csv(six / f"{table}.csv", dtype=dict.fromkeys(notes, str)).fillna(notes)
        stored = pd.read_parquet(six / f"{table}.parquet")
        pd.testing.assert_frame_equal(text_form, stored, check_dtype=False)
    assert list(pd.read_csv(six / "table3.csv"))[:4] == ["weighting", "attribute", "All", "0"]
    assert list(pd.read_csv(six / "timings.csv")) == ["weighting", "budget", "seconds"]
    page = (six / "report.html").read_text(encoding="utf-8")
    assert "Total USL" in page and "inventory is synthetic" not in page
    assert "methods compared" not in page and not (six / "table2.csv").exists()
    assert hashlib.sha256(SIX.read_bytes()).hexdigest() in page and "highspy" in page
    with duckdb.connect(six / "study.duckdb", read_only=True) as db:
        raw = db.sql("SELECT _file, _row, cost FROM raw_barriers_1 WHERE barrier_id = 'D'")
        assert raw.fetchall() == [(str(SIX), 5, "")]
        assert db.sql("SELECT sum(barriers_above) FROM topology").fetchall() == [(8,)]


@pytest.mark.parametrize(
    ("rows", "extra", "messages"),
    [
        ("A,,1,7,1\nB,Z,1,0,1\n", "", ["row 2, column passability", "row 3, column downstream_id"]),
        pytest.param('"A,,1,0,1\n', "", ["not CSV"], marks=pytest.mark.slow),
        pytest.param(
            "A,,1,0,1\n",
            "weightings: {a: {fish: 1}, b: {fsh: 1}}",
            ["Did you mean 'fish'?"],
            marks=pytest.mark.slow,
        ),
    ],
)
def test_bad_input_is_exit_2_and_nothing_is_solved(write, rows, extra, messages):
    write("b.csv", HEADER + rows)
    config = write("c.yaml", f"inventory: {{barriers: b.csv}}\nbudgets: [1]\n{extra}")
    printed = run(config, expect=2).stderr
    assert all(message in printed for message in messages)
    assert len(pd.read_csv("results/c/problems.csv")) == len(messages)
    assert not [*Path("results/c").glob("work/solved/*"), *Path("results/c").glob("work/cells/*")]


@pytest.mark.slow
def test_table2_compares_the_methods(write):
    # The paper's MILP cannot take D, whose project lowers passability.
    rows = "A,,1,0.1,10,1\nB,A,20,0,10,1\nC,,5,0,10,1\nD,,1,1,99,0\n"
    write("b.csv", HEADER.strip() + ",post_passability\n" + rows)
    run(write("c.yaml", "inventory: {barriers: b.csv}\nbudgets: [10]\ntable2: true"))
    (row,) = pd.read_csv("results/c/table2.csv").to_dict("records")
    expected = {"objective": 6.1, "pct_max": 610 / 27, "rank_diff": 3, "rank_pct_gap": 300 / 6.1}
    expected |= {"dp_diff": 0, "greedy_status": "heuristic", "paper_status": "refused"}
    assert {key: row[key] for key in expected} == pytest.approx(expected)
    assert "Table 2. The methods compared" in Path("results/c/report.html").read_text("utf-8")


@pytest.mark.slow
def test_an_optipass_file_with_shares_for_budgets_and_one_budget_too_small(write):
    header = "BARID,REGION,FOCUS,DSID,USHAB,PREPASS,NPROJ,ACTION,COST,POSTPASS\n"
    write("b.txt", header + "A,R,1,NA,1,0,1,1,60,1\nB,R,1,A,9,0,1,0,40,1\n")
    config = "inventory: {barriers: b.txt}\nbudgets: [100, {from: 50%, to: 100%, step: 25%}]"
    assert "forced projects cost 60" in run(write("c.yaml", config)).stdout
    summary = pd.read_csv("results/c/summary.csv").fillna({"objective": -1})
    assert summary[["budget", "status", "objective"]].to_numpy().tolist() == [
        [50, "infeasible", -1],
        [75, "optimal", 1],
        [100, "optimal", 10],
    ]
    assert "forced projects cost 60" in Path("results/c/report.html").read_text("utf-8")


@pytest.mark.slow
def test_plain_snakemake_refuses_a_bad_config_and_bad_data_then_runs_the_mended_study(write):
    write("s/b.csv", HEADER + "A,,4,Maybe,1\n")
    text = "inventory: {barriers: b.csv, values: {passability: {No: 0}}}\nbudgets: [1]\n"
    for config, message in ((text + "solvr: {}", "Did you mean 'solver'?"), (text, "'Maybe'")):
        done = snakemake("--configfile", write("s/c.yaml", config))
        assert done.returncode == 2 and message in done.stderr and "Traceback" not in done.stderr
    write("s/b.csv", HEADER + "A,,4,No,1\n")
    done = snakemake("--configfile", "s/c.yaml")
    assert done.returncode == 0 and "report.html" in done.stderr.split("Report:")[1]
    assert pd.read_csv("results/c/summary.csv")["gain"].tolist() == [4]
    assert not Path("results/c/problems.csv").exists()

    ours = Path("results/c/report.html").read_bytes()
    Path("results/c/report.html").unlink()
    assert snakemake("report.html", "--configfile", "s/c.yaml").returncode == 0  # a file as target
    assert snakemake("--configfile", "s/c.yaml", "--report", "workflow.html").returncode == 0
    assert "Dashed lines rank barriers" in Path("workflow.html").read_text("utf-8")
    assert Path("results/c/report.html").read_bytes() == ours


@pytest.mark.slow
def test_snakemakes_linter_finds_nothing(write):
    inventories = ("synthetic: {}", "washington: {}")  # each has rules of its own
    for inventory in inventories:
        config = write("c.yaml", f"inventory: {{{inventory}}}\nbudgets: [1]")
        done = snakemake("--lint", "--configfile", config)
        assert done.returncode == 0, done.stderr


def test_a_dry_run_as_a_module_lists_the_users_study_and_writes_nothing(write):
    write("c.yaml", SIX_STUDY)
    module = f"module fpbrp:\n    snakefile: {str(ROOT / 'Snakefile')!r}\n    config: config\n"
    write("Snakefile", f"configfile: 'c.yaml'\n{module}use rule * from fpbrp\n")
    done = command("snakemake", "--dry-run", cwd=Path.cwd())
    assert done.returncode == 0, done.stderr
    assert "weighting=three_to_one" in done.stdout and "synthesise" not in done.stdout
    assert {path.name for path in Path().iterdir()} <= {"Snakefile", "c.yaml", ".snakemake"}


@pytest.mark.slow
def test_the_default_study_has_the_papers_all_column_and_says_that_it_is_synthetic(write):
    done = snakemake("--config", "budgets=[0, 5M]", "solver={time_limit: 99.5}")
    assert done.returncode == 0, done.stderr
    table = pd.read_csv("results/default/table3.csv").query("weighting == 'salmon_only'")
    paper = [6761, 2805, 3956, 58, 688, 6015, 106.8e3, 6.2, 44.4, 5.4, 5.3]
    assert table["All"].tolist() == pytest.approx(paper, rel=1e-3)
    today = pd.read_csv("results/default/summary.csv")["objective"][0]
    assert today == pytest.approx(1816.4, abs=0.05)
    assert "inventory is synthetic" in done.stderr
    assert "inventory is synthetic" in Path("results/default/report.html").read_text("utf-8")


@pytest.mark.slow
def test_washington_from_its_raw_file_matches_the_reference_optima(reference, write, monkeypatch):
    monkeypatch.setenv("FPBRP_REFERENCE_DATA", os.path.relpath(reference))
    run(ROOT / "config" / "washington.yaml")
    summary = pd.read_parquet("results/washington/summary.parquet")
    expected = {b: objective for _, b, objective, _ in optima(reference, "washington/culverts.csv")}
    assert dict(summary[["budget", "objective"]].to_numpy()) == pytest.approx(expected, rel=1e-6)
    assert set(summary["status"]) == {"optimal"}
    counts = pd.read_csv("results/washington/table3.csv").iloc[0, 2:].tolist()
    assert counts == [6773, *summary["n_projects"]]
    listed = pd.read_parquet("results/washington/priorities.parquet")
    assert listed.drop_duplicates("step", keep="last")["proved_optimal"].all()
    layer = pyogrio.read_info("results/washington/plans.gpkg", layer="priorities")
    assert layer["features"] == len(listed) > 6000
