"""What the page's map draws behind the study, and what its caption says of that."""

import math

from fpbrp.report.backdrop import Layer
from fpbrp.report.contents import Results
from fpbrp.report.plane import SPAN, Plane

_MOST_IN_LAYERS, _MOST_IN_A_WORLD_LAYER = 120_000, 20_000  # vertices
_WORLD_TOLERANCE = SPAN / 4000  # a fraction of a pixel, when the whole study is in view


def backdrop_data(results: Results, plane: Plane | None) -> dict[str, object]:
    """A schematic has no `plane`."""
    backdrop = results.backdrop
    is_real = plane is not None and not results.labels.synthetic
    tiles = backdrop.tiles if is_real else None
    has_coast = is_real and backdrop.coast
    most = _MOST_IN_LAYERS // max(len(backdrop.layers), 1)
    layers = [_layer(layer, plane, most) for layer in backdrop.layers] if plane else []
    return {
        "bounds": plane.bounds.tolist() if plane and (has_coast or tiles or layers) else None,
        "world": _world(plane) if plane and has_coast else None,
        "layers": layers,
        "tiles": tiles.model_dump() if tiles else None,
        "tile_origin": tiles.origin if tiles else "",
    }


def _world(plane: Plane) -> dict[str, object]:
    # These bring shapely, which a study with no coordinates never needs.
    from fpbrp.report.outlines import outline
    from fpbrp.report.world import CREDIT, read_world

    layers = [
        {"name": name} | outline(shapes, plane, _MOST_IN_A_WORLD_LAYER, _WORLD_TOLERANCE).encoded()
        for name, shapes in read_world().items()
    ]
    return {"credit": CREDIT, "layers": layers}


def _layer(layer: Layer, plane: Plane, most: int) -> dict[str, object]:
    from fpbrp.report.outlines import outline

    drawn, notes = outline(layer.shapes, plane, most), []
    if drawn.tolerance:
        metres = math.ceil(1000 * plane.km_per_unit * drawn.tolerance)
        notes.append(f"is simplified by up to {metres:,} m near the study, and more further out")
    if drawn.n_left_out:
        notes.append(f"leaves out {drawn.n_left_out:,} of its smallest or most distant shapes")
    note = f"To stay within {most:,} vertices, the layer “{layer.name}” {', and '.join(notes)}."
    if not len(drawn.shapes) and not notes:
        return {"name": layer.name, "note": f"The layer “{layer.name}” lies outside this map."}
    return {"name": layer.name, "note": note if notes else ""} | drawn.encoded()
