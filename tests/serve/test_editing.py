"""What happens between the planner's controls: typing, clicks, focus and messages."""

import pandas as pd
import pytest
import yaml

from fpbrp.inventory.check import check_inventory
from fpbrp.network.build import build_network
from fpbrp.study.definition import load_study, make_study
from fpbrp.study.pipeline import answer_study, read_study
from tests.report.browser import needs_chromium, numbers
from tests.serve.support import (
    add_limit,
    assert_shows,
    choices,
    planner_page,
    serving,
    solved,
    write_study,
)

pytestmark = [needs_chromium, pytest.mark.slow]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """With many numbered regions, and an owner that only the first has."""
    config = write_study(tmp_path_factory.mktemp("editing"))
    barriers = pd.read_csv(config.with_name("barriers.csv"))
    barriers["region"] = [f"Region {n % 20 + 1}" for n in range(len(barriers))]
    barriers["owner"] = ["tribe" if n % 20 == 0 else ("state", "city")[n // 20] for n in range(40)]
    barriers["species"] = "Coho, Chum"
    barriers.to_csv(config.with_name("barriers.csv"), index=False)
    return config


@pytest.fixture(scope="module")
def server(study):
    with serving(study, "--no-browser") as running:
        yield running


def tick(planner, control, value):
    planner.click(f"#{control}-values label:text-is('{value}')")


def test_owners_regions_and_caps_combine_and_each_refusal_names_its_cause(study, server):
    with planner_page(server) as planner:
        page = planner.page
        for group in ("region", "owner", "limits"):
            page.click(f"#{group} summary")
        regions = page.locator("#region-values label:visible")
        assert regions.all_inner_texts() == [f"Region {n}" for n in range(1, 21)]
        page.fill("#region-filter", "ON 2")
        assert regions.all_inner_texts() == ["Region 2", "Region 20"]
        page.fill("#region-filter", "")

        tick(planner, "owner", "tribe")
        tick(planner, "owner", "state")
        tick(planner, "region", "Region 3")  # which holds B2 of the state and B22 of the city
        scope = {"where": {"region": "Region 3"}}
        assert_shows(planner, solved(study, scope=scope, force={"out": ["B22"]}))
        assert "Its owner is not ticked" in planner.open_barrier("B22")
        facts = "Owner city Species Coho, Chum Habitat above for salmon, trout, pike"
        assert planner.text("#barrier-facts") == f"{facts} Latitude, longitude 45.20000, -29.40000"
        planner.decide("in")
        assert "'B22' is forced in, but its owner is not ticked" in planner.text("#message")
        tick(planner, "owner", "state")
        assert planner.text("#why-empty") == "The ticked owners have no project here."
        tick(planner, "owner", "tribe")

        tick(planner, "region", "Region 4")
        add_limit(planner, "spending", "at most", "1k", "region", "Region 4")
        tick(planner, "region", "Region 4")
        assert page.is_hidden("#message")
        assert_shows(planner, solved(study, scope=scope))
        planner.type("#budget", "5")
        cheapest = pd.read_csv(study.with_name("barriers.csv"))["cost"][[2, 22]].min()
        assert numbers(planner.text("#why-empty")) == [cheapest]


def test_the_menus_project_is_explained_and_has_its_sheet(study, server):
    first = solved(study)
    with planner_page(server) as planner:
        page = planner.page
        planner.open_barrier("B1")
        built = first.selections.set_index("barrier_id")["project_id"].get("B1")
        for place, project in enumerate(("ladder", "fix"), 1):
            page.select_option("#project", index=place)
            planner.why("B1")
            force = {"out": ["B1"]} if project == built else {"projects": {"B1": project}}
            loss = first.objective - solved(study, force=force).objective
            assert numbers(planner.text("#verdict")) == pytest.approx([loss], rel=1e-3, abs=0.051)
        with page.expect_popup() as opened:
            page.click("#barrier-sheet")
        cost = pd.read_csv(study.with_name("barriers.csv"))["cost"][1]
        opened.value.wait_for_selector(f"text={cost:,.0f}")
        assert "Synthetic crossing 1" in opened.value.inner_text("body")
        planner.open_barrier("B39")
        assert page.is_hidden("#barrier-sheet")


def test_typing_clicking_undoing_and_escaping_lose_nothing(study, server):
    with planner_page(server, height=600) as planner:
        page = planner.page
        page.fill("#budget", "700k")
        page.click("#save")
        page.wait_for_selector("#message:has-text('Saved')")
        saved = study.with_name("study-scenario-1.yaml")
        assert yaml.safe_load(saved.read_text())["budgets"] == ["700k"]
        page.fill("#budget", "a lot")
        page.click("#save", delay=300)  # a press as long as a person's, in which the refusal comes
        page.wait_for_selector("#message:has-text('is no amount'):has-text('Nothing was saved')")
        planner.settle()
        page.fill("#budget", "800k")
        page.click("#pin")
        page.wait_for_selector("#comparison:has-text('This is the pinned scenario')")
        planner.settle()

        planner.type("#budget", "2M")
        page.fill("#budget", "3")
        for shown in ("2M", "800k"):
            page.press("#budget", "Control+z")
            planner.settle()
            assert page.input_value("#budget") == shown
            assert_shows(planner, solved(study, shown))

        barrier = page.locator("#projects td button").nth(2).inner_text()
        page.locator("#projects td button").nth(2).click()
        planner.why(barrier)
        planner.decide("in")
        page.keyboard.press("Escape")
        assert page.locator("#projects :focus").inner_text() == barrier

        page.evaluate("scrollTo(0, 700)")
        planner.type("#budget", "a lot")
        field, bar = (page.locator(name).bounding_box() for name in ("#budget", "#bar"))
        assert page.is_visible("#message") and bar["y"] + bar["height"] <= field["y"] < 560

        page.route("**/plan?*", lambda request: request.abort(), times=1)
        planner.type("#budget", "1M")
        page.click("#dismiss")
        planner.click("#retry")
        assert_shows(planner, solved(study, force={"in": [barrier]}))
        assert page.is_hidden("#retry")


FUNDED = """\
output: results
inventory:
  barriers: barriers.csv
  projects: projects.csv
  rules: [{set: {risk: {formula: habitat_pike / 3}}}]
funds:
  federal: {amount: 600k, where: {owner: [county, state]}, pays_at_most: 80%}
  local: {amount: 200k}
effects: {safety: {column: risk, unit: risk points}}
weightings: {board: {salmon: 1, safety: 2}, fish: {salmon: 1}}
least_cost: [50%]
units: {habitat: km, cost: USD}
"""


def answered(study):
    """By the steps that the workflow calls."""
    inventory = check_inventory(read_study(study), study.preparation)
    return answer_study(build_network(inventory), study.config, confirm=False)


def test_funds_and_effects_give_the_plan_of_a_run_and_a_score_is_never_km(tmp_path):
    config = write_study(tmp_path, FUNDED)
    given = load_study(config).given

    def assert_as_the_config(**keys):
        tables = answered(make_study(given | keys, config))
        chosen = tables["selections"].query("weighting == 'board'")
        assert len(chosen) and listed() == choices(chosen)
        paid = tables["funds"].query("weighting == 'board'")["paid"].tolist()
        assert [numbers(row[2])[0] for row in planner.rows("[data-part=funds]")] == pytest.approx(
            paid, abs=0.5
        )

    def listed():
        return {(row[0], row[2]) for row in planner.rows("#projects")}

    with serving(config, "--no-browser") as server, planner_page(server) as planner:
        page = planner.page
        assert_as_the_config()
        planner.open_barrier(min(listed())[0])
        for part in ("[data-part=status]", "#verdict", ".figures", "[data-part=dependent]"):
            assert "points" in planner.text(part) and "km" not in planner.text(part)
        assert "It is paid by" in planner.text("#needs")
        planner.choose(weighting="fish")
        planner.why(page.text_content("#barrier-id"))
        assert planner.text("[data-part=dependent]") == "Habitat that depends on it (km)"
        assert "km" in planner.text("[data-part=status]") and "points" not in planner.text(
            "#verdict"
        )

        planner.type("#fund-list [name=amount]", "lots")
        assert "The fund 'federal': The sum 'lots' is no amount" in planner.text("#message")
        planner.click("#pin")
        planner.type("#weight-3", "9")
        planner.type("#fund-list [name=amount]", "900k")
        planner.type("#fund-list [name=pays_at_most]", "75%")
        page.click("text=Add a fund")
        page.fill("#fund-name", "trust")
        page.select_option("#fund-column", label="region")
        page.click("#fund-values label:has-text('North')")
        planner.type("#fund-amount", "150k")
        federal = given["funds"]["federal"] | {"amount": "900k", "pays_at_most": "75%"}
        trust = {"amount": "150k", "where": {"region": "North"}}
        funds = given["funds"] | {"federal": federal, "trust": trust}
        assert_as_the_config(funds=funds, weightings={"board": {"salmon": 1, "safety": 9}})
        assert "funds" in planner.text("#comparison") and "safety (risk points)" in planner.text(
            "#comparison"
        )
        page.click("#save")
        page.wait_for_selector("#message:has-text('Left out of it: least_cost.')")
        shown = listed()
        for name in funds:
            planner.click(f"[aria-label='Take out the fund {name}']")
        assert page.input_value("#budget") == "150k" and page.is_hidden("#message")
    assert choices(answered(load_study(tmp_path / "study-scenario-1.yaml"))["selections"]) == shown
