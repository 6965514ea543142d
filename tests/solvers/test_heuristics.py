import pytest
from hypothesis import given
from hypothesis import strategies as st

import fpbrp
from tests.rivers import rivers
from tests.support import HEADER, SIX


@given(data=st.data())
def test_a_heuristic_gives_a_real_plan_and_claims_no_proof(data):
    river = data.draw(rivers())
    inventory = fpbrp.read_inventory(*river.tables())
    for method in ("greedy", "rank"):
        check_heuristic(river, inventory, method)


def check_heuristic(river, inventory, method):
    found = fpbrp.solve(inventory, river.budget, weights=river.weights, method=method)
    plan, best = dict(found.selections[["barrier_id", "project_id"]].to_numpy()), river.best()
    assert river.cost(plan) <= river.budget + 1e-9
    assert found.objective == pytest.approx(river.objective(plan), abs=1e-12)
    assert found.objective - 1e-9 <= best <= found.bound + 1e-9
    assert found.status == "heuristic" or found.objective == best == 0
    if method == "greedy":
        others = (
            {**plan, b: p} for b, barrier in river.barriers.items() for p in barrier["projects"]
        )
        fitting = (other for other in others if river.cost(other) < river.budget - 1e-9)
        assert all(river.objective(other) <= found.objective + 1e-9 for other in fitting)


def chosen(river, budget, method):
    plan = fpbrp.solve(river, budget, method=method)
    return "".join(plan.selections["barrier_id"]), plan.objective


def test_rank_wastes_money_above_a_barrier_that_it_leaves(write):
    river = write("b.csv", HEADER + "A,,1,0.1,10\nB,A,20,0,10\nC,,5,0,10\n")
    assert chosen(river, 10, "rank") == ("B", pytest.approx(2.1))
    assert chosen(river, 10, "greedy") == ("C", pytest.approx(5.1))


def test_greedy_prunes_a_branch_that_blocks_a_better_project(write):
    # Adding takes A and B for their rate, and then C no longer fits.
    river = write("b.csv", HEADER + "A,,2,0,1\nB,A,2,0,1\nC,,10,0,10\n")
    assert chosen(river, 10, "greedy") == ("C", 10)


@pytest.mark.parametrize("cap", ["dp_points", "dp_states"])
def test_dp_says_when_it_cannot_cope(cap, tune):
    tune(**{cap: 5})
    with pytest.raises(fpbrp.InputError, match="dp cannot cope with a budget of 400"):
        fpbrp.solve(SIX, 400, method="dp")
