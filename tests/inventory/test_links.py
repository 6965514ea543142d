"""Links as agencies and R write them."""

import openpyxl
import pytest

import fpbrp
from tests.support import HEADER, changed, column, errors, places

UNLINKED = "barrier_id,habitat,passability,cost\n7,1,0,1\n12,6,0,1\n305,2,0,1\n"
LINKS = "barrier_id,downstream_id\n"


def links(*tables, **settings):
    return column(fpbrp.read_inventory(*tables, **settings), "downstream_id")


def river(write, **lists):
    return write("b.csv", HEADER + "".join(f'{b},"{own}",1,0.5,1\n' for b, own in lists.items()))


@pytest.mark.parametrize(
    "form", ["{};{}", "{}; {}", "{},{}", "{{{},{}}}", "['{}', '{}']", "{}|{}", "c({}, {})"]
)
def test_the_next_barrier_is_found_in_a_list_of_all_below(write, form):
    path = river(write, A="{}", B="{A}", C=form.format("A", "B"), D=form.format("B", "A"), E="B")
    assert links(path) == {"B": "A", "C": "B", "D": "B", "E": "B"}


def test_lists_that_disagree_are_refused_and_an_id_with_a_comma_is_no_list(write):
    assert places(errors(river(write, A="", B="", C="A;B"))) == [
        ("b.csv", 4, "downstream_id", "A;B")
    ]
    assert links(write("b.csv", HEADER + '"A,B",,1,0,1\nC,"A,B",1,0,1\n')) == {"C": "A,B"}


def test_lists_that_hold_barriers_outside_the_file(write):
    path = river(write, A="Y;Z", B="Z;A;Y", C="", D="C;X")
    assert [error.row for error in errors(path)] == [2, 5]
    assert links(path, unknown_links="mouth") == {"B": "A", "D": "C"}
    assert fpbrp.evaluate(fpbrp.read_inventory(path, unknown_links="blocked")).objective == 0.5


def test_no_habitat_counts_above_a_blocked_link(write):
    path = write("b.csv", HEADER + "A,,2,0.5,100\nB,Z9,10,0.5,100\nC,B,6,0,100\n")
    inventory = fpbrp.read_inventory(path, unknown_links="blocked")
    plan = fpbrp.solve(inventory, 300)
    assert (plan.objective, plan.gain, list(plan.selections["barrier_id"])) == (2, 1, ["A"])
    assert "2 barriers in all" in inventory.warnings[0]
    assert ("C", "habitat", "") in changed(inventory)


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_a_table_from_r(write, separator):
    header = '"barrier_id","downstream_id","habitat","passability","cost","force","outlet_id"\n'
    rows = '"1","A",NA,4,0,1e+05,NA,NA\n"2","B","A",2,0,NA,NA,NA\n"3","C",NA,7,0,4,"in",NA\n'
    text = '"",' * (separator in ",;") + header + rows  # write.table names no first column
    inventory = fpbrp.read_inventory(write("b.csv", text.replace(",", separator)))
    assert column(inventory, "downstream_id") == {"B": "A"}
    assert column(inventory, "cost", "projects") == {"A": 100000, "C": 4}
    assert list(inventory._network.basins["basin"]) == ["A", "C"]


def test_a_barrier_may_be_named_na_and_a_failed_look_up_is_no_mouth(write):
    assert links(river(write, NA="", B="NA")) == {"B": "NA"}
    write("links.csv", LINKS + "B,NA\n"), write("more.csv", LINKS + "NA,\n")
    path = write("b.csv", "barrier_id,habitat,passability,cost\nNA,1,0,1\nB,1,0,1\n")
    assert links(path, join=["links.csv", "more.csv"]) == {"B": "NA"}
    assert errors(river(write, A="#N/A"))[0].value == "#N/A"


def test_links_in_a_file_for_each_basin(write):
    path = write("b.csv", UNLINKED)
    write("n.csv", LINKS + "7,NA\n12,7\n"), write("s.csv", LINKS + "305,\n")
    write("elsewhere.csv", LINKS + "9,\n")
    assert links(path, join=["n.csv", "s.csv", "elsewhere.csv"]) == {"12": "7"}
    assert places(errors(path, join=["n.csv", "elsewhere.csv"])) == [
        ("b.csv", 4, "barrier_id", "305")
    ]


def test_a_file_with_no_header_goes_by_position(write):
    rows = [(12, 7), (7, 0), (305, 12)]
    write("l.txt", "".join(f"{a:6},{b:6}\n" for a, b in rows))
    write("l.dat", "".join(f"{a:6}{b:6}\n" for a, b in rows))
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save("l.xlsx")
    settings = {
        "columns": {"barrier_id": 1, "downstream_id": 2},
        "values": {"downstream_id": {0: ""}},
    }
    path = write("b.csv", UNLINKED)
    for name in ("l.txt", "l.dat", "l.xlsx"):
        join = settings | {"path": name, "header_row": "none"}
        assert links(path, join=join) == {"12": "7", "305": "12"}
    assert "header_row: none" in str(errors(path, join=settings | {"path": "l.txt"}))
    assert errors(path, header_row="first")[0].mend == "Give a whole number or 'none'."


def test_an_optipass_file_from_r(write):
    header = '"","BARID","REGION","DSID","USHAB","PREPASS","NPROJ","COST","POSTPASS"\n'
    rows = '"1","A","N",NA,2,0.5,1,9,1\n"2","B","N","A",4,0,0,NA,NA\n'
    assert links(write("b.csv", header + rows)) == {"B": "A"}


def test_a_long_column_of_links_that_is_empty_is_doubted(write):
    (warning,) = fpbrp.read_inventory(river(write, **{f"b{j}": "" for j in range(20)})).warnings
    assert "each is taken to stand at a mouth" in warning


def test_ids_that_r_wrote_with_an_exponent_are_matched(write):
    lists = {"100000": "", "B": "1e+05", "1.2e+07": "c(1e+05, B)", "D": "12000000"}
    projects = write("p.csv", "barrier_id,project_id,cost\n1e+05,ramp,1\n")
    expected = {"B": "100000", "1.2e+07": "B", "D": "1.2e+07"}
    assert links(river(write, **lists), projects) == expected


@pytest.mark.parametrize("unknown_links", ["refuse", "mouth"])
def test_a_link_that_a_spreadsheet_rounded_is_refused_with_its_cause(write, unknown_links):
    path = river(write, **{"123457000000": "", "123456789012": "", "C": "1.23457E+11"})
    (error,) = errors(path, unknown_links=unknown_links)
    assert "scientific notation" in error.problem


def test_a_link_in_another_case_is_refused_with_the_id_that_it_may_mean(write):
    (error,) = errors(river(write, Weir="", B="WEIR"))
    assert "Did you mean 'Weir'?" in error.problem and "mouth" not in error.mend
