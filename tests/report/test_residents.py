"""What the report says and maps of resident targets."""

import json
import re

import pandas as pd
import pytest

import fpbrp
from fpbrp.cli import main
from fpbrp.report.workbook import write_workbook
from fpbrp.results.project_list import NONE
from tests.report.browser import needs_chromium, opened
from tests.report.pairs import Basin
from tests.report.support import rendered, stored

# A and C share an outlet. D is in another basin, which has no habitat.
BARRIERS = pd.DataFrame(
    {
        "barrier_id": ["A", "B", "C", "D"],
        "downstream_id": [None, "A", None, None],
        "outlet_id": ["bay", None, "bay", "ditch"],
        "downstream_habitat": [5, None, 5, 0],
        "habitat": [3, 8, 4, 0],
        "quality": [1, 0.5, 1, 1],
        "passability": [0.2, 0.1, 0.5, 0.5],
        "cost": [1, 1, 9, 9],
    }
)
BAY = Basin(
    habitat={None: 5, "A": 3, "B": 4, "C": 4},
    below={"A": None, "B": "A", "C": None},
    passability={"A": 0.2, "B": 0.1, "C": 0.5},
)


def study(targets, resident, **config):
    inventory = fpbrp.read_inventory(BARRIERS, targets=targets)
    return stored(inventory, budgets=[2], resident=resident, solver={"method": "greedy"}, **config)


def words(results):
    main_part = re.search(r"(?s)<main>(.*)<h2 id=\"provenance\">", rendered(results))[1]
    return " ".join(re.sub(r"<[^>]*>", " ", main_part).split())


def about(results, folder):
    write_workbook(folder / "report.xlsx", results)
    sheet = pd.read_excel(folder / "report.xlsx", "About", header=None)
    return " ".join(map(str, sheet.to_numpy().ravel()))


def test_a_study_of_residents_never_speaks_of_the_sea(tmp_path):
    results = study(["trout"], ["trout"])
    page = words(results)
    assert "habitat that the average resident fish can reach" in page
    assert "first barriers counts here, as it does in the other figures" in page
    assert "these projects below" not in page and "lies above the barriers" not in page
    for text in (page, about(results, tmp_path)):
        assert "Resident species: trout." in text and not re.search(r"\bsea\b", text)


def test_a_study_with_no_resident_never_speaks_of_one(tmp_path):
    results = study(["salmon"], [])
    for text in (words(results), about(results, tmp_path)):
        assert "resident" not in text.lower() and "from the sea" in text


def test_only_sea_run_fish_need_the_projects_below():
    weightings = {"trout": {"trout": 1}, "both": {"trout": 1, "salmon": 1}}
    results = study(["trout", "salmon"], ["trout"], weightings=weightings)
    ids = results.network.projects["barrier_id"].to_numpy()
    for listed, expected in zip(results.project_lists, (None, "A"), strict=True):
        names = ids[listed.projects]
        needs = [None if place == NONE else names[place] for place in listed.needs]
        assert dict(zip(names, needs, strict=True)) == {"A": None, "B": expected}
    for_trout = results.project_lists[0]
    lost = [BAY.resident("AB") - BAY.resident({*"AB"} - {b}) for b in ids[for_trout.projects]]
    assert for_trout.dependent == pytest.approx(lost)


def test_the_reachable_percentage_is_that_of_the_average_resident():
    table = study(["trout", "salmon"], ["trout"]).tables["connectivity"]
    bay = table[table["basin"] == "bay"].set_index("target")
    for column, plan in (("pct_reachable_now", ""), ("pct_reachable", "AB")):
        shares = {"trout": BAY.resident(plan) / 16, "salmon": BAY.share_from(None, plan)}
        assert (bay[column] / 100).to_dict() == pytest.approx(shares)


@needs_chromium
@pytest.mark.slow
def test_the_schematic_shows_the_share_of_the_basin_in_reach(tmp_path):
    path = tmp_path / "report.html"
    path.write_text(rendered(study(["trout", "salmon"], ["trout"])), "utf-8")
    with opened(path) as report:

        def drawn(kind):
            return [mark["datum"] for mark in report.marks("map", kind)]

        for plan in (("A", "B"), ()):
            report.page.set_checked("#today", not plan)
            report.choose(target="trout (resident)")
            assert "basin's habitat that trout can reach" in report.signal("caption")[0]
            shares = {place: 100 * BAY.share_from(place, plan) for place in BAY.habitat}
            points = {point["id"]: point["share"] for point in drawn("barrierMarks")}
            assert points.pop("D") is None and report.signal("blanks")
            assert points == pytest.approx({name: shares[name] for name in "ABC"}, abs=0.5)
            lines = {line["share"] for line in drawn("riverMarks")}
            assert lines == {None, *map(round, shares.values())}
        report.choose(target="salmon")
        assert report.signal("caption")[0] == "% of salmon that get there"
        assert {line["share"] for line in drawn("riverMarks")} == {100, 20, 2, 50}
        assert not report.signal("blanks")


def test_solve_says_which_target_is_resident(write, capsys):
    BARRIERS.to_csv("barriers.csv", index=False)
    assert main(["solve", "barriers.csv", "--budget=2", "--resident=FISH", "--method=greedy"]) == 0
    printed = capsys.readouterr().out
    assert f"Objective {BAY.resident('AB'):.4f}" in printed
    assert "fish (resident)" in printed and "Resident species: fish." in printed


def test_the_longest_open_river_takes_in_the_habitat_below_a_residents_first_barriers():
    page = rendered(study(["trout"], ["trout"], longest_open=[2]))
    (stretch,) = json.loads(re.search(r'id="data">(.*?)</script>', page)[1])["stretches"]
    assert len(stretch["lines"]) == 5  # below and above both A and B, and below C
