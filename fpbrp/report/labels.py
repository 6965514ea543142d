"""The words, units and figures that a report shares between its page, charts and tables."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from fpbrp.config.study_config import StudyConfig

_CONTROLS = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@dataclass(frozen=True)
class Labels:
    heading: str
    synthetic: bool
    units: Mapping[str, str]
    scaled: bool = False
    limits: Sequence[str] = ()  # in words, and then the funds
    scored: Collection[str] = ()  # the weightings that weigh effects, whose objective is a score

    @staticmethod
    def of(config: StudyConfig, heading: str, synthetic: bool, habitat: str | None) -> "Labels":
        """`habitat` is the inventory's unit."""
        units = config.units.model_dump(exclude_none=True) | {"habitat": habitat or ""}
        limits = [f"{n}: {side}" for n, limit in config.limits.items() for side in limit.in_words()]
        limits += (
            f"The fund {n} {fund.in_words(units.get('cost', ''))}"
            for n, fund in config.funds.items()
        )
        scored = list(filter(config.weighs_effects, config.weights))
        return Labels(heading, synthetic, units, config.scale_targets, limits, scored)

    def of_weighting(self, name: str) -> "Labels":
        """Over several weightings, the objective is a score if any one's is."""
        return replace(self, scored=[name] if name in self.scored else [])

    @property
    def habitat_alone(self) -> "Labels":
        return replace(self, scored=[])

    @property
    def objective_unit(self) -> str:
        if self.scored:
            return "points"
        return "% of attainable" if self.scaled else self.units.get("habitat", "")

    @property
    def objective_name(self) -> str:
        return "Score" if self.scored else "Weighted habitat"

    @property
    def weighted(self) -> str:
        return self.with_unit(self.objective_name, "objective")

    def with_unit(self, label: str, kind: str) -> str:
        unit = self.objective_unit if kind == "objective" else self.units.get(kind)
        return f"{label} ({unit})" if unit else label

    def money(self, amount: str) -> str:
        return f"{amount} {self.units.get('cost', '')}".strip()

    def weighted_amount(self, amount: str) -> str:
        return f"{amount} {self.objective_unit or 'units'}"


def fixed(number: float, decimals: int) -> str:
    return "-" if math.isnan(number) else f"{round(number, decimals) + 0.0:,.{decimals}f}"


def cost_text(cost: float) -> str:
    return fixed(cost, 0 if cost >= 1000 or float(cost).is_integer() else 2)


def printable(text: str) -> str:
    """SVG and LaTeX cannot hold control characters, so each is shown by its code."""
    return _CONTROLS.sub(lambda found: f"\\x{ord(found[0]):02x}", text)


def plain_paths(text: str) -> str:
    """Without the environment variables that paths start with, which mean nothing to a reader."""
    return re.sub(r"\$\{\w+\}[/\\]", "", text)
