"""Funds, effects, added habitat and the frontier in the report. A score is never called km."""

import re

import pandas as pd
import pytest

import fpbrp
from fpbrp.cli import main
from fpbrp.report.sheets import study_sheets
from tests.report.browser import needs_chromium, opened
from tests.report.support import rendered, stored, words

# A is for fish, and adds a marsh. B is for safety, and C is a little of each.
RIVER = pd.DataFrame({"barrier_id": [*"ABC"], "habitat": [10, 0, 6], "risk": [0, 8, 3]}).assign(
    downstream_id=None, passability=0, cost=100, added_habitat=[2, 0, 0]
)
STUDY = {
    "budgets": [100, 200],
    "effects": {"safety": {"column": "risk", "unit": "lives"}},
    "funds": {"state": {"amount": 300, "pays_at_most": "75%"}, "town": {"amount": 50}},
    "weightings": {"board": {"fish": 1, "safety": 3}, "fish_alone": {"fish": 1}},
    "frontier": {"criteria": {"fish": "max", "safety": "max"}, "points": "all", "budgets": [100]},
    "units": {"habitat": "km", "cost": "USD"},
}


def results(river=RIVER, **config):
    return stored(fpbrp.read_inventory(river), **STUDY | config)


def test_a_score_has_no_km_even_where_no_target_weighs_anything():
    asked = {"priorities": True, "least_cost": ["50% of blocked"], "replacements": [100]}
    said = words(rendered(results(weightings={"w": {"safety": 2}}, **asked)))
    assert "pays for 1 project. With its effects, its score rises by 16 points." in said
    assert "the best plan loses 10 points" in said
    assert not re.search(r"(?i)weighted habitat|(gain|score|lost)[a-z ]* \(km\)|16 km", said)


def test_what_depends_on_a_project_counts_its_effects_and_the_habitat_that_it_adds():
    found = results(RIVER.assign(cost=[100, 0, 100]))  # a free project is in doubt
    assert [listed.dependent.tolist() for listed in found.project_lists] == [
        [24, 15],
        [24, 15, 12],
        [12],
        [12, 6],
    ]
    assert "B61.5" in words(rendered(found)).replace(" ", "")  # 24 of 39 rest on that doubt


def test_a_sheet_says_who_pays_and_gives_the_projects_effects():
    said = words(study_sheets(results(sheets={"budgets": [200]})))
    assert "state: 75 USD (75%)town: 25 USD (25%)" in said
    assert "safety (lives): 8" in said and "opens 12 km of habitat" in said


def test_progress_counts_added_habitat_in_km_and_no_share_of_a_score():
    found = results(RIVER.assign(built=[2025, None, None], quality=0.5))
    rows = found.tables["progress"]
    assert rows["opened"].tolist() == rows["objective"].tolist() == [6, 6]
    assert rows["pct_of_blocked"].tolist() == pytest.approx([float("nan"), 200 / 3], nan_ok=True)
    assert "1 project for 100 USD opened 6 km of weighted habitat." in words(rendered(found))


def test_evaluate_gives_the_score_and_each_effect(write, capsys):
    RIVER.assign(cost=1 / 3).to_csv(write("b.csv", ""), index=False)
    config = "inventory: {barriers: b.csv}\nbudgets: [1]\neffects: {safety: {column: risk}}\n"
    write("c.yaml", config + "weightings: {w: {safety: 2}}")
    assert main(["evaluate", "c.yaml", "--fix", "C"]) == 0
    said = " ".join(capsys.readouterr().out.split())
    assert "cost 0.33 0.33 score 6.0000 16.0000 habitat of fish 6 0 safety (risk) 3 8" in said


@needs_chromium
@pytest.mark.slow
def test_the_page_keeps_the_units_apart_and_a_point_of_the_frontier_lists_its_plan(tmp_path):
    (path := tmp_path / "r.html").write_text(rendered(results()), "utf-8")
    with opened(path) as report:
        page = report.page
        report.choose(budget="200")
        lead = "It adds 6 km to the habitat that fish can reach. With its effects, its score rises"
        assert f"{lead} by 39 points" in report.text(".lead")
        assert report.rows("[aria-label=Effects]") == [["safety (lives)", "3", "11"]]
        assert "The fund state holds 300 USD, and may pay up to 75%" in report.text("main > ul")
        assert report.text("#projects th.main") == "Score that depends on it (points)"
        bars = [mark["datum"] for mark in report.marks("funds-0", "rect")]
        assert [(bar["fund"], bar["amount"]) for bar in bars[:2]] == [
            ("state", 150),
            ("state", 150),
        ]

        report.choose(weighting="fish_alone")
        assert "adds 18 km to the habitat" in report.text(".lead")
        assert report.text("#projects th.main") == "Habitat that depends on it (km)"
        assert "points" not in report.text("#about-funds") + report.text("#headline")

        assert "from 12 km of habitat that fish can reach" in report.text("#about-frontier .answer")
        page.click("#frontier-0 [aria-label^='Plan 2']")
        assert report.rows("#frontier-0-0") == [["2", "C", "100"]]
        page.press("#frontier-0 [aria-label^='Plan 3']", "Enter")
        assert report.rows("#frontier-0-0") == [["3", "B", "100"]]
        assert "filtered from 3 by Plan 3" in report.text("#frontier-0-0-listed")
        saved = pd.read_csv(report.download("#frontier-0-0-download"))
        assert saved[["point", "barrier_id"]].to_numpy().tolist() == [[3, "B"]]
        page.wait_for_function("report.views['frontier-0'].signal('chosen') === 3")
