"""What the further indices take from the inventory, checked before anything is solved."""

from collections.abc import Iterator

import numpy as np

from fpbrp.config.columns import NATURAL_TYPES
from fpbrp.config.index_settings import IndexSettings
from fpbrp.model import tolerance
from fpbrp.model.problem import Bools, Floats, Ints
from fpbrp.network.c_metric import Sites
from fpbrp.questions.attributes import Attributes
from fpbrp.questions.study_data import StudyData
from fpbrp.util import sizes
from fpbrp.util.errors import Finding, InputError
from fpbrp.util.text import fold

# In one basin. The work for these two grows with the square of its size.
MOST_FOR_IIC, MOST_FOR_C = 20_000, 10_000
_MOST_TYPES = 100
_USER = "The index c"


def check_indices(settings: IndexSettings, data: StudyData, n_plans: int) -> Iterator[Finding]:
    """Gives the warnings, or raises an `InputError`."""
    segments, names = data.segments, set(settings.names)
    if "iic" in names:
        _check_size(data, segments.basin, "iic", MOST_FOR_IIC, "segments")
    if names & {"bci", "c"}:
        rows = n_plans * len(segments.basin) * len(data.targets)
        what = "rows of segment_connectivity (plans × segments × targets)"
        sizes.check_limit(rows, sizes.ROWS, what, "Ask for bci and c at fewer budgets.")
    opens = tolerance.reaches(data.problem.post_passability, settings.passable)
    if names & {"iic", "bci"} and not opens.any():
        yield Finding(
            f"No project gives a passability of {settings.passable:g}, so none opens a barrier for"
            " iic or bci.",
            "Lower 'indices.passable'.",
        )
    if "c" in names:
        points = sites(settings, data, np.zeros((len(segments.basin), len(data.targets))))
        what = "segments" if settings.length else "pieces of reaches"
        _check_size(data, points.basin[points.segment >= 0], "c", MOST_FOR_C, what)
        natural_barriers(settings, data)
        barriers = Attributes(data.barriers, _USER)
        yield from barriers.warnings(settings.natural or {}, settings.habitat_type or None)


def _check_size(data: StudyData, basin: Ints, index: str, most: int, what: str) -> None:
    counts = np.bincount(basin)
    name = data.segments.basin_names[int(counts.argmax())]
    mend = f"The work for {index} grows with their square. Take it out of 'indices'."
    sizes.check_limit(counts.max(), most, f"{what} in the basin '{name}'", mend)


def natural_barriers(settings: IndexSettings, data: StudyData) -> Bools:
    if settings.natural is not None:
        return Attributes(data.barriers, _USER).meeting(settings.natural)
    if "type" not in data.barriers:
        return np.zeros(len(data.barriers), dtype=bool)
    return np.asarray(data.barriers["type"].str.contains(NATURAL_TYPES, na=False), dtype=bool)


def sites(settings: IndexSettings, data: StudyData, habitat: Floats) -> Sites:
    """Where each segment's habitat lies: along the reaches, or at the segment's middle."""
    if settings.length:
        return _segment_sites(settings, settings.length, data, habitat)
    points, segments = data.read("river_points"), data.segments
    if not len(points):
        raise InputError(
            f"{_USER} needs distances along the river. Give 'inventory.reaches', or name a column"
            " with the km of river above each barrier, as in 'indices: {names: [c], length: km}'."
        )
    connected = points["basin"].notna().to_numpy()
    renumbered, points = np.append(connected.cumsum() - 1, -1), points[connected]
    basin = points["basin"].map({name: b for b, name in enumerate(segments.basin_names)})
    above = {name: j for j, name in enumerate(data.barriers["barrier_id"], segments.n_basins)}
    segment = points["barrier_below"].map(above).fillna(basin).to_numpy(dtype=np.int64)
    # Shared out, since a barrier's own quality and its species also change its segment's habitat.
    own = points[[f"habitat_{fold(target)}" for target in data.targets]].to_numpy()
    whole = np.column_stack([np.bincount(segment, column, len(habitat)) for column in own.T])
    by_order = settings.habitat_type is None
    return Sites(
        below=renumbered[points["below"].to_numpy()],
        km=points["km"].to_numpy(),
        basin=basin.to_numpy(dtype=np.int64),
        segment=np.where(points["is_confluence"], -1, segment),
        kind=points["stream_order"].factorize()[0] if by_order else _kinds(settings, data)[segment],
        habitat=own * (habitat / np.where(whole > 0, whole, 1))[segment],
    )


def _segment_sites(settings: IndexSettings, length: str, data: StudyData, habitat: Floats) -> Sites:
    barriers, segments = Attributes(data.barriers, _USER), data.segments
    km = barriers.numbers(length)
    if (bad := ~(np.isfinite(km) & (km >= 0))).any():
        raise InputError(
            f"{_USER} needs a length of 0 or more in '{length}', and there is none for"
            f" {barriers.some(bad)}. Give it."
        )
    km, below = np.pad(km, (segments.n_basins, 0)), segments.below
    link = np.where(below < 0, 0, (km + km[below]) / 2)
    return Sites(below, link, segments.basin, np.arange(len(km)), _kinds(settings, data), habitat)


def _kinds(settings: IndexSettings, data: StudyData) -> Ints:
    """Each segment's habitat type. The river below the first barriers is a type of its own."""
    if not (column := settings.habitat_type):
        return np.zeros(len(data.segments.basin), dtype=np.int64)
    barriers = Attributes(data.barriers, _USER)
    words = barriers.words(column)
    if (blank := words == "").any():
        raise InputError(
            f"{_USER} takes habitat types from '{column}', which is blank for"
            f" {barriers.some(blank)}. Fill it."
        )
    names, kinds = np.unique(words, return_inverse=True)
    sizes.check_limit(len(names), _MOST_TYPES, f"habitat types in '{column}'", "Group them.")
    return np.pad(kinds + 1, (data.segments.n_basins, 0))
