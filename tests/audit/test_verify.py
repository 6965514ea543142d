import hashlib
import json
import shutil
from pathlib import Path

import duckdb
import pandas as pd
import pytest

import fpbrp
from fpbrp.cli import main
from tests.support import SIX


@pytest.fixture
def out(six, write):
    return shutil.copytree(six, Path("out"), ignore=shutil.ignore_patterns("work", ".*", "logs"))


def edit_manifest(out, change):
    manifest = json.loads((out / "manifest.json").read_bytes())
    change(manifest)
    (out / "manifest.json").write_text(json.dumps(manifest))


def forge(out, name, change):
    """Changes a table and its checksum too, so that only re-evaluation can tell."""
    path = out / f"{name}.parquet"
    change(pd.read_parquet(path)).to_parquet(path)
    sha256 = hashlib.sha256(path.read_bytes()).hexdigest()
    edit_manifest(out, lambda manifest: manifest["results"].update({path.name: sha256}))


def test_the_manifest_records_what_the_results_came_from(six, capsys):
    manifest = json.loads((six / "manifest.json").read_bytes())
    (source,) = manifest["inputs"]
    assert source["sha256"] == hashlib.sha256(SIX.read_bytes()).hexdigest()
    assert (six / source["path"]).resolve() == SIX.resolve() and manifest["format_version"] == 1
    defaults = {"method": "auto", "gap": 1e-6, "time_limit": 600, "confirm": True}
    assert manifest["config"]["solver"] == defaults
    assert manifest["versions"]["fpbrp"] == fpbrp.__version__
    assert manifest["versions"]["duckdb"] == duckdb.__version__
    assert {*manifest["results"], "manifest.json"} == {p.name for p in six.glob("[!.]*.*")}
    assert main(["verify", str(six)]) == 0
    assert "re-evaluated 3 plans: all agree" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("table", "change", "message"),
    [
        ("summary", lambda t: t.assign(objective=t["objective"] * 1.000001), "objective is stored"),
        ("summary", lambda t: t.assign(gain=0.0), "400: gain is stored as 0, but comes to 15.5934"),
        ("summary", lambda t: t.assign(bound=t["bound"] + 1), "called optimal with a gap"),
        ("summary", lambda t: t.assign(budget=[0.0, 200, 450]), "not the manifest's cells"),
        ("habitat", lambda t: t.assign(accessible=1.0), "accessible_t2 is stored as 1"),
        ("selections", lambda t: t.iloc[:-1], "400: n_projects is stored as 2, but comes to 1"),
        ("selections", lambda t: t.replace({"barrier_id": {"C": "A"}}), "over the budget"),
        ("selections", lambda t: t.replace({"barrier_id": {"C": "B"}}), "has two projects"),
        ("selections", lambda t: t.replace({"barrier_id": {"C": "D"}}), "no project 'fix' at 'D'"),
        ("selections", lambda t: t.assign(cost=1.0), "cost is not the inventory's"),
        ("selections", lambda t: t.replace({"budget": {400: 500}}), "500: not in summary"),
    ],
)
def test_a_forged_table_is_found_by_re_evaluation(out, capsys, table, change, message):
    forge(out, table, change)
    assert main(["verify", "out"]) == 1
    assert message in capsys.readouterr().out


def test_changed_files_inputs_and_limits_are_named(out, write, capsys):
    def elsewhere(manifest):
        manifest["inputs"][0]["path"] = "../b.csv"

    edit_manifest(out, elsewhere)
    assert main(["verify", "out"]) == 0 and "not checked" in capsys.readouterr().out
    write("b.csv", "another inventory")
    write(out / "table3.csv", "")
    (out / "report.html").unlink()
    limits = {"crews": {"of": "projects", "at_most": 1}}
    edit_manifest(out, lambda manifest: manifest["config"].update(limits=limits))
    assert main(["verify", "out"]) == 1
    printed = capsys.readouterr().out
    for message in ("has changed", "table3.csv is not", "report.html is missing", "limit 'crews'"):
        assert message in printed
    write(out / "study.duckdb", "")
    assert main(["verify", "out"]) == 1 and "cannot be read" in capsys.readouterr().out


def test_what_cannot_be_verified_is_bad_input(out, write, capsys):
    edit_manifest(out, lambda manifest: manifest.update(format_version=2))
    assert main(["verify", "out"]) == 2 and "Upgrade fpbrp" in capsys.readouterr().err
    write(out / "manifest.json", "{")
    assert main(["verify", "out"]) == 2 and "damaged" in capsys.readouterr().err
    assert main(["verify", "."]) == 2 and "no results here" in capsys.readouterr().err


PROGRAMME = f"""
inventory: {{barriers: '{SIX}', rules: [{{set: {{risk: 2, added_habitat: 0.5}}}}]}}
funds: {{grant: {{amount: 300, pays_at_most: 75%}}, match: {{amount: 100}}}}
effects: {{safety: {{column: risk}}}}
weightings: {{w: {{t1: 1, safety: 0.1}}}}
frontier: {{criteria: {{t1: max, cost: min}}, points: 3}}
schedule: {{per_year: [200, 200], inflation: 4%, each_year: {{crew: {{of: projects, at_most: 1}}}}}}
uncertainty: {{draws: 5, ranges: [{{cost_factor: [1, 1.5], shared: true}}], fit_budget: 80%}}
"""


@pytest.mark.parametrize(
    ("table", "change", "message"),
    [
        ("summary", lambda t: t, "all agree"),
        ("payments", lambda t: t.iloc[1:], "payments do not add up to its cost"),
        ("payments", lambda t: t.assign(fund="grant"), "pays more of a project than it may"),
        ("payments", lambda t: t.assign(fund="match"), "pays more than it holds"),
        ("effects", lambda t: t.assign(total=1.0), "safety is stored as 1"),
        ("frontier", lambda t: t.assign(t1=1.0), "t1 is stored as 1"),
        ("frontier", lambda t: t.assign(effect_safety=1.0), "effect_safety is stored as 1"),
        ("frontier_selections", lambda t: t.iloc[:0], "another plan is as good"),
        ("schedule", lambda t: t.assign(price_level=1.0), "spent is stored"),
        ("schedule_selections", lambda t: t.assign(year=1), "does not keep to 'crew'"),
        ("fit_budget", lambda t: t.assign(pct_fit_fresh=1.0), "pct_fit_fresh is stored as 1"),
    ],
)
@pytest.mark.slow
def test_a_programme_is_verified(finished, write, capsys, table, change, message):
    results = finished("funded", PROGRAMME)
    out = shutil.copytree(results, Path("out"), ignore=shutil.ignore_patterns("work", ".*", "logs"))
    forge(out, table, change)
    assert main(["verify", "out"]) == (message != "all agree")
    assert message in capsys.readouterr().out
