"""The project sheets: what they say, and that each prints on one page."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import fpbrp
from fpbrp.report import sheets
from fpbrp.report.sheets import barrier_sheet, study_sheets
from tests.report.browser import needs_chromium, opened
from tests.report.support import AWKWARD, awkward_config, awkward_river, stored
from tests.support import ROOT

# A chain that runs north. 3 buys `dam` and `weir`.
RIVER = pd.DataFrame(
    {
        "barrier_id": ["dam", "weir", "falls", "pipe"],
        "downstream_id": [None, "dam", "weir", "falls"],
        "name": ["Mill Dam", "Low Weir", "Falls", "Pipe"],
        "Owner Type": ["Town", "State", None, "Farm"],
        "road": ["A1", "B2", None, None],
        "habitat": [10, 20, 40, 80],
        "passability": ["0.5", "Unknown", "0", "0"],
        "cost": [2, 1, None, 1],
        "longitude": -69.0,
        "latitude": [44.0, 44.1, 44.2, 44.3],
    }
)


def results(**config):
    inventory = fpbrp.read_inventory(RIVER, values={"passability": {"Unknown": 0.25}})
    return stored(inventory, units={"cost": "USD", "habitat": "km"}, **config)


def articles(page):
    texts = re.findall(r"(?s)<article.*?>(.*?)</article>", page)
    return [" ".join(re.sub("</?b>", "", re.sub("<(?!/?b>)[^>]*>", " ", t)).split()) for t in texts]


def n_pages(report, paper):
    return len(re.findall(rb"/Type\s*/Page\b", report.page.pdf(format=paper)))


def test_a_sheet_has_what_an_application_needs():
    found = results(budgets=[0], sheets={"budgets": [3], "columns": ["road"]})
    assert found.summary["budget"].tolist() == [0, 3]
    dam, weir = sorted(articles(study_sheets(found)))
    for said in (
        "weir: Low Weir For 1 USD, this project opens 15 km of habitat to fish as part of the plan",
        "Owner State (Owner Type) Position Latitude 44.10000, longitude -69.00000",
        "road: B2",
        "fish 25% 100% 7.5 15",
        "In the plan dam Town 50% yes, to 100%",
        "In the plan falls 0% no pipe Farm 0% no",
        "passability: &#39;Unknown&#39; read as 0.25",
        "The plan has 2 projects, costs 3 USD, and is proved the best",
    ):
        assert said in weir
    assert "fish 50% 100% 7.5 15" in dam and "None: it is the first on its river" in dam
    assert "No warning names this barrier" in dam


def test_the_map_is_blue_up_to_a_barrier_that_stops_all_fish_and_is_to_scale():
    page = barrier_sheet(results(budgets=[3]), "dam")
    lines = re.findall(r"M(\d+) (\d+)L(\d+) (\d+)", re.search('class="opened" d="(.*?)"', page)[1])
    ys = np.array(lines, dtype=int)[:, 1::2]
    assert len(lines) == 2 and f'cy="{ys.max()}"' in page  # to `falls`, and not on to `pipe`
    pixels, km = map(float, re.search(r"v4h(\d+)v-4.*?>(\d+) km<", page).groups())
    assert np.ptp(ys) * km / pixels == pytest.approx(22.2, rel=0.02)  # 0.2 degrees


def test_a_project_outside_the_plan_has_a_sheet_that_says_so():
    found = results(budgets=[1])
    (dam,) = articles(barrier_sheet(found, "dam"))
    assert "opens 15 km of habitat to fish if it is added to the plan for 1 USD" in dam
    assert "no line for the river above it" in barrier_sheet(found, "pipe")
    with pytest.raises(fpbrp.InputError, match="'falls' has no project on offer"):
        barrier_sheet(found, "falls")


def test_the_file_says_where_it_stops_and_which_plans_are_empty(monkeypatch):
    monkeypatch.setattr(sheets, "MOST_SHEETS", 1)
    page = study_sheets(results(sheets={"budgets": [0, 3]}))
    assert "This file stops at 1 sheets, and its plans have 2 projects" in page
    assert "no project in the plan for 0 USD" in page
    assert "the file stops there, of 2 projects" in articles(page)[0]


@pytest.mark.parametrize("key", [{"columns": ["raod"]}, {"owner": "raod"}])
def test_a_column_that_is_not_there_is_refused_before_anything_is_solved(key):
    with pytest.raises(fpbrp.InputError, match=r"'raod', which is no column\. Did you mean 'road'"):
        fpbrp.ask(RIVER.assign(passability=0), sheets={"budgets": [3]} | key)


@needs_chromium
def test_river_lines_and_awkward_names_print_a_page_each_and_never_run(tmp_path):
    folder = ROOT / "config" / "tutorial"
    files = {"reaches": folder / "lines.geojson", "outlets": folder / "outlet.csv"}
    lined = fpbrp.read_inventory(folder / "barriers.csv", rivers={"snap_tolerance": 50}, **files)
    (path := tmp_path / "a.html").write_text(
        study_sheets(stored(lined, sheets={"budgets": ["100%"]})), "utf-8"
    )
    with opened(path, width=390, java_script_enabled=False) as report:
        assert n_pages(report, "A4") == report.page.locator("svg.map").count() == 4
        assert report.page.locator("article").first.bounding_box()["width"] <= 390
        config = awkward_config() | {"weightings": {AWKWARD[3]: {"fish": 1}}}
        config["sheets"] = {"budgets": [9], "columns": ["type"], "owner": "name"}
        page = study_sheets(stored(fpbrp.read_inventory(*awkward_river()), **config))
        report.page.set_content(page)
        assert not report.page.locator("img, script").count()
        assert sorted(report.page.locator("dd:nth-of-type(1)").all_text_contents()) == sorted(
            AWKWARD
        )


@needs_chromium
@pytest.mark.slow
def test_the_fullest_sheet_fits_a4_and_us_letter(tmp_path):
    def long(text):
        return f"{text} {'Wide Words Of A Name ' * 20}".strip()

    ids, own = [long(n) for n in range(24)], {long(f"note {n}"): long("") for n in range(12)}
    river = pd.DataFrame({"barrier_id": ids, "downstream_id": [None, *ids[:-1]]}).assign(
        **dict.fromkeys(("name", "region", long("owner"), "species"), long("")) | own,
        **{f"habitat_species{n}": 1e6 for n in range(9)},
        **{f"passability_species{n}": long("word") for n in range(9)},
        cost=1e9,
        longitude=np.linspace(-69, -68, 24),
        latitude=44,
    )
    inventory = fpbrp.read_inventory(river, values={"passability": {long("word"): 0.5}})
    config = {"title": long(""), "units": {"cost": "US dollars", "habitat": "square metres"}}
    config |= {"weightings": {long(n): {"species0": 1} for n in "ab"}, "resident": ["species8"]}
    config["funds"] = {long(n): {"amount": "100%", "pays_at_most": "12.5%"} for n in range(8)}
    config |= {"budgets": ["100%"], "effects": {long(n): {"column": "cost"} for n in "xy"}}
    found = stored(inventory, sheets={"budgets": ["100%"], "columns": list(own)}, **config)
    tables = {"sources": pd.DataFrame({"file": ids, "sha256": "0" * 64})}
    found = replace(
        found, tables=found.tables | tables, labels=replace(found.labels, synthetic=True)
    )
    (path := tmp_path / "a.html").write_text(study_sheets(found), "utf-8")
    with opened(path, java_script_enabled=False) as report:
        assert n_pages(report, "A4") == n_pages(report, "Letter") == 48
