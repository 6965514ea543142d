"""Each control of the planner, against the real server, held to `fpbrp.solve`."""

import re
from pathlib import Path

import pandas as pd
import pytest

import fpbrp
from tests.report.browser import Report, needs_chromium, numbers
from tests.serve.support import (
    NATIVE,
    add_limit,
    assert_shows,
    choices,
    planner_page,
    read,
    solved,
)

pytestmark = needs_chromium


@pytest.mark.slow
def test_the_budget_weights_region_owner_and_limits(study, server):
    with planner_page(server) as planner:
        page = planner.page
        assert_shows(planner, solved(study))
        planner.type("#budget", "25%")
        assert_shows(planner, solved(study, "25%"))
        planner.type("#budget", "1M")
        page.press("#budget-slider", "ArrowRight")
        planner.settle()
        assert page.input_value("#budget") == "1.2M"
        planner.choose(weighting="no_pike")
        assert_shows(planner, solved(study, "1.2M", {"salmon": 2, "pike": -1}))
        planner.type("#weight-1", "0.5")
        page.press("#weight-slider-2", "ArrowLeft")
        planner.settle()
        weights = {"salmon": 2, "trout": 0.5, "pike": -1.25}
        assert_shows(planner, solved(study, "1.2M", weights))
        assert page.input_value("#weighting") == "your own"

        for group in ("region", "owner", "limits"):
            page.click(f"#{group} summary")
        for region in ("North", "East"):
            planner.click(f"#region-values label:has-text('{region}')")
        scope = {"where": {"region": ["North", "East"]}}
        assert_shows(planner, solved(study, "1.2M", weights, scope=scope))
        planner.choose(**{"below-region": "may get a project"})
        scope["below"] = "adjustable"
        assert_shows(planner, solved(study, "1.2M", weights, scope=scope))
        planner.click("#owner-values label:has-text('county')")
        barriers = read(study).barriers
        others = {"out": list(barriers["barrier_id"][barriers["owner"] != "county"])}
        assert_shows(planner, solved(study, "1.2M", weights, scope=scope, force=others))
        planner.choose(**{"region-column": "choose one", "owner-column": "basin"})
        planner.click("#owner-values label:has-text('Elk')")
        others = {"out": list(barriers["barrier_id"][barriers["basin"] != "Elk"])}
        assert_shows(planner, solved(study, "1.2M", weights, force=others))
        planner.click("#owner-values label:has-text('Elk')")

        limits = {}
        for name, limit, form in [
            ("a", {"of": "projects", "at_most": 7}, ("the number of projects", "at most", "7")),
            (
                "b",
                {"of": "cost", "by": "owner", "at_most": "30%"},
                ("spending", "at most", "30%", "owner"),
            ),
            (
                "c",
                {"of": "cost", "where": {"region": "South"}, "at_least": "400k"},
                ("spending", "at least", "400k", "region", "South"),
            ),
            ("d", {"target": "pike", "at_most": "+40%"}, ("habitat of pike", "at most", "+40%")),
        ]:
            before = planner.rows("#projects")
            add_limit(planner, *form)
            limits[name] = limit
            assert_shows(planner, solved(study, "1.2M", weights, limits))
            assert planner.rows("#projects") != before
        assert "cap 2: cost, for each owner, at most 30%" in planner.text("#limits li")
        planner.click("#limits li:first-child > button")
        del limits["a"]
        assert_shows(planner, solved(study, "1.2M", weights, limits))


@pytest.mark.slow
def test_a_refused_or_infeasible_choice_says_why_and_the_page_goes_on(study, server):
    first = solved(study)
    with planner_page(server) as planner:
        page = planner.page
        for group in ("region", "limits", "solver"):
            page.click(f"#{group} summary")
        for field, text, cause in [
            ("#budget", "a lot", "The budget 'a lot' is no amount"),
            ("#weight-0", "", "The weight of salmon is blank. Give a number"),
            ("#time-limit", "0", "The time limit is 0. It must be more than 0"),
            ("#limit-level", "few", "The cap or floor 'few' is no amount"),
        ]:
            planner.type(field, text)
            assert "was not made" in planner.text("#message") and cause in planner.text("#message")
        assert [page.input_value(f) for f in ("#budget", "#weight-0")] == ["1M", "1"]
        assert page.get_attribute("#undo", "aria-disabled") == "true"
        assert_shows(planner, first)

        add_limit(planner, "the number of projects", "at least", "30")
        none = solved(study, limits={"floor 1": {"of": "projects", "at_least": 30}})
        assert none.status == "infeasible" and "One would if" in none.note
        assert planner.text("[data-part=status]") == f"No plan {none.note}"
        assert not planner.rows("#projects") and not planner.marks("map", "chosenMarks")
        assert "no plan to explain" in planner.open_barrier("B5")
        planner.click("#undo")
        assert_shows(planner, first)

        regions = read(study).barriers.set_index("barrier_id")["region"]
        planner.open_barrier("B38")
        planner.decide("in")
        elsewhere = next(name for name in regions if name != regions["B38"])
        planner.click(f"#region-values label:has-text('{elsewhere}')")
        assert "Barrier 'B38' is forced in, but lies outside the region" in planner.text("#message")
        assert not page.locator("#region-values :checked").count()
        planner.type("#budget", "1k")
        assert "The forced projects cost" in planner.text("[data-part=status]")
        page.fill("#map-search", "B99")
        page.press("#map-search", "Enter")
        page.wait_for_selector("#message:has-text(\"No barrier has the id 'B99'\")")
        planner.open_barrier("B5")
        assert page.is_hidden("#message")


