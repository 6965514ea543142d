"""The planner's page on studies that need a server of their own: tiles, odd names, slow solves."""

import re

import pytest
import yaml

import fpbrp
from tests.report.browser import needs_chromium, numbers
from tests.report.support import AWKWARD, awkward_river
from tests.report.tiles import tile_server
from tests.serve.support import (
    CONFIG,
    planner_page,
    serving,
    weirs,
    write_study,
)

pytestmark = needs_chromium


@pytest.mark.slow
def test_the_planners_map_has_the_studys_layers_and_tiles_never_see_the_token(tmp_path):
    (tmp_path / "road.geojson").write_text(
        '{"type": "LineString", "coordinates": [[-30, 45], [-29.5, 45.3]]}'
    )
    with tile_server("up") as tiles:
        source = {"url": tiles.origin + "/{z}/{x}/{y}.png", "attribution": "Us"}
        report = {"report": {"background": "road.geojson", "tiles": source}}
        study = write_study(tmp_path, CONFIG + yaml.safe_dump(report))
        with (
            serving(study, "--no-browser") as server,
            planner_page(server, tiles=[tiles.origin]) as planner,
        ):
            assert planner.marks("map", "layerMarks") and not tiles.asked
            planner.page.check("#map-tiles")
            planner.page.wait_for_selector("#map[aria-busy=false]")
            assert planner.marks("map", "tileMarks") and tiles.referers == {f"{server.origin}/"}


@pytest.mark.slow
def test_awkward_names_stay_text_on_the_page_and_in_the_saved_study(tmp_path):
    barriers, projects = awkward_river()
    barriers = barriers.assign(region=AWKWARD, **{"owner <b>": AWKWARD})
    barriers.to_csv(tmp_path / "b.csv", index=False)
    projects.to_csv(tmp_path / "p.csv", index=False)
    config = {
        "title": AWKWARD[2],
        "inventory": {"barriers": "b.csv", "projects": "p.csv"},
        "budgets": [len(AWKWARD)],
        "weightings": {AWKWARD[3]: {"fish": 1}},
        "units": {"cost": AWKWARD[3], "habitat": AWKWARD[3]},
        "limits": {AWKWARD[3]: {"of": "projects", "at_most": 100}},
    }
    (tmp_path / "c.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")
    with serving(tmp_path / "c.yaml", "--no-browser") as server, planner_page(server) as planner:
        page = planner.page
        page.evaluate("document.querySelectorAll('details').forEach(each => (each.open = true))")
        assert page.title() == AWKWARD[2]
        assert sorted(page.locator("#owner-values label").all_text_contents()) == sorted(AWKWARD)
        planner.click("#pin")
        planner.open_barrier(AWKWARD[-1])
        assert page.locator("#needs button").all_text_contents() == AWKWARD[-2::-1]
        for name in AWKWARD[::-1]:
            planner.decide("out")
            assert page.text_content("#barrier-id") == name
            if name != AWKWARD[0]:
                below = AWKWARD[AWKWARD.index(name) - 1]
                page.locator("#projects").get_by_role("button", name=below, exact=True).click()
                planner.why(below)
        leaving = page.locator("#comparison [data-projects=leave] button")
        assert sorted(leaving.all_text_contents()) == sorted(AWKWARD)
        leaving.get_by_text(AWKWARD[6], exact=True).click()
        planner.why(AWKWARD[6])
        planner.click("#owner-values label:has-text('<img')")
        page.click("#save")
        page.wait_for_selector("#message:has-text('Saved')")
        assert page.evaluate("window.ran") is None and not page.locator("img[src=x]").count()
    saved = yaml.safe_load((tmp_path / "c-scenario-1.yaml").read_text("utf-8"))
    assert saved["inventory"]["force"] == {"out": AWKWARD[::-1]}
    assert saved["limits"]["projects of owners not ticked"]["where"] == {
        "owner <b>": {"not": [AWKWARD[3]]}
    }


@pytest.mark.slow
def test_a_slow_solve_shows_its_best_plan_so_far_and_a_newer_request_cancels_it(tmp_path):
    weirs().to_csv(tmp_path / "weirs.csv", index=False)
    (tmp_path / "c.yaml").write_text(
        "inventory: {barriers: weirs.csv}\nbudgets: [0]\nweightings: {w: {salmon: 1, pike: -1}}"
    )
    weights = {"salmon": 1, "pike": -1}

    def listed():
        return [row[0] for row in planner.rows("#projects")]

    with serving(tmp_path / "c.yaml", "--no-browser") as server, planner_page(server) as planner:
        page = planner.page
        page.select_option("#page-length", "1000")
        page.fill("#budget", "10M")
        page.press("#budget", "Enter")
        page.wait_for_selector("[data-part=status]:has-text('Best so far')", timeout=120_000)
        page.wait_for_selector("#progress:visible")
        # The first best plan is to build nothing, and a slow machine shows it.
        page.wait_for_selector("#projects td button", timeout=120_000)
        assert re.fullmatch(r"Solving for \d+ s\.\.\.", planner.text("#working"))
        assert page.get_attribute("#save", "aria-disabled") == "true"
        figures, ids = page.evaluate(
            """() => [document.querySelectorAll(".figures dd")[1].textContent,
                [...document.querySelectorAll("#projects td button")].map(b => b.textContent)]"""
        )
        so_far = fpbrp.evaluate(weirs(), ids, weights=weights)
        assert ids and so_far.spent <= 10e6
        assert numbers(figures) == pytest.approx([so_far.objective], abs=0.051)

        # The first solve would go on for 600 s, far longer than `settle` waits.
        page.click("#solver summary")
        planner.type("#time-limit", "1")
        assert planner.text("[data-part=status]").startswith("Not proved optimal, gap")
        page.click("#save")
        page.wait_for_selector("#message:has-text('a run may find another')")
        saved = yaml.safe_load((tmp_path / "c-scenario-1.yaml").read_text())
        assert sorted(saved["own_plans"]["planner"]) == sorted(listed())

        server.process.terminate()
        server.process.wait()
        planner.type("#budget", "1M")
        assert "still running?" in planner.text("#message") and page.locator(".stale").count()
