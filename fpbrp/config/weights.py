"""A weighting, from names to the order of the targets; and the effects that it may also weigh."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence

from fpbrp.config.section import Filled, Section
from fpbrp.util.errors import Finding, suggestion
from fpbrp.util.text import fold

Weights = Mapping[str, float] | None


class EffectSettings(Section):
    column: Filled
    blank: float | None = None
    unit: Filled | None = None

    def label(self, name: str) -> str:
        """With its unit, for which the column's name stands in."""
        return f"{name} ({self.unit or self.column})"


EffectsByName = dict[str, EffectSettings]


def weight_findings(
    weighting: str, weights: Weights, targets: Sequence[str] | None, effects: Collection[str] = ()
) -> Iterator[Finding]:
    """`targets` is None while the tables are still unread."""
    if weights is None:
        return
    subject = f"The weighting '{weighting}'" if weighting else "The weighting"
    if not any(weights.values()):
        yield Finding(f"{subject} has no weight but 0.", "Give some target a weight.")
    if len(set(map(fold, weights))) < len(weights):
        yield Finding(f"{subject} names a target twice.", "Keep one.")
    for target, weight in weights.items():
        if not math.isfinite(weight):
            yield Finding(f"{subject} gives '{target}' {weight}.", "Give a number.")
        yield from unknown_name(subject, target, targets, effects)


def resident_findings(names: Sequence[str], targets: Sequence[str] | None) -> Iterator[Finding]:
    for name in names:
        yield from unknown_name("'resident'", name, targets)


def dispersal_findings(
    dispersal: Collection[str], targets: Sequence[str] | None, has_reaches: bool = True
) -> Iterator[Finding]:
    if dispersal and not has_reaches:
        yield Finding("'dispersal' needs distances along the river.", "Give its 'reaches'.")
    if len(set(map(fold, dispersal))) < len(dispersal):
        yield Finding("'dispersal' names a target twice.", "Keep one.")
    for name in dispersal:
        yield from unknown_name("'dispersal'", name, targets)


def effect_findings(effects: Collection[str], targets: Sequence[str] | None) -> Iterator[Finding]:
    """Weightings, values and criteria know an effect by its name alone."""
    taken = {fold(name): "a target" for name in targets or ()} | {"cost": "the cost"}
    for name in effects:
        if not fold(name):
            yield Finding("An effect has no name.", "Give it one.")
        elif other := taken.get(fold(name)):
            yield Finding(f"The effect '{name}' has the name of {other}.", "Rename it.")
        taken[fold(name)] = "another effect"


def unknown_name(
    subject: str, name: str, targets: Sequence[str] | None, effects: Collection[str] = ()
) -> Iterator[Finding]:
    if targets is not None and fold(name) not in map(fold, known := [*targets, *effects]):
        also = f" The effects are {', '.join(effects)}." if effects else ""
        yield Finding(
            f"{subject} names '{name}', which is not a target{' or an effect' if effects else ''}.",
            f"{suggestion(name, known)}The targets are {', '.join(targets)}.{also}",
        )


def ordered_weights(weights: Weights, targets: Sequence[str]) -> list[float]:
    if weights is None:
        return [1.0] * len(targets)
    by_fold = {fold(target): float(weight) for target, weight in weights.items()}
    return [by_fold.get(fold(target), 0.0) for target in targets]
