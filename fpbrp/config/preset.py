"""An agency's column names and codes, from its file in `presets/`."""

from functools import cache
from pathlib import Path

from pydantic import Field

from fpbrp.config.parse import read_config
from fpbrp.config.section import Scalar, Section
from fpbrp.config.where import Word

PRESETS = Path(__file__).parent / "presets"


class Marked(Section):
    """The rows with one of `words` in `column`, or with another value than in `differs_from`."""

    column: str
    words: list[Word] = Field([])
    differs_from: str = ""
    why: str


class Drop(Marked):
    """Rows that are no barriers."""

    unless_habitat: bool = False  # a row that has some stays
    unless_listed_in: str = ""
    of_links: bool = False  # it does not apply where reaches give the links
    habitat_counted: bool = False  # the agency has added the row's habitat to the barrier below


class Preset(Section):
    name: str = ""
    aliases: dict[str, list[str]] = Field({})  # the agency's names for each of fpbrp's columns
    species: list[str] = Field([""])  # each takes the place of {species} in the aliases
    alias_units: dict[str, str] = Field({})
    values: dict[str, dict[str, Scalar]] = Field({})
    missing: list[Scalar] = Field([])
    coded: list[str] = Field([])  # columns that hold the agency's codes
    carried: list[str] = Field([])  # columns that only look like fpbrp's
    utm: list[str] = Field([""])  # the columns of zone, easting and northing
    habitat_is: dict[str, str] = Field({})
    drops: list[Drop] = Field([])
    spared: list[Marked] = Field([])  # barriers that no plan may fix
    kind_below: str = ""  # the column that says whether the next barrier below is a waterfall
    same_day: list[str] | None = None  # the dates or numbers that order surveys of one day
    dates: str | None = None
    repeats: str | None = None


NO_PRESET = Preset.model_construct()


@cache
def read_preset(name: str | None) -> Preset:
    if not name:
        return NO_PRESET
    preset = Preset.model_validate(read_config(PRESETS / f"{name}.yaml"))
    aliases = {
        ours.format(species=species): [header.format(species=species) for header in theirs]
        for species in preset.species
        for ours, theirs in preset.aliases.items()
    }
    return preset.model_copy(update={"name": name, "aliases": aliases})
