"""Draws keep the mean that was asked for."""

import numpy as np
import pytest

import fpbrp
from fpbrp.questions.draws import DrawRange, Draws
from fpbrp.questions.study_data import StudyData
from tests.questions.support import river_of
from tests.questions.test_edges import ONE, table


def drawn(inventory, **given):
    ranges = Draws(StudyData.of(inventory._network), [DrawRange(**given)], seed=0)
    return [ranges.draw(number) for number in range(1000)]


@pytest.mark.parametrize(
    ("passability", "shift", "low", "high"),
    [
        (0, [-0.2, 0.2], 0, 0),
        (1, [-0.2, 0.2], 1, 1),
        (0.1, [-0.2, 0.2], 0, 0.2),
        (0.5, [-0.2, 0.2], 0.3, 0.7),
        (0.95, [-0.3, 0.1], 0.7, 1),
        (0, [0, 0.2], 0, 0.2),
        (1, [-0.4, 0], 0.6, 1),
        (0.9, [0.1, 0.3], 1, 1),
    ],
)
def test_a_range_is_narrowed_about_its_middle_until_it_fits(passability, shift, low, high):
    river = table(f"{ONE},post_passability", f"A,,1,1,{passability},{passability}")
    draws = drawn(
        fpbrp.read_inventory(river), passability_shift=shift, post_passability_shift=shift
    )
    for name in ("passability", "post_passability"):
        values = [getattr(draw, name).item() for draw in draws]
        expected = [low, (low + high) / 2, high]
        near = pytest.approx(expected, abs=0.04 * (high - low) + 1e-15)  # 4 standard errors
        assert [min(values), np.mean(values), max(values)] == near


def test_a_dam_that_the_study_ignores_is_not_drawn():
    river = table(f"{ONE},region", "D,,9,1,0.5,lower", "C,D,5,2,0.5,upper")
    scope = {"where": {"region": "upper"}, "below": "ignored"}
    draws = drawn(fpbrp.read_inventory(river, scope=scope), passability_shift=[-0.2, 0])
    dam, culvert = np.array([draw.passability[:, 0] for draw in draws]).T
    assert set(dam) == {1} and culvert.mean() == pytest.approx(0.4, abs=0.01)


def culverts(n=100):
    return river_of(
        map(str, range(n)), habitat=1, passability=0, cost=1, side=["a", "b"] * (n // 2)
    )


@pytest.mark.parametrize(
    ("shared", "p95"), [(False, 100 + 1.645 * 100**0.5 / 12**0.5), (True, 145)]
)
def test_independent_errors_cancel_and_shared_ones_do_not(shared, p95):
    draws = drawn(culverts(), cost_factor=[0.5, 1.5], habitat_factor=[0.5, 1.5], shared=shared)
    for name in ("cost", "habitat"):
        totals = [getattr(draw, name).sum() for draw in draws]
        assert np.quantile(totals, 0.95) == pytest.approx(p95, rel=0.02)


def test_a_shared_range_comes_on_top_and_leaves_the_independent_draws_as_they_were():
    data, own = StudyData.of(culverts()._network), DrawRange(cost_factor=[0.5, 1.5])
    shared = DrawRange(where={"side": "a"}, cost_factor=[2, 3], shared=True)
    alone, both = (Draws(data, ranges, 0).draw(7).cost for ranges in ([own], [shared, own]))
    factors, is_a = both / alone, (data.barriers["side"] == "a").to_numpy()
    assert np.ptp(factors[is_a]) < 1e-12 and 2 < factors[is_a][0] < 3 and set(factors[~is_a]) == {1}


def test_a_plan_that_fits_in_nine_draws_of_ten():
    """The 90th percentile of prices is 1.4, so 50 of these fit in 70."""
    ranges = [{"cost_factor": [0.5, 1.5], "shared": True}]
    uncertainty = {"draws": 200, "ranges": ranges, "fit_budget": "90%"}
    tables = fpbrp.ask(culverts(), budgets=[70], uncertainty=uncertainty)
    row = tables["fit_budget"].iloc[0]
    assert row["status"] == "heuristic" and row["n_projects"] == pytest.approx(50, abs=2)
    assert row["loss"] == row["loss_fish"] == 70 - row["n_projects"]
    assert 90 <= row["pct_fit"] < 94 and len(tables["fit_budget_selections"]) == row["n_projects"]
    assert row["pct_fit_fresh"] == pytest.approx(100 * (70 / row["n_projects"] - 0.5), abs=3)


def test_a_safe_plan_turns_from_the_projects_whose_price_is_at_risk():
    river = river_of("AB", habitat=[11, 10], passability=0, cost=10, steel=["yes", "no"])
    ranges = [{"where": {"steel": "yes"}, "cost_factor": [1, 2], "shared": True}]
    uncertainty = {"draws": 10, "ranges": ranges, "fit_budget": 0.9}
    tables = fpbrp.ask(river, budgets=[11], uncertainty=uncertainty)
    assert tables["fit_budget_selections"]["barrier_id"].tolist() == ["B"]
    with pytest.raises(fpbrp.InputError, match="needs a range with a 'cost_factor'"):
        fpbrp.ask(river, uncertainty=uncertainty | {"ranges": [{"habitat_factor": [0, 1]}]})
