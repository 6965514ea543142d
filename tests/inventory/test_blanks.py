"""Blanks and codes: none is ever taken for a number."""

import pandas as pd
import pytest

import fpbrp
from tests.support import HEADER, column, errors

LOW = [{"when": {"height": {"under": 2}}, "set": {"passability": 0.8}}, {"set": {"passability": 0}}]


def with_heights(write, *heights):
    rows = [f'{name},,1,,1,"{height}"' for name, height in zip("ABCD", heights, strict=False)]
    return write("b.csv", "\n".join([HEADER.strip() + ",height", *rows]))


@pytest.mark.parametrize("code", ["-99", "-999.0", "-9,999", "-99.9", "-9999.000", " -32768"])
def test_a_usual_code_meets_no_comparison(write, code):
    inventory = fpbrp.read_inventory(with_heights(write, code, 1.5, 30), rules=LOW)
    assert column(inventory, "passability") == {"A": 0, "B": 0.8, "C": 0}
    assert f"'{code}' marks a missing value" in inventory.warnings[0]


@pytest.mark.parametrize(
    ("heights", "doubted"),
    [
        ((-1, 1.5, 30), "-1"),
        ((999, 1.5, 30), "999"),
        ((-999, -0.4, 3), "-999"),
        ((-99, -40, 3), ""),
    ],
)
def test_a_number_that_could_be_real_stays_and_is_doubted_if_it_stands_out(write, heights, doubted):
    inventory = fpbrp.read_inventory(with_heights(write, *heights), rules=LOW)
    assert column(inventory, "passability")["A"] == (0.8 if heights[0] < 2 else 0)
    said = [warning.split(": ")[1].split()[0] for warning in inventory.warnings]
    assert said == ([doubted] if doubted else [])


def test_a_rule_may_name_a_code_that_is_blank(write):
    rules = [{"when": {"height": -99}, "set": {"passability": 0.5}}, {"set": {"passability": 0}}]
    inventory = fpbrp.read_inventory(with_heights(write, -99, "", 3), rules=rules)
    assert column(inventory, "passability") == {"A": 0.5, "B": 0, "C": 0}


RISKS = (
    HEADER.strip()
    + ",risk,owner\nweir,,9,0,100,{},Unknown\npipe,,2,0,100,80,NA\nford,,1,0,100,,Town\n"
)
FLOOR = {"risk": {"of": "risk", "blank": 0, "at_least": 50}}


def chosen(inventory, limits):
    return fpbrp.solve(inventory, 100, limits=limits).selections["barrier_id"].tolist()


@pytest.mark.parametrize("code", ["999", "999.0", "999.000", "NA", "unknown", "-9999"])
def test_a_limit_adds_up_no_code_and_may_name_it(write, code):
    inventory = fpbrp.read_inventory(write("b.csv", RISKS.format(code)), missing=[999, "Unknown"])
    assert chosen(inventory, FLOOR) == ["pipe"]
    assert column(inventory, "owner") == {"weir": "Unknown", "pipe": "NA", "ford": "Town"}
    others = {"of": "projects", "where": {"risk": {"not": [code, 80]}}, "at_least": 1}
    assert chosen(inventory, {"others": others}) == ["ford"]
    assert not inventory.warnings


def test_a_code_is_blank_in_the_projects_file_and_a_join_fills_it(write):
    barriers = write("b.csv", RISKS.format(999))
    joined = fpbrp.read_inventory(
        barriers, missing=[999], join=write("j.csv", "barrier_id,risk\nweir,70\n")
    )
    assert chosen(joined, FLOOR) == ["weir"]
    projects = write("p.csv", "barrier_id,project_id,cost,jobs\nweir,a,100,999\nford,b,100,5\n")
    inventory = fpbrp.read_inventory(barriers, projects, missing=[999])
    assert chosen(inventory, {"jobs": {"of": "jobs", "blank": 0, "at_least": 1}}) == ["ford"]
    known = {"of": "projects", "where": {"jobs": [999]}, "at_least": 1}
    plan = fpbrp.solve(inventory, 100, limits={"known": known}).selections
    assert plan["project_id"].tolist() == ["a"] and not plan.filter(like="_word").shape[1]


