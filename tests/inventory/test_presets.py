"""Small synthetic files in each agency's vocabulary, and California's real ones."""

import pandas as pd
import pytest

import fpbrp
from tests.support import column, errors

LINKS = "barrier_id,downstream_id,habitat,cost\n"
GUESS = [{"set": {"passability": 0.5}}]


def test_wdfw_codes_are_not_percentages(write):
    river = write(
        "b.csv", "SiteId,PercentFishPassableCode\n01 A,10\n2/3,20\n003,30.0\n4,40\n5,99\n"
    )
    write("l.csv", LINKS + "".join(f"{name},,1,1\n" for name in ("01 A", "2/3", "003", 4, 5)))
    assert [error.value for error in errors(river, preset="wdfw", join="l.csv")] == ["99"]
    inventory = fpbrp.read_inventory(river, preset="wdfw", join="l.csv", rules=GUESS)
    assert column(inventory, "passability") == {
        "01 A": 0,
        "2/3": 0.33,
        "003": 0.67,
        "4": 1,
        "5": 0.5,
    }


def test_naacc_has_notices_a_row_for_each_culvert_and_minus_one_for_no_score(write):
    text = "Please cite NAACC\n\nSurvey_Id,Crossing_Code,Aqua_Pass_Score,Pipe\n"
    text += "1,xy1,0.8,a\n1,xy1,0.8,b\n2,xy2,-1,a\n"
    write("l.csv", LINKS + "xy1,,1,1\nxy2,xy1,1,1\n")
    settings = {"preset": "naacc", "join": "l.csv", "rules": GUESS}
    inventory = fpbrp.read_inventory(write("b.csv", text), **settings)
    assert column(inventory, "passability") == {"xy1": 0.8, "xy2": 0.5}
    resurveyed = write("b.csv", text + "3,xy1,0.2,a\n")
    assert "'repeats'" in errors(resurveyed, **settings)[0].mend
    inventory = fpbrp.read_inventory(resurveyed, repeats="least_passable", **settings)
    assert column(inventory, "passability")["xy1"] == 0.2


def test_sarp(write):
    header = "SARPID,DownstreamBarrierSARPID,TotalUpstreamMiles,SARP_Score,CostMean\n"
    inventory = fpbrp.read_inventory(
        write("b.csv", header + "A,,2,0.5,-1\nB,A,8,0.25,9\n"), preset="sarp"
    )
    assert (fpbrp.evaluate(inventory).objective, len(inventory.projects)) == (2, 1)
    assert inventory._clean.habitat_unit == "mi"


def test_pad_marks_a_mouth_with_0_or_a_blank(write):
    text = "PAD_ID,DS_ID,Miles_Upst,BarStatus,Cost\n"
    text += "1,0,2,Temporal & Partial,1\n2,,4,Total,1\n3,1,4,Partial,1\n"
    assert fpbrp.evaluate(fpbrp.read_inventory(write("b.csv", text), preset="pad")).objective == 2


def test_pad_reads_a_real_export_as_fishpass_gave_it_to_optipass(reference):
    folder = reference / "california"
    export, costs = folder / "FISHPass_Input_20180410.xls", folder / "Barrier_Cost.xls"
    inventory = fpbrp.read_inventory(export, preset="pad", join=costs)
    given = pd.read_csv(folder / "fishpass_project_5_input.csv", dtype={"BARID": str})
    assert column(inventory, "passability") == dict(
        zip(given["BARID"], given["PREPASS"], strict=True)
    )
    assert fpbrp.evaluate(inventory).objective == pytest.approx(773.4125, abs=5e-5)
    assert len(inventory.projects) == 711
