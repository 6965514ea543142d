"""The config's `inventory`: the tables to read, and how to prepare them."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from fpbrp.config.river_settings import OutletPoint, Rivers
from fpbrp.config.rule_models import Rule
from fpbrp.config.section import WHOLE, Filled, Name, Scalar, Section, key
from fpbrp.config.where import Where

PresetName = Literal["bcfishpass", "naacc", "pad", "pscis", "sarp", "wdfw"]
Choices = list[Name] | dict[str, Name]  # barriers, or each barrier's project


class ReadingSettings(Section):
    """These go under `inventory` for all files, or beside one file's `path`."""

    columns: dict[str, Name] = key(
        "Your column names, under fpbrp's, as in `{barrier_id: site_id, habitat: length_km}`. With"
        " `header_row: none`, their positions from 1. `date` names the column for"
        " `repeats: latest`.",
        {},
    )
    values: dict[str, dict[str, Scalar | None]] = key(
        "For each of fpbrp's columns, what your words stand for, as in"
        ' `{passability: {Total: 0, Partial: 0.5}}`. `""` is a blank cell.',
        {},
    )
    preset: PresetName | None = key("An agency's column names and codes.")
    missing: list[Scalar] = key(
        "Codes that mean blank in a numeric column, as in `[-1, NA, Unknown]`.", []
    )
    units: dict[str, str] = key(
        "The units of a file's columns, as in"
        " `{habitat: mi, cost: thousands, passability: percent}`.",
        {},
    )
    decimal: Literal[".", ","] | None = key(
        "The decimal mark. By default, the one that the file's other numbers show."
    )
    dates: Literal["day_first", "month_first"] | None = key(
        "How to read a date such as `03/04/2021`. By default, as the column's others show."
    )
    encoding: str | None = key(
        "The code page of text that has no byte-order mark, such as `cp1251`. By default UTF-8, or"
        " Windows-1252 with a warning."
    )
    sheet: Name | None = key(
        "The worksheet or GIS layer. By default, the only one with known columns."
    )
    header_row: Annotated[int, Field(ge=1), WHOLE] | Literal["none"] | None = key(
        "The row that holds the column names, or `none`. By default it is found."
    )
    format: Literal["table", "optipass"] | None = key(
        "By default a file is `optipass` if its first column is `BARID`."
    )
    crs: str | None = key("A file's CRS, such as `EPSG:32198`, where it names none or a wrong one.")
    numbered: bool = key(
        "Whether barriers with no id column are numbered from 1, in the file's order.", False
    )


class File(ReadingSettings):
    path: Filled = key("The file, relative to the config.", ...)
    on: str | Annotated[list[str], Field(min_length=1)] | None = None


Files = Filled | File | Annotated[list[Filled | File], Field(min_length=1)]


def _file_or_point(given: object) -> object:
    """Chosen by its keys, so that a slip gets the errors of one of them alone."""
    if not isinstance(given, dict):
        return given
    is_point = "path" not in given and given.keys() & {"longitude", "latitude"}
    return (OutletPoint if is_point else File).model_validate(given)


_Outlet = Annotated[Filled | File | OutletPoint, BeforeValidator(_file_or_point)]
Outlets = _Outlet | Annotated[list[_Outlet], Field(min_length=1)]


class Washington(Section):
    folder: str | None = key(
        "A folder that holds the two `.rda` files. By default they are downloaded."
    )


class Synthetic(Section):
    size: Annotated[int, Field(ge=50, le=2_000_000), WHOLE] = key("The number of barriers.", 6989)
    seed: Annotated[int, Field(ge=0), WHOLE] = key("The same seed gives the same inventory.", 2014)
    lines: bool = key(
        "Whether to write river lines and points, in place of links and habitat.", False
    )
    alternatives: bool = key("Whether dams also offer fishways, beside their own project.", True)


class Species(Section):
    column: str = key(
        "The column, whose names are split at commas, semicolons, bars and slashes.", ...
    )
    names: dict[str, str | list[str]] = key(
        "Each target's names in it, as in `{trout: [Resident Trout, Bull Trout]}`. By default, the"
        " target's own.",
        {},
    )
    blank: Literal["all", "none"] | None = key(
        "The targets for which a blank cell stands. By default it is an error."
    )


class Force(Section):
    """The lists themselves."""

    forced_in: list[Name] = Field([], alias="in")
    out: list[Name] = Field([])
    projects: dict[str, Name] = Field({})
    funded: Choices = Field([])  # a blank project is the barrier's only one


