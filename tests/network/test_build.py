import pandas as pd
import pytest
from hypothesis import given

import fpbrp
from tests.rivers import rivers


@given(rivers(most_barriers=25))
def test_topology_and_habitat_match_a_walk_from_every_barrier(river):
    network = fpbrp.read_inventory(*river.tables())._network
    paths = {}
    for name in river.barriers:
        paths[name] = [name]
        while below := river.barriers[paths[name][-1]]["below"]:
            paths[name].append(below)

    order = network.topology["barrier_id"].tolist()
    assert sorted(order) == sorted(paths)
    for row in network.topology.itertuples():
        path = paths[row.barrier_id]
        assert all(order.index(below) < row.barrier_order for below in path[1:])
        assert (row.basin, row.barriers_below) == (path[-1], len(path) - 1)
        assert row.barriers_above == sum(row.barrier_id in p[1:] for p in paths.values())
    for row in network.habitat.itertuples():
        t, barrier = list(river.weights).index(row.target), river.barriers[row.barrier_id]
        above = [river.barriers[n]["habitat"][t] for n, p in paths.items() if row.barrier_id in p]
        passing = pd.Series([river.passes(n, {}, t) for n in paths[row.barrier_id]]).prod()
        assert row.net_habitat == barrier["habitat"][t]
        assert row.total_habitat == pytest.approx(sum(above))
        assert row.adjusted_habitat == barrier["habitat"][t] * barrier["quality"][t]
        assert row.cumulative_passability == pytest.approx(passing)


def test_a_chain_far_longer_than_the_recursion_limit():
    n = 30_000
    chain = pd.DataFrame({"barrier_id": range(n), "downstream_id": [*range(1, n), None]})
    inventory = fpbrp.read_inventory(chain.assign(habitat=1, passability=1, cost=1))
    assert inventory.projects["barriers_below"].tolist() == list(range(n))
    assert fpbrp.evaluate(inventory).objective == n
