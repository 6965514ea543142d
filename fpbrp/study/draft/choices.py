"""What the user has said about their files. Whatever is left unsaid is guessed, or asked for.

Users' words are values and never keys, since JavaScript's objects reserve some keys.
"""

import re
from typing import Annotated, Literal

from pydantic import Field, field_validator

from fpbrp.config.inventory_settings import PresetName
from fpbrp.config.river_settings import OutletPoint
from fpbrp.config.section import Section
from fpbrp.util.errors import InputError

Role = Literal[
    "barriers",
    "projects",
    "join",
    "corrections",
    "reaches",
    "reach_attributes",
    "outlets",
    "unused",
]


class Word(Section):
    column: str  # fpbrp's name
    word: str
    meaning: str  # a number, or "" for a blank


class Correction(Section):
    """By row, so that it stays with its barrier if another column becomes the id."""

    row: int
    column: str
    value: str


class Move(OutletPoint):
    row: int


class FileChoices(Section):
    """Of one table. An empty text says that there is none, so that nothing is guessed."""

    path: str  # relative to the config
    sheet: str | None = None
    role: Role | None = None
    preset: PresetName | Literal[""] | None = None
    header_row: Annotated[int, Field(ge=1)] | Literal["none"] | None = None
    encoding: str | None = None
    crs: str | None = None
    decimal: Literal[".", ","] | None = None
    on: str | None = None
    columns: dict[str, str] = Field(default={})
    units: dict[str, str] = Field(default={})
    words: list[Word] = Field(default=[])
    corrections: list[Correction] = Field(default=[])
    moves: list[Move] = Field(default=[])

    @field_validator("crs")
    @classmethod
    def _as_code(cls, crs: str) -> str:
        """Its other forms can name files."""
        if not (code := re.fullmatch(r"(?i)\s*(?:(EPSG|ESRI) ?: ?)?(\d{1,7})\s*", crs, re.ASCII)):
            raise InputError(f"'{crs}' is no coordinate system. Give a code, such as EPSG:32610.")
        return f"{(code[1] or 'EPSG').upper()}:{code[2]}"

    @property
    def name(self) -> str:
        """As a source is named in messages."""
        return self.path if self.sheet is None else f"{self.path} [{self.sheet}]"


class Fill(Section):
    """A figure for the barriers that have none: for all, or where the column `by` has `word`."""

    column: Literal["cost", "passability", "habitat"]
    by: str | None = None
    word: str = ""
    amount: str  # a number or a formula


class Choices(Section):
    title: str | None = None
    files: list[FileChoices] = Field(default=[])
    fills: list[Fill] = Field(default=[])
    outlets: list[OutletPoint] = Field(default=[])
    species_column: str | None = None
    species_blank: Literal["all", "none"] | None = None
    species_added: list[str] = Field(default=[])
    species_left_out: list[str] = Field(default=[])
    resident: list[str] = Field(default=[])
    habitat_unit: str | None = None
    currency: str | None = None
    habitat_is: Literal["net", "cumulative"] | None = None
    unknown_links: Literal["refuse", "mouth", "blocked"] | None = None
    repeats: Literal["refuse", "merge", "least_passable", "latest"] | None = None
    snap_tolerance: Annotated[float, Field(ge=0)] | None = None
    join_tolerance: Annotated[float, Field(ge=0, le=1000)] | None = None
    budgets: list[str] | None = None
