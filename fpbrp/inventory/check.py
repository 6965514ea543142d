"""Prepare and check the raw tables, and give the clean inventory or all the errors."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from fpbrp.config import columns, units
from fpbrp.config.study import CheckedRule, Preparation
from fpbrp.config.where import Condition
from fpbrp.inventory.clean import CleanInventory, River
from fpbrp.inventory.compare import agency_notes, downloads
from fpbrp.inventory.compare.step import compare_sources
from fpbrp.inventory.finish import PreparedInventory, finish_inventory
from fpbrp.inventory.ids import among
from fpbrp.inventory.prepare import blanks, naming, net_habitat, numbers, offers, presets, words
from fpbrp.inventory.prepare.change_log import ChangeLog
from fpbrp.inventory.prepare.conditions import measured_columns, price_columns
from fpbrp.inventory.prepare.corrections import apply_corrections
from fpbrp.inventory.prepare.doubts import on_barriers
from fpbrp.inventory.prepare.dropping import drop_rows, no_drops
from fpbrp.inventory.prepare.force_files import with_force_files
from fpbrp.inventory.prepare.joins import join_all
from fpbrp.inventory.prepare.merging import merge_repeats
from fpbrp.inventory.prepare.originals import mark_blanks
from fpbrp.inventory.prepare.repeated_headers import check_repeated_headers
from fpbrp.inventory.prepare.rules import apply_rules
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.prepare.surveys import keep_latest
from fpbrp.inventory.prepare.targets import stray_target_warnings, study_targets
from fpbrp.inventory.prepare.unused import (
    misplaced_columns,
    unused_settings,
    without_unused_columns,
)
from fpbrp.inventory.read.optipass_layout import FOCUS, split_optipass
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.inventory.validate import input_schemas, links
from fpbrp.util.errors import Finding, InputError, suggestion


def check_river(tables: Sequence[RawTable], preparation: Preparation) -> River | None:
    if not any(table.source.table == "reaches" for table in tables):
        return None
    from fpbrp.inventory.reaches.river import build_river  # brings the GIS libraries

    targets = study_targets(tables, preparation)
    try:
        return build_river(tables, targets, preparation)
    except InputError as error:  # for which an incomplete download may be to blame
        change_log = ChangeLog()
        downloads.compare_downloads(tables, targets, change_log)
        raise InputError(error.findings, [*change_log.warnings, *error.warnings]) from None


def check_inventory(
    tables: Sequence[RawTable], preparation: Preparation, river: River | None = None
) -> CleanInventory:
    """`river` is what `check_river` gives, if that has been run already."""
    return finish_inventory(prepare_inventory(tables, preparation, river))


def prepare_inventory(
    tables: Sequence[RawTable], preparation: Preparation, river: River | None = None
) -> PreparedInventory:
    river = river or check_river(tables, preparation)
    change_log = ChangeLog()
    tables, preparation = with_force_files(tables, preparation, change_log)
    tables, preparation = _without_optipass(tables, preparation)
    targets = study_targets(tables, preparation)
    tables = [without_unused_columns(table, bool(river)) for table in tables]
    change_log.errors += (*naming.mapping_errors(tables), *misplaced_columns(tables, preparation))
    downloads.compare_downloads(tables, targets, change_log)
    for table in tables:
        check_repeated_headers(table, targets, preparation, change_log)
        change_log.warnings += [
            *table.reading.warnings,
            *naming.unused_column_warnings(table, targets),
        ]
    change_log.warnings += stray_target_warnings(tables, preparation)
    change_log.warnings += unused_settings(tables, targets)
    barriers, projects, unit = _read_cells(tables, targets, preparation, change_log)
    mark_blanks(barriers)
    # Rows are dropped before the river is cut at them; later rules may use what the river gives.
    rules = preparation.rules
    last_drop = max((n for n, rule in enumerate(rules, 1) if rule.drop), default=0)
    early = last_drop if river else len(rules)
    added = _prepare_rows(barriers, projects, preparation, rules[:early], bool(river))
    river_tables = {}
    if river:
        from fpbrp.inventory.reaches.placing import place_barriers

        merge_repeats(barriers, preparation, has_river=True)
        change_log.warnings += river.warnings
        change_log.changes.append(river.changes)
        river_tables = place_barriers(barriers, projects, river, targets, preparation)
        change_log.doubts.append(on_barriers(river.doubts, river_tables.get("segments")))
        unit = river.habitat_unit
        apply_rules(barriers, projects, rules[early:], no_drops(barriers), added)
    if "barrier_id" in barriers.cells:
        added = [own[among(own["barrier_id"], barriers.cells["barrier_id"])] for own in added]
    linked = _check_sheets(barriers, projects, preparation, bool(added), bool(river))
    if not linked or not len(barriers):
        change_log.stop_on_errors(tables)  # a missing column, or the lack of rows, is reported
    offered = offers.all_projects(barriers, projects, added)
    _spare_barriers(barriers, offered)
    return PreparedInventory(
        tables, preparation, targets, barriers, projects, offered, unit, river_tables
    )


def _prepare_rows(
    barriers: Sheet,
    projects: Sheet | None,
    preparation: Preparation,
    rules: Sequence[CheckedRule],
    has_river: bool,
) -> list[pd.DataFrame]:
    """Settle which rows are barriers, and apply the rules. Gives the projects that they add."""
    has_ids = "barrier_id" in barriers.cells
    if preparation.repeats == "latest" and has_ids:
        keep_latest(barriers, preparation)
    if not has_river:
        links.read_links(barriers, preparation.unknown_links)
    drops, added = no_drops(barriers), list[pd.DataFrame]()
    for rows, header, drop in presets.rows_to_drop(barriers, has_river) if has_ids else ():
        barriers.warn(rows & ~drops.rows, header, f"A row is dropped, as {drop.why},")
        drops.add(barriers, rows, f"the preset, as {drop.why}", header)
        drops.counted |= rows & drop.habitat_counted
    apply_rules(barriers, projects, rules, drops, added)
    if not has_river:
        net_habitat.compare_totals(barriers, drops.rows, preparation.cumulative)
    drop_rows(barriers, projects, drops, preparation, linked=not has_river)
    return added


def _spare_barriers(barriers: Sheet, offered: pd.DataFrame) -> None:
    """Keep out of every plan the barriers that a preset's agency wants to stay."""
    for rows, header, entry in presets.rows_to_spare(barriers):
        rows = rows & among(barriers.cells["barrier_id"], offered["barrier_id"])
        spared = agency_notes.Spared(barriers, rows, header, entry.why)
        compare_sources(spared, [agency_notes.projects_against_purpose])
        barriers.change(rows, "force", "out", f"set by the preset, as {entry.why}")


