"""The report as its readers meet it, held to the Parquet results."""

import duckdb
import numpy as np
import pandas as pd
import pyogrio
import pytest

import fpbrp
from tests.report.browser import needs_chromium, numbers, opened
from tests.report.support import AWKWARD, STATE, awkward_config, awkward_river, rendered, stored
from tests.support import ROOT, SIX, SIX_ANSWERS

pytestmark = needs_chromium

BUDGETS = {"500k": 5e5, "2M": 2e6, "8M": 8e6}


@pytest.fixture
def state(finished):
    return finished("state", STATE)


@pytest.mark.parametrize("weighting", ["salmon_only", "no_pike"])
@pytest.mark.slow
def test_each_choice_shows_the_stored_plan(state, weighting):
    summary, selections, habitat = (
        pd.read_parquet(state / f"{name}.parquet").query(f"weighting == {weighting!r}")
        for name in ("summary", "selections", "habitat")
    )
    reaches = pyogrio.read_arrow(state / "plans.gpkg", layer="reaches")[1].to_pandas()
    with opened(state / "report.html") as report:
        report.page.select_option("#page-length", "1000")
        for (label, budget), cell in zip(BUDGETS.items(), summary.itertuples(), strict=True):
            report.choose(weighting=weighting, budget=label, target="alewife")
            chosen = selections[selections["budget"] == budget].set_index("barrier_id")
            today, most = cell.objective - cell.gain, 100 * cell.objective / cell.pct_max
            shown = numbers(report.text(".figures dd"))
            assert shown == pytest.approx([today, cell.objective, most], abs=0.051)
            assert f"{label} USD pays for {cell.n_projects} projects" in report.text(".lead")

            listed = {row[0]: row for row in report.rows("#projects")}
            assert sorted(listed) == sorted(chosen.index)
            for name, row in chosen.iterrows():
                figures = row[["cost", "passability_alewife", "post_passability_alewife"]]
                assert listed[name][2] == row["project_id"]
                assert numbers(" ".join(listed[name][3:6])) == pytest.approx(list(figures), 1e-3)

            marks = pd.DataFrame(report.marks("map", "chosenMarks"))
            places = chosen.loc[[datum["id"] for datum in marks["datum"]]]
            assert sorted(places.index) == sorted(chosen.index)
            assert np.corrcoef(marks["x"], places["longitude"])[0, 1] > 0.999
            assert np.corrcoef(marks["y"], places["latitude"])[0, 1] < -0.999
            access = 100 * reaches[f"access_{weighting}_{label}_alewife"]
            above = access.groupby(reaches["barrier_below"]).first()
            drawn = {
                m["datum"]["id"]: m["datum"]["share"] for m in report.marks("map", "barrierMarks")
            }
            assert drawn == pytest.approx(above.to_dict(), abs=0.501)
            rivers = {m["datum"]["share"]: m["stroke"] for m in report.marks("map", "riverMarks")}
            assert set(rivers) == {*drawn.values(), 100} and rivers[0] != rivers[100]

            (ring,) = (m["datum"] for m in report.marks("figure5", "symbol") if m["size"] > 100)
            assert (ring["name"], ring["budget"], ring["habitat"]) == (
                weighting,
                budget,
                cell.objective,
            )
            rings = [
                m["datum"]["habitat"] for m in report.marks("species", "symbol") if m["size"] > 100
            ]
            assert rings == list(habitat.query("budget == @budget")["accessible"] * [1, 1, -1])
            assert report.rows("#headline")[2][0] == "pike (invasive: a cost)"

        slopes = 1e5 * np.diff([0, *summary["gain"]]) / np.diff([0, *summary["budget"]])
        bars = [mark["datum"]["gain"] for mark in report.marks("further_gain", "rect")]
        assert bars == pytest.approx(slopes)
        counts = report.rows("[aria-label='Table 3']")[0]
        assert numbers(" ".join(counts[2:])) == summary["n_projects"].tolist()

        report.page.check("#today")
        report.settle()
        with duckdb.connect(state / "study.duckdb", read_only=True) as db:
            query = "SELECT barrier_id, 100 * cumulative_passability FROM habitat WHERE target = ?"
            now = dict(db.execute(query, ["alewife"]).fetchall())
        drawn = {m["datum"]["id"]: m["datum"]["share"] for m in report.marks("map", "barrierMarks")}
        assert drawn == pytest.approx(now, abs=0.501)


