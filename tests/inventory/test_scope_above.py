"""How barriers above the study area count."""

import pandas as pd
import pytest

import fpbrp
from tests.report.support import rendered, stored, words

# A chain from the sea, of which B and D are ours. F is on another river.
CHAIN = pd.DataFrame({"barrier_id": [*"ABCDEF"], "downstream_id": [None, *"ABCD", None]}).assign(
    owner=[*"xuxuxx"], habitat=[1, 2, 4, 8, 16, 32], passability=0.5, cost=1
)


def owned(**scope):
    return fpbrp.read_inventory(CHAIN, scope={"where": {"owner": "u"}} | scope)


@pytest.mark.parametrize(
    ("below", "above", "today", "most", "offered"),
    [
        ("fixed", "uncounted", 2 / 4 + 8 / 16, 2 / 2 + 8 / 4, "BD"),
        ("fixed", "fixed", 2 / 4 + 4 / 8 + 8 / 16 + 16 / 32, 2 / 2 + 4 / 4 + 8 / 4 + 16 / 8, "BD"),
        ("fixed", "ignored", 2 / 4 + 4 / 8 + 24 / 16, 2 / 2 + 4 / 4 + 24 / 4, "BD"),
        ("ignored", "fixed", 6 / 2 + 8 / 4 + 16 / 8, 14 + 16 / 2, "BD"),
        ("ignored", "ignored", 6 / 2 + 24 / 4, 30, "BD"),
        ("adjustable", "fixed", 2 / 4 + 4 / 8 + 8 / 16 + 16 / 32, 14 + 16 / 2, "ABCD"),
    ],
)
def test_each_pair_of_settings(below, above, today, most, offered):
    inventory = owned(below=below, above=above)
    assert fpbrp.evaluate(inventory).objective == today
    assert fpbrp.solve(inventory, 9).objective == most
    assert "".join(inventory.projects["barrier_id"]) == offered


def test_the_report_also_gives_what_fish_would_really_reach():
    inventory = owned(below="ignored", above="ignored")
    page = rendered(stored(inventory, budgets=[2], least_cost=["100% of blocked"]))
    assert "the 3 barriers that the study ignores" in words(page)
    assert "would really reach 6 units with this plan, and reach 2 today" in words(page)
    assert "as they are 100% of blocked22 30 30 6".replace(" ", "") in words(page).replace(" ", "")
    assert "really" not in words(rendered(stored(owned(above="fixed"), budgets=[2]))).casefold()