def _without_optipass(
    tables: Sequence[RawTable], preparation: Preparation
) -> tuple[list[RawTable], Preparation]:
    plain = []
    for table in tables:
        if not (table.reading.optipass and table.source.table == "barriers"):
            plain.append(table)
            continue
        barriers, *projects = split_optipass(table, preparation.targets)
        plain += [barriers, *projects]
        if FOCUS in barriers.cells and preparation.scope.where is None:
            focus = {FOCUS: Condition.model_validate({"not": 0})}
            scope = preparation.scope.model_copy(update={"where": focus})
            preparation = replace(preparation, scope=scope)
    return plain, preparation


def _read_cells(
    tables: Sequence[RawTable],
    targets: tuple[str, ...],
    preparation: Preparation,
    change_log: ChangeLog,
) -> tuple[Sheet, Sheet | None, str | None]:
    """Correct, translate and parse each file, and join them. Also gives the unit of habitat."""
    own = {kind: [t for t in tables if t.source.table == kind] for kind in columns.KNOWN}
    barriers = Sheet(own["barriers"], targets, change_log)
    projects = Sheet(own["projects"], targets, change_log) if own["projects"] else None
    joins = [Sheet([table], targets, change_log) for table in own["join"]]
    sheets = [barriers, *([projects] if projects is not None else []), *joins]
    for sheet in sheets[1:]:
        if "barrier_id" in sheet.cells and "barrier_id" in barriers.cells:
            links.match_ids(sheet, "barrier_id", barriers.cells["barrier_id"])
    if own["corrections"]:
        corrections = Sheet(own["corrections"], targets, change_log)
        for table in (table for table in own["corrections"] if table.cells.empty):
            change_log.warnings.append(Finding("The table has no rows.", "", table.source.name))
        input_schemas.check_columns(corrections)
        input_schemas.check_values(corrections)
        apply_corrections(corrections, barriers, projects, joins)

    declared = (
        numbers.declared_unit(table, headers, name)
        for sheet in sheets
        for table, headers, _ in sheet.by_file()
        for name in headers
        if columns.split(name)[0] == "habitat"
    )
    unit = preparation.habitat_unit or next(map(units.standard, filter(None, declared)), None)
    for sheet in sheets:
        measures = [] if sheet is projects else measured_columns(preparation)
        change_log.warnings += presets.shadowed_column_warnings(sheet)
        presets.mark_habitat(sheet)
        translated = words.translate_words(sheet, barriers.cells.get("barrier_id"))
        blanks.blank_codes(sheet, measures, [key for t in own["join"] for key in t.source.on])
        numbers.read_numbers(sheet, translated, measures, unit, price_columns(preparation))
        if any(table.source.crs for table in sheet.tables):
            from fpbrp.inventory.prepare.coordinates import to_degrees

            to_degrees(sheet)
    for other in joins:
        input_schemas.check_values(other)
    join_all(barriers, joins)
    presets.fill_passability(barriers)
    presets.add_degrees(barriers)
    return barriers, projects, unit


