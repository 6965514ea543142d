"""The tables of reaches and outlets, read and checked."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely

from fpbrp.config.river_settings import OutletPoint
from fpbrp.config.study import Preparation, Source
from fpbrp.config.where import compared_columns
from fpbrp.geometry import lines as ops
from fpbrp.geometry.overlaps import repeated_lines
from fpbrp.geometry.space import Shapes, Space, flatten
from fpbrp.inventory.compare.length import compare_copies
from fpbrp.inventory.prepare import coordinates, naming, numbers, words
from fpbrp.inventory.prepare.change_log import ChangeLog
from fpbrp.inventory.prepare.joins import join_all
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.reaches import reach_habitat
from fpbrp.inventory.reaches.reach_codes import blank_missing_codes, ungroup_ids
from fpbrp.inventory.reaches.reach_links import link_column, link_source
from fpbrp.inventory.reaches.reach_rules import measured_by_rules, read_by_rules
from fpbrp.inventory.read.raw_table import RawTable, Reading, raw_table
from fpbrp.inventory.validate import input_schemas, links
from fpbrp.util.errors import Finding


def read_reaches(
    tables: Sequence[RawTable],
    targets: Sequence[str],
    preparation: Preparation,
    unit: str,
    change_log: ChangeLog,
) -> tuple[Sheet, Sheet | None, Shapes | None, Space | None]:
    """The reaches in the order of their ids, the outlets, and any lines with their plane."""
    change_log.errors += naming.mapping_errors(tables)

    def of_kind(kind: str) -> list[RawTable]:
        return [table for table in tables if table.source.table == kind]

    def sheet(files: list[RawTable]) -> Sheet:
        return _read_cells(Sheet(files, targets, change_log), preparation, unit)

    reaches = Sheet(of_kind("reaches"), targets, change_log)
    if "reach_id" not in reaches.cells and "downstream_reach_id" not in reaches.cells:
        reaches.cells["reach_id"] = pd.array(np.arange(1, len(reaches) + 1), dtype="str")
    drawn = coordinates.read_shapes(reaches)
    lines = _only_lines(reaches, drawn[0]) if drawn else None
    _read_cells(reaches, preparation, unit)
    points = [*of_kind("outlets"), *_points_in_config(preparation.outlet_points)]
    outlets = sheet(points) if points else None
    for empty in (s for s in (reaches, outlets) if s is not None and not len(s)):
        change_log.errors.append(
            Finding("The table has no rows.", "Add them.", empty.tables[0].source.name)
        )
    if "reach_id" not in reaches.cells:
        name = reaches.tables[0].source.name
        change_log.errors.append(
            Finding("This column is missing.", "Add it.", name, column="reach_id")
        )
    change_log.stop_on_errors(tables)
    join_all(reaches, [sheet([table]) for table in of_kind("reach_attributes")])
    # In this order no tie depends on the order of the rows.
    order = reaches.cells["reach_id"].argsort(kind="stable").to_numpy()
    reaches.keep(order)
    space = None
    if drawn and lines is not None:
        lines, space = flatten(ops.merged(lines[order]), drawn[1])
    source = link_source(reaches, preparation.rivers, bool(outlets and space))
    lines = _without_copies(reaches, lines, space, source)
    repeated = reaches.cells["reach_id"].duplicated()
    reaches.error(repeated, "reach_id", "Another reach has this id.", "Give each its own.")
    change_log.stop_on_errors(tables)
    return reaches, outlets, lines, space


def _points_in_config(points: Sequence[OutletPoint]) -> list[RawTable]:
    if not points:
        return []
    names = ["longitude", "latitude"]
    cells = [[repr(getattr(point, name)) for point in points] for name in names]
    reading = Reading("the config", typed={name: [] for name in names})
    source = Source("outlets", "inventory.outlets", "")
    return [raw_table(source, names, cells, range(1, len(points) + 1), reading)]


def _read_cells(sheet: Sheet, preparation: Preparation, unit: str) -> Sheet:
    settings, rules = preparation.rivers, preparation.reach_rules
    compared = [*measured_by_rules(rules), *compared_columns(settings.main_path or {})]
    named = [*settings.habitat_columns, *(settings.main_path or {}), *read_by_rules(rules)]
    used = set(map(sheet.find, [*named, *compared]))
    if "width" in sheet.cells and "width" not in used and settings.habitat != "area":
        del sheet.cells["width"]
    translated = words.translate_words(sheet)
    if sheet.kind != "outlets":
        ungroup_ids(sheet)
        blank_missing_codes(sheet, [*reach_habitat.columns_without_codes(settings), *compared])
    measures = [*reach_habitat.measured_columns(settings), *compared]
    numbers.read_numbers(sheet, translated, measures, unit)
    coordinates.to_degrees(sheet)
    input_schemas.check_columns(sheet)
    input_schemas.check_values(sheet)
    for column in {"stream_order", *(["length"] if settings.lengths == "lines" else [])} - used:
        if (unread := sheet.faulty[column].copy()).any():
            sheet.forgive(unread, only=column)
            sheet.cells.loc[unread, column] = np.nan
            sheet.warn(unread, column, "This is no number of 0 or more, so it is worked out anew,")
    return sheet


def _only_lines(reaches: Sheet, shapes: Shapes) -> Shapes:
    """Leave out the points and polygons that a layer holds beside its rivers."""
    kinds = shapely.GeometryType
    for row in np.flatnonzero(shapely.get_type_id(shapes) == kinds.GEOMETRYCOLLECTION).tolist():
        parts = shapely.get_parts(shapely.get_parts(shapes[row]))
        if len(parts := parts[shapely.get_dimensions(parts) == 1]):
            shapes[row] = shapely.MultiLineString(parts.tolist())
    drawn = ~shapely.is_missing(shapes) & ~shapely.is_empty(shapes)
    is_line = drawn & np.isin(
        shapely.get_type_id(shapes), [kinds.LINESTRING, kinds.MULTILINESTRING]
    )
    other = drawn & ~is_line
    if not is_line.any() and other.any():
        mend = "Name the layer of river lines with the file's setting 'sheet'."
        name = reaches.tables[0].source.name
        reaches.change_log.errors.append(
            Finding("It has points or polygons, but no line.", mend, name)
        )
        return shapes
    if other.any() and (columns := link_column(reaches)) and columns[1] in reaches.cells:
        link, ids = (reaches.cells[name] for name in columns)
        other &= links.rows_of(ids, link[is_line]) < 0  # or the river above would be cut off
    mend = "Repair its geometry, or delete the row."
    reaches.error(~is_line & ~other, "geometry", "This is no line.", mend)
    if other.any():
        reaches.warn(other, "geometry", "A point or a polygon is no river line, and is left out,")
        reaches.record(other, "geometry", None, None, "left out, as it is no line")
        reaches.keep(~other)
    return shapes[~other]


def _without_copies(
    reaches: Sheet, lines: Shapes | None, space: Space | None, source: str | None
) -> Shapes | None:
    """Tiles and exports repeat the reaches at their edges. `source` is that of the links."""
    ids = reaches.cells["reach_id"]
    if lines is None or space is None:
        if ids.duplicated().any():
            links.check_repeats(reaches, ["reach_id"], "refuse")
        return None
    first = repeated_lines(lines, space)
    if not (copies := first >= 0).any():
        return lines
    spare = copies
    if source:  # other reaches may name either copy, unless the two have the same links and values
        names = [name for name in reaches.cells if reaches.is_ours(name) and name != "reach_id"]
        names = list({*names, *(link_column(reaches) or () if source == "links" else ())})
        record = reaches.cells.groupby(names, dropna=False).ngroup().to_numpy()
        spare = copies & (record == record[first])
    compare_copies(reaches, first, spare)
    reaches.record(spare, "reach_id", ids.array[spare], None, "left out as a repeated line")
    reaches.keep(~spare)
    return lines[~spare]