def test_a_limit_doubts_a_code_that_is_not_listed(write, caplog):
    assert chosen(fpbrp.read_inventory(write("b.csv", RISKS.format(999))), FLOOR) == ["weir"]
    assert "takes 999 in 'risk' as a number, for 1 project (at weir)" in caplog.text


def test_a_number_that_only_starts_like_a_code_and_a_key_to_join_on_are_kept(write):
    barriers = write("b.csv", HEADER.strip() + ',value,class\nA,,1,0,,"999,000",999\n')
    rates = {"path": write("j.csv", "class,cost\n999,7\n"), "on": "class"}
    inventory = fpbrp.read_inventory(barriers, missing=[999], join=rates)
    assert inventory.projects[["cost", "value"]].to_numpy().tolist() == [[7, "999,000"]]


def test_a_listed_code_is_no_position_unless_it_could_be_one(write):
    rows = "A,,1,0,1,-9999,-9999\nB,,1,0,1,-1,52\n"
    barriers = write("b.csv", HEADER.strip() + ",longitude,latitude\n" + rows)
    assert column(fpbrp.read_inventory(barriers, missing=[-1, -9999]), "longitude") == {"B": -1}


def test_a_code_in_many_columns_is_counted_on_one_line(write):
    barriers = write("b.csv", HEADER.strip() + ",a,b,c,d,e\nA,,1,0,1,-99,-99,-99,-99,-99\n")
    notes = fpbrp.read_inventory(barriers)._clean.notes()
    assert notes == ["changed: a, b, c and 2 more: '-99' read as blank (5 rows)"]


@pytest.mark.parametrize(
    ("name", "cells", "values", "stray"),
    [
        ("passability", [1, 2, 3], {2: 0.5, 3: 1}, "1"),
        ("passability", [0, 1, 1], {1: 0}, "0"),
        ("cost", [1, 2, 3], {1: 5000, 2: 50000}, "3"),
        ("passability", [1, 2, 3], {1: 1, 2: 0.5, 3: 0}, ""),
        ("passability", [0, 1, 99], {99: 0.5}, ""),
        ("passability", [0.3, 1, 2], {2: 0.5}, ""),
        ("cost", [1, 400, 900], {1: 500}, ""),
    ],
)
def test_a_code_left_out_of_a_map_is_doubted(name, cells, values, stray):
    table = pd.DataFrame({"barrier_id": [*"ABC"], "downstream_id": None, "habitat": 1})
    table = table.assign(passability=0, cost=1).assign(**{name: cells})
    warnings = fpbrp.read_inventory(table, values={name: values}).warnings
    assert [f"but {stray} is taken as a number" in w for w in warnings] == [True] * bool(stray)


@pytest.mark.parametrize(
    "notes", ["NA,NA,NA,NA,NA\n", "NA,NA,NA,NA,NA\n" * 2, "NULL,NULL,0,0,\n", "NA,2,0,0,\n"]
)
@pytest.mark.parametrize("unknown_links", ["refuse", "blocked"])
def test_rows_with_no_id_are_dropped_and_the_mouths_stay(write, notes, unknown_links):
    word = notes.split(",")[0]
    barriers = write("b.csv", f"{HEADER}1,{word},5,0,10\n2,1,3,0,10\n{notes}")
    assert ("barrier_id", word) in [(error.column, error.value) for error in errors(barriers)]
    for wanted, values in (("", {}), (word, {}), ("", {"barrier_id": {word: ""}})):
        rules = [{"when": {"barrier_id": wanted}, "drop": True}]
        settings = {"rules": rules, "values": values, "unknown_links": unknown_links}
        assert fpbrp.solve(fpbrp.read_inventory(barriers, **settings), 20).objective == 8
