"""The lists of the config's `force` that are given as files."""

from collections.abc import Sequence
from dataclasses import replace

from fpbrp.config.inventory_settings import Force
from fpbrp.config.study import Preparation
from fpbrp.inventory.prepare.change_log import ChangeLog
from fpbrp.inventory.prepare.naming import name_columns
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.util.errors import Finding


def with_force_files(
    tables: Sequence[RawTable], preparation: Preparation, change_log: ChangeLog
) -> tuple[list[RawTable], Preparation]:
    """The other tables, and the preparation with these files' barriers in its lists."""
    force = preparation.force
    for table in (table for table in tables if table.source.force_list):
        force = _with_list(force, table, change_log)
    others = [table for table in tables if not table.source.force_list]
    return others, replace(preparation, force=force)


def _with_list(force: Force, table: RawTable, change_log: ChangeLog) -> Force:
    kind, file = table.source.force_list, table.source.name
    change_log.warnings += table.reading.warnings
    if table.cells.empty:
        change_log.warnings.append(Finding("The table has no rows.", "", file))
    rows = _rows(table, change_log)
    named = {barrier: project for barrier, project in rows.items() if project}
    if kind == "funded":
        return force.model_copy(update={"funded": rows})
    if kind == "out":
        if named:
            problem = "A barrier that is forced out gets no project at all, whichever is named."
            change_log.warnings.append(Finding(problem, "", file, column="project_id"))
        return force.model_copy(update={"out": list(rows)})
    for barrier in (b for b, project in named.items() if force.projects.get(b, project) != project):
        change_log.errors.append(Finding(f"'force' names '{barrier}' twice.", "Keep one.", file))
    # A row with no project leaves the choice to the plan, as `in` does.
    any_project = [*force.forced_in, *(barrier for barrier in rows if barrier not in named)]
    return force.model_copy(update={"forced_in": any_project, "projects": force.projects | named})


def _rows(table: RawTable, change_log: ChangeLog) -> dict[str, str]:
    """Each barrier's project, which may be blank."""
    file, cells = table.source.name, table.cells
    headers = name_columns(table, ())
    if "barrier_id" not in headers:
        mend = "List the barriers under that heading."
        change_log.errors.append(Finding("This column is missing.", mend, file, None, "barrier_id"))
        return {}
    ids = cells[headers["barrier_id"]].str.strip()
    projects = cells[headers["project_id"]].str.strip() if "project_id" in headers else ids.str[:0]
    rows: dict[str, str] = {}
    for row, barrier, project in zip(cells.index, ids, projects, strict=True):
        if not barrier or rows.setdefault(barrier, project) != project:
            problem = "It is listed with another project too." if barrier else "This is blank."
            place = (file, int(row), headers["barrier_id"], barrier)
            change_log.errors.append(Finding(problem, "Correct or delete the row.", *place))
    return rows