@pytest.mark.slow
def test_a_barrier_is_explained_forced_and_funded(study, server):
    first, barriers = solved(study), read(study).barriers.set_index("barrier_id")

    def below(barrier):
        next_one = barriers.at[barrier, "downstream_id"]
        return [] if pd.isna(next_one) else [next_one, *below(next_one)]

    def assert_explains(barrier, loss, plan):
        planner.why(barrier)
        assert numbers(planner.text("#verdict")) == pytest.approx([loss], rel=1e-3)
        built = set(plan.selections["barrier_id"])
        for part, is_built in (("#needs", True), ("#unfixed", False)):
            listed = page.locator(f"{part} button").all_inner_texts()
            assert listed == [name for name in below(barrier) if (name in built) == is_built]

    chosen = max(first.selections["barrier_id"], key=lambda name: len(below(name)))
    others = barriers.index.difference([*first.selections["barrier_id"], "B39"])
    left_out = max(others, key=lambda name: len(below(name)))
    assert below(chosen) and below(left_out)
    with planner_page(server) as planner:
        page = planner.page
        (mark,) = (m for m in planner.marks("map", "chosenMarks") if m["datum"]["id"] == chosen)
        page.click("#map canvas", position={"x": mark["x"], "y": mark["y"]})
        without = solved(study, force={"out": [chosen]})
        assert_explains(chosen, first.objective - without.objective, first)
        assert "In the plan. Forcing it out would lose" in planner.text("#verdict")
        planner.decide("out")
        assert_shows(planner, without)
        assert "Forced out. Forcing it in would gain" in planner.why(chosen)
        assert [(m["datum"]["id"], m["datum"]["kind"]) for m in flags(planner)] == [(chosen, "out")]
        planner.decide("")

        planner.open_barrier(left_out)
        forced = solved(study, force={"in": [left_out]})
        assert_explains(left_out, first.objective - forced.objective, forced)
        planner.decide("in")
        assert_shows(planner, forced)

        page.click("[data-key='0']")
        page.click(f"#projects button:text-is('{left_out}')")
        assert "Forced in. Forcing it out would gain" in planner.why(left_out)
        assert planner.signal("zoom") > 1
        planner.open_barrier("B1")
        planner.decide("funded")
        assert "several projects" in planner.text("#message")
        page.select_option("#project", label="ladder, 35,000")
        planner.decide("funded")
        assert_shows(planner, solved(study, force={"in": [left_out], "funded": {"B1": "ladder"}}))
        assert "Others pay" in planner.why("B1")
        planner.decide("in")
        assert_shows(planner, solved(study, force={"in": [left_out], "projects": {"B1": "ladder"}}))
        page.click("#forced summary")
        planner.click("#forced li:first-child > button")
        assert_shows(planner, solved(study, force={"projects": {"B1": "ladder"}}))
        assert "no project for it" in planner.open_barrier("B39")
        assert page.is_hidden("#decisions")


def flags(planner):
    return planner.marks("map", "flagMarks")


def test_pin_compare_undo_reload_and_download(study, server):
    first = solved(study)
    dropped = first.selections["barrier_id"].iloc[0]
    second = solved(study, "3M", force={"out": [dropped]})
    with planner_page(server) as planner:
        page = planner.page
        planner.click("#pin")
        assert "This is the pinned scenario" in planner.text("#comparison")
        planner.type("#budget", "3M")
        planner.open_barrier(dropped)
        planner.decide("out")
        for verb, plan, other in (("enter", second, first), ("leave", first, second)):
            listed = page.locator(f"#comparison [data-projects={verb}] button").all_inner_texts()
            moved = choices(plan.selections) - choices(other.selections)
            assert moved and sorted(listed) == sorted(barrier for barrier, _ in moved)
        before, after = first.habitat["accessible"], second.habitat["accessible"]
        shown = [numbers(" ".join(row[1:])) for row in planner.rows("#comparison")]
        assert shown[:2] == [
            [1e6, 3e6, 2e6],
            [first.spent, second.spent, second.spent - first.spent],
        ]
        for row, expected in zip(
            shown[3:], zip(before, after, after - before, strict=True), strict=True
        ):
            assert row == pytest.approx(expected, abs=0.051)

        saved = planner.download("#download").rename(study.with_name("list.csv"))
        assert choices(pd.read_csv(saved)) == choices(second.selections)
        assert fpbrp.evaluate(read(study), saved, weights=NATIVE).objective == second.objective

        planner.click("#restore")
        assert_shows(planner, first)
        planner.click("#undo")
        assert_shows(planner, second)
        for _ in range(2):
            page.keyboard.press("Control+z")
        planner.settle()
        assert_shows(planner, first)
        assert page.input_value("#budget") == "1M" and not flags(planner)
        for _ in range(2):
            planner.click("#redo")
        page.reload()
        planner.settle()
        assert_shows(planner, second)
        planner.click("#unpin")
        assert page.is_hidden("#comparison")

        # One drag is one step, though it passes through several budgets.
        box = page.locator("#budget-slider").bounding_box()
        page.mouse.move(box["x"] + 0.6 * box["width"], box["y"] + box["height"] / 2)
        page.mouse.down()
        page.mouse.move(box["x"] + 0.4 * box["width"], box["y"] + box["height"] / 2, steps=6)
        page.mouse.up()
        planner.settle()
        assert_shows(planner, solved(study, page.input_value("#budget"), force={"out": [dropped]}))
        planner.click("#undo")
        assert page.input_value("#budget") == "3M"


