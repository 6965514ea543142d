"""A file in place of a list of `force`."""

import pytest

import fpbrp
from fpbrp.study.definition import load_study
from tests.support import HEADER, column, errors, places

BARRIERS = f"{HEADER}007,,1,0,1\nB,,2,0,1\nC,,4,0,1\nD,,8,0,1\n"


@pytest.fixture
def tables(write):
    projects = "barrier_id,project_id,cost,post_passability\nB,ladder,0.5,0.5\n"
    return write("b.csv", BARRIERS), write("p.csv", projects)


def test_each_list_may_be_a_file_beside_lists_that_are_not(tables, write):
    write("in.csv", "Barrier ID;project_id\r\n007;\r\n B ;ladder\r\n007;\r\n")
    write("funded.csv", "barrier_id\nC\n")
    force = {"in": "in.csv", "funded": "funded.csv", "out": ["D"]}
    inventory = fpbrp.read_inventory(*tables, force=force)
    assert column(inventory, "force") == {"007": "in", "B": "ladder", "D": "out"}
    assert fpbrp.solve(inventory, 9).objective == 1 + 1 + 4


@pytest.mark.parametrize(("kind", "objective"), [("projects", 14), ("funded", 14), ("out", 13)])
def test_a_file_names_projects_and_takes_the_configs_column_names(tables, write, kind, objective):
    write("b.csv", BARRIERS.replace("barrier_id", "site"))
    write("list.csv", "site,project_id,note\nB,ladder,agreed\n")
    inventory = fpbrp.read_inventory(
        *tables, force={kind: "list.csv"}, columns={"barrier_id": "site"}
    )
    assert fpbrp.solve(inventory, 9).objective == objective
    assert any("no project at all" in w for w in inventory.warnings) == (kind == "out")


def test_faults_in_a_file_are_named(tables, write):
    write("list.csv", "barrier_id,project_id\nB,fix\nB,ladder\n,fix\nZ,\n")
    found = errors(*tables, force={"in": "list.csv"})
    assert "'Z', which is no barrier" in found[0].problem
    assert places(found[1:]) == [
        ("list.csv", 3, "barrier_id", "B"),
        ("list.csv", 4, "barrier_id", ""),
    ]
    write("list.csv", "barrier_id,project_id\n")
    empty = fpbrp.read_inventory(*tables, force={"in": "list.csv"})
    assert "list.csv: The table has no rows." in empty.warnings
    write("list.csv", "id,note\nB,x\n")
    assert places(errors(*tables, force={"out": "list.csv"})) == [
        ("list.csv", None, "barrier_id", None)
    ]


def test_the_file_is_an_input_of_the_study_and_a_bare_id_gets_a_hint(tables, write):
    config = write("c.yaml", "inventory: {barriers: b.csv, force: {out: C}}\nbudgets: [1]\n")
    with pytest.raises(fpbrp.InputError, match=r"For one barrier, write \[C\]"):
        load_study(config)
    file = write("C", "barrier_id\nC\n")
    assert str(file.resolve()) in load_study(config).input_files
