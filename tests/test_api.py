import pandas as pd
import pytest

import fpbrp
from tests.support import HEADER, ROOT, SIX

STARTER = ROOT / "config" / "starter"


def test_evaluate_takes_ids_pairs_and_tables(write):
    inventory = fpbrp.read_inventory(SIX)
    listed = write("plan.csv", "Barrier ID\nB\nC\n")
    solved = fpbrp.solve(inventory, 200).selections
    for projects in (["C", "B"], [("B", "fix"), "C"], {"B": "fix", "C": "fix"}, listed, solved):
        score = fpbrp.evaluate(inventory, projects, weights={"t1": 3, "t2": 1})
        assert (score.objective, score.spent) == (pytest.approx(14.2266), 190)


def test_evaluate_names_every_project_that_it_cannot_find():
    inventory = fpbrp.read_inventory(STARTER / "barriers.csv", STARTER / "projects.csv")
    with pytest.raises(fpbrp.InputError) as caught:
        fpbrp.evaluate(inventory, ["X", "N1", "D1", ("C1", "ramp"), "C2", "C2"])
    causes = ["No barrier", "has no project.", "several projects", "no project 'ramp'", "twice"]
    assert all(c in f.problem for c, f in zip(causes, caught.value.findings, strict=True))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"budget": -1}, "no amount"),
        ({"budget": 1, "weights": {"t3": 1}}, "not a target"),
        ({"budget": 1, "weights": [3, 1]}, "by target"),
        ({"budget": 1, "weights": {"t1": float("nan")}}, "Give a number"),
        ({"budget": 1, "method": "best"}, "solver.method"),
        ({"budget": 1, "gap": float("nan")}, "solver.gap"),
        ({"budget": 1, "time_limit": -1}, "solver.time_limit"),
    ],
)
def test_bad_arguments_are_input_errors(arguments, message):
    with pytest.raises(fpbrp.InputError, match=message):
        fpbrp.solve(SIX, **arguments)


def test_a_misspelt_reading_setting_gets_a_suggestion():
    with pytest.raises(fpbrp.InputError, match="Did you mean 'columns'"):
        fpbrp.read_inventory(SIX, colums={})


def test_other_columns_are_carried_as_typed_and_hide_none_of_ours(write):
    barriers = write("b.csv", HEADER.strip() + ",huc,Budget,basin,name\nA,,1,0,,007,big,Elk,Mill\n")
    projects = write("p.csv", "barrier_id,project_id,cost,name,kw_lost\nA,ramp,2,Rock ramp,1.50\n")
    (row,) = fpbrp.solve(fpbrp.read_inventory(barriers, projects), 2).selections.to_dict("records")
    carried = {"huc": "007", "input_Budget": "big", "input_basin": "Elk", "name": "Mill"}
    carried |= {"project_name": "Rock ramp", "kw_lost": "1.50", "basin": "A", "cost": 2}
    assert carried.items() <= row.items()


def test_the_callers_data_frame_is_left_alone():
    frame = pd.read_csv(SIX)
    fpbrp.solve(frame, 200)
    pd.testing.assert_frame_equal(frame, pd.read_csv(SIX))
