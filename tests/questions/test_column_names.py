"""A user's column that has the name of one of fpbrp's is never hidden or mixed in unsaid."""

import pytest

import fpbrp
from tests.questions.test_edges import chosen, table

# By its links, this is two basins: those of A and of C.
RIVER = [
    "barrier_id,downstream_id,habitat,passability,cost,Basin,barriers_below",
    "A,,1,0.5,1,Elk,none",
    "B,A,2,0.5,1,Elk,",
    "C,,3,0.5,1,Elk,2",
    "D,C,4,0.5,1,Elk,1.5",
]


def questions(basin, value):
    where = {basin: value}
    return [
        {"limits": {"l": {"of": "projects", "where": where, "at_most": 1}}},
        {"uncertainty": {"draws": 1, "ranges": [{"where": where, "cost_factor": [1, 2]}]}},
    ]


@pytest.mark.parametrize(("by", "built", "warned"), [("basin", "AC", 1), ("input_basin", "C", 0)])
def test_a_cap_for_each_basin(by, built, warned, caplog):
    plan = fpbrp.solve(table(*RIVER), 4, limits={"l": {"of": "projects", "by": by, "at_most": 1}})
    assert set(chosen(plan)) == set(built)
    assert caplog.text.count("Write 'input_Basin'") == warned


@pytest.mark.parametrize("number", range(2))
def test_a_condition_on_basin(number, caplog):
    fpbrp.ask(table(*RIVER), budgets=2, **questions("input_basin", "Elk")[number])
    fpbrp.ask(table(*RIVER).drop(columns="Basin"), budgets=2, **questions("basin", "A")[number])
    assert not caplog.messages
    fpbrp.ask(table(*RIVER), budgets=2, **questions("basin", "A")[number])
    assert "Write 'input_Basin'" in caplog.text
    with pytest.raises(fpbrp.InputError, match=r"finds none\. Write 'input_Basin'"):
        fpbrp.ask(table(*RIVER), budgets=2, **questions("basin", "Elk")[number])


def test_a_count_of_barriers_below(caplog):
    plan = fpbrp.solve(table(*RIVER), 4, limits={"l": {"of": "barriers_below", "at_most": 1}})
    assert set(chosen(plan)) == set("ACD")
    fpbrp.ask(table(*RIVER), budgets=2, rankings={"r": {"column": "barriers_below"}})
    assert caplog.text.count("Write 'input_barriers_below'") == 2


def test_a_mapped_columns_blanks_are_not_filled_from_the_column_that_it_replaced():
    river = table(*RIVER).assign(region="North", county=["Kent", None, "Kent", "Kent"])
    inventory = fpbrp.read_inventory(river, columns={"region": "county"})
    with pytest.raises(fpbrp.InputError, match=r"blank for 1 project \(at B\)"):
        fpbrp.solve(inventory, 4, limits={"l": {"of": "projects", "by": "region", "at_most": 1}})
