"""The inventory's settings, as its readers and its preparation take them."""

from dataclasses import asdict, dataclass, field
from typing import Literal

from fpbrp.config.formula import Formula
from fpbrp.config.inventory_settings import Force, InventorySettings, Scope, Species
from fpbrp.config.preset import NO_PRESET, Preset
from fpbrp.config.river_settings import OutletPoint, Rivers
from fpbrp.config.rule_models import Curve, FromColumn
from fpbrp.config.where import Where, compared_columns

_DEFAULT = InventorySettings.model_construct()


@dataclass(frozen=True)
class Source:
    """One input table, with every setting that says how to read it."""

    table: str  # a key of columns.KNOWN
    name: str  # as the user wrote it, for messages
    path: str
    columns: dict[str, str] = field(default_factory=dict)
    aliases: dict[str, list[str]] = field(default_factory=dict)  # a preset's names, if present
    values: dict[str, dict[str, str]] = field(default_factory=dict)
    own_values: dict[str, list[str]] = field(default_factory=dict)  # the words that the user maps
    missing: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    alias_units: dict[str, str] = field(default_factory=dict)  # of columns found by an alias
    preset: Preset = NO_PRESET
    encoding: str | None = None
    dates: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    header_row: int | Literal["none"] | None = None
    format: str | None = None
    on: list[str] = field(default_factory=lambda: ["barrier_id"])
    crs: str | None = None
    numbered: bool = _DEFAULT.numbered
    force_list: str = ""  # for a file of `force`, its key there
    made: bool = False  # whether the workflow writes this file itself, for an example

    @property
    def read_with(self) -> dict[str, object]:
        """For the manifest: the settings that differ from the defaults, as JSON values."""
        usual = asdict(Source(self.table, self.name, self.path))
        own = {key: value for key, value in asdict(self).items() if value != usual[key]}
        if "preset" in own:
            own["preset"] = self.preset.model_dump(exclude_unset=True)
        return own


@dataclass(frozen=True)
class Rate:
    """`plus` + `rate` × the column `per`. Text is a value that is no number, and is refused."""

    per: str
    rate: str | float | FromColumn
    plus: str | float | FromColumn

    @property
    def price_columns(self) -> list[str]:
        return [part.column for part in (self.rate, self.plus) if isinstance(part, FromColumn)]


Filling = str | float | Rate | Formula | Curve


def operands(filling: Filling) -> list[str]:
    """The columns from which it is calculated."""
    if isinstance(filling, Rate):
        return [filling.per, *filling.price_columns]
    if isinstance(filling, Curve):
        return [filling.column]
    return filling.columns if isinstance(filling, Formula) else []


@dataclass(frozen=True)
class CheckedRule:
    """A rule of the config, with a name, fpbrp's own columns folded, and its values typed."""

    name: str
    when: Where
    set: dict[str, Filling]
    project: dict[str, Filling]
    override: bool
    drop: bool

    @property
    def columns_measured(self) -> list[str]:
        """Those that it compares with a number, or calculates with."""
        fillings = (*self.set.values(), *self.project.values())
        return [*compared_columns(self.when), *(name for f in fillings for name in operands(f))]

    @property
    def columns_read(self) -> list[str]:
        return [*self.when, *self.columns_measured]


@dataclass(frozen=True)
class Preparation:
    """What is done to the tables between reading and checking."""

    targets: list[str] | None = None
    habitat_unit: str | None = None
    rules: list[CheckedRule] = field(default_factory=list)
    reach_rules: list[CheckedRule] = field(default_factory=list)
    species: Species | None = None
    scope: Scope = field(default_factory=Scope.model_construct)
    cumulative: bool = _DEFAULT.habitat_is == "cumulative"
    unknown_links: str = _DEFAULT.unknown_links
    repeats: str = _DEFAULT.repeats
    rivers: Rivers = field(default_factory=Rivers.model_construct)  # its rules are in `reach_rules`
    force: Force = field(default_factory=Force.model_construct)
    outlet_points: list[OutletPoint] = field(default_factory=list)
