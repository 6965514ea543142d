import pytest

import fpbrp
from tests.support import optima


def solutions(reference, name, **settings):
    inventory = fpbrp.read_inventory(reference / name)
    for weights, budget, objective, _ in optima(reference, name):
        named = dict(zip(inventory.targets, weights, strict=True))
        yield fpbrp.solve(inventory, budget, weights=named, **settings), objective


@pytest.mark.parametrize("name", ["synthetic/statewide.csv", "synthetic/mainstem.csv"])
def test_reference_optima_are_matched_and_proved(reference, name):
    found, expected = zip(*solutions(reference, name), strict=True)
    assert {plan.status for plan in found} == {"optimal"}
    assert [plan.objective for plan in found] == pytest.approx(expected, rel=1e-6)


def test_sixty_weirs_in_a_row_are_proved_within_one_percent(reference):
    found, best_known = zip(*solutions(reference, "synthetic/deep.csv", gap=0.01), strict=True)
    for plan, objective in zip(found, best_known, strict=True):
        assert plan.status == "optimal" and plan.bound >= objective
