"""The config's `report`: what lies behind the map."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from pydantic import Field, field_validator

from fpbrp.config.section import WHOLE, Filled, Name, Section, key
from fpbrp.config.sources import resolve
from fpbrp.config.study import Source
from fpbrp.util.errors import Finding, InputError

_MOST_LAYERS = 6  # the map has as many colours for them
# The origin goes into the page's Content-Security-Policy, so it is held to that grammar.
_TILE_URL = re.compile(
    r"(?P<origin>https?://[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*(:[0-9]{1,5})?)/[^\s\"'<>\\#]*"
)


class Tiles(Section):
    url: str = key("The address of a tile, with `{z}`, `{x}` and `{y}` in it.", ...)
    attribution: Filled = key("The credit that the source asks for, as plain text.", ...)
    max_zoom: Annotated[int, Field(ge=0, le=24), WHOLE] = key("The source's highest `{z}`.", 19)

    @property
    def origin(self) -> str:
        found = _TILE_URL.fullmatch(self.url)
        assert found
        return found["origin"]

    @field_validator("url")
    @classmethod
    def _is_template(cls, url: str) -> str:
        if _TILE_URL.fullmatch(url) and set(re.findall(r"{\w*}|[{}]", url)) == {
            "{z}",
            "{x}",
            "{y}",
        }:
            return url
        fix = (
            "Write it as 'https://tiles.example.org/{z}/{x}/{y}.png': http or https, one host with"
            " no password, no spaces or quotes, and no braces but those three."
        )
        raise InputError([Finding(f"'report.tiles.url' is {url!r}.", fix)])


OPENSTREETMAP = Tiles.model_construct(
    url="https://tile.openstreetmap.org/{z}/{x}/{y}.png",
    attribution="© OpenStreetMap contributors (openstreetmap.org/copyright)",
)


class BackgroundFile(Section):
    path: Filled = key("The file, relative to the config.", ...)
    sheet: Name | None = key("The layer, in a file that has several.")
    name: Name | None = key("Its name in the legend. By default, the layer's or the file's.")
    crs: str | None = key("The file's CRS, where it names none or a wrong one.")


_Entry = Filled | BackgroundFile


class ReportSettings(Section):
    background: _Entry | Annotated[list[_Entry], Field(max_length=_MOST_LAYERS)] = key(
        "[Your own GIS layers](report.md#your-own-layers), such as watersheds or roads, to draw"
        " behind the map: a path, or `{path, sheet, name, crs}`, or a list of up to"
        f" {_MOST_LAYERS}.",
        [],
    )
    coast: bool = key(
        "Whether the map draws [coasts, lakes and borders](report.md#coasts-lakes-and-borders).",
        True,
    )
    tiles: Tiles | bool = key(
        "The source behind the map's [online switch](report.md#online-tiles), as"
        " `{url, attribution, max_zoom}`. `true` is OpenStreetMap, and `false` removes the switch.",
        True,
    )

    @property
    def tile_source(self) -> Tiles | None:
        return OPENSTREETMAP if self.tiles is True else self.tiles or None

    def layers(self, folder: Path) -> Iterator[tuple[str, Source]]:
        """Each layer's name in the legend, and its file."""
        for entry in self.background if isinstance(self.background, list) else [self.background]:
            file = BackgroundFile.model_construct(path=entry) if isinstance(entry, str) else entry
            path = resolve(file.path, folder)
            name = file.path if file.sheet is None else f"{file.path} [{file.sheet}]"
            source = Source("background", name, str(path), sheet=file.sheet, crs=file.crs)
            yield file.name or file.sheet or path.stem, source
