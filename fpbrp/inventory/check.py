"""Run every check on the raw tables, and give the clean inventory or all the errors."""

from collections.abc import Sequence

import pandas as pd

from fpbrp import columns
from fpbrp.errors import Finding, InputError, suggestion
from fpbrp.inventory import cells, doubts, links, naming, schemas
from fpbrp.inventory.clean import OWN_PROJECT, CleanInventory
from fpbrp.inventory.read import RawTable
from fpbrp.inventory.sheet import Findings, Sheet

_KEYS = {"barriers": ["barrier_id"], "projects": ["barrier_id", "project_id"]}


def check_inventory(tables: Sequence[RawTable], targets: Sequence[str] | None) -> CleanInventory:
    targets = tuple(targets or naming.find_targets(tables))
    findings = Findings(errors=list(naming.mapping_errors(tables)))
    sheets = {}
    for kind in _KEYS:
        if own := [table for table in tables if table.source.table == kind]:
            sheets[kind] = _check_sheet(Sheet(own, targets, findings), targets)
    barriers, projects = sheets["barriers"], sheets.get("projects")
    _check_together(barriers, projects)
    if findings.errors:
        order = {table.source.name: i for i, table in enumerate(tables)}
        raise InputError(sorted(findings.errors, key=lambda f: (order.get(f.file, -1), f.row or 0)))

    doubts.warn_of_missing_costs(barriers, projects)
    for sheet in sheets.values():
        doubts.warn_of_defaults(sheet)
        doubts.warn_of_odd_projects(sheet, barriers, targets)
    return _assemble(barriers, projects, targets)


def _check_sheet(sheet: Sheet, targets: tuple[str, ...]) -> Sheet:
    for table in sheet.tables:
        sheet.findings.warnings += naming.unused_column_warnings(table, targets)
        if table.cells.empty:
            finding = Finding("The table has no rows.", "Add them.", table.source.name)
            fatal = sheet.kind == "barriers" and not len(sheet)
            (sheet.findings.errors if fatal else sheet.findings.warnings).append(finding)
    schemas.check_columns(sheet)
    cells.translate_words(sheet)
    cells.read_numbers(sheet)
    schemas.check_values(sheet)
    if all(column in sheet.cells for column in _KEYS[sheet.kind]):
        links.check_repeats(sheet, _KEYS[sheet.kind])
    return sheet


def _check_together(barriers: Sheet, projects: Sheet | None) -> None:
    barriers.error(
        barriers.given("force"),
        "force",
        "This version cannot force a project in or out.",
        "To keep a barrier out of every plan, leave its cost blank. Then clear this cell.",
    )
    if projects is None and "cost" not in barriers.cells:
        first = barriers.tables[0]
        mend = "Add it, name yours under inventory.columns, or give a projects file."
        mend = suggestion("cost", first.cells) + mend
        missing = Finding("This column is missing.", mend, first.source.name, column="cost")
        barriers.findings.errors.append(missing)
    # Without every id, each link into the file that lacks them would be a false alarm.
    if not all("barrier_id" in headers for headers in barriers.headers):
        return
    if "downstream_id" in barriers.cells:
        links.check_links(barriers)
    if projects is not None and all(column in projects.cells for column in _KEYS["projects"]):
        links.check_project_barriers(projects, barriers)
        with_own = barriers.cells["barrier_id"][barriers.given("cost")]
        projects.error(
            (projects.cells["project_id"] == OWN_PROJECT)
            & projects.cells["barrier_id"].isin(with_own),
            "project_id",
            "The project in this barrier's own row already goes by this id.",
            "Rename this project, or leave the barrier's cost blank.",
        )


def _assemble(barriers: Sheet, projects: Sheet | None, targets: tuple[str, ...]) -> CleanInventory:
    table = barriers.with_origin()
    if "cost" not in table:
        table["cost"] = float("nan")
    post = [
        c for c in barriers.cells if barriers.is_ours(c) and columns.split(c)[0] in columns.POST
    ]
    own = table.loc[table["cost"].notna(), ["barrier_id", "cost", *post, columns.FILE, columns.ROW]]
    own.insert(1, "project_id", pd.Series(OWN_PROJECT, index=own.index, dtype="str"))
    offered = own if projects is None else pd.concat([own, projects.with_origin()])
    return CleanInventory(
        barriers=table.drop(columns=["cost", *post]).sort_values("barrier_id", ignore_index=True),
        projects=offered.sort_values(["barrier_id", "cost", "project_id"], ignore_index=True),
        targets=targets,
        warnings=tuple(barriers.findings.warnings),
    )
