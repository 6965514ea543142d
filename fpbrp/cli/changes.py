"""`fpbrp compare --out`."""

from pathlib import Path

from fpbrp.audit.changes import PLAN_CHANGES, Changes
from fpbrp.report.changes_page import changes_page
from fpbrp.results.writers import write_table
from fpbrp.util.atomic import all_whole
from fpbrp.util.errors import Finding, InputError

_PAGE = "changes.html"


def write_changes(first: Path, second: Path, folder: Path) -> None:
    changes = Changes(first, second)
    page = changes_page(changes.title, [str(first), str(second)], changes.sections(), changes.units)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with all_whole(folder) as temporary:
            write_table(temporary / PLAN_CHANGES, changes.plan_changes)
            (temporary / _PAGE).write_bytes(page.encode())
    except OSError as error:
        mend = "Name a folder that you can write in, and close its files in other programs."
        problem = f"Cannot write here: {error.strerror}."
        raise InputError([Finding(problem, mend, str(folder))]) from None
    print(f"Wrote {_PAGE} and {PLAN_CHANGES} in {folder}.")
