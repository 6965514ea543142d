"""Levels of 0, shares of nothing, and what a row with no plan says. Each answer is worked by hand
or by enumeration."""

import io

import pandas as pd
import pytest

import fpbrp

TWO = (
    "barrier_id,downstream_id,cost,habitat_salmon,habitat_lamprey,"
    "passability_salmon,passability_lamprey"
)
ONE = "barrier_id,downstream_id,cost,habitat,passability"
SALMON = {"w": {"salmon": 1}}
NET = {"w": {"salmon": 1, "lamprey": -1}}


def table(*lines):
    return pd.read_csv(io.StringIO("\n".join(lines)))


def chosen(plan):
    return dict(plan.selections[["barrier_id", "project_id"]].to_numpy())


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_a_cap_of_zero_is_met_by_a_trap(method):
    river = table(
        f"{TWO},post_passability_salmon,post_passability_lamprey",
        "W,,80000,3,7,1,0.6,1,0",
        "F,W,,4,1,0.5,0.6,,",
    )
    limits = {"none": {"target": "lamprey", "at_most": 0}}
    plan = fpbrp.solve(river, "100k", weights=SALMON["w"], limits=limits, method=method)
    assert (plan.status, plan.objective, plan.spent) == ("optimal", 5, 80_000)


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_a_cap_of_zero_lets_not_even_a_trace_through(method):
    weirs = [f"W{j},{f'W{j - 1}' if j else ''},,0,0,1,0.01" for j in range(8)]
    river = table(TWO, *weirs, "A,W7,1,9,1,0,0", "B,,1,2,0,0,0")
    limits = {"none": {"target": "lamprey", "at_most": 0}}
    plan = fpbrp.solve(river, 2, weights=SALMON["w"], limits=limits, method=method)
    assert (plan.status, list(chosen(plan))) == ("optimal", ["B"])


def test_amounts_that_cancel_in_decimals_meet_a_level_of_zero():
    river = table(f"{ONE},kw", "A,,1,1,0,0.1", "B,,1,1,0,0.2", "C,,1,1,0,-0.3")
    plan = fpbrp.solve(river, 3, limits={"hydro": {"of": "kw", "at_most": 0, "at_least": 0}})
    assert (plan.status, plan.n_projects) == ("optimal", 3)


def test_a_goal_may_be_zero_or_below():
    river = table(TWO, "A,,50000,3.3,1.1,0,1", "B,,200000,5,2.2,0,1")
    goals = [0, -1, "-3.3", {"from": -4, "to": -2, "step": 2}]
    found = fpbrp.ask(river, weightings=NET, least_cost=goals)["least_cost"]
    assert set(found["status"]) == {"optimal"}
    assert dict(zip(found["goal"], found["spent"], strict=True)) == {
        **dict.fromkeys((0, -1, -2), 50_000),
        **dict.fromkeys((-3.3, -4), 0),
    }


def test_least_cost_where_a_cheaper_plan_turns_up_in_the_middle_of_a_branch():
    river = table(
        ONE,
        *("B01,,800000,5,0.3", "B02,B01,900000,12,0", "B03,B02,170000,8,0.9"),
        *("B04,B03,80000,13,0.8", "B05,B04,70000,13,0.7", "B06,B05,700000,9,0.5"),
        *("B07,B05,140000,5,0", "B08,B05,190000,8,0.7", "B09,B05,60000,5,0.7"),
        *("B10,B05,120000,16,0.5", "B11,B06,30000,19,0.3", "B12,B06,30000,8,0.9"),
    )
    row = fpbrp.ask(river, least_cost="20%")["least_cost"].iloc[0]
    assert (row["status"], row["spent"]) == ("optimal", 1_200_000)


def test_a_share_of_a_maximum_below_zero_is_refused_with_a_note():
    river = table(TWO, "A,,50000,6,10,0,1")
    found = fpbrp.ask(river, weightings=NET, least_cost=["50%", "150%", -5])["least_cost"]
    assert found["status"].tolist() == ["refused", "refused", "optimal"]
    assert found["note"][0].startswith("The maximum is -4, so 50% of it means nothing.")


@pytest.mark.parametrize("level", ["50%", "+50%"])
def test_a_limit_that_is_a_share_of_nothing_gets_a_note(level):
    river = table(TWO, "A,,1,6,0,0,0")
    plan = fpbrp.solve(river, 1, limits={"few": {"target": "lamprey", "at_least": level}})
    assert plan.status == "optimal" and "which is 0, so the level is 0" in plan.note


def test_barring_a_project_does_not_move_a_limit():
    river = table(TWO, "A,,100,10,4,0,0", "B,,100,8,4,0,0", "C,,100,1,0,0,0")
    limits = {"lamprey": {"target": "lamprey", "at_most": "50%"}}
    found = fpbrp.ask(river, weightings=SALMON, limits=limits, replacements=100)["replacements"]
    assert found[["barrier_id", "loss"]].to_numpy().tolist() == [["A", 2]]


def test_a_budget_on_offer_allows_for_limits_that_are_shares_of_it():
    river = table(f"{ONE},region,force", "S,,100,10,0,S,in", "N1,,50,1,0,N,", "N2,,60,2,0,N,")
    limits = {"north": {"of": "cost", "where": {"region": "N"}, "at_least": "50%"}}
    assert "the budget were 210 and not 100" in fpbrp.solve(river, 100, limits=limits).note


