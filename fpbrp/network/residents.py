"""Which targets are resident, and the habitat below the first barriers that counts for them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np
import pandas as pd

from fpbrp.config.columns import IN_SCOPE
from fpbrp.config.weights import resident_findings
from fpbrp.model.problem import MOUTH, Ints
from fpbrp.network.build import Network
from fpbrp.util.errors import Finding, InputError
from fpbrp.util.text import fold


def with_residents(network: Network, names: Sequence[str]) -> Network:
    """A basin's habitat below its first barriers is in the scope if one of those is. That of a
    basin with no barrier is in it if all barriers are."""
    if findings := list(resident_findings(names, network.targets)):
        raise InputError(findings)
    if not names:
        return network
    resident = np.isin(list(map(fold, network.targets)), list(map(fold, names)))
    if (added := network.problem.added_habitat) is not None:
        findings += (
            Finding(
                f"'added_habitat' cannot be used for the resident target {name}.",
                f"Give it for each sea-run target alone, or set 'added_habitat_{fold(name)}' to 0.",
            )
            for name in compress(network.targets, resident & added.any(axis=0))
        )
    if findings:
        raise InputError(findings)
    basin, inside = basin_numbers(network), network.barriers[IN_SCOPE].to_numpy()
    below = network.basins["adjusted_habitat_below"].fillna(0).to_numpy().reshape(-1, len(resident))
    counts = np.full(len(below), inside.all())
    counts[basin[inside & (network.problem.downstream == MOUTH)]] = True
    problem = network.problem.with_residents(resident, basin, below * counts[:, None])
    return replace(network, problem=problem)


def basin_numbers(network: Network) -> Ints:
    """For each barrier, its basin's place in `network.basins`."""
    names = pd.Index(network.basins["basin"].iloc[:: len(network.targets)])
    return np.asarray(names.get_indexer(network.topology["basin"]), dtype=np.int64)


def resident_warnings(network: Network) -> Iterator[Finding]:
    unknown = network.basins["habitat_below"].isna().to_numpy().reshape(-1, len(network.targets))
    if names := list(compress(network.targets, unknown.any(axis=0) & network.problem.resident)):
        yield Finding(
            f"The habitat below the first barriers is not known for {', '.join(names)}. Resident"
            " fish would use it, so without it the first barriers can seem worthless.",
            "Give downstream_habitat, or river lines.",
        )
