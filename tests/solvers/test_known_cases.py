import pandas as pd
import pytest

import fpbrp
from tests.support import HEADER, SIX, SIX_ANSWERS

METHODS = ["auto", "milp", "paper", "dp"]
every_method = pytest.mark.parametrize("method", METHODS)


def chosen(plan):
    return "".join(plan.selections["barrier_id"])


@every_method
@pytest.mark.parametrize(("budget", "barriers", "first", "second", "weighted"), SIX_ANSWERS)
def test_six_barrier_river(method, budget, barriers, first, second, weighted):
    plan = fpbrp.solve(SIX, budget, weights={"t1": 3, "t2": 1}, method=method)
    assert (plan.status, chosen(plan)) == ("optimal", barriers)
    assert plan.habitat["accessible"].tolist() == pytest.approx([first, second], abs=5e-5)
    assert plan.objective == pytest.approx(weighted, abs=5e-5)


@every_method
def test_section_3_of_the_paper(method, write):
    river = write("b.csv", HEADER + "1,,0,0.5,1\n2,1,0,0.7,1\n3,2,1,0.2,1\n")
    assert fpbrp.solve(river, 0, method=method).objective == pytest.approx(0.07)
    plan = fpbrp.solve(river, 2, method=method)
    assert (chosen(plan), plan.objective) == ("13", pytest.approx(0.7))


@every_method
def test_both_directions_gain_the_product_after_less_the_product_before(method, write):
    river = write("b.csv", HEADER.strip() + ",downstream_passability\nA,,1,0.5,1,0.5\n")
    assert fpbrp.solve(river, 1, method=method).gain == pytest.approx(0.75)


@every_method
def test_a_free_project_that_gains_nothing_is_left_out(method, write):
    river = write("b.csv", HEADER + "A,,5,0,\nB,A,5,0,0\nC,,0,0,0\nD,,1,0,0\n")
    assert chosen(fpbrp.solve(river, 10, method=method)) == "D"


@every_method
def test_of_two_equal_projects_the_cheaper_is_built(method, write):
    river = write("b.csv", HEADER + "A,,5,0,9\n")
    cheap = write("p.csv", "barrier_id,project_id,cost\nA,ramp,4\n")
    assert fpbrp.solve(fpbrp.read_inventory(river, cheap), 10, method=method).spent == 4


@every_method
def test_a_plan_one_cent_over_a_large_budget_is_not_taken(method, write):
    river = write("b.csv", HEADER + "A,,10,0,500000000.01\nB,,9,0,500000000\nC,,1,0,7\n")
    plan = fpbrp.solve(river, 1e9, method=method)
    assert (plan.status, chosen(plan)) == ("optimal", "AC")


@every_method
def test_decimal_costs_that_add_up_to_the_budget_fit(method, write):
    river = write("b.csv", HEADER + "A,,1,0,0.1\nB,,1,0,0.2\nC,,1,0,0.3\n")
    assert chosen(fpbrp.solve(river, 0.3, method=method)) == "AB"


@pytest.mark.parametrize("method", ["auto", "milp", "dp"])
def test_square_metres_behind_tiny_passabilities(method, write):
    falls = "F1,,0,0.001,\nF2,F1,0,0.001,\nF3,F2,0,0.001,\n"
    river = write("b.csv", HEADER + falls + "A,F3,3e9,0,1\nB,,2.999,0,1\n")
    plan = fpbrp.solve(river, 1, method=method)
    assert (plan.status, chosen(plan), plan.objective) == ("optimal", "A", pytest.approx(3))


LAMPREY = pd.DataFrame(
    {
        "barrier_id": ["A"],
        "downstream_id": [None],
        "habitat": [10],
        "passability": [0.8],
        "cost": [1],
        "post_passability_trout": [0.7],
        "post_passability_lamprey": [0],
    }
)


@pytest.mark.parametrize("method", ["auto", "milp", "dp"])
def test_a_barrier_is_built_against_lamprey(method):
    plan = fpbrp.solve(LAMPREY, 1, weights={"trout": 1, "lamprey": -1}, method=method)
    assert (chosen(plan), plan.objective) == ("A", pytest.approx(7))


def test_paper_refuses_a_project_that_lowers_passability():
    with pytest.raises(fpbrp.InputError, match=r"row 2.*'A' lowers passability"):
        fpbrp.solve(LAMPREY, 1, method="paper")
