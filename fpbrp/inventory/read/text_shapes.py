"""Shapes that a plain table holds as text."""

from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.util.text import fold

_NAMES = ("geometry", "wkt", "geom", "the_geom", "wkt_geom", "geom_wkt", "geometry_wkt", "shape")
# WKT, or WKB in hexadecimal. A culvert's `shape` or `geometry` may as well be "round".
_SHAPE = (
    r"(?i)\s*((SRID=[0-9]+;)?(multi|compound|circular)?(point|line|poly|curve|string|geometry)"
    r"[a-z \xa0]*\(|0[01][0-9a-f]{40})"
)


def read_text_shapes(table: RawTable) -> RawTable:
    """A column of WKT becomes the table's geometry, unless it is a layer with one already."""
    if table.source.table not in ("barriers", "outlets", "reaches") or table.reading.in_degrees:
        return table
    for header in table.cells:
        if fold(header) in _NAMES and table.cells[header].str.match(_SHAPE).any():
            from fpbrp.inventory.read.shapes import with_text_geometry  # brings the GIS libraries

            return with_text_geometry(table, header)
    return table
