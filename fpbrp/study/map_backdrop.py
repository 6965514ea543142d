"""From a study's `report` settings to what lies behind its map."""

from collections.abc import Iterator, Mapping

import pandas as pd

from fpbrp.network.build import Network
from fpbrp.report.backdrop import Backdrop, Layer
from fpbrp.report.river_map import study_plane
from fpbrp.study.definition import Study
from fpbrp.util.errors import Finding


def map_backdrop(study: Study, network: Network, tables: Mapping[str, pd.DataFrame]) -> Backdrop:
    """Reads the study's own layers. `tables` holds `review` and `segments`, if it has them."""
    settings, layers, warnings = study.config.report, list[Layer](), list[Finding]()
    if study.background:  # so that other studies import no GIS library
        from fpbrp.inventory.read.background import read_background

        shapes, warnings = read_background([source for _, source in study.background])
        layers = [Layer(name, its) for (name, _), its in zip(study.background, shapes, strict=True)]
        warnings += _out_of_view(study, layers, network, tables)
    return Backdrop(settings.coast, settings.tile_source, layers, warnings)


def _out_of_view(
    study: Study, layers: list[Layer], network: Network, tables: Mapping[str, pd.DataFrame]
) -> Iterator[Finding]:
    from fpbrp.report.outlines import cut

    plane = study_plane(network, tables)
    for layer, (_, source) in zip(layers, study.background, strict=True):
        if plane is None:
            problem = "This layer is not drawn, since the map is a schematic."
            yield Finding(problem, "Give the barriers a longitude and a latitude.", source.name)
        elif not len(cut(layer.shapes, plane, plane.near)):
            problem = "This layer lies wholly outside the study's extent."
            yield Finding(problem, "If its CRS is wrong, name it with 'crs'.", source.name)
