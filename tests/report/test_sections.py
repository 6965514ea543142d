"""Each question's section: its answer, its assumptions and its tables, on any screen."""

import re

import pandas as pd
import pytest

import fpbrp
from fpbrp.questions.registry import QUESTIONS
from fpbrp.report.sections import question_sections
from fpbrp.report.workbook import write_workbook
from fpbrp.util.amounts import about, reading
from tests.report.browser import needs_chromium, opened
from tests.report.support import AWKWARD, awkward_river, rendered, stored, words

# Fish reach 5 km today. A is worth little until B, above it, is fixed too.
RIVER = pd.DataFrame({"barrier_id": [*"ABCD"], "downstream_id": [None, "A", None, None]}).assign(
    habitat=[1, 99, 30, 10], passability=[0, 0, 0, 0.5], cost=[1000, 1000, 1000, 2000]
)
EVERY_QUESTION = {
    "budgets": [2000, 3000],
    "priorities": True,
    "rankings": {"most_habitat": {"column": "habitat"}},
    "value": {"per_habitat": {"fish": 50}, "years": 2, "discount": 0},
    "limits": {"crews": {"of": "projects", "at_most": [1, 2]}},
    "least_cost": [30, "90% of blocked", 999],
    "own_plans": {"council": ["D"]},
    "phases": [1000, 2000],
    "schedule": {"years": 3, "per_year": 1500, "discount": "3%"},
    "replacements": [2000],
    "alternatives": {"budgets": [2000], "count": 1},
    "longest_open": [1000],
    "uncertainty": {"draws": 4, "ranges": [{"where": {"habitat": 99}, "cost_factor": [2, 2]}]}
    | {"fit_budget": "90%"},
    "effects": {"safety": {"column": "cost", "unit": "lives"}},
    "frontier": {"criteria": {"fish": "max", "cost": "min"}, "points": "all"},
    "surveys": {"where": {"barrier_id": "B"}, "could_be": [0, 1], "budgets": [2000]},
    "units": {"habitat": "km", "cost": "USD"},
}
# At the budget of 2k, with an assumption of each.
ANSWERS = {
    "effects": ("add up to 2,000 lives of safety", "had no part in the choice"),
    "frontier": ("the choice is among 3 plans, from 105 km", "more fish and less cost"),
    "fit_budget": ("That safety costs 69 km", "chosen to fit in 90% of the 4 draws"),
    "priorities": ("down to rank 2. That costs 2k USD, and adds 100 km", "4 projects in 3 steps"),
    "rankings": ("plan adds 100 km of habitat.", "“Most habitat” ranks by the column habitat"),
    "value": ("Ask for about 3k USD.", "that fish can reach is worth 50 USD a year"),
    "tradeoffs": ("adds 30 km of habitat at 1 projects, and adds 100 km", "is on projects"),
    "least_cost": ("blocked habitat, build 3 projects for 3k USD: it needs 121.5", "today's 5 km"),
    "own_plans": ("adds 5 km of habitat. The best plan for that money adds 100", "yours costs"),
    "phases": ("adds 31 km of habitat: 69 km of habitat less than", "1k USD and 2k USD"),
    "schedule": ("Build 3 projects for 3k USD over 3 years, starting with 1", "at 3% a year"),
    "replacements": ("first: without it, the best plan loses 70 km", "One project is ruled out"),
    "alternatives": ("next best plan gives up 69 km", "at least 1 project"),
    "longest_open": ("can hold 100 km of habitat, in the basin of A, against 99", "100% of fish"),
    "uncertainty": ("over budget in 100% of the draws", "habitat is 99, cost may be 2 to 2 times"),
    "surveys": ("survey B first.", "could find 0% or 100%"),
    "importance": ("the 2 projects that all 2 budgets choose, at A and B", "counts once"),
}


@pytest.fixture(scope="module")
def results():
    return stored(fpbrp.read_inventory(RIVER), **EVERY_QUESTION)


@pytest.fixture(scope="module")
def parts(results):
    return {section.name: section.parts[0] for section in question_sections(results)}


