"""The indices that the config key `indices` asks for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fpbrp.config.index_settings import IndexSettings
from fpbrp.model import evaluation, tolerance
from fpbrp.model.problem import MOUTH, Floats, Ints
from fpbrp.network.build import Network
from fpbrp.network.c_metric import segment_status
from fpbrp.network.graph_indices import betweenness, integral_sums
from fpbrp.network.segments import Segments
from fpbrp.questions.index_inputs import natural_barriers, sites
from fpbrp.questions.study_data import StudyData


@dataclass(frozen=True, eq=False)
class Index:
    """From 0 to 100, and blank where there is no habitat."""

    by_basin: Floats  # plans × basins × targets
    size: Floats  # basins × targets: the habitat by which basins are averaged
    by_segment: Floats | None = None  # plans × segments × targets


def further_indices(
    settings: IndexSettings, network: Network, data: StudyData, plans: Sequence[Ints]
) -> Iterator[tuple[str, Index]]:
    """Like the DCI, they describe whole basins with their real passabilities."""
    segments, real = data.segments, replace(network.problem, passability=network.real_passability())
    cases = [evaluation.passability_after(real, plan) for plan in plans]
    net = network.habitat_by_target("net_habitat")
    habitat = segments.habitat("habitat_below", net)
    total = _by_basin(segments, habitat)

    def links(passability: Floats) -> Iterator[Ints]:
        """For each target, the segment below each, where the barrier between them is open."""
        for is_open in tolerance.reaches(passability, settings.passable).T:
            yield np.where(np.pad(is_open, (segments.n_basins, 0)), segments.below, MOUTH)

    if "iic" in settings.names:
        sums = np.array([list(map(integral_sums, links(p), habitat.T)) for p in cases])
        yield "iic", Index(_percent(_by_basin(segments, sums.swapaxes(1, 2)), total**2), total)
    if "bci" in settings.names:
        shares = np.array([[betweenness(b, segments.basin) for b in links(p)] for p in cases])
        counts = np.where(total > 0, np.bincount(segments.basin)[:, None], 0.0)
        mean = _percent(_by_basin(segments, shares := shares.swapaxes(1, 2)), counts)
        yield "bci", Index(mean, total, 100 * shares)
    if "c" in settings.names:
        good = net * network.habitat_by_target("quality")
        good = segments.habitat("adjusted_habitat_below", good)
        natural = np.where(natural_barriers(settings, data)[:, None], real.passability, 1.0)
        sums = segment_status(segments, sites(settings, data, good), settings.d0_km, natural, cases)
        size = _by_basin(segments, good)
        yield "c", Index(_percent(_by_basin(segments, sums), size), size, _percent(sums, good))


def _by_basin(segments: Segments, values: Floats) -> Floats:
    """Sums over the last axis but one."""
    order = np.argsort(segments.basin, kind="stable")
    starts = segments.basin[order].searchsorted(np.arange(segments.n_basins))
    return np.add.reduceat(values[..., order, :], starts, axis=-2)


def _percent(part: Floats, whole: Floats) -> Floats:
    return np.asarray(100 * part / np.where(whole > 0, whole, np.nan))
