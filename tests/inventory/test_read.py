import pandas as pd
import pytest

import fpbrp
from tests.support import HEADER, errors, places

CLEAN = HEADER + "Río,,2.5,0.5,10\n007,Río,4,0,20\n7,007,1,1,\n"


def assert_is_the_clean_river(inventory):
    assert inventory.barriers["barrier_id"].tolist() == ["Río", "007", "7"]
    assert inventory.projects["cost"].tolist() == [10, 20]
    assert fpbrp.evaluate(inventory, ["007"]).objective == 3.75


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN, "utf-8"),
        (CLEAN, "utf-8-sig"),
        (CLEAN, "utf-16-le"),
        ("sep=;\n" + CLEAN.replace(",", ";").replace(".", ","), "utf-8"),
        ("Barriers; all of them\nExported by, a, b, c, d, e, f\n\n" + CLEAN, "utf-8"),
        ("Site,,Figures,,\n" + CLEAN + "\x1a", "utf-8"),
        ("\ufeff" + CLEAN, "utf-16-be"),
        (CLEAN.replace(",", "\t"), "utf-16"),
        (CLEAN.replace(",", ";"), "utf-8"),
        (CLEAN.replace("\n", "\r\n"), "utf-8"),
        (CLEAN.replace("\n", "\r"), "utf-8"),
        (CLEAN.replace(",", " , "), "utf-8"),
        (CLEAN.replace("\n", ",,\n,,,,,,\n\n"), "utf-8"),
        (CLEAN.replace("barrier_id", "Barrier ID").replace("cost", "COST"), "utf-8"),
    ],
)
def test_a_file_as_people_save_it(write, text, encoding):
    assert_is_the_clean_river(fpbrp.read_inventory(write("b.csv", text, encoding)))


def test_western_text_is_read_with_a_warning_and_another_code_page_must_be_named(write):
    inventory = fpbrp.read_inventory(write("b.csv", CLEAN, "cp1252"))
    assert_is_the_clean_river(inventory)
    assert "read as Windows-1252" in inventory.warnings[0] and "Río" in inventory.warnings[0]
    path = write("b.csv", CLEAN.replace("Río", "Волга"), "cp1251")
    (error,) = errors(path)
    assert "Line 2" in error.problem and "'encoding'" in error.mend
    assert fpbrp.read_inventory(path, encoding="cp1251").barriers["barrier_id"][0] == "Волга"


def test_the_header_row_can_be_named(write):
    path = write("b.csv", HEADER + CLEAN)
    assert_is_the_clean_river(fpbrp.read_inventory(path, header_row=2))


def test_parquet_and_data_frames_give_what_csv_gives(write):
    frame = pd.read_csv(write("b.csv", CLEAN), dtype={"barrier_id": str})
    frame.assign(geometry=[b"\xff"] * 3).to_parquet("b.parquet")
    for table in ("b.parquet", frame, frame.set_index("barrier_id"), frame.astype(object)):
        assert_is_the_clean_river(fpbrp.read_inventory(table))


def test_whole_number_ids_match_links_that_pandas_made_floats():
    ids = {"barrier_id": [10**15, 2], "downstream_id": [None, 10**15]}
    inventory = fpbrp.read_inventory(pd.DataFrame(ids).assign(habitat=1, passability=0.5, cost=1))
    assert fpbrp.evaluate(inventory).objective == 0.75


def test_rows_are_numbered_as_a_spreadsheet_shows_them(write):
    path = write("b.csv", HEADER.strip() + ',name\nA,,1,0,1,"two\nlines"\n\nB,A,x,0,1,\n')
    assert places(errors(path)) == [("b.csv", 4, "habitat", "x")]


@pytest.mark.parametrize(
    ("text", "row", "cause"),
    [
        (HEADER + "A,,1,0,1,200\n", 2, "6 cells"),
        (HEADER + "A,,1,0,1\nB,A,1,0", 3, "4 cells"),
        (HEADER + '"A,,1,0,1\nB,A,1,0,1\n', 2, "not CSV"),
        (HEADER.strip() + ",Cost\nA,,1,0,1,2\n", None, "already in use"),
        ("", None, "empty"),
        (HEADER, None, "no rows"),
        ("PAR1 cut short", None, "Parquet"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(write, text, row, cause):
    error = errors(write("b.csv", text))[0]
    assert (error.file, error.row) == ("b.csv", row)
    assert cause in error.problem


def test_every_unreadable_file_is_named(write):
    assert [e.file for e in errors([write("a.csv", ""), "absent.csv"])] == ["a.csv", "absent.csv"]
