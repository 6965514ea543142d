"""From untouched files to a plan in Chromium, with no config typed."""

import shutil

import pandas as pd
import pytest
import yaml

from fpbrp.config.budgets import parse_budget
from fpbrp.inventory.check import check_inventory
from fpbrp.serve.start.checker import Checker
from fpbrp.serve.start.folder import StudyFolder
from fpbrp.study.definition import load_study, make_study
from fpbrp.study.pipeline import read_study
from tests.report.browser import needs_chromium, numbers
from tests.serve.start_support import objective_of, start_page, starting, zipped
from tests.support import ROOT, run

pytestmark = [needs_chromium, pytest.mark.slow]
YAMASKAS_OUTLET = (-72.936834, 46.111023)  # the point in yam_out.shp


def shown_plan(planner):
    """The budget, the habitat and the projects."""
    assert planner.text("[data-part=status]").startswith("Proved optimal")
    planner.page.select_option("#page-length", "1000")
    budget = parse_budget(planner.page.input_value("#budget"))
    objective = numbers(planner.text(".figures dd"))[1]
    return budget, objective, {row[0] for row in planner.rows("#projects")}


def assert_runs_to(folder, shown, example, **keys):
    """`fpbrp run` gives the plan that was shown, which is as good as the example config's."""
    budget, objective, barriers = shown
    run(folder / "config.yaml")
    summary, chosen = (
        pd.read_parquet(folder / "results" / f"{n}.parquet") for n in ("summary", "selections")
    )
    assert barriers and set(chosen["barrier_id"][chosen["budget"] == budget]) == barriers
    assert summary.set_index("budget")["objective"][budget] == pytest.approx(objective, abs=0.051)
    given = load_study(path := ROOT / "config" / example).given
    study = make_study(given | {"inventory": given["inventory"] | keys}, path)
    assert objective_of(study, read_study(study), budget) == pytest.approx(objective, abs=0.051)


def test_washingtons_table(reference, tmp_path):
    with starting(tmp_path / "study") as server, start_page(server) as start:
        start.drop(reference / "washington" / "culverts.csv")
        start.step("plan")
        assert start.page.is_hidden("#open-planner")
        start.step("problems")
        assert "309 rows: This is not a number" in start.text("#errors")
        start.enter("word Unknown", "0.5")
        assert "No errors in 6,773 barriers" in start.text("#problems-body")
        start.step("plan")
        start.enter("budgets", "5M")
        start.open_planner()
        shown = shown_plan(start)
    assert_runs_to(tmp_path / "study", shown, "washington.yaml")


def test_yamaskas_shapefiles_with_the_outlet_set_by_a_click(reference, tmp_path):
    lines = sorted((reference / "yamaska").glob("yam_riv.*"))
    (tmp_path / "rivers.zip").write_bytes(zipped((file.name, file.read_bytes()) for file in lines))
    with starting(tmp_path / "study") as server, start_page(server) as start:
        start.drop(tmp_path / "rivers.zip", *(reference / "yamaska").glob("yam_bar.*"))
        start.step("river")
        assert "Click on the map where the river meets the sea" in start.text("#outlets")
        start.click_map(-73.05, 46.1)
        assert "There is no river line there" in start.text("#message")
        start.click_map(*YAMASKAS_OUTLET)
        assert "14 barriers with a position: 0 left out" in start.text("#barriers")
        start.step("problems")
        start.enter("missing cost", "1000 + 5000 * pass_1")
        start.step("plan")
        start.enter("budgets", "12k")
        start.open_planner()
        shown = shown_plan(start)
    rules = [{"set": {"cost": {"formula": "1000 + 5000 * pass_1"}}}]
    assert_runs_to(tmp_path / "study", shown, "yamaska.yaml", rules=rules)


def test_californias_workbook_with_its_cost_sheet(reference, tmp_path):
    names = ("Barrier_Cost.xls", "FISHPass_Input_20180410.xls")
    with starting(tmp_path / "study") as server, start_page(server) as start:
        start.drop(*(reference / "california" / name for name in names))
        start.step("columns")
        assert start.page.input_value("[name='word Partial']") == "0.5"
        assert "Guessed: the preset pad says so" in start.text("#columns-body")
        start.step("plan")
        start.enter("budgets", "5M")
        start.open_planner()
        shown = shown_plan(start)
    assert_runs_to(tmp_path / "study", shown, "california.yaml")


