"""A checked config."""

from dataclasses import dataclass, field
from pathlib import Path

DEFAULT_WEIGHTING = "equal"


@dataclass(frozen=True)
class Source:
    """One input table, with every setting that says how to read it."""

    table: str  # barriers or projects
    name: str  # as the user wrote it, for messages
    path: str
    columns: dict[str, str] = field(default_factory=dict)
    values: dict[str, dict[str, str]] = field(default_factory=dict)
    encoding: str | None = None


@dataclass(frozen=True)
class SolverSettings:
    method: str = "auto"
    gap: float = 1e-6
    time_limit: float = 600.0


@dataclass(frozen=True)
class Study:
    title: str
    output: Path
    sources: tuple[Source, ...]
    synthetic: dict[str, int] | None
    targets: tuple[str, ...] | None
    budgets: tuple[float, ...]
    weightings: dict[str, dict[str, float] | None]  # None: each target weighs 1
    units: dict[str, str]
    solver: SolverSettings
    budgets_per_job: int | None
    table2: tuple[str, ...]  # the methods to compare
    config_name: str
