"""Benefits in money: known cases. Random rivers are in `test_combinations`."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest

import fpbrp
from tests.questions.support import river_of, six_barriers

VALUE = {"per_habitat": {"t1": 100, "t2": 0}, "years": 2, "discount": "25%"}


def test_the_six_barrier_river():
    tables = fpbrp.ask(six_barriers(), budgets=[0, 200], weightings={"w": {"t1": 2}}, value=VALUE)
    table, worth = tables["value"], 100 / 1.25 + 100 / 1.25**2
    assert table["plan_is"].tolist() == ["for_budget", "for_budget", "greatest_net_benefit"]
    assert table["budget"].tolist() == [0, 200, 440]
    # B and C gain 2.08, and 7.057 with A. E would add 0.48 for 100, and F 0.225 for 50.
    some, most = 2.08 * worth, 7.057 * worth
    assert table["present_benefit"].tolist() == pytest.approx([0, some, most])
    assert table["net_benefit"].tolist() == pytest.approx([0, some - 190, most - 440])
    ratios = pytest.approx([math.nan, some / 190, most / 440], nan_ok=True)
    assert table["benefit_cost_ratio"].tolist() == ratios
    best = tables["value_selections"].query("plan_is == 'greatest_net_benefit'")
    assert sorted(best["barrier_id"]) == [*"ABC"]


def test_a_large_value_of_todays_habitat_does_not_hide_a_gain():
    table = pd.DataFrame({"barrier_id": [*"abc"], "downstream_id": [None, "a", "b"]})
    table = table.assign(habitat=[1e8, 0, 5], passability=[1, 0, 0], cost=[None, 1, 1])
    value = {"per_habitat": {"fish": 1}, "years": 1, "discount": 0}
    rows = fpbrp.ask(fpbrp.read_inventory(table), value=value)["value"]
    assert rows["net_benefit"].tolist() == [0, 3]


def test_where_no_plan_meets_the_limits_the_figures_are_blank():
    limits = {"crews": {"of": "projects", "at_least": 9}}
    (row,) = fpbrp.ask(six_barriers(), limits=limits, value=VALUE)["value"].itertuples()
    assert row.status == "infeasible" and math.isnan(row.net_benefit) and "crews" in row.note


def test_a_target_with_no_value_gets_a_warning(caplog):
    fpbrp.ask(six_barriers(), value=VALUE | {"per_habitat": {"t1": "1k"}})
    assert "leaves out t2" in caplog.text


@pytest.mark.parametrize(
    ("value", "limits", "message"),
    [
        (VALUE | {"per_habitat": {"t3": 1}}, {}, "'t3', which is not a target"),
        (VALUE | {"per_habitat": {"t1": "5%"}}, {}, "no clear sum of money"),
        (VALUE | {"per_habitat": {"t1": 0}}, {}, "no value but 0"),
        (VALUE | {"per_habitat": {"t1": 1, "T1": 2}}, {}, "twice"),
        (VALUE | {"discount": 3}, {}, "no rate"),
        (VALUE | {"years": 0}, {}, "years"),
        ({"per_habitat": {"t1": 1}, "years": 1}, {}, "discount"),
        (VALUE, {"half": {"of": "cost", "at_most": "50%"}}, "'half' is a share of the budget"),
    ],
)
def test_bad_input_is_refused(value, limits, message):
    with pytest.raises(fpbrp.InputError, match=message):
        fpbrp.ask(six_barriers(), value=value, limits=limits)


@pytest.mark.parametrize("arcs", [3_000_000, 0])
def test_a_river_with_too_many_states_still_gets_its_best_net_benefit(arcs, tune):
    """Each basin is a row of weirs, of which every plan is tried."""
    tune(arcs=arcs, arcs_per_barrier=2)
    random, n_basins, size = np.random.default_rng(0), 6, 8
    habitat, passability = (
        random.lognormal(0, 1, (2, n_basins, size)),
        random.random((2, n_basins, size)),
    )
    cost, ids = (
        random.lognormal(0, 0.5, (n_basins, size)),
        [f"B{j}" for j in range(n_basins * size)],
    )
    columns = {f"habitat_{t}": habitat[k].ravel() for k, t in enumerate("ab")}
    columns |= {f"passability_{t}": passability[k].ravel() for k, t in enumerate("ab")}
    below = [ids[j - 1] if j % size else None for j in range(len(ids))]
    river = river_of(ids, below, cost=cost.ravel(), **columns)
    built = np.array(list(itertools.product([0, 1], repeat=size)))[:, None]
    reached = (np.maximum(built[:, None], passability).cumprod(axis=-1) * habitat).sum(axis=(1, 3))
    best = (reached - reached[0] - (built * cost).sum(axis=-1)).max(axis=0).sum()
    value = {"per_habitat": {"a": 1, "b": 1}, "years": 1, "discount": "0%"}
    row = fpbrp.ask(river, value=value)["value"].iloc[-1]
    assert (row["status"], row["net_benefit"]) == ("optimal", pytest.approx(best, rel=1e-6))
