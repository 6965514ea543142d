from pathlib import Path

import pytest

import fpbrp
from fpbrp.cli import main
from tests.support import SIX_ANSWERS

# The six-barrier river, in an order that is not downstream first.
SHORT = """BARID REGION DSID USHAB USHAB PRE PRE NPROJ COST POST POST
F R D 0.5 0.4 0.1 0.15 1 50 1 1
A R NA 2.1 1.68 0.4 0.6 1 250 1 1
B R A 0.9 0.72 0 0 1 120 1 1
C R B 4.3 3.44 0.3 0.45 1 70 1 1
D R A 1.7 1.36 0.5 0.75 0 0 1 1
E R D 1.2 0.96 0.2 0.3 1 100 1 1
""".replace(" ", "\t")
LONG = "ID,REG,FOCUS,DSID,HAB,PRE,NPROJ,ACTION,COST,POST\n"


def optipass(write, text, *flags):
    assert main(["optipass", "-f", str(write("in.txt", text)), "-o", "out.txt", *flags]) == 0
    return Path("out.txt").read_text().replace("\t", "→")


def test_several_targets_with_weights_as_the_shell_splits_them(write):
    assert optipass(write, SHORT, "-b", "100", "-t", "2", "-w", "3,", "1") == (
        "BUDGET:→100.00\nSTATUS:→OPT\n%OPTGAP:→0.00\nWEIGHTS\nTARGET1:→3.0000\nTARGET2:→1.0000\n"
        "PTNL_HABITAT\nTARGET1:→1.4300\nTARGET2:→2.0790\nWT_PTNL_HABITAT:→6.3690\n"
        "WT_NETGAIN:→0.8784\n\nBARID→ACTION\nF→0\nA→0\nB→0\nC→0\nD→0\nE→1\n"
    )


def test_a_batch_adds_a_column_for_each_budget(write):
    budgets = [str(row[0]) for row in SIX_ANSWERS]
    lines = optipass(write, SHORT, "-w", "3, 1", "-b", *budgets).splitlines()
    assert lines[4] == "TARGET1:→3.0000" and lines[12] == "BARID" + "→ACTION" * 6
    assert lines[9] == "WT_PTNL_HABITAT:" + "".join(f"→{row[4]:.4f}" for row in SIX_ANSWERS)
    assert lines[14] == "A→0→0→0→0→1→1"


def test_a_negative_first_weight(write):
    assert "TARGET1:→-1.0000" in optipass(write, SHORT, "-w", "-1,", "2", "-b", "0")


@pytest.mark.parametrize("no_project", ["NA,NA", "NA,1.0", ",", "0,1"])
def test_one_target_where_0_is_an_id_and_nproj_0_means_no_project(write, no_project):
    rows = f"0,R,1,NA,4,0.5,0,0,{no_project}\n1,R,1,0,8,0,1,0,10,1\n"
    assert optipass(write, LONG + rows, "-b", "10") == (
        "BUDGET:→10.00\nSTATUS:→OPT\n%OPTGAP:→0.00\nPTNL_HABITAT:→6.0000\nNETGAIN:→4.0000\n\n"
        "BARID→ACTION\n0→0\n1→1\n"
    )


def test_forced_actions(write):
    rows = LONG + "A,R,1,NA,1,0,1,1,6,1\nB,R,1,NA,9,0,1,-1,1,1\nC,R,1,NA,2,0,1,0,4,1\n"
    text = optipass(write, rows, "-b", "5", "9", "11")
    assert "STATUS:→NO_SOLN→OPT→OPT" in text and text.endswith("A→0→1→1\nB→0→0→0\nC→0→0→1\n")


@pytest.mark.parametrize(("flag", "habitat", "dam"), [("0", 8, 1), ("1", 2, 0), ("2", 8, 0)])
def test_barriers_outside_the_focus(write, flag, habitat, dam):
    rows = LONG + "Dam,R,0,NA,100,0.25,1,0,1,1\nC,R,1,Dam,8,0,1,0,1,1\n"
    text = optipass(write, rows, "-b", "9", "-d", flag)
    assert f"PTNL_HABITAT:→{habitat}.0000" in text and f"Dam→{dam}\nC→1" in text


def test_several_projects_at_a_barrier(write):
    rows = LONG + "A,R,1,NA,8,0,2,0,1,0.5,5,1\nB,R,1,NA,1,0,1,0,1,1\nC,R,1,NA,1,0,2,2,1,1,2,0.5\n"
    assert optipass(write, rows, "-t", "1", "-b", "3", "8").endswith("A→1→2\nB→0→1\nC→2→2\n")


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (SHORT, ["-t", "3"], "11 columns do not fit"),
        (SHORT, ["-w", "1"], "each of 2 targets"),
        (SHORT, ["-o", "in.txt"], "would replace"),
        (LONG + "A,R,1,NA,1,0,1,0,NA,1\n", [], "row 2, column COST, value 'NA'"),
        (LONG + "A,R,1,NA,1,0,2,0,1,1\n", [], "row 2, column NPROJ, value '2'"),
        (LONG + "A,R,1,NA,1,0,0,1,NA,1\n", [], "column ACTION, value '1': This barrier has no"),
        (LONG + "A,R,1,Z,1,0,1,0,1,1\n", [], "column DSID, value 'Z'"),
    ],
)
def test_bad_input_is_exit_2_and_writes_nothing(write, capsys, text, flags, message):
    write("in.txt", text)
    assert main(["optipass", "-f", "in.txt", "-o", "out.txt", "-b", "1", *flags]) == 2
    assert message in capsys.readouterr().err and not Path("out.txt").exists()


def test_a_barrier_file_is_an_inventory_too(write):
    inventory = fpbrp.read_inventory(write("in.txt", SHORT), targets=["salmon", "eel"])
    assert fpbrp.solve(inventory, 400, weights={"salmon": 3, "eel": 1}).objective == pytest.approx(
        21.084
    )


def test_a_real_input_gives_the_output_that_optipass_gave(reference, write):
    folder = reference / "california"
    assert (
        main(["optipass", "-f", str(folder / "fishpass_project_5_input.csv"), "-o", "o", "-b", "0"])
        == 0
    )
    assert Path("o").read_text() == (folder / "fishpass_project_5_output_0.txt").read_text()