def test_the_keyboard_alone_goes_from_the_example_to_a_plan_and_the_study_resumes(tmp_path):
    folder = tmp_path / "study"
    with starting(folder) as server, start_page(server, 400, 800) as start:
        page, keys = start.page, start.page.keyboard

        def use(selector, *pressed):
            for _ in range(120):
                if page.evaluate("s => document.activeElement.matches(s)", selector):
                    break
                keys.press("Tab")
            else:
                raise AssertionError(f"{selector} cannot be reached")
            for key in pressed:
                keys.press(key)
                start.settle()

        def go_to(step):
            use(f"#steps [href='#{step}']", "Enter")
            page.wait_for_selector(f"#{step}-heading:focus")
            start.settle()
            assert page.evaluate("document.documentElement.scrollWidth") <= 400

        use("#example", "Enter")
        go_to("columns")
        use("[aria-label='fish is resident']", "Space")
        go_to("river")
        assert "1 left out" in start.text("#barriers")
        use("#barriers li button", "Enter")
        assert "No line is near enough" in start.text("#chosen-barrier")
        use("#place-barrier", "Enter")
        x, y = page.evaluate("riverCanvas.pixelOf([-69, 44.1])")
        box = page.locator("#map").bounding_box()
        left, down = round((box["width"] / 2 - x) / 20), round((y - box["height"] / 2) / 20)
        use("#map:focus", *["ArrowLeft"] * left, *["ArrowDown"] * down, "Enter")
        assert "0 left out" in start.text("#barriers")
        go_to("plan")
        use("#open-planner")
        keys.press("Enter")
        page.wait_for_selector("#planner", timeout=120_000)
        start.settle()
        assert "synthetic" in page.title() and start.text("#bar").startswith("Proved optimal")

    moved = pd.read_csv(folder / "corrections.csv").set_index(["barrier_id", "column"])["value"]
    assert moved["stray"].tolist() == pytest.approx([-69, 44.1], abs=0.01)
    written = (folder / "config.yaml").read_text()
    assert yaml.safe_load(written)["resident"] == ["fish"]
    resumed = Checker(StudyFolder(shutil.move(folder, tmp_path / "moved"))).check()
    assert not resumed.errors and len(resumed.inventory.barriers) == 5
    assert (tmp_path / "moved" / "config.yaml").read_text() == written


def test_problems_are_mended_where_they_are_shown_and_names_stay_text(tmp_path):
    markup = "<img src=x onerror=window.ran=1>"
    text = f"""\
Site,Below,{markup},Hab km,Status,Species
=A,sea,__proto__,5,Total,"Coho, Resident Trout"
B,=A,pipe,4,Partial,Coho
C,C,pipe,3,{markup},Resident Trout
"""
    with starting(tmp_path) as server, start_page(server) as start:
        page = start.page
        script = """text => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([text], "<b>.csv"));
            dataTransfer.items.add(new File([], "empty.csv"));
            document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
        }"""
        page.evaluate(script, text)
        start.settle()
        assert "empty.csv: It was not kept, as it is empty" in start.text("#message")
        start.step("problems")
        start.enter("word Total", "0")
        start.enter("word Partial", "0.4")
        start.click(f"[aria-label='{markup} means missing']")
        start.enter("missing passability", "0.2")
        start.enter("row 4", "B")
        start.select("cost by", markup)
        # The error goes with the first figure, and must not take the second field with it.
        page.fill("[name='cost of __proto__']", "90k")
        page.fill("[name='cost of pipe']", "1")
        start.settle()
        page.keyboard.type("0k\n")
        start.settle()
        start.select("species_column", "Species")
        assert "'Resident Trout' is taken to swim up from the sea" in start.text("#warnings")
        start.click("[aria-label='Resident Trout is resident']")
        assert "No errors in 3 barriers" in start.text("#problems-body")
        start.step("columns")
        start.enter("missing cost", "2 * girth")
        start.step("problems")
        assert "No column is 'girth'" in start.text("#errors")
        start.enter("missing cost", "")
        assert page.evaluate("window.ran") is None and not page.locator("img").count()

    study = load_study(tmp_path / "config.yaml")
    assert study.config.resident == ["Resident Trout"]
    inventory = check_inventory(read_study(study), study.preparation)
    assert inventory.barriers["downstream_id"].fillna("").tolist() == ["", "=A", "B"]
    assert inventory.barriers["passability"].tolist() == [0, 0.4, 0.2]
    assert inventory.projects["cost"].tolist() == [90_000, 10_000, 10_000]
