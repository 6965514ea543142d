"""Tables that say one thing twice: repeated rows, totals, and an agency's further columns."""

import pandas as pd
import pytest

import fpbrp
from tests.support import HEADER, column, errors

KINDS = HEADER.strip() + ",kind"
DROP = [{"when": {"kind": "bridge"}, "drop": True}]
FIXES = "barrier_id,column,value,reason\n"
LINE = 'reach_id,downstream_reach_id,geometry\n1,,"LINESTRING (-69 44.8, -69 44.7)"\n'
POINTS = "barrier_id,longitude,latitude,passability,cost\n"


def said(inventory):
    return "\n".join(inventory.warnings)


@pytest.fixture
def line(write):
    return {"reaches": {"path": write("r.csv", LINE), "crs": "EPSG:4326"}}


@pytest.mark.parametrize("repeats", ["merge", "least_passable"])
def test_rows_far_apart_on_a_river_are_not_merged(write, line, repeats):
    # A hundredth of a degree of latitude is 1,111 m here.
    path = write("b.csv", POINTS + "A,-69,44.71,0,1\nA,-69,44.72,0,1\n")
    (error,) = errors(path, repeats=repeats, **line)
    assert "44.71000 at b.csv row 2 against -69.00000 44.72000, 1,111 m away" in error.problem
    near = write("b.csv", POINTS + "A,-69,44.71,0,1\nA,-69,44.7101,0,1\n")
    assert "location" not in said(fpbrp.read_inventory(near, repeats=repeats, **line))


def test_rows_at_two_positions_of_a_reach_are_not_merged(write, line):
    path = write("b.csv", "barrier_id,reach_id,position,passability,cost\nA,1,.2,0,1\nA,1,.7,0,1\n")
    assert "against 0.7 of reach 1" in errors(path, repeats="merge", **line)[0].problem


@pytest.mark.parametrize(("repeats", "year"), [("merge", 2020), ("latest", 2021)])
def test_in_a_table_of_links_rows_far_apart_get_a_warning(write, repeats, year):
    rows = f"A,,1,0,1,-69,44.71,2020\nA,,1,0,1,-69,44.72,{year}\n"
    path = write("b.csv", HEADER.strip() + ",longitude,latitude,year\n" + rows)
    assert "1,111 m away" in said(fpbrp.read_inventory(path, repeats=repeats))


def test_merged_rows_on_both_sides_of_the_scope_get_a_warning(write):
    path = write("b.csv", HEADER.strip() + ",county\nA,,1,0,1,East\nA,,1,0,1,West\n")
    inventory = fpbrp.read_inventory(path, repeats="merge", scope={"where": {"county": "East"}})
    assert "'East' at b.csv row 2 against 'West'" in said(inventory)


def test_a_join_that_disagrees_shows_both_values(write):
    path = write("b.csv", HEADER.strip() + ",type\nA,,1,0,5,Dam\n")
    costs = write("c.csv", "barrier_id,cost,type\nA,7,dam\n")
    first, second = fpbrp.read_inventory(path, join=costs).warnings
    assert "row 2: 5 against 7" in first and "This join changes nothing" in second


ISLAND = "sea,,100,,,bridge\nL,sea,92,0,1,dam\nR,sea,91,,,bridge\nTop,L,90,0,1,dam\n"


def test_cumulative_habitat_that_a_corrected_link_counts_twice(write):
    path, settings = write("b.csv", f"{KINDS}\n{ISLAND}"), {"habitat_is": "cumulative"}
    assert "twice" not in said(fpbrp.read_inventory(path, rules=DROP, **settings))
    settings["corrections"] = write("f.csv", FIXES + "Top,downstream_id,R,open arm\n")
    text = said(fpbrp.read_inventory(path, rules=DROP, **settings))
    assert "row 2: 182.0 against 100.0" in text and "row 3: 92 against 2 without it" in text
    write("f.csv", FIXES + "Top,downstream_id,R,open arm\nL,habitat,2,its own arm\n")
    assert "twice" not in said(fpbrp.read_inventory(path, rules=DROP, **settings))


def test_a_link_corrected_within_one_river_leaves_the_totals_below_it_right(write):
    path = write("b.csv", HEADER + "A,,20,0,1\nB,A,6,0,1\nC,A,4,0,1\n")
    fixes = write("f.csv", FIXES + "C,downstream_id,B,surveyed\n")
    assert not fpbrp.read_inventory(path, habitat_is="cumulative", corrections=fixes).warnings


@pytest.mark.parametrize(
    ("rows", "settings"),
    [
        ("X,,20,1,,bridge,1\nA,X,10,0,1,dam,1\nB,X,10,0,1,dam,1\n", {}),
        ("X,,5,1,,bridge,3\nY,X,8,1,,bridge,.5\nA,X,9,.2,1,dam,1\nB,Y,4,0,1,dam,2\n", {}),
        ("X,,20,1,,bridge,1\nA,X,10,0,1,dam,1\nB,,10,0,1,dam,1\nC,B,3,0,1,dam,1\n", {}),
        ("X,Z,20,1,,bridge,1\nA,X,10,0,1,dam,1\nB,X,10,0,1,dam,1\n", {"unknown_links": "mouth"}),
        (
            "X,,40,1,,bridge,1\nY,X,15,1,,bridge,1\nA,X,10,0,1,dam,1\nB,Y,10,0,1,dam,1\n",
            {"habitat_is": "cumulative"},
        ),
    ],
)
def test_dropping_a_row_that_stops_no_fish_changes_nothing_for_residents(write, rows, settings):
    path = write("b.csv", f"{KINDS},quality\n{rows}")
    whole, dropped = (fpbrp.read_inventory(path, rules=r, **settings) for r in ([], DROP))
    for plan in ([], ["A"], ["A", "B"]):
        expected, found = (fpbrp.evaluate(i, plan, resident=["fish"]) for i in (whole, dropped))
        assert found.objective == pytest.approx(expected.objective)


