"""The faults that real inventories have, each with its right result."""

import pandas as pd
import pytest

import fpbrp
from tests.report.support import page, stored
from tests.support import HEADER, changed, column, errors, places

TYPED = HEADER.strip() + ",type\n"


@pytest.mark.parametrize(
    ("rows", "loop"),
    [("707169,707169,1,0,1\n", "707169 -> 707169"), ("A,B,1,0,1\nB,A,1,0,1\n", "A -> B -> A")],
)
def test_a_loop_is_listed(write, rows, loop):
    (error,) = errors(write("b.csv", HEADER + rows))
    assert loop in error.problem and (error.row, error.column) == (2, "downstream_id")


def test_a_link_to_nothing_is_an_error_unless_it_is_declared_a_mouth(write):
    river = write("b.csv", HEADER + "A,X,4,0.5,1\nB,Y,2,0.5,1\nC,A,8,0.5,1\n")
    assert "unknown_links: mouth" in errors(river)[0].mend
    inventory = fpbrp.read_inventory(river, unknown_links="mouth")
    assert fpbrp.evaluate(inventory).objective == 5
    assert "taken for a mouth in 2 rows" in page(inventory)


def test_an_id_twice_is_a_warning_if_the_rows_are_equal_and_else_names_both(write):
    rows = "A,,1,0.5,1\nB,,1,0.5,1\nC,A,4,1,1\n"
    inventory = fpbrp.read_inventory(write("b.csv", HEADER + rows + "C,A,4.0,1,1\n"))
    assert fpbrp.evaluate(inventory).objective == 3 and "repeated exactly" in inventory.warnings[0]
    island = write("b.csv", HEADER + rows + "C,B,4,1,1\n")
    for repeats in ("refuse", "merge", "least_passable"):
        (error,) = errors(island, repeats=repeats)
        assert error.row == 5 and "b.csv row 4" in error.problem


def test_cumulative_habitat_gets_a_warning_that_names_the_setting_which_converts_it(write):
    river = write("b.csv", HEADER + "A,,21,1,1\nB,A,12,1,1\nC,B,7,1,1\nD,C,3,1,1\nE,A,5,1,1\n")
    assert "habitat_is: cumulative" in fpbrp.read_inventory(river).warnings[0]
    inventory = fpbrp.read_inventory(river, habitat_is="cumulative")
    assert column(inventory, "habitat") == {"A": 4, "B": 5, "C": 4, "D": 3, "E": 5}
    assert not inventory.warnings and len(inventory.changes) == 3


def test_habitat_that_cannot_be_cumulative_is_refused(write):
    river = write("b.csv", HEADER + "A,,2,1,1\nB,A,12,1,1\n")
    assert places(errors(river, habitat_is="cumulative")) == [("b.csv", 2, "habitat", "2")]


def test_ids_are_text_and_a_link_saved_as_a_number_finds_its_barrier(write):
    rows = (
        "007,,1,0,1\n7,007,1,0,1\n1E5,7,1,0,1\n100000,1E5,1,0,1\n700003,,1,0,1\nX,700003.0,1,0,1\n"
    )
    projects = write("p.csv", "barrier_id,project_id,cost\n700003.0,ramp,1\n")
    inventory = fpbrp.read_inventory(write("b.csv", HEADER + rows), projects)
    links = {"7": "007", "1E5": "7", "100000": "1E5", "X": "700003"}
    assert column(inventory, "downstream_id") == links
    assert ("X", "downstream_id", "700003") in changed(inventory)
    assert fpbrp.evaluate(inventory, [("700003", "ramp")]).objective == 1
    assert errors(write("b.csv", HEADER + "007,,1,0,1\nX,7,1,0,1\n"))[0].value == "7"


def test_unknown_passability_is_an_error_unless_a_rule_fills_it_and_then_it_is_counted(write):
    river = write("b.csv", HEADER + "A,,1,,1\nB,,1,Unknown,1\nC,,1,-1.0,1\nD,,1,0.1,1\n")
    assert [error.row for error in errors(river)] == [2, 3, 4]
    assert [error.row for error in errors(river, missing=["unknown", -1])] == [2, 3, 4]
    rule = {"name": "a guess", "set": {"passability": 0.5}}
    inventory = fpbrp.read_inventory(river, missing=["unknown", -1], rules=[rule])
    assert fpbrp.evaluate(inventory).objective == 1.6
    assert "filled by a guess</td><td>3</td>" in page(inventory)


