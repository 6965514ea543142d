import pandas as pd
import pytest
from pandera.errors import SchemaErrors

import fpbrp
from fpbrp.inventory.validate.input_schemas import table_schema
from tests.support import HEADER, changed, errors, places

GOOD = {"barrier_id": "A", "downstream_id": "", "habitat": 1, "passability": 0, "cost": 1}
PROJECT = {"barrier_id": "A", "project_id": "ramp", "cost": 1}


def test_all_problems_are_reported_together(write):
    dams = write("dams.csv", HEADER + "A,,1,1.5,10\nB,Z,-2,0,10\n,A,1,0,ten\n")
    culverts = write("culverts.csv", HEADER + "C,D,1,,5\nD,C,1,0,5\nA,,3,0,5\n")
    projects = write("projects.csv", "barrier_id,project_id,cost\nQ,ramp,1\nB,ramp,\n")
    found = errors([dams, culverts], projects)
    assert set(places(found)) == {
        ("dams.csv", 2, "passability", "1.5"),
        ("dams.csv", 3, "downstream_id", "Z"),
        ("dams.csv", 3, "habitat", "-2"),
        ("dams.csv", 4, "barrier_id", ""),
        ("dams.csv", 4, "cost", "ten"),
        ("culverts.csv", 2, "passability", ""),
        ("culverts.csv", 2, "downstream_id", "D"),
        ("culverts.csv", 4, "barrier_id", "A"),
        ("projects.csv", 2, "barrier_id", "Q"),
        ("projects.csv", 3, "cost", ""),
    }
    assert len(found) == 10 and all(error.mend for error in found)
    text = "\n".join(map(str, found))
    assert "C -> D -> C" in text and "also at dams.csv row 2" in text


# Pandera ignores a misspelt check in silence, so each is shown to refuse something.
@pytest.mark.parametrize(
    ("column", "bad"),
    [
        *((c, v) for c in ("habitat", "habitat_eel") for v in ("-1", "", "nan", "inf", "1e999")),
        *((c, "-1") for c in ("quality", "quality_eel", "cost")),
        *(
            (f"{prefix}passability{ending}", value)
            for prefix in ("", "downstream_", "post_", "post_downstream_")
            for ending in ("", "_eel")
            for value in ("-0.1", "1.1")
        ),
        ("passability", ""),
        ("longitude", "181"),
        ("latitude", "-91"),
        ("barrier_id", " "),
        ("barrier_id", "Total"),
        ("force", "maybe"),
    ],
)
def test_each_check_of_barriers_refuses_a_bad_cell(column, bad):
    row = {k: v for k, v in GOOD.items() if not column.startswith(k)} | {column: bad}
    (error,) = errors(pd.DataFrame([row]))
    assert (error.row, error.column, error.value) == (2, column, bad)


@pytest.mark.parametrize(
    ("column", "bad"),
    [
        *((column, "") for column in PROJECT),
        ("cost", "-1"),
        ("post_passability", "2"),
        ("post_downstream_passability_eel", "-1"),
        ("project_id", "fix"),
    ],
)
def test_each_check_of_projects_refuses_a_bad_cell(column, bad):
    (error,) = errors(pd.DataFrame([GOOD]), pd.DataFrame([PROJECT | {column: bad}]))
    assert (error.file, error.column, error.value) == ("projects data frame 1", column, bad)


@pytest.mark.parametrize("column", GOOD)
def test_a_missing_column_is_one_error_with_a_suggestion(column):
    table = pd.DataFrame([GOOD, GOOD | {"barrier_id": "B"}]).rename(columns={column: column[:-1]})
    (error,) = errors(table)
    assert (error.row, error.column) == (None, column)
    assert f"Did you mean '{column[:-1]}'?" in error.mend


def test_each_loop_is_listed_once_without_the_barriers_above_it(write):
    river = write("b.csv", HEADER + "A,A,1,0,1\nB,C,1,0,1\nC,D,1,0,1\nD,B,1,0,1\nE,D,1,0,1\n")
    loops = [error.problem.split(": ")[1] for error in errors(river)]
    assert loops == ["A -> A.", "B -> C -> D -> B."]


def test_a_project_listed_twice_is_an_error_only_if_the_rows_differ():
    barriers = pd.DataFrame([GOOD])
    inventory = fpbrp.read_inventory(barriers, pd.DataFrame([PROJECT, PROJECT]))
    assert len(inventory.projects) == 2 and "repeated exactly" in inventory.warnings[0]
    (error,) = errors(barriers, pd.DataFrame([PROJECT, PROJECT | {"cost": 2}]))
    assert error.row == 3 and "row 2" in error.problem


