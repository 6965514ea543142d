"""Each question against enumeration, alone and with forced projects, a study area and limits."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fpbrp
from fpbrp.solvers.limited import priced
from tests.questions.cases import cases, plans_in
from tests.support import fewer


@pytest.fixture(autouse=True, scope="module")
def price_even_the_smallest_rivers():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(priced, "SMALL_CORE", 2)
        yield


def best_of(case, plans):
    return max(map(case.objective, plans), default=None)


def assert_row(row, best):
    if best is None:
        assert row["status"] == "infeasible" and row["note"]
    else:
        assert (row["status"], row["objective"]) == (
            "optimal",
            pytest.approx(best, rel=2e-6, abs=1e-9),
        )


@pytest.mark.parametrize("method", ["auto", "milp"])
@given(case=cases())
def test_limits(method, case):
    river = case.river
    found = fpbrp.solve(
        case.inventory, river.budget, weights=river.weights, limits=case.limits, method=method
    )
    allowed = case.allowed(river.budget)
    assert_row(vars(found), best_of(case, allowed))
    if allowed:
        plan = dict(found.selections[["barrier_id", "project_id"]].to_numpy())
        assert plan in allowed and found.objective == pytest.approx(case.objective(plan), abs=1e-9)
        for leaner in ({b: p for b, p in plan.items() if b != idle} for idle in plan):
            assert leaner not in allowed or case.objective(leaner) < case.objective(plan)


@fewer
@given(cases(most_limits=1))
def test_a_swept_limit(case):
    levels, budget = [0, 4, 9], case.river.budget
    limits = case.limits | {"hydro": {"of": "kw", "at_most": levels}}
    table = case.ask(budgets=[budget], limits=limits)["tradeoffs"]
    assert table["level"].tolist() == levels
    for row in table.to_dict("records"):
        own = case.limits | {"hydro": {"of": "kw", "at_most": row["level"]}}
        assert_row(row, best_of(case, case.allowed(budget, own)))
        assert not row["used"] > row["level"]


@pytest.mark.parametrize("most_limits", [0, 2])
@fewer
@given(data=st.data())
def test_least_cost(most_limits, data):
    case = data.draw(cases(most_limits))
    most, some = best_of(case, case.plans), case.objective(data.draw(st.sampled_from(case.plans)))
    goals = {"60%": 0.6 * most, "100%": most, "150%": 1.5 * most} | {abs(some): abs(some)}
    tables = case.ask(least_cost=list(goals))
    plans = plans_in(
        tables["least_cost_selections"].drop_duplicates(["goal", "barrier_id"]), "goal"
    )
    for goal, row in zip(goals.values(), tables["least_cost"].to_dict("records"), strict=True):
        enough = [
            p for p in case.allowed() if case.objective(p) >= goal - 1e-11 * abs(goal) - 1e-14
        ]
        assert row["goal"] == pytest.approx(goal)
        if not enough:
            assert_row(row, None)
            continue
        assert (row["status"], row["spent"]) == (
            "optimal",
            pytest.approx(min(map(case.river.cost, enough))),
        )
        assert plans.get(row["goal"], {}) in enough


@fewer
@given(cases(most_limits=2), st.data())
def test_an_own_plan_beside_the_best_for_the_money(case, data):
    mine = data.draw(st.sampled_from(case.plans))
    own, best = case.ask(own_plans={"mine": mine})["own_plans"].to_dict("records")
    assert [own["objective"], own["spent"]] == pytest.approx(
        [case.objective(mine), case.river.cost(mine)]
    )
    assert bool(own["note"]) != case.meets(mine, case.limits)
    assert_row(best, best_of(case, case.allowed(round(own["spent"], 9))))


@fewer
@given(cases(most_limits=2))
def test_replacements_and_importance(case):
    budgets = sorted({0, case.river.budget, 2 * case.river.budget})
    tables = case.ask(budgets=budgets, replacements=case.river.budget)
    plans = plans_in(tables["selections"], "budget")
    chosen, allowed = plans.get(case.river.budget, {}), case.allowed(case.river.budget)
    assert dict(tables["replacements"][["barrier_id", "project_id"]].to_numpy()) == chosen
    for row in tables["replacements"].to_dict("records"):
        without = best_of(
            case, [p for p in allowed if p.get(row["barrier_id"]) != row["project_id"]]
        )
        assert_row(row, without)
        if without is not None:
            assert row["loss"] == pytest.approx(best_of(case, allowed) - without, abs=1e-3)
    held = {
        pair: [b for b, plan in plans.items() if pair in plan.items()]
        for plan in plans.values()
        for pair in plan.items()
    }
    found = {
        (r.barrier_id, r.project_id): (r.times_chosen, r.first_budget)
        for r in tables["importance"].itertuples()
    }
    assert found == {pair: (len(own), min(own)) for pair, own in held.items()}


@fewer
@given(cases(most_limits=1), st.integers(1, 2))
def test_alternatives(case, differ_by):
    tables = case.ask(
        alternatives={"budgets": case.river.budget, "count": 2, "differ_by": differ_by}
    )
    plans, left = (
        plans_in(tables["alternatives_selections"], "rank"),
        case.allowed(case.river.budget),
    )
    assert (
        len(tables["alternatives"]) == 3
        or tables["alternatives"]["status"].iloc[-1] == "infeasible"
    )
    for row in tables["alternatives"].to_dict("records"):
        assert_row(row, best_of(case, left))
        plan = plans.get(row["rank"], {})
        assert plan in left or not left
        left = [other for other in left if len(plan.items() - other.items()) >= differ_by]


@fewer
@given(cases(most_limits=2))
def test_phases(case):
    budgets = sorted({round(case.river.budget * share, 6) for share in (0.5, 1, 2)})
    tables = case.ask(phases=budgets)
    plans, before = plans_in(tables["phases_selections"], "budget"), {}
    for budget, row in zip(budgets, tables["phases"].to_dict("records"), strict=True):
        allowed = case.allowed(budget)
        best = best_of(case, [plan for plan in allowed if before.items() <= plan.items()])
        assert_row(row, best)
        if best is not None:
            assert before.items() <= plans.get(budget, {}).items()
            assert row["loss"] == pytest.approx(best_of(case, allowed) - best, abs=1e-3)
            before = plans.get(budget, {})
        else:
            assert math.isnan(row["loss"])