class ForceSettings(Section):
    forced_in: list[Name] | Filled = key(
        "Barriers that get one of their projects in every plan.", [], alias="in"
    )
    out: list[Name] | Filled = key("Barriers that get none.", [])
    projects: dict[str, Name] | Filled = key(
        "Barriers that get one named project, as in `{D1: fishway}`.", {}
    )
    funded: Choices | Filled = key(
        "Barriers whose project others pay for, and which count as fixed today. Where one has"
        " several projects, write `{D1: fishway}`.",
        [],
    )

    @property
    def files(self) -> dict[str, str]:
        """The lists that are given as paths, by their keys."""
        return {n: v for n, v in self.model_dump(by_alias=True).items() if isinstance(v, str)}

    @property
    def lists(self) -> Force:
        """The others."""
        given = self.model_dump(by_alias=True)
        return Force.model_validate({n: v for n, v in given.items() if n not in self.files})


class Scope(Section):
    where: Where | None = key(
        "Its barriers, by [conditions](preparing.md#conditions) such as"
        " `{region: [Humboldt, Trinity]}`. By default all, or an OptiPass file's focus."
    )
    below: Literal["fixed", "adjustable", "ignored"] = key(
        "Barriers downstream of it are `fixed` (they count, but get no project), `adjustable` or"
        " `ignored` (all fish pass).",
        "fixed",
    )
    above: Literal["uncounted", "fixed", "ignored"] = key(
        "Barriers upstream of it are `uncounted` (their habitat does not count), `fixed` (it"
        " counts, and they get no project) or `ignored` (it counts, and all fish pass). One that"
        " is also downstream of it takes its passability and projects from `below`.",
        "uncounted",
    )


class _Tables(Section):
    barriers: Files | None = key(
        "The barrier file, or a list of them. Paths are relative to the config. In place of a"
        " path, give `path` with that file's own reading settings."
    )
    projects: Files | None = key(
        "The projects file, for several options at a barrier. Given like `barriers`."
    )
    join: Files | None = key(
        "Tables, such as a cost sheet, whose columns fill the barriers' blanks. Given like"
        " `barriers`. Rows are matched by `barrier_id`, or by the columns that a file's `on` names."
    )
    corrections: Files | None = key(
        "A table of `barrier_id, column, value, reason` that overrides single cells. Given like"
        " `barriers`."
    )
    reaches: Files | None = key(
        "[River reaches](rivers.md), from which barriers get their links and habitat."
    )
    reach_attributes: Files | None = key(
        "Tables that add columns to the reaches, matched by `reach_id`."
    )
    outlets: Outlets | None = key(
        "Where the rivers meet the sea: a file of points, given like `barriers`, or"
        " `{longitude: -69.1, latitude: 44.7}`, or a list of these."
    )
    washington: Washington | None = key(
        "In place of barrier files, the Washington example, built from its source files."
    )
    synthetic: Synthetic | None = key(
        "In place of files, a synthetic inventory with the figures of the paper's Maine."
    )


class InventorySettings(ReadingSettings, _Tables):
    rivers: Rivers | None = key("How the network is built from reaches.")
    rules: list[Rule] = key(
        "Ordered [rules](preparing.md#rules) that fill blanks, replace values, add projects and"
        " drop rows, by the barriers' attributes.",
        [],
    )
    species: Species | None = key(
        "A column that lists species. Habitat counts for a target only where it is listed."
    )
    habitat_is: Literal["net", "cumulative"] = key(
        "If `cumulative`, the habitat of the next barriers up is taken off, to make it net.", "net"
    )
    unknown_links: Literal["refuse", "mouth", "blocked"] = key(
        "What to do with a `downstream_id` that no barrier has.", "refuse"
    )
    repeats: Literal["refuse", "merge", "least_passable", "latest"] = key(
        "What to do with differing rows under one id. `merge` keeps one if they agree in all that"
        " the model uses. `least_passable` also lets them differ in passability. `latest` keeps"
        " the rows of the latest date, and merges those.",
        "refuse",
    )
    force: ForceSettings | None = key(
        "Lists that override the `force` column. In place of any list, give a file with"
        " `barrier_id`, and with `project_id` where projects are named."
    )
    scope: Scope | None = key(
        "The study area. Only its habitat counts, unless `above` says otherwise."
    )

    def files(self, table: str) -> list[File]:
        given = getattr(self, table) or []
        listed = given if isinstance(given, list) else [given]
        files = (f for f in listed if not isinstance(f, OutletPoint))
        return [File.model_construct(path=f) if isinstance(f, str) else f for f in files]

    @property
    def outlet_points(self) -> list[OutletPoint]:
        listed = self.outlets if isinstance(self.outlets, list) else [self.outlets]
        return [point for point in listed if isinstance(point, OutletPoint)]