def test_a_limit_with_groups_is_offered_one_level_for_all():
    river = table(f"{ONE},owner", "A,,10,1,0,town", "B,,30,1,0,town", "C,,20,1,0,farm")
    limits = {"fair": {"of": "cost", "by": "owner", "at_least": 25}}
    assert "'fair' were 20 and not 25." in fpbrp.solve(river, 99, limits=limits).note


def test_a_floor_is_met_with_no_idle_spending():
    river = table(TWO, "D,,,7,8,0.1,0", "C,D,,0,7,0.1,0")
    projects = table(
        "barrier_id,project_id,cost,post_passability_salmon,post_passability_lamprey",
        *("D,plain,70,1,1", "D,selective,80,1,0", "C,replace,20,1,1"),
    )
    limits = {"crews": {"of": "projects", "at_least": 2}}
    plan = fpbrp.solve(
        fpbrp.read_inventory(river, projects), 999, weights=SALMON["w"], limits=limits
    )
    assert chosen(plan) == {"C": "replace", "D": "plain"}


def test_a_row_with_no_plan_has_no_figures_and_the_others_keep_whole_counts():
    river = table(f"{ONE},force", "A,,50,10,0,in")
    tables = fpbrp.ask(
        river, budgets=[10, 50], least_cost=[99, 1], phases=[10, 50], alternatives={"budgets": 10}
    )
    for name in ("summary", "least_cost", "phases", "alternatives"):
        figures = tables[name].filter(regex="objective|gain|spent|cost|^n_|loss")
        assert tables[name]["status"][0] == "infeasible" and figures.iloc[0].isna().all()
    assert tables["phases"][["n_projects", "n_new"]].to_csv().splitlines()[1:] == ["0,,", "1,1,1"]


@pytest.mark.slow
def test_five_thousand_groups_are_taken_and_no_more():
    def river(n_groups):
        rows = (
            f"{kind}{g},,1,{habitat},0,W{g}"
            for g in range(n_groups)
            for kind, habitat in ("A3", "B2")
        )
        return table(f"{ONE},watershed", *rows)

    limits = {"spread": {"of": "projects", "by": "watershed", "at_most": 1}}
    plan = fpbrp.solve(river(5000), 6000, limits=limits)
    assert (plan.status, plan.objective, plan.n_projects) == ("optimal", 15_000, 5000)
    with pytest.raises(fpbrp.InputError, match="more than 5,000 groups"):
        fpbrp.solve(river(5001), 1, limits=limits)


def test_an_own_plan_names_a_few_of_the_groups_that_it_breaks():
    river = table(f"{ONE},owner", *(f"{name},,1,1,0,{name}" for name in "abcde"))
    limits = {"none": {"of": "cost", "by": "owner", "at_most": 0}}
    note = fpbrp.ask(river, limits=limits, own_plans={"all": [*"abcde"]})["own_plans"]["note"][0]
    assert note.endswith("the limit 'none (c)' with 2 more of its groups.")


def test_the_indices_count_a_dam_that_the_study_ignores():
    river = table(
        f"{ONE},region,downstream_habitat", "D,,900,10,0.5,lower,10", "C,D,50,20,0,upper,"
    )
    scope = {"where": {"region": "upper"}, "below": "ignored"}
    tables = fpbrp.ask(fpbrp.read_inventory(river, scope=scope), budgets=50)
    indices = tables["connectivity"].iloc[0][["dci_diadromous_now", "dci_diadromous"]]
    assert indices.tolist() == [100 * (10 + 5) / 40, 100 * (10 + 5 + 10) / 40]
    assert tables["summary"]["objective"][0] == 20


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_a_goal_at_exactly_two_plans_value_takes_the_cheaper(method):
    river = table(f"{ONE},kw", "A,,3.3,0,0.1,1", "B,A,2,2.2,0.1,1", "C,B,2,1.1,1,0.2")
    limits = {"cap": {"target": "fish", "at_most": 2.97}, "power": {"of": "kw", "at_most": 1}}
    asked = {"weightings": {"w": {"fish": 3}}, "limits": limits, "solver": {"method": method}}
    found = fpbrp.ask(river, least_cost=[0.9900000000000002], **asked)["least_cost"]
    assert found[["status", "spent"]].to_numpy().tolist() == [["optimal", 2]]


def test_limits_and_ranges_take_the_conditions_of_rules(caplog):
    rows = ("A,,1,8,0,2.5,Mill dam", "B,,1,4,0,0.5,Mill weir", "C,,1,2,0,,Ford", "D,,1,1,0,3,Pipe")
    river = table(f"{ONE},height,name", *rows)

    def allowed(**where):
        limits = {"none": {"of": "projects", "where": where, "at_most": 0}}
        return "".join(chosen(fpbrp.solve(river, 9, limits=limits)))

    assert allowed(height={"over": 1}) == "BC"
    assert "leaves out 1 project (at C) with no number in 'height'" in caplog.text
    assert allowed(name={"contains": "mill"}, height={"at_most": 0.5}) == "ACD"
    assert allowed(name={"not": ["Ford", "Pipe"]}) == "CD"
    ranges = [{"where": {"height": {"at_least": 3}}, "cost_factor": [2, 2]}]
    found = fpbrp.ask(river, budgets=9, uncertainty={"draws": 1, "ranges": ranges})
    assert found["uncertainty"]["spent_p50"].tolist() == [5]
