"""The study of docs/resident.md, from its raw files to its report."""

import json
import math
import re
import shutil
from itertools import combinations
from pathlib import Path

import pandas as pd
import pyogrio
import pytest

from fpbrp.audit.compare import compare
from fpbrp.audit.verify import verify
from fpbrp.cli import main
from fpbrp.runner import launch
from fpbrp.study.provenance import provenance
from fpbrp.util.errors import InputError
from tests.manual import run_commands
from tests.report.browser import CHROMIUM, numbers, opened
from tests.report.pairs import Basin
from tests.support import ROOT, SIX_STUDY

RIVER = Basin(
    habitat={None: 2, "dam": 16, "weir": 8, "east": 9, "west": 9},
    below={"dam": None, "weir": "dam", "east": "dam", "west": "dam"},
    passability={"dam": 0.1, "weir": 0.5, "east": 0, "west": 0.2},
)
CREEK, COST = 7, {"dam": 200e3, "weir": 150e3, "east": 90e3, "west": 110e3}
WEIGHTS = {"trout_only": (1, 0), "salmon_only": (0, 1), "both": (1, 1)}
PLANS = [plan for size in range(5) for plan in combinations(sorted(COST), size)]


def habitat(plan):
    return RIVER.resident(plan) + CREEK, RIVER.sea_run(plan)


def objective(weighting, plan):
    return sum(w * amount for w, amount in zip(WEIGHTS[weighting], habitat(plan), strict=True))


def best(weighting, budget):
    affordable = (plan for plan in PLANS if sum(map(COST.get, plan)) <= budget)
    return max(affordable, key=lambda plan: objective(weighting, plan))


def near(expected):
    """Barriers are snapped to the lines, so lengths are round only to about a metre."""
    return pytest.approx(expected, rel=5e-4)


@pytest.mark.slow
def test_the_example_runs_and_its_figures_are_sums_over_pairs(write, capsys):
    shutil.copytree(ROOT / "config", "config")
    run_commands("docs/resident.md")
    printed, out = capsys.readouterr().out, Path("results/resident").absolute()
    assert "Resident species: trout." in printed and "HiGHS confirmed 12 of 12" in printed
    assert "re-evaluated 12 plans: all agree" in printed
    assert re.search(rf"habitat of salmon \(resident\) +{habitat(['dam'])[0]:.2f} ", printed)
    for cell in pd.read_csv(out / "summary.csv").itertuples():
        assert cell.objective == near(objective(cell.weighting, best(cell.weighting, cell.budget)))
    _check_tutorial()
    _check_geopackage(out / "plans.gpkg")
    if CHROMIUM:
        _check_map(out / "report.html")
    _check_audit(out)
    _check_distance(out.with_name("resident_distance"))


def _check_tutorial():
    page = (ROOT / "docs" / "resident.md").read_text("utf-8")
    rows = re.findall(r"(?m)^\| `(\w+)` \| (\d+)k? \|(.*)\| (\d+\.\d) \| (\d+\.\d) \|$", page)
    assert len(rows) == 5
    for weighting, thousands, barriers, *shown in rows:
        plan = best(weighting, 1000 * int(thousands))
        assert barriers.strip() == ", ".join(plan)
        assert shown == [f"{amount:.1f}" for amount in habitat(plan)]
    below, above = (RIVER.share_from(place, ("east", "west")) for place in (None, "dam"))
    assert f"{below:.0%} below the dam, {above:.0%} just above it" in page


def _check_geopackage(path):
    barriers, reaches = (
        pyogrio.read_arrow(path, layer=name)[1].to_pandas() for name in ("barriers", "reaches")
    )
    in_creek = ~reaches["basin"].isin(barriers["basin"])
    assert reaches["km"][in_creek].tolist() == [CREEK]
    assert (reaches[in_creek].filter(like="access_") == 1).all(axis=None)
    river = reaches[~in_creek]
    feet = [name if isinstance(name, str) else None for name in river["barrier_below"]]
    assert set(feet) == set(RIVER.habitat)
    for name, plan in (("now", ()), ("trout_only_200k", ("east", "west"))):
        for layer, places in ((river, feet), (barriers, barriers["barrier_id"])):
            shares = [RIVER.share_from(place, plan) for place in places]
            assert layer[f"access_{name}_trout"].tolist() == near(shares)
        passing = [RIVER.passing(None, place, plan) for place in feet]
        assert river[f"access_{name}_salmon"].tolist() == near(passing)


def _check_map(path):
    with opened(path) as report:
        report.choose(weighting="trout_only", budget="200k")
        drawn = {mark["datum"]["share"] for mark in report.marks("map", "riverMarks")}
    shares = {round(100 * RIVER.share_from(place, ("east", "west"))) for place in RIVER.habitat}
    assert drawn == shares | {100}


def _check_distance(out):
    """For salmon, only the west brook loses fish: 0.2 on each km, for 3 km below `west`."""
    west = math.exp(-0.2 * 3) * -math.expm1(-0.2 * 9) / 0.2
    open_to_all = 8 + 2 + 3 + -math.expm1(-0.2 * 3) / 0.2 + 8 + 9 + west
    summary = pd.read_csv(out / "summary.csv").set_index(["weighting", "budget"])
    assert summary.loc[("salmon_only", 550e3), "objective"] == near(open_to_all)
    chosen = pd.read_csv(out / "selections.csv").query(
        "weighting == 'trout_only' & budget == 250e3"
    )
    assert chosen["barrier_id"].tolist() == ["east", "weir"] != list(best("trout_only", 250e3))
    assert not verify(out).problems
    assert "expected values" in (out / "sheets.html").read_text("utf-8")
    reaches = pyogrio.read_arrow(out / "plans.gpkg", layer="reaches")[1].to_pandas()
    assert reaches["access_now_trout"].max() < 1
    if CHROMIUM:
        with opened(out / "report.html") as report:
            report.choose(weighting="trout_only", budget="250k")
            sentence = report.page.locator("p.decay:visible").inner_text()
            drawn = {mark["datum"]["share"] for mark in report.marks("map", "riverMarks")}
            assert "expected values" in report.page.inner_text("#decay")
        plans = (("east", "weir"), best("trout_only", 250e3))
        own, most = (habitat(plan)[0] - habitat(())[0] for plan in plans)
        less = own - summary.loc[("trout_only", 250e3), "gain"]
        assert numbers(sentence) == pytest.approx([own, less, most, 1, 2], abs=0.02)
        assert len(drawn) > 20


def _check_audit(out):
    other = Path(shutil.copytree(out, out.with_name("other")))
    assert not any("Resident" in line for line in compare(out, other, False))
    manifest = json.loads((other / "manifest.json").read_bytes())
    assert manifest["config"].pop("resident") == ["trout"]
    (other / "manifest.json").write_text(json.dumps(manifest))
    assert any("Resident in only one study: trout." in line for line in compare(out, other, False))
    assert verify(other).problems == [
        "The resident targets of study.duckdb are not the manifest's."
    ]


def test_the_flag_of_run_adds_to_the_config_that_jobs_and_the_manifest_get(write, monkeypatch):
    studies = []

    def stop_before_snakemake(study, *_):
        studies.append(study)
        raise InputError("Stopped by the test.")

    monkeypatch.setattr(launch, "claim_folder", stop_before_snakemake)
    write("six.yaml", SIX_STUDY + "resident: t1\n")
    assert main(["run", "six.yaml", "--resident", "t2", "--resident", "t1"]) == 2
    (study,) = studies
    assert study.given["resident"] == provenance(study, {}).config["resident"] == ["t1", "t2"]