@pytest.mark.slow
def test_a_saved_study_runs_to_the_plan_that_was_shown(study, server):
    written = study.read_bytes()
    with planner_page(server) as planner:
        page = planner.page
        for group in ("region", "owner", "limits"):
            page.click(f"#{group} summary")
        planner.type("#budget", "15%")
        planner.type("#weight-2", "-0.5")
        planner.choose(**{"below-region": "may get a project"})
        for value in ("North", "South", "county", "state"):
            planner.click(f".values label:has-text('{value}')")
        add_limit(planner, "the number of projects", "at most", "5")
        for barrier, kind in (("B2", "funded"), ("B3", "out")):
            planner.open_barrier(barrier)
            planner.decide(kind)
        page.dblclick("#save")
        page.wait_for_selector("#message:has-text('scenario-1.yaml')")
        path = Path(re.search(r'fpbrp run "(.*)"', planner.text("#message"))[1])
        assert "Left out of it: least_cost." in planner.text("#message")
        listed = {(row[0], row[2]) for row in planner.rows("#projects")}
        objective = numbers(planner.text(".figures dd"))[1]
        with page.expect_popup() as opened:
            page.click("#write-report")
        page.wait_for_selector("#report-step:has-text('steps done')", timeout=300_000)
        opened.value.wait_for_selector("body[aria-busy=false] #projects", timeout=300_000)
        assert {(row[0], row[2]) for row in Report(opened.value).rows("#projects")} == listed
        assert page.evaluate("document.getElementById('report-link').href") == opened.value.url
    assert list(study.parent.glob("*-scenario-*.yaml")) == [path]
    assert study.read_bytes() == written
    results = study.with_name("study-scenario-1-results")
    assert len(listed) == 5 and choices(pd.read_parquet(results / "selections.parquet")) == listed
    summary = pd.read_parquet(results / "summary.parquet")
    assert summary["objective"].tolist() == pytest.approx([objective], abs=0.051)
    assert not study.with_name("results").exists()


@pytest.mark.slow
def test_the_keyboard_alone_works_on_a_phone(study, server):
    with planner_page(server, width=360, height=740) as planner:
        page, keys = planner.page, planner.page.keyboard

        def tab_to(selector, key="Tab"):
            for _ in range(80):
                keys.press(key)
                if page.evaluate("s => document.activeElement.matches(s)", selector):
                    box, bar = (page.locator(s).bounding_box() for s in (":focus", "#bar"))
                    in_bar = page.locator("#bar :focus").count()
                    assert in_bar or box["y"] + box["height"] > bar["y"] + bar["height"]
                    return
            raise AssertionError(f"{selector} cannot be reached")

        def press(*names):
            for name in names:
                keys.press(name)
                planner.settle()

        tab_to("#pin")
        press("Enter")
        tab_to("#budget-slider")
        press("ArrowRight", "ArrowRight")
        tab_to("#region summary")
        press("Enter")
        tab_to("#region-values input")
        press("Space")
        scope = {"where": {"region": "East"}}
        plan = solved(study, "1.5M", scope=scope)
        assert_shows(planner, plan)
        barrier = plan.selections["barrier_id"].iloc[0]
        tab_to("#map-search")
        keys.type(barrier)
        keys.press("Enter")
        planner.why(barrier)
        tab_to("[data-decision=out]")
        press("Enter")
        assert_shows(planner, solved(study, "1.5M", scope=scope, force={"out": [barrier]}))
        assert page.get_attribute(":focus", "aria-pressed") == "true"
        page.evaluate("document.querySelectorAll('details').forEach(each => (each.open = true))")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        press("Escape")
        assert page.is_hidden("#barrier") and page.get_attribute(":focus", "id") == "map"
        tab_to("#undo", "Shift+Tab")
        press("Enter")
        assert_shows(planner, plan)
