"""Each target's habitat and its quality, piece by piece."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

import numpy as np

from fpbrp.config import units
from fpbrp.config.columns import UNRECORDED, UNRECORDED_LOSS, split
from fpbrp.config.river_settings import Rivers
from fpbrp.config.where import compared_columns
from fpbrp.geometry.pieces import Pieces, Tree
from fpbrp.inventory.clean import by_target
from fpbrp.inventory.prepare.conditions import measure, meeting, named_column
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.reaches.reach_codes import MISSING_CODES
from fpbrp.model.problem import Bools, Floats
from fpbrp.util.errors import Finding, suggestion
from fpbrp.util.text import fold

_Setting = TypeVar("_Setting")


def measured_columns(settings: Rivers) -> Iterator[str]:
    for curves in settings.suitability.values():
        yield from curves
    for limits in settings.limits.values():
        yield from compared_columns(limits)


def columns_without_codes(settings: Rivers) -> Iterator[str]:
    """The measured columns, less those whose curves give the missing codes a quality."""
    curves = {
        target: {name: curve for name, curve in own.items() if curve[0][0] not in MISSING_CODES}
        for target, own in settings.suitability.items()
    }
    return measured_columns(settings.model_copy(update={"suitability": curves}))


def piece_habitat(
    reaches: Sheet,
    pieces: Pieces,
    tree: Tree,
    metres: Floats,
    targets: Sequence[str],
    settings: Rivers,
    unit: str,
    counted: Bools,
) -> tuple[Floats, Floats]:
    """Pieces × targets: the amount of habitat, and its quality. `metres` are the reaches' lengths;
    values are needed only for the `counted` reaches."""
    cells, targets = reaches.cells, tuple(targets)
    given = by_target(cells, "habitat", targets, np.nan)
    amount = np.where(
        np.isnan(given), _extent(reaches, metres, settings, unit, counted, given)[:, None], given
    )
    quality = by_target(cells, "quality", targets, 1.0)
    for name in (n for n in cells if reaches.is_ours(n) and n.startswith("quality")):
        blank = counted & ~reaches.given(name) & ~reaches.given("quality")
        reaches.warn(blank, name, "1 is assumed")
        reaches.record(blank, name, None, "1", "the default")
    for t, curves in _by_target(reaches, settings.suitability, "suitability", targets):
        for name, curve in curves.items():
            quality[:, t] *= _suitability(reaches, name, curve, counted)
    amount = amount[pieces.reach] * np.abs(pieces.head - pieces.foot)[:, None]
    for t, limits in _by_target(reaches, settings.limits, "limits", targets):
        beyond = [
            meeting(reaches, {n: test}, f"the limit of {targets[t]}") for n, test in limits.items()
        ]
        amount[tree.inherited(np.where(np.any(beyond, axis=0)[pieces.reach], 1, -1)) > 0, t] = 0
    return np.nan_to_num(amount), np.nan_to_num(quality[pieces.reach])


def unrecorded_loss(
    reaches: Sheet, pieces: Pieces, targets: Sequence[str], counted: Bools
) -> dict[str, Floats]:
    """By its column in the table of pieces, each target's loss for each km. Barriers that lie at
    random, n to a km, have an expected passability of exp(-n (1 - p) km)."""
    per_km, passability = (by_target(reaches.cells, n, tuple(targets), np.nan) for n in UNRECORDED)
    ours = [name for name in reaches.cells if reaches.is_ours(name)]
    density, passing = ([n for n in ours if split(n)[0] == base] for base in UNRECORDED)
    if passing and not density:
        problem = "'unrecorded_passability' changes nothing without 'unrecorded_per_km'."
        reaches.change_log.warnings.append(Finding(problem, "Give that too, or take it out."))
    for names, blank in (
        (density, np.isnan(per_km)),
        (passing, np.isnan(passability) & (per_km > 0)),
    ):
        for name in names[:1]:
            reaches.warn(counted & blank.any(axis=1), name, "0 is assumed")
            reaches.record(counted & blank.any(axis=1), name, None, "0", "the default")
    loss = (np.nan_to_num(per_km) * (1 - np.nan_to_num(passability)))[pieces.reach]
    return {
        f"{UNRECORDED_LOSS}_{fold(t)}": own
        for t, own in zip(targets, loss.T, strict=True)
        if density
    }


def _extent(
    reaches: Sheet, metres: Floats, settings: Rivers, unit: str, counted: Bools, given: Floats
) -> Floats:
    """Length or area, for the reaches that have no `habitat` of their own."""
    needed = counted & np.isnan(given).any(axis=1)
    area = settings.habitat == "area"
    for name in (n for n in reaches.cells if reaches.is_ours(n) and n.startswith("habitat")):
        what = f"There is no habitat, so the {'area' if area else 'length'} is taken,"
        blank = needed & ~reaches.given(name) & ~reaches.given("habitat")
        reaches.warn(blank, name, what)
        reaches.record(blank, name, None, None, f"the {'area' if area else 'length'} is taken")
    scale = units.factor("habitat", "m2" if area else "m", unit)
    if scale is None and needed.any():
        problem = (
            f"Habitat is measured by {'area' if area else 'length'}, but units.habitat is {unit}."
        )
        mend = f"Make it {'ha or m2' if area else 'km, m or mi'}, or change rivers.habitat."
        reaches.change_log.errors.append(Finding(problem, mend))
    if area:
        if "width" not in reaches.cells and needed.any():
            mend = "An area needs it. Add it in metres, or name yours under 'columns'."
            name = reaches.tables[0].source.name
            reaches.change_log.errors.append(
                Finding("This column is missing.", mend, name, column="width")
            )
        elif needed.any():
            mend = "Give it, or fill it by 'rivers.rules'."
            reaches.error(
                needed & ~reaches.given("width"), "width", "A value is needed here.", mend
            )
            metres = metres * reaches.cells["width"].to_numpy()
    return metres * (scale or 1.0)


def _by_target(
    reaches: Sheet, given: Mapping[str, _Setting], key: str, targets: Sequence[str]
) -> Iterator[tuple[int, _Setting]]:
    folded = list(map(fold, targets))
    for target, own in given.items():
        if fold(target) in folded:
            yield folded.index(fold(target)), own
        else:
            mend = f"{suggestion(target, targets)}The targets are {', '.join(targets)}."
            reaches.change_log.errors.append(Finding(f"'rivers.{key}' names '{target}'.", mend))


def _suitability(reaches: Sheet, name: str, curve: list[list[float]], counted: Bools) -> Floats:
    """Straight between the curve's points, and level beyond them."""
    if (column := named_column(reaches, name, "a suitability curve")) is None:
        return np.ones(len(reaches))
    x, quality = np.array(curve, dtype=np.float64).T
    if np.any(np.diff(x) <= 0) or np.any(quality < 0):
        mend = "Give points [value, quality], with rising values and no quality below 0."
        reaches.change_log.errors.append(
            Finding(f"The suitability curve of '{name}' is {curve}.", mend)
        )
    values = measure(reaches, column)
    mend = "Give it, or fill it by 'rivers.rules' or from a table under 'reach_attributes'."
    reaches.error(
        counted & np.isnan(values), column, "A suitability curve needs a number here.", mend
    )
    return np.asarray(np.interp(values, x, quality))
