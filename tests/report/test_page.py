"""What the page says, with no browser."""

import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import fpbrp
from fpbrp.report import contents, river_map
from fpbrp.report.schematic import draw_schematic
from tests.report.support import km_per_unit, rendered, stored, with_summary, words
from tests.support import ROOT, SIX


def data(page):
    return json.loads(re.search('id="data">(.*?)</script>', page)[1])


@pytest.fixture
def small():
    return stored(fpbrp.read_inventory(SIX), budgets=[0, 300], weightings={"w": {"t1": 1}})


def test_an_unproved_plan_a_linchpin_and_synthetic_data_are_each_said(small):
    said = words(rendered(small))
    assert "92% of this gain rests on one barrier, B." in said  # 2.08 of 2.272
    assert "No plan within this budget does better" in said
    assert "not proved" not in said and "synthetic." not in said and "leaves out" not in said
    stopped = with_summary(small, status="time_limit", bound=4.0)
    said = words(rendered(replace(stopped, labels=replace(small.labels, synthetic=True))))
    assert "2 of the 2 plans are not proved optimal" in said and "none can pass 4 units" in said
    assert "does better" not in said and "inventory is synthetic" in said


@pytest.mark.parametrize("blank", [None, np.nan, ""])
def test_each_plan_says_whether_highs_confirmed_it_or_why_not(small, blank):
    assert "HiGHS" not in words(rendered(small))
    assert "HiGHS" not in words(
        rendered(with_summary(small, confirmed_by=blank, confirm_note=blank))
    )
    columns = {"confirmed_by": ["highs", blank], "confirm_note": [blank, "Time <b>ran</b> out."]}
    page = rendered(with_summary(small, **columns))
    first, second = re.findall(r"(?s)<section data-cell.*?</section>", page)
    assert "HiGHS solved the presolved model on its own and found no better plan." in first
    assert "Not confirmed by HiGHS: Time &lt;b&gt;ran&lt;/b&gt; out." in second
    assert "Not confirmed" not in first and "no better plan" not in second
    assert re.findall("<td>optimal</td><td>(.*?)</td>", page) == ["HiGHS", "-"]
    assert "Not confirmed by HiGHS at 300: Time" in words(page) and "Fault" not in words(page)


@pytest.mark.parametrize("most_cells", [1, 400])
def test_a_fault_is_at_the_top_even_if_its_plan_is_not_shown(small, monkeypatch, most_cells):
    monkeypatch.setattr(contents, "_MOST_CELLS", most_cells)
    note = "Fault in fpbrp: HiGHS found a better plan."
    page = rendered(with_summary(small, confirmed_by=["highs", None], confirm_note=[note, None]))
    assert f"Weighting w, budget 0: {note}" in page[: page.index("</header>")]
    assert "no better plan" not in words(page)


def test_a_study_with_no_plan_at_all_still_has_a_page():
    forced = fpbrp.read_inventory(SIX, force={"in": ["A"]})
    page = rendered(stored(forced, budgets=[10]))
    assert "There is no plan for a budget of 10. The forced projects cost 250" in words(page)
    assert "proved optimal" not in words(page) and data(page)["cells"][0]["projects"] == []


def test_what_is_thinned_is_said(monkeypatch):
    monkeypatch.setattr(contents, "_MOST_IN_A_PLAN", 2)
    monkeypatch.setattr(river_map, "_MOST_POINTS", 3)
    monkeypatch.setattr(contents, "_MOST_CELLS", 2)
    weights = {"w": {"t1": 1}}
    page = rendered(stored(fpbrp.read_inventory(SIX), budgets=[0, 100, 300], weightings=weights))
    for note in (
        "leaves out some detail",
        "2 of the 3 plans are shown",
        "hold only 2 of its 3 projects",
        "the 3 of 6 barriers with the most habitat",
    ):
        assert note in words(page)
    assert data(page)["map"]["ids"] == ["A", "B", "C"]
    assert data(page)["projects"]["barrier_id"] == ["B", "C"]


def test_too_many_river_lines_are_thinned_and_said(monkeypatch):
    monkeypatch.setattr(river_map, "_MOST_LINES", 4)
    folder = ROOT / "config" / "tutorial"
    files = {"reaches": folder / "lines.geojson", "outlets": folder / "outlet.csv"}
    inventory = fpbrp.read_inventory(
        folder / "barriers.csv", rivers={"snap_tolerance": 50}, **files
    )
    page = rendered(stored(inventory))
    assert "The map draws the largest 4 of" in words(page) and len(data(page)["map"]["lines"]) == 4


def test_the_map_spans_the_date_line_and_names_what_has_no_position():
    river = pd.DataFrame({"barrier_id": [*"ABC"], "longitude": [179.5, -179.5, None]})
    river = river.assign(downstream_id=[None, "A", "B"], latitude=[60, 60, None], habitat=1)
    page = rendered(stored(fpbrp.read_inventory(river.assign(passability=0, cost=1)), budgets=3))
    drawn = data(page)["map"]
    (west, *_), (east, *_) = drawn["points"]
    assert (east - west) * km_per_unit(drawn) == pytest.approx(55.8, rel=0.01)  # a degree at 60°
    assert "not on the map: 1" in words(page)


def test_in_a_schematic_no_barriers_coincide_and_each_stream_leaves_the_fork_below():
    random = np.random.default_rng(1)
    below = [None if i < 5 else str(random.integers(i)) for i in range(200)]
    river = pd.DataFrame({"barrier_id": map(str, range(200)), "downstream_id": below})
    problem = fpbrp.read_inventory(river.assign(habitat=1, passability=0, cost=1))._network.problem
    feet, places, forks = draw_schematic(problem)
    assert len(np.unique(places.round(6), axis=0)) == 200
    assert np.array_equal(feet[5:], forks[problem.downstream[5:]])
    assert len(np.unique(feet[:5], axis=0)) == 5 and np.all(forks[:, 1] > places[:, 1])