def test_a_percent_sign_is_read_and_a_bare_percentage_names_the_setting(write):
    river = write("b.csv", HEADER + "A,,1,33%,1\nB,,1,57,1\nC,,1,100,1\nD,,1,1,1\n")
    found = errors(river)
    assert [error.row for error in found] == [3, 4]
    assert "units: {passability: percent}" in found[0].mend
    inventory = fpbrp.read_inventory(river, units={"passability": "percent"})
    assert column(inventory, "passability") == {"A": 0.33, "B": 0.57, "C": 1, "D": 0.01}


def test_a_blank_cost_is_no_project_and_a_cost_of_0_is_doubted(write):
    river = write("b.csv", TYPED + "A,,9,0,,dam\nB,,9,0,,Waterfall\nC,,1,0,0,dam\nD,,9,0,,dam\n")
    inventory = fpbrp.read_inventory(river)
    assert fpbrp.solve(inventory, 99).objective == 1
    assert "no project, in 2 rows (2, 5)" in inventory.warnings[0]
    assert "free in 1 row (4)" in inventory.warnings[1]


@pytest.mark.parametrize(
    ("separator", "cost", "habitat", "expected"),
    [
        (",", '"$1,200,000"', "-3e-16", (1200000, 0)),
        (";", "1.200.000,50", "2,5", (1200000.5, 2.5)),
    ],
)
def test_written_numbers_and_rounding_errors(write, separator, cost, habitat, expected):
    text = HEADER.replace(",", separator) + separator.join(["A", "", habitat, "0", cost])
    (project,) = fpbrp.read_inventory(write("b.csv", text)).projects.itertuples()
    assert (project.cost, project.habitat) == expected


def test_one_type_in_several_spellings(write):
    types = ["Road crossing", "Road Crossing", "Road crossing", " road  crossing.", "Dam"]
    rows = "".join(f"{j},,1,0,1,{name}\n" for j, name in enumerate(types))
    table = stored(fpbrp.read_inventory(write("b.csv", TYPED + rows)), budgets=[0]).tables["table3"]
    assert table[["attribute", "All"]].to_numpy()[3:5].tolist() == [
        ["Dam", 1],
        ["Road crossing", 4],
    ]


def test_a_lone_barrier_with_nothing_above_it_has_zeros_and_no_nulls(write):
    inventory = fpbrp.read_inventory(write("b.csv", HEADER + "A,,0,0,1\n"))
    network = inventory._network
    assert network.topology[["barriers_below", "barriers_above"]].to_numpy().tolist() == [[0, 0]]
    assert network.habitat[["net_habitat", "total_habitat"]].to_numpy().tolist() == [[0, 0]]
    table = stored(inventory, budgets=[1]).tables["table3"]
    assert table["All"].tolist() == [1, 1, 0, 1, 0, 0, 0, 0]


@pytest.mark.parametrize(
    ("below", "barriers", "objective"),
    [(None, ["C"], 2), ("adjustable", ["C", "Dam"], 8), ("ignored", ["C"], 8)],
)
def test_a_dam_below_the_chosen_region_still_counts(write, below, barriers, objective):
    rows = "Dam,,100,0.25,1,Coast\nC,Dam,8,0,1,Hills\nElse,,50,0,1,Coast\n"
    river = write("b.csv", HEADER.strip() + ",region\n" + rows)
    scope = {"where": {"region": ["hills"]}, **({"below": below} if below else {})}
    plan = fpbrp.solve(fpbrp.read_inventory(river, scope=scope), 9)
    assert (plan.selections["barrier_id"].tolist(), plan.objective) == (barriers, objective)
    assert "'Hils'" in errors(river, scope={"where": {"region": ["Coast", "Hils"]}})[0].problem


def test_a_cheap_culvert_on_the_main_river_is_doubted_and_its_share_of_the_gain_shown():
    river = pd.DataFrame(
        {
            "barrier_id": ["Main", *"abcde"],
            "downstream_id": [None, "Main", "Main", None, None, None],
            "habitat": [300, 2, 2, 2, 2, 2],
        }
    ).assign(passability=0, cost=10, type="culvert")
    inventory = fpbrp.read_inventory(river)
    (warning,) = inventory.warnings
    assert "'Main', row 2: 304" in warning and "basin" not in warning  # whose size is not known
    reliance = stored(inventory, budgets=[60]).tables["reliance"].iloc[0]
    assert (reliance["barriers"], reliance["habitat"]) == (["Main"], 304)
    assert "<td>98.1</td>" in page(inventory, budget=60)
    for harmless in (
        river.assign(type=["dam", *["culvert"] * 5]),
        river.assign(cost=[500] + [10] * 5),
    ):
        assert not fpbrp.read_inventory(harmless).warnings
