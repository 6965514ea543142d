"""The manual's commands run, and its links lead somewhere."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
import yaml

import fpbrp
from docs.generate import generated
from fpbrp.study.definition import make_study
from fpbrp.study.jobs import solve_jobs
from tests.manual import blocks, commands, run_commands
from tests.support import ROOT, SIX, command, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.slow
def test_the_readmes_commands_and_the_python_that_follows_them(write, capsys):
    run_commands("README.md")
    assert "all agree" in capsys.readouterr().out
    assert Path("my_study/results/report.html").exists()
    names = {}
    for block in (*blocks("docs/running.md", "python"), *blocks("docs/questions.md", "python")):
        exec(block, names)
    assert names["plan"].status == "optimal" and len(names["tables"]["least_cost"]) == 2


@pytest.mark.slow
def test_the_sql_queries_answer_for_the_study_that_they_name(write, capsys):
    run(ROOT / "config" / "six_barriers.yaml")
    (opening,) = blocks("docs/results.md", "python")
    exec(opening, {})
    assert "The checked barriers." in capsys.readouterr().out
    with duckdb.connect("results/six_barriers/study.duckdb", read_only=True) as db:
        gains, agreed, unfixed = (db.sql(sql).df() for sql in blocks("docs/results.md", "sql"))
    slopes = gains.set_index("budget")["gain_per_unit_of_budget"]
    assert slopes[400] == pytest.approx((5.285 - 3.51) / 100)
    assert agreed["barrier_id"][agreed["budget"] == 400].tolist() == ["A", "B"]
    assert unfixed["barrier_id"].tolist() == ["A", "F"]


def test_the_example_question_gives_the_rows_that_are_shown(write):
    (module,), (key,) = (blocks("docs/contributing.md", kind) for kind in ("python", "yaml"))
    write("budget_cuts.py", module)
    # In a process of its own, since the config's model is made once from the registry.
    program = f"""
import budget_cuts, fpbrp, yaml
from fpbrp.questions.registry import QUESTIONS
QUESTIONS.append(budget_cuts.BudgetCuts())
config = yaml.safe_load({key!r}) | dict(budgets=[400], weightings=dict(first_only=dict(t1=1)))
for row in fpbrp.ask({str(SIX)!r}, **config)["budget_cuts"].itertuples():
    print(f"| {{row.cut}} | {{row.spent:g}} | {{row.objective:.3f}} | {{row.loss:.3f}} |")
"""
    rows = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert rows.count("\n") == 2 and rows in (ROOT / "docs" / "contributing.md").read_text("utf-8")


def test_the_api_page_lists_each_public_name():
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert sorted(re.findall(r"(?m)^::: fpbrp\.(\w+)$", page)) == sorted(fpbrp.__all__)


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_the_readmes_make_targets_exist():
    for arguments in commands("README.md", "make "):
        subprocess.run(["make", "--dry-run", *arguments], cwd=ROOT, check=True)


@pytest.mark.slow
def test_the_readmes_snakemake_commands_and_its_edit(tmp_path):
    (edit,) = blocks("README.md", "yaml")
    config = yaml.safe_load((ROOT / "config" / "default.yaml").read_text()) | yaml.safe_load(edit)
    assert len(solve_jobs(make_study(config, tmp_path / "c.yaml").config)) == 2
    local, slurm, paper = commands("README.md", "snakemake ")
    for arguments, solves in ((local, 3), (slurm, 3), (paper, 55)):
        arguments = [ROOT / word if "/" in word else word for word in arguments]
        done = command("snakemake", "-s", ROOT / "Snakefile", "--dry-run", *arguments, cwd=tmp_path)
        assert re.search(rf"(?m)^solve +{solves}$", done.stdout), done.stdout + done.stderr


def test_links_lead_to_files_and_headings_and_the_index_lists_each_page():
    for page in PAGES:
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / name if name else page
            assert target.exists(), (page.name, name)
            if anchor:
                titles = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
                slugs = {re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles}
                assert anchor in slugs, (page.name, name, anchor)
    index = (ROOT / "docs" / "index.md").read_text("utf-8")
    assert all(f"({page.name})" in index for page in PAGES[1:] if page.name != "index.md")


def test_the_generated_pages_and_schema_are_up_to_date():
    for path, content in generated().items():
        assert path.read_text("utf-8") == content, "run `make docs`"
