"""A column that the study does not use stops nothing."""

import openpyxl
import pytest

import fpbrp
from tests.support import HEADER, column, errors

LINE = 'reach_id,downstream_reach_id,geometry\n1,,"LINESTRING (-69 44.8, -69 44.7)"\n'


def table(write, names, cells):
    return write("b.csv", f"{HEADER.strip()},{names}\nA,,2,0,5,{cells}\n")


def on_line(write):
    return {"reaches": {"path": write("r.csv", LINE), "crs": "EPSG:4326"}}


def test_a_repeated_name_is_carried_with_a_prefix(write):
    inventory = fpbrp.read_inventory(table(write, "note,Note,note,_row", "a,b,c,d"))
    names = ["note", "input_Note", "input_input_note", "input__row"]
    assert inventory.barriers[names].to_numpy().tolist() == [["a", "b", "c", "d"]]
    assert "this one is called 'input_Note'" in inventory.warnings[0]


def test_a_repeated_name_that_the_study_uses_needs_a_choice_if_the_columns_differ(write):
    assert fpbrp.read_inventory(table(write, "COST", "5")).projects["cost"].tolist() == [5]
    path = table(write, "COST", "7")
    assert "'input_COST'" in errors(path)[0].mend
    assert fpbrp.read_inventory(path, columns={"cost": "input_COST"}).projects["cost"][0] == 7
    rule = {"when": {"road": "paved"}, "set": {"quality": 2}}
    assert errors(table(write, "road,Road", "paved,dirt"), rules=[rule])[0].column == "Road"


@pytest.mark.parametrize("cell", ["left bank", "3"])
def test_a_position_matters_only_on_river_lines(write, cell):
    inventory = fpbrp.read_inventory(table(write, "Position", cell))
    assert column(inventory, "input_Position") == {"A": cell}
    path = write("b.csv", f"barrier_id,reach_id,position,passability,cost\nA,1,{cell},0,1\n")
    assert errors(path, **on_line(write))[0].column == "position"


def test_habitat_in_words_is_carried_where_river_lines_give_the_amount(write):
    path = write("b.csv", "barrier_id,reach_id,position,passability,cost,habitat\nA,1,0,0,1,good\n")
    inventory = fpbrp.read_inventory(path, **on_line(write))
    assert column(inventory, "input_habitat") == {"A": "good"}
    assert column(inventory, "habitat_fish")["A"] == pytest.approx(11.11, abs=0.01)


@pytest.mark.parametrize("cell", ["XFD1", "XFD3"])
@pytest.mark.parametrize("text", [" ", "x"])
def test_a_stray_cell_adds_at_most_its_own_column(write, cell, text):
    book = openpyxl.Workbook()
    for row in [HEADER.strip().split(","), *([name, None, 1, 0, 1] for name in "ABC")]:
        book.active.append(row)
    book.active[cell] = text
    book.save("b.xlsx")
    barriers = fpbrp.read_inventory("b.xlsx").barriers
    extra = {("XFD1", "x"): ["x"], ("XFD3", "x"): ["column_16384"]}.get((cell, text), [])
    assert [name for name in barriers if name[0] != "_"][4:] == extra and len(barriers) == 3


def test_numbers_run_on_from_file_to_file(write):
    header = "reach_id,position,passability,cost\n"
    files = [write("a.csv", header + "1,.1,0,1\n1,.2,0,1\n"), write("b.csv", header + "1,.3,0,1\n")]
    inventory = fpbrp.read_inventory(files, numbered=True, repeats="merge", **on_line(write))
    assert column(inventory, "position") == pytest.approx({"1": 0.1, "2": 0.2, "3": 0.3})
    write("b.csv", f"barrier_id,{header}2,1,.3,0,1\n")
    (error,) = errors(files, numbered=True, repeats="merge", **on_line(write))
    assert "'numbered'" in error.problem and (error.file, error.value) == ("b.csv", "2")


def test_columns_named_like_the_results_own_are_all_kept(write):
    names = ["basin", "input_basin", "_ignored", "_word_cost", "_file", "budget", "barrier_budget"]
    inventory = fpbrp.read_inventory(
        table(write, ",".join(names), ",".join(f"{n}!" for n in names))
    )
    chosen = fpbrp.solve(inventory, 5).selections
    assert {f"{name}!" for name in names} <= set(chosen.iloc[0]) and chosen.columns.is_unique
