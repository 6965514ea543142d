"""From a study's `report` settings to what lies behind its map."""

from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from fpbrp.config.report_settings import ReportSettings
from fpbrp.config.study import Source
from fpbrp.network.build import Network
from fpbrp.report.backdrop import Backdrop, Layer
from fpbrp.report.river_map import study_plane
from fpbrp.util.errors import Finding

Background = Sequence[tuple[str, Source]]  # each layer's name in the legend, and its file


def map_backdrop(
    settings: ReportSettings,
    background: Background,
    network: Network,
    tables: Mapping[str, pd.DataFrame],
) -> Backdrop:
    """Reads the study's own layers. `tables` holds `review` and `segments`, if it has them."""
    layers, warnings = list[Layer](), list[Finding]()
    if background:  # so that other studies import no GIS library
        from fpbrp.inventory.read.background import read_background

        shapes, warnings = read_background([source for _, source in background])
        layers = [Layer(name, its) for (name, _), its in zip(background, shapes, strict=True)]
        warnings += _out_of_view(background, layers, network, tables)
    return Backdrop(settings.coast, settings.tile_source, layers, warnings)


def _out_of_view(
    background: Background,
    layers: list[Layer],
    network: Network,
    tables: Mapping[str, pd.DataFrame],
) -> Iterator[Finding]:
    from fpbrp.report.outlines import cut

    plane = study_plane(network, tables)
    for layer, (_, source) in zip(layers, background, strict=True):
        if plane is None:
            problem = "This layer is not drawn, since the map is a schematic."
            yield Finding(problem, "Give the barriers a longitude and a latitude.", source.name)
        elif not len(cut(layer.shapes, plane, plane.near)):
            problem = "This layer lies wholly outside the study's extent."
            yield Finding(problem, "If its CRS is wrong, name it with 'crs'.", source.name)
