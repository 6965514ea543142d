"""How each target moves: whether it is resident, and how it is lost along the river."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from fpbrp.config import units
from fpbrp.config.columns import UNRECORDED_LOSS
from fpbrp.config.weights import dispersal_findings, ordered_weights
from fpbrp.inventory.clean import by_target
from fpbrp.model import topology
from fpbrp.model.problem import MOUTH, Floats, Ints
from fpbrp.network.build import Network
from fpbrp.network.decay import RiverTree
from fpbrp.network.residents import with_residents
from fpbrp.util.errors import InputError

_MOST_LOSS = 1e100  # for each km, so that it can still be multiplied


def with_movement(
    network: Network, resident: Sequence[str], dispersal: Mapping[str, float]
) -> Network:
    """`dispersal` has the half-distances."""
    if findings := list(
        dispersal_findings(dispersal, network.targets, network.river_tree is not None)
    ):
        raise InputError(findings)
    distances = zip(network.targets, ordered_weights(dispersal, network.targets), strict=True)
    network = with_residents(network, resident)
    if not (dispersal or unrecorded_targets(network)):
        return network
    network = replace(network, dispersal={target: half for target, half in distances if half})
    decay = river_tree(network)[0].decay(network.problem.resident)
    return replace(network, problem=replace(network.problem, decay=decay))


def unrecorded_targets(network: Network) -> list[str]:
    """Those that unrecorded barriers hinder."""
    if network.river_tree is None:
        return []
    loss = _unrecorded_loss(network.river_tree, network.targets)
    return [target for t, target in enumerate(network.targets) if loss[:, t].any()]


def unrecorded_above(network: Network) -> Floats:
    """The loss to unrecorded barriers, summed over the river above each barrier up to the next
    ones; barriers × targets."""
    shape = network.problem.habitat.shape
    if not unrecorded_targets(network):
        return np.zeros(shape)
    tree = river_tree(replace(network, dispersal={}))[0]
    return tree.by_segment(tree.loss)[: shape[0]]


@lru_cache(maxsize=1)
def river_tree(network: Network) -> tuple[RiverTree, Ints]:
    """And the node of each row of the table."""
    table, targets = network.river_tree, network.targets
    assert table is not None
    basins = pd.Index(network.basins["basin"].unique())
    n_basins, row = len(basins), pd.Index(table["node"]).get_indexer(table["below"])
    below = np.where(row == MOUTH, basins.get_indexer(table["basin"]), n_basins + row)
    order, downstream = topology.downstream_first(np.append(np.full(n_basins, MOUTH), below))
    node = np.argsort(order)

    tops = np.flatnonzero(table["barrier_id"].notna())
    tops = tops[
        pd.Index(table["barrier_id"].iloc[tops]).get_indexer(network.barriers["barrier_id"])
    ]
    of_barrier = node[n_basins + tops]
    starts = np.append(of_barrier, node[:n_basins])
    segment, cut = np.zeros(len(node), dtype=np.int64), downstream.copy()
    segment[starts], cut[starts] = np.arange(len(starts)), MOUTH

    per_km = math.log(2) * 1000 / units.metres(network.length_unit)
    by_distance = [per_km / network.dispersal.get(target, math.inf) for target in targets]
    rate = np.minimum(_unrecorded_loss(table, targets) + by_distance, _MOST_LOSS)
    loss, habitat = (
        np.pad(values, ((n_basins, 0), (0, 0)))[order]
        for values in (rate * table[["km"]].to_numpy(), by_target(table, "habitat", targets, 0.0))
    )
    tree = RiverTree(downstream, segment[topology.roots(cut)], of_barrier, loss, habitat)
    return tree, node[n_basins:]


def _unrecorded_loss(table: pd.DataFrame, targets: tuple[str, ...]) -> Floats:
    return by_target(table, UNRECORDED_LOSS, targets, 0.0)