def test_columns_and_words_are_mapped_and_errors_use_the_users_names(write):
    text = "Site,Below,km,Status,cost,habitat\nA,NA,4,Partial,1,wet\nB,A,2,TOTAL,1,dry\n"
    settings = {
        "columns": {
            "barrier_id": "site",
            "downstream_id": "Below",
            "habitat": "km",
            "passability": "Status",
        },
        "values": {"passability": {"Partial": 0.5, "Total": 0}, "downstream_id": {"NA": ""}},
    }
    inventory = fpbrp.read_inventory(write("b.csv", text), **settings)
    assert fpbrp.evaluate(inventory, ["B"]).objective == 3
    assert inventory.barriers["input_habitat"].tolist() == ["wet", "dry"]
    assert ("B", "passability", "0") in changed(inventory)
    unknown = write("b.csv", text + "C,B,1,Unknown,1,\n")
    assert places(errors(unknown, **settings)) == [("b.csv", 4, "Status", "Unknown")]


def test_a_mapping_to_a_column_that_is_not_there_is_refused():
    (error,) = errors(pd.DataFrame([GOOD | {"hsi_2020": 0.5}]), columns={"quality": "hsi_2002"})
    assert "Did you mean 'hsi_2020'?" in error.mend


def test_a_targets_own_column_wins_and_the_shared_one_fills_its_blanks(write):
    falls = write("falls.csv", "barrier_id,downstream_id,habitat,passability\nA,,8,0.5\n")
    own = HEADER.strip() + ",passability_Eel,quality_shad\nB,A,4,0,1,1,2\nC,A,2,0.5,1,,\n"
    inventory = fpbrp.read_inventory([falls, write("b.csv", own)])
    assert inventory.targets == ("eel", "shad")
    assert fpbrp.evaluate(inventory).habitat["accessible"].tolist() == [6.5, 4.5]
    assert fpbrp.evaluate(inventory, ["B"], weights={"shad": 1}).objective == 8.5


def test_a_target_with_no_habitat_is_refused():
    row = {k: v for k, v in GOOD.items() if k != "habitat"}
    (error,) = errors(pd.DataFrame([row | {"habitat_salmon": 1, "passability_salmn": 1}]))
    assert error.column == "habitat_salmn"


@pytest.mark.parametrize(
    ("change", "settings", "warning"),
    [
        ({"cost": ""}, {}, "no cost, and so no project, in 1 row"),
        ({"cost": 0}, {}, "free in 1 row"),
        ({"quality": ""}, {}, "column quality: 1 is assumed in 1 row"),
        ({"downstream_passability": 0.5}, {}, "post_downstream_passability: 1 is assumed"),
        ({"post_pasability": 0.5}, {}, "If it is 'post_passability'"),
        ({"passability_salmn": 1}, {"targets": ["salmon"]}, "Did you mean 'salmon'?"),
        ({"passability": 0.6, "post_passability": 0.4}, {}, "lowers passability"),
    ],
)
def test_what_is_assumed_or_unused_gets_a_warning(change, settings, warning):
    (found,) = fpbrp.read_inventory(pd.DataFrame([GOOD | change]), **settings).warnings
    assert warning in found


def test_a_natural_barrier_needs_no_cost():
    assert not fpbrp.read_inventory(pd.DataFrame([GOOD | {"cost": "", "type": "Natural"}])).warnings


@pytest.mark.parametrize(
    ("ids", "below", "check", "rows"),
    [
        ("ABA", [None, "A", "B"], "unique_ids", {2}),
        ("ABC", [None, "Z", "B"], "links_exist", {1}),
        ("ABC", ["B", "A", "B"], "no_loops", {0, 1}),
    ],
)
def test_the_schema_alone_refuses_repeats_lost_links_and_loops(ids, below, check, rows):
    table = pd.DataFrame({"barrier_id": list(ids), "downstream_id": below}, dtype="str")
    with pytest.raises(SchemaErrors) as caught:
        table_schema("barriers").validate(table, lazy=True)
    cases = caught.value.failure_cases
    assert set(cases["index"]) == rows and cases["check"].str.startswith(check).all()


def test_a_barrier_table_with_only_its_header_is_one_error(write):
    (error,) = errors(write("b.csv", HEADER), pd.DataFrame([PROJECT]))
    assert (error.file, error.problem) == ("b.csv", "The table has no rows.")