@pytest.mark.slow
def test_the_list_sorts_searches_and_downloads_and_the_map_zooms_and_tells(state):
    chosen = pd.read_parquet(state / "selections.parquet").query(
        "weighting == 'salmon_only' and budget == 2e6"
    )
    costliest = chosen.loc[chosen["cost"].idxmax(), "barrier_id"]
    with opened(state / "report.html") as report:
        page = report.page
        page.click("#projects th[data-name=cost]")
        page.wait_for_selector("th[data-name=cost][aria-sort=ascending]")
        assert numbers(report.rows("#projects")[0][3]) == [chosen["cost"].min()]
        saved = pd.read_csv(report.download("#download")).sort_values("barrier_id")
        same = ["weighting", "budget", "barrier_id", "project_id", "cost", "post_passability_pike"]
        assert saved[same].to_numpy().tolist() == chosen[same].to_numpy().tolist()
        page.fill("#search", costliest)
        page.wait_for_selector("#listed:has-text('filtered')")
        rows = report.rows("#projects")
        assert len(rows) < len(chosen) and all(
            costliest in row[0] + row[-1] or "more" in row[-1] for row in rows
        )

        page.get_by_role("button", name=costliest).click()
        page.wait_for_function("report.views.map.signal('zoom') > 1")
        box, zoom = page.locator("#map canvas").bounding_box(), report.signal("zoom")
        page.mouse.move(
            box["x"] + report.signal("width") / 2, box["y"] + report.signal("height") / 2
        )
        assert costliest in page.inner_text("#vg-tooltip-element.visible")
        page.mouse.wheel(0, -300)
        page.wait_for_function(f"report.views.map.signal('zoom') > {zoom}")
        x, _ = report.signal("centre")
        page.mouse.down()
        page.mouse.move(box["x"] + report.signal("width") / 2 - 100, box["y"] + 100)
        page.mouse.up()
        assert (report.signal("centre")[0] - x) * report.signal("pixels") == pytest.approx(
            100, abs=2
        )
        assert report.download("[data-save=png]").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_the_list_pages_sorts_by_two_columns_and_searches_by_keyboard(tmp_path):
    sizes = range(1, 61)
    river = pd.DataFrame({"barrier_id": [f"b{n}" for n in sizes], "habitat": sizes})
    river = river.assign(downstream_id=None, passability=0, cost=[1, 2] * 30)
    river["name"] = ["Rivière Noire", "Noire Mill", "Weir"] * 20
    results = stored(fpbrp.read_inventory(river), budgets=[0, 90])
    (tmp_path / "r.html").write_text(rendered(results), encoding="utf-8")
    with opened(tmp_path / "r.html") as report:
        page = report.page

        def listed():
            return [int(row[0][1:]) for row in report.rows("#projects")]

        assert listed() == [*range(60, 45, -1)]
        page.press("[aria-label='Next page']", "Enter")
        assert report.text("#listed") == "Showing 16 to 30 of 60 projects."
        for button in ("Last page", "Next page"):
            page.press(f"[aria-label='{button}']", "Enter")
            assert listed() == [*range(15, 0, -1)]
        for typed, top in (("3", 30), ("99", 15), ("", 60), ("2", 45)):
            page.fill("#page", typed)
            page.press("#page", "Enter")
            assert listed()[0] == top
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert listed() == [*range(60, 10, -1)]
        page.evaluate("dispatchEvent(new Event('afterprint'))")
        assert listed() == [*range(45, 30, -1)]

        page.press("[data-name=barrier_id] button", "Enter")
        assert listed() == [*range(1, 16)]
        for _ in range(2):
            page.press("[data-name=cost] button", "Enter")
        page.press("[data-name=dependent] button", "Shift+Enter")
        assert listed() == [*range(2, 32, 2)]
        for query, found in {
            "noire RIVIERE b1": [10, 16, 1, 13, 19],
            '"noire mill" b1': [14, 11, 17],
            "b1 !noire": [12, 18, 15],
            "dam": [],
        }.items():
            page.fill("#search", query)
            assert listed() == found
        assert (
            report.text("#listed") == "No project matches (filtered from 60 by the search “dam”)."
        )
        report.choose(budget="0")
        assert report.text("#listed") == "There is no project."


@pytest.mark.slow
def test_the_keyboard_alone_works_and_a_phone_and_paper_cut_nothing_off(state):
    with opened(state / "report.html", width=360) as report:
        page = report.page
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        page.keyboard.press("Tab")
        page.keyboard.press("ArrowDown")
        report.settle()
        assert "8M USD" in report.text(".lead")
        focused = []
        for _ in range(15):
            page.keyboard.press("Tab")
            focused.append(page.evaluate("document.activeElement.id"))
        assert {"weighting", "target", "today", "map", "download"} <= set(focused)
        for key in ("+", "ArrowLeft"):
            page.press("#map", key)
        assert report.signal("zoom") == 2 and report.signal("centre")[0] < 0

        page.set_viewport_size({"width": 680, "height": 1000})  # A4 within its margins
        page.emulate_media(media="print")
        assert page.evaluate("document.documentElement.scrollWidth") <= 680
        assert not page.locator("select:visible, .tools:visible").count()