def columns(shown):
    return {column.label: column.values for column in shown.columns}


def saved(tmp_path, results):
    (tmp_path / "r.html").write_text(rendered(results), "utf-8")
    return tmp_path / "r.html"


@pytest.mark.parametrize("name", ANSWERS)
def test_each_section_has_its_answer_and_assumptions_and_no_raw_heading(parts, name):
    assert ANSWERS[name][0] in next(iter(parts[name].answers.values()))
    assert ANSWERS[name][1] in " ".join(parts[name].assumptions)
    for shown in parts[name].listings:
        for label in columns(shown):
            assert "_" not in label and label not in ("Status", "Gap", "Bound", "Project")
            is_amount = re.search(r"(?i)^cost|budget$|habitat|gain so|benefit$|spent", label)
            assert not is_amount or label.endswith(("(km)", "(USD)"))


def test_the_priority_list_gives_each_rows_gain_and_its_steps(parts):
    (shown,) = parts["priorities"].listings
    assert columns(shown)["Habitat that it adds (km)"] == [1, 99, 30, 5]
    assert columns(shown)["Gain so far (km)"] == [1, 100, 130, 135]
    assert columns(shown)["A place to stop"][:2] == ["no: mid-step", "yes: proved best"]
    assert shown.groups == [1, 1, 2, 3]


def test_the_schedule_gives_each_years_projects_and_what_is_carried_over(parts):
    years, projects = map(columns, parts["schedule"].listings)
    assert years["Carried over (USD)"] == [500, 0, 1500]
    assert years["Habitat that they add (km)"] == [30, 100, 0]
    assert sorted(zip(projects["Year"], projects["Barrier"], strict=True)) == [
        (1, "C"),
        (2, "A"),
        (2, "B"),
    ]


@pytest.mark.parametrize("force", [{"in": [*"ABCD"]}, {"out": [*"ABCD"]}])
def test_every_question_has_an_answer_with_no_plan_or_no_project(force):
    config = EVERY_QUESTION | {"schedule": {"years": 1, "per_year": 1}}
    sections = question_sections(stored(fpbrp.read_inventory(RIVER, force=force), **config))
    assert {section.name for section in sections} >= set(ANSWERS)
    for section in sections:
        for answer in section.parts[0].answers.values():
            assert answer.endswith(".") and not re.search(r"(?i)\bnan\b", answer)


def test_the_workbook_has_a_sheet_for_each_question(results, tmp_path):
    write_workbook(tmp_path / "r.xlsx", results)
    titles = {section.title for section in question_sections(results)}
    assert titles <= set(pd.ExcelFile(tmp_path / "r.xlsx").sheet_names)


def test_no_question_is_missing_here():
    assert {question.name for question in QUESTIONS} <= {*ANSWERS, "funds"}  # see test_scores.py


def test_the_first_screen_sets_a_gain_beside_a_gain(results):
    said = words(rendered(results))
    assert "adds 100.0 km to the habitat" in said and "downstream first, would add 31 km" in said


def test_a_residents_habitat_is_said_to_be_a_sum_over_basins():
    two, one = (fpbrp.read_inventory(river) for river in (RIVER, RIVER[:2]))
    for inventory, is_sum in ((two, True), (one, False)):
        said = words(rendered(stored(inventory, budgets=[1000], resident=["fish"])))
        assert ("fish can reach, summed over the basins." in said) == is_sum


def test_figures_for_reading():
    assert list(map(about, (203_342_232, 999_700, -1.2345e9, 12.5))) == [
        "203M",
        "1M",
        "-1.23B",
        "12.5",
    ]
    assert list(map(reading, (1592.4, 100.0, 0.000012345, -0.0))) == [
        "1,592",
        "100",
        "0.00001235",
        "0",
    ]


@pytest.fixture(scope="module")
def long_list():
    ids = [*AWKWARD, *(f"b{n}" for n in range(10, 121))]
    river = pd.DataFrame({"barrier_id": ids, "habitat": range(120, 0, -1), "longitude": -69.0})
    river = river.assign(latitude=44 + river.index / 100, downstream_id=None, passability=0, cost=1)
    weightings = {"plain": {"fish": 1}, "double": {"fish": 2}}
    inventory = fpbrp.read_inventory(river.assign(region="Upper and Lower Long River"))
    return stored(inventory, budgets=[1, 120], weightings=weightings, priorities=True)