SARP = pd.DataFrame(
    {
        "SARPID": ["A", "B"],
        "Passability": "Complete barrier",
        "DownstreamBarrierSARPID": None,
        "TotalUpstreamMiles": [80, 10],
        "cost": 1,
    }
)


def best(table, **settings):
    inventory = fpbrp.read_inventory(table, preset="sarp", **settings)
    return list(fpbrp.solve(inventory, 1).selections["barrier_id"]), said(inventory)


def test_a_barrier_against_invasive_species_is_fixed_only_on_request(write):
    dams = SARP.assign(Invasive=["yes", "no"])
    plan, text = best(dams)
    assert plan == ["B"] and "holds back invasive species" in text
    assert best(dams, force={"in": ["A"]})[0] == ["A"]
    fixes = write("f.csv", FIXES + "A,Invasive,no,the lamprey are gone\n")
    assert best(dams, corrections=fixes) == (["A"], "")


@pytest.mark.parametrize("unknown_links", ["refuse", "mouth", "blocked"])
def test_a_link_to_a_waterfall_is_no_mouth(write, unknown_links):
    dams = SARP.assign(DownstreamBarrierSARPID=["f1", None], DownstreamBarrier=["waterfall", None])
    plan, text = best(dams, unknown_links=unknown_links)
    assert plan == ["B"] and "the waterfall f1" in text
    fixes = write("f.csv", FIXES + "A,DownstreamBarrier,,fish leap it\n")
    assert best(dams, corrections=fixes, unknown_links="mouth")[0] == ["A"]
    rule = {"set": {"DownstreamBarrier": ""}, "override": True}
    assert best(dams, rules=[rule], unknown_links="mouth")[0] == ["A"]


def test_a_waterfall_below_a_dropped_row_still_blocks():
    gone = SARP[:1].assign(SARPID="X", DownstreamBarrierSARPID="f1", DownstreamBarrier="waterfall")
    dams = pd.concat([SARP.assign(DownstreamBarrierSARPID=["X", None]), gone])
    assert best(dams, rules=[{"when": {"barrier_id": "X"}, "drop": True}])[0] == ["B"]


def test_a_blank_link_beside_a_kind_of_barrier_below_gets_a_warning():
    assert "row 2: a mouth against 'dam'" in best(SARP.assign(DownstreamBarrier=["dam", None]))[1]


def test_the_refusal_of_a_table_with_no_row_left_says_what_dropped_them():
    rule = {"name": "small", "when": {"SARPID": "B"}, "drop": True}
    (error,) = errors(SARP.assign(Removed=["yes", "no"]), preset="sarp", rules=[rule])
    assert "1 by the preset, as it has been removed (column Removed); 1 by small" in error.problem


@pytest.mark.parametrize(
    ("more", "kept"),
    [
        ({"Date_Last_Updated": ["10/2/2019", "9/30/2019"], "Survey_Id": [1, 2]}, 0.8),
        ({"Date_Last_Updated": "2019-09-30 14:26:23.64", "Survey_Id": [100, 99]}, 0.8),
        ({"Survey_Id": [99, 100]}, 0.3),
        ({}, 0.3),
    ],
)
def test_naacc_surveys_of_one_day(more, kept):
    surveys = {"Crossing_Code": "x", "Aqua_Pass_Score": [0.8, 0.3], "Date_Observed": "2019-09-16"}
    table = pd.DataFrame(surveys | more).assign(downstream_id=None, habitat=1, cost=1)
    inventory = fpbrp.read_inventory(table, preset="naacc")
    assert column(inventory, "passability") == {"x": kept}
    assert f"{kept} against {1.1 - kept:.1f}" in said(inventory)


def test_bcfishpass_drops_a_side_channels_crossing_unless_it_has_habitat(write):
    header = "aggregated_crossings_id,barrier_status,blue_line_key,watershed_key,crossings_dnstr,"
    header += "co_rearing_belowupstrbarriers_km,cost\n"
    rows = "1,BARRIER,10,10,,3,1\n2,BARRIER,11,10,1,,1\n3,BARRIER,12,10,1;2,2,1\n"
    inventory = fpbrp.read_inventory(write("b.csv", header + rows), preset="bcfishpass")
    assert column(inventory, "habitat_co") == {"1": 3, "3": 2} and "side channel" in said(inventory)
    assert column(inventory, "downstream_id") == {"3": "1"}
    on_main = write("b.csv", header + "1,BARRIER,10,10,,3,1\n2,BARRIER,10,10,1,,1\n")
    assert errors(on_main, preset="bcfishpass")[0].problem == "A value is needed here."