@pytest.mark.slow
def test_the_default_studys_report_opens_and_is_small_enough_to_send(finished):
    page = finished("default", (ROOT / "config" / "default.yaml").read_text()) / "report.html"
    assert page.stat().st_size < 10e6
    with opened(page) as report:
        report.choose(weighting="hold_back_pike", budget="600M")
        n_projects = pd.read_parquet(page.with_name("summary.parquet"))["n_projects"].iloc[-1]
        assert numbers(report.text("#listed"))[-1] == n_projects


def test_the_six_barrier_river_is_a_schematic_with_the_manuals_plans(tmp_path):
    budgets = [answer[0] for answer in SIX_ANSWERS]
    results = stored(fpbrp.read_inventory(SIX), budgets=budgets, weightings={"w": {"t1": 1}})
    (tmp_path / "r.html").write_text(rendered(results), encoding="utf-8")
    with opened(tmp_path / "r.html") as report:
        assert "schematic" in report.text("figcaption")
        for budget, plan, *_ in SIX_ANSWERS:
            report.choose(budget=str(budget))
            assert sorted(m["datum"]["id"] for m in report.marks("map", "chosenMarks")) == [*plan]
        needs = {row[0]: row[-1] for row in report.rows("#projects")}
        assert needs == {"A": "", "B": "A", "C": "B, A", "F": "A"}
        # Downstream first ranks A, B, C, E, F, and C waits for B. So 100 buys E, and 200 B and C.
        points = report.page.evaluate("report.views.figure5.data('source_0')")
        ranked = {p["budget"]: p["habitat"] for p in points if p["method"].startswith("Ranked")}
        assert [ranked[100], ranked[200]] == pytest.approx([1.43, 3.318])
    with opened(tmp_path / "r.html", java_script_enabled=False) as report:
        assert "pays for" in report.text(".lead") and report.rows("[aria-label='Table 3']")


def test_awkward_names_are_shown_as_typed_and_never_run(tmp_path):
    inventory = fpbrp.read_inventory(*awkward_river())
    (tmp_path / "r.html").write_text(rendered(stored(inventory, **awkward_config())), "utf-8")
    with opened(tmp_path / "r.html") as report:
        page = report.page
        assert page.title() == report.text("h1") == AWKWARD[2]
        for name in AWKWARD:
            report.choose(weighting=name)
        assert [row[:3] for row in report.rows("#projects")] == [[name] * 3 for name in AWKWARD]
        page.fill("#search", "<img")
        page.wait_for_selector("#listed:has-text('filtered')")
        assert [row[0] for row in report.rows("#projects")] == AWKWARD[3:]  # and those that need it
        page.get_by_role("button", name=AWKWARD[3], exact=True).click()
        box = page.locator("#map canvas").bounding_box()
        page.mouse.move(
            box["x"] + report.signal("width") / 2, box["y"] + report.signal("height") / 2
        )
        assert AWKWARD[3] in page.inner_text("#vg-tooltip-element.visible")
        saved = report.download("#download").rename(tmp_path / "list.csv")
        assert '"=' not in saved.read_text("utf-8")
        assert fpbrp.evaluate(inventory, saved).objective == len(AWKWARD)
        assert page.evaluate("window.ran") is None and not page.locator("img[src=x]").count()


@pytest.mark.slow
def test_the_map_shows_the_longest_open_river_when_it_is_chosen(tmp_path):
    rows = {"barrier_id": list("ABCZ"), "downstream_id": [None, "A", "B", None]}
    barriers = pd.DataFrame(rows).assign(habitat=[1, 5, 7, 2], passability=0, cost=10)
    results = stored(fpbrp.read_inventory(barriers), budgets=[10], longest_open=[10])
    (path := tmp_path / "report.html").write_text(rendered(results), "utf-8")
    with opened(path) as report:
        assert not report.marks("map", "stretchMarks")
        report.choose(stretch="10")
        assert [mark["datum"]["id"] for mark in report.marks("map", "chosenMarks")] == ["C"]
        starts = {(mark["x"], mark["y"]) for mark in report.marks("map", "stretchMarks")}
        points = report.marks("map", "barrierMarks")
        assert {p["datum"]["id"] for p in points if (p["x"], p["y"]) in starts} == {"B", "C"}