@needs_chromium
@pytest.mark.slow
def test_a_long_table_has_search_pages_and_download_and_leads_to_the_map(long_list, tmp_path):
    with opened(saved(tmp_path, long_list), java_script_enabled=False) as report:
        without_scripts = report.rows("#priorities-0-0")
    with opened(tmp_path / "r.html") as report:
        page, table = report.page, "#priorities-0-0"
        assert report.rows(table) == without_scripts
        assert [row[1] for row in without_scripts[:9]] == AWKWARD
        report.choose(budget="120")
        assert "down to rank 120." in report.text("#about-priorities .answer")
        page.click(f"{table} [aria-label='Last page']")
        assert report.rows(table)[-1][:3] == ["120", "b120", "1"]
        assert report.text("#listed") == "Showing 1 to 15 of 120 projects."
        page.fill(f"{table}-search", "B77")
        page.click(f"{table} a")
        page.wait_for_selector("#map-search-note:has-text('The ring marks b77')")
        svg = report.download("[data-save=svg]").read_text("utf-8")
        assert "Ringed: b77" in svg and "for 120, weighting plain" in svg

        rows = pd.read_csv(report.download(f"{table}-download"))
        assert rows["own_gain"].tolist() == [*range(120, 0, -1)]
        assert rows["barrier_id"][0] == "'=1+1"
        rows = pd.read_csv(report.download("#download")).set_index("barrier_id")
        assert rows.loc["b77", ["longitude", "latitude"]].tolist() == [-69, 44.76]

        page.fill("#search", "b1")
        page.emulate_media(media="print")
        assert (
            report.text("#projects caption") == "This list is filtered from 120 by the search “b1”."
        )
        page.emulate_media(media="screen")
        report.choose(weighting="double")
        page.reload()
        report.settle()
        assert "A budget of 120" in report.text(".lead")
        assert report.rows("#priorities-1-0")[0][2] == "240"
        assert page.evaluate("window.ran") is None


@needs_chromium
@pytest.mark.slow
def test_a_phone_reaches_every_section_and_is_told_of_hidden_columns(results, tmp_path):
    with opened(saved(tmp_path, results), width=390, has_touch=True) as report:
        page = report.page
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        bar = page.locator("#choices").bounding_box()["height"]
        for name in ANSWERS:
            page.select_option("#go-to", f"about-{name}")
            assert bar <= page.locator(f"#about-{name} h2").bounding_box()["y"] < bar + 60
            assert ANSWERS[name][0] in report.text(f"#about-{name} .answer")
        frame = page.wait_for_selector("#schedule-0-0 .wide-table")
        assert "Scroll sideways" in frame.evaluate("e => getComputedStyle(e, '::before').content")
        page.wait_for_selector(".list.wide-table")
        main = page.locator("#projects th.main").bounding_box()
        assert main["x"] + main["width"] <= 390
        assert not page.locator("#schedule-0-1 .wide-table").count()

        page.locator("#map").scroll_into_view_if_needed()
        mark = report.marks("map", "chosenMarks")[0]
        page.tap("#map canvas", position={"x": mark["x"], "y": mark["y"]})
        box = page.wait_for_selector("#vg-tooltip-element.visible").bounding_box()
        assert 0 <= box["x"] <= 390 - box["width"] and 0 <= box["y"] <= 800 - box["height"]
        page.evaluate("scrollBy(0, 200)")
        page.wait_for_selector("#vg-tooltip-element.visible", state="detached")


def test_users_text_stays_text_in_every_answer():
    config = {"own_plans": {AWKWARD[3]: AWKWARD[:4]}, "replacements": [9], "priorities": True}
    page = rendered(stored(fpbrp.read_inventory(*awkward_river()), budgets=[4, 9], **config))
    assert "<img src=x" not in page and "“&lt;img src=x" in page