def _check_sheets(
    barriers: Sheet,
    projects: Sheet | None,
    preparation: Preparation,
    rules_add_projects: bool,
    has_river: bool,
) -> bool:
    """Whether all the columns of ids were there to be checked."""
    change_log = barriers.change_log
    complete = True
    for sheet, key in ((barriers, ["barrier_id"]), (projects, ["barrier_id", "project_id"])):
        if sheet is None:
            continue
        for table in (t for t in sheet.tables if t.cells.empty):
            if table.reading.optipass and sheet is projects:
                continue
            fatal = sheet is barriers and not len(sheet)
            finding = Finding("The table has no rows.", "Add them.", table.source.name)
            (change_log.errors if fatal else change_log.warnings).append(finding)
        input_schemas.check_columns(sheet)
        input_schemas.check_values(sheet)
        # Without every id, each link into the file that lacks them would be a false alarm.
        complete &= all(column in headers for column in key for headers in sheet.headers)
        if sheet is barriers and not has_river:
            merge_repeats(barriers, preparation, has_river=False)
        if all(column in sheet.cells for column in key):
            links.check_repeats(sheet, key, preparation.repeats if sheet is barriers else "refuse")
    if projects is None and "cost" not in barriers.cells and not rules_add_projects:
        first = barriers.tables[0]
        mend = "Add it, name yours under inventory.columns, join a cost sheet, or give projects."
        mend = suggestion("cost", first.cells) + mend
        change_log.errors.append(
            Finding("This column is missing.", mend, first.source.name, None, "cost")
        )
    if complete and "downstream_id" in barriers.cells:
        if not has_river:
            compare_sources(barriers, [agency_notes.links_against_kinds])
        links.check_links(barriers, preparation.unknown_links)
    if complete and projects is not None and len(barriers):
        links.check_project_barriers(projects, barriers)
    return complete
