"""The words, units and figures that a report shares between its page, charts and tables."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fpbrp.config.study_config import StudyConfig

_CONTROLS = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@dataclass(frozen=True)
class Labels:
    heading: str
    synthetic: bool
    units: Mapping[str, str]
    scaled: bool = False
    limits: Sequence[str] = ()  # in words

    @staticmethod
    def of(config: StudyConfig, heading: str, synthetic: bool, habitat: str | None) -> "Labels":
        """`habitat` is the inventory's unit."""
        units = config.units.model_dump(exclude_none=True) | {"habitat": habitat or ""}
        limits = [f"{n}: {side}" for n, limit in config.limits.items() for side in limit.in_words()]
        return Labels(heading, synthetic, units, config.scale_targets, limits)

    @property
    def objective_unit(self) -> str:
        return "% of attainable" if self.scaled else self.units.get("habitat", "")

    @property
    def weighted(self) -> str:
        return self.with_unit("Weighted habitat", "objective")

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
