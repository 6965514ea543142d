import re
from pathlib import Path

import pytest

from fpbrp.cli import main
from tests.support import HEADER, ROOT, SIX


def test_solve_prints_the_plan(capsys):
    assert (
        main(["solve", str(SIX), "--budget", "0.4k", "--weight", "t1=3", "--weight", "t2=1"]) == 0
    )
    printed = capsys.readouterr().out
    assert "optimal" in printed and "21.0840" in printed
    assert re.findall(r"^(\w) +fix", printed, re.MULTILINE) == ["A", "B"]


def test_init_writes_a_study_that_passes_and_never_overwrites(write, capsys):
    assert main(["init", "my study"]) == 0
    assert main(["check", "my study/config.yaml"]) == 0
    assert "No errors in 6 barriers, 7 projects" in capsys.readouterr().out
    write("my study/barriers.csv", "mine")
    assert main(["init", "my study"]) == 2
    assert Path("my study/barriers.csv").read_text() == "mine"


@pytest.mark.slow
def test_check_reads_the_default_study(capsys):
    assert main(["check", str(ROOT / "config" / "default.yaml")]) == 0
    printed = capsys.readouterr().out
    assert "No errors in 6,989 barriers" in printed
    # Like a real state, it has a few cheap culverts on large rivers. Nothing else is doubted.
    assert all("cheap barrier" in line for line in printed.splitlines() if "warning" in line)


@pytest.mark.parametrize("command", [["check"], ["solve", "--budget", "1"]])
def test_bad_input_is_exit_2_with_place_and_mend(write, capsys, command):
    assert main([*command, str(write("b.csv", HEADER + "A,,1,7,1\n"))]) == 2
    message = "b.csv, row 2, column passability, value '7': This is out of range. Give a number"
    assert message in capsys.readouterr().err


def test_check_says_what_it_read_and_gives_warnings_beside_errors(write, capsys):
    write("b.csv", "Title\n" + HEADER.replace("cost", "USD").replace(",", ";") + "A;;1;7;1\n")
    config = write("c.yaml", "inventory: {barriers: b.csv, columns: {cost: USD}}\nbudgets: 1")
    assert main(["check", str(config)]) == 2
    printed = capsys.readouterr()
    assert (
        "1 row from b.csv: text (utf-8, semicolons)" in printed.out and "cost (USD)" in printed.out
    )
    assert "header is taken to be row 2" in printed.err and "out of range" in printed.err


def test_a_long_list_of_problems_is_cut_short_and_written_whole(write, capsys):
    path = write("b.csv", HEADER + "".join(f"{j},,1,poor,1\n" for j in range(100)))
    assert main(["check", str(path)]) == 2
    printed = capsys.readouterr().err
    assert "75 more like these" in printed
    assert Path(printed.split("list is in ")[1].strip()).read_text().count("poor") == 100


def test_run_refuses_to_replace_a_file_that_it_did_not_write(write, capsys):
    write("out/summary.csv", "mine")
    assert main(["run", str(ROOT / "config" / "six_barriers.yaml"), "--out", "out"]) == 2
    assert "would replace summary.csv" in capsys.readouterr().err
    assert [p.name for p in Path("out").iterdir()] == ["summary.csv"]


def test_run_refuses_an_unknown_profile(write, capsys):
    assert main(["run", "--profile", "nowhere"]) == 2
    assert "no profile 'nowhere'" in capsys.readouterr().err


def test_solve_given_a_config_names_the_command_that_takes_one(capsys):
    assert main(["solve", str(ROOT / "config" / "six_barriers.yaml"), "--budget", "10"]) == 2
    assert "This is a config" in (printed := capsys.readouterr().err) and "fpbrp run" in printed
