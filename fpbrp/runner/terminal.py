"""Results as a few lines for the terminal."""

import csv
from collections.abc import Sequence
from pathlib import Path

from tabulate import tabulate

from fpbrp.config.study_config import StudyConfig
from fpbrp.model.status import UNPROVED, Status
from fpbrp.results.catalogue import FAULT
from fpbrp.results.files import STAGED
from fpbrp.results.resident_words import resident_note
from fpbrp.util.amounts import rounded, short
from fpbrp.util.spreadsheet import unguard


def aligned(rows: Sequence[Sequence[str]], left: int = 1) -> str:
    """The first `left` columns are text; the rest are figures."""
    sides = ["left" if place < left else "right" for place in range(len(rows[0]))]
    return str(tabulate(rows, tablefmt="plain", disable_numparse=True, colalign=sides))


def closing_summary(folder: Path, synthetic: bool, config: StudyConfig) -> str:
    # Not the copy that the user may have saved from a spreadsheet.
    with (folder / STAGED / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        cells = list(csv.DictReader(file))
    rows = [
        [
            unguard(cell["weighting"]),
            short(float(cell["budget"])),
            cell["n_projects"] or "-",
            rounded(float(cell["objective"] or "nan")),
            f"{float(cell['pct_max']):.1f}" if cell["pct_max"] else "-",
            Status(cell["status"]).with_gap(float(cell["gap"] or "nan")),
        ]
        for cell in cells
    ]
    objective = "score" if any(map(config.weighs_effects, config.weights)) else "habitat"
    lines = [
        aligned([["weighting", "budget", "projects", objective, "% max", "status"], *rows]),
        "",
    ]
    if config.resident:
        lines.append(resident_note(config.resident))
    if synthetic:
        lines.append("The inventory is synthetic: these plans describe no real place.")
    if unproved := sum(cell["status"] in UNPROVED for cell in cells):
        lines.append(f"{unproved} of {len(cells)} plans not proved optimal.")
    if confirmed := sum(bool(cell["confirmed_by"]) for cell in cells):
        lines.append(f"HiGHS confirmed {confirmed} of {len(cells)} results.")
    for cell in cells:
        place = f"{unguard(cell['weighting'])} at {short(float(cell['budget']))}"
        notes = [cell["note"], cell["confirm_note"] * cell["confirm_note"].startswith(FAULT)]
        lines += (f"{place}: {note}" for note in notes if note)
    if any(cell["status"] == Status.TIME_LIMIT for cell in cells):
        lines.append("A longer solver.time_limit may narrow the gaps.")
    return "\n".join([*lines, f"Results: {folder}", f"Report:  {folder / 'report.html'}"])
