"""The sheets of report.xlsx."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from fpbrp.model.status import UNPROVED
from fpbrp.report import cautions
from fpbrp.report.contents import CONFIRMED, QUESTIONS, SELECTION_TABLES, Results
from fpbrp.report.table3_layout import row_label
from fpbrp.report.xlsx import Sheet, write_sheets
from fpbrp.results.catalogue import TABLE3_MEANS
from fpbrp.results.project_list import NONE, describe
from fpbrp.util.errors import Finding, count

_MOST_ROWS, _MOST_COLUMNS = 10_000, 1000
_SHEETS = {
    "summary": "Summary",
    "projects": "Projects",
    "habitat": "Habitat",
    "payments": "Payments",
    "table3": "Table 3",
    "table2": "Table 2",
    "ranking": "Ranked downstream first",
    "overall": "Connectivity",
    **{name: question.title for name, question in QUESTIONS.items()},
    **{name: name for name in SELECTION_TABLES},
    "warnings": "Warnings",
    "changes": "Values filled",
    "sources": "Inputs",
}


def write_workbook(path: Path, results: Results) -> None:
    table3 = results.tables["table3"]
    tables = dict(results.tables) | {
        "projects": _projects(results),
        "table3": table3.assign(attribute=[row_label(results, row) for row in table3["attribute"]]),
        "warnings": pd.DataFrame(map(vars, results.warnings), columns=list(vars(Finding("")))),
        "sources": results.tables["sources"][["file", "n_rows", "sha256"]],
    }
    count_rows = {
        "table3": {i for i, row in enumerate(table3["attribute"]) if row not in TABLE3_MEANS}
    }
    notes, sheets = cautions.thinned(results), []
    for name, title in _SHEETS.items():
        if name not in tables or (tables[name].empty and name != "projects"):
            continue
        # The lists of projects are cut already, and the summary always fits.
        most_rows = None if name in ("summary", "projects") else _MOST_ROWS
        kept = tables[name].iloc[:most_rows, :_MOST_COLUMNS]
        if name == "priorities":  # the top of every list, and not all of the first
            lists = tables[name].groupby("weighting")
            kept = lists.head(max(_MOST_ROWS // lists.ngroups, 1)).iloc[:, :_MOST_COLUMNS]
        sheets.append(Sheet(title, kept, count_rows=count_rows.get(name, ())))
        if kept.shape != tables[name].shape:
            notes.append(
                f"{title} holds the first {len(kept):,} of {len(tables[name]):,} rows, and"
                f" {kept.shape[1]:,} of {tables[name].shape[1]:,} columns."
            )
    about = Sheet("About", _about(results, notes), has_filter=False)
    write_sheets(path, results.labels.heading, [about, *sheets])


def _about(results: Results, notes: Sequence[str]) -> pd.DataFrame:
    labels, unproved = results.labels, results.tables["summary"]["status"].isin(UNPROVED)
    rows = [
        ("Study", labels.heading),
        *(("FAULT", fault) for fault in cautions.faults(results)),
        *[("Data", "Synthetic: these plans describe no real place.")] * labels.synthetic,
        ("Plans not proved optimal", f"{unproved.sum():,} of {len(unproved):,}"),
        *_confirmations(results.summary),
        ("Warnings", f"{len(results.warnings):,}"),
        *((f"Unit of {kind}", unit) for kind, unit in labels.units.items() if unit),
        *(("Limit", limit) for limit in labels.limits),
        *_meanings(results),
        *(("Left out", note) for note in notes),
        *((f"Version of {name}", version) for name, version in results.versions.items()),
    ]
    return pd.DataFrame(rows, columns=["item", "about"])


def _meanings(results: Results) -> Iterator[tuple[str, str]]:
    resident, weighted = results.network.problem.resident, results.labels.habitat_alone.weighted
    fish = "sea-run fish" if resident.any() else "fish"
    reach = [f"that {fish} can reach from the sea"] * (not resident.all())
    if resident.any():
        yield "Resident species", results.resident_note
        reach.append("that the average resident fish can reach")
    yield "objective", f"{weighted} {', and '.join(reach)}."
    if scored := results.labels.scored:
        yield (
            "Score",
            f"For {', '.join(scored)}, the objective also has the weighted effects, in points.",
        )
    yield "dependent_habitat", "The objective lost without this project, if the others are built."
    if resident.all():
        yield "needs", "Blank, since resident fish gain from a project with none below it."
    else:
        below = f"The next chosen project below that lets {fish} up."
        yield "needs", f"{below} It may need another in turn."


def _confirmations(summary: pd.DataFrame) -> list[tuple[str, str]]:
    rows = []
    if confirmed := (summary["confirmation"] == "confirmed").sum():
        rows.append(("Plans confirmed by HiGHS", f"{confirmed:,} of {len(summary):,}. {CONFIRMED}"))
    reasons = summary.loc[summary["confirmation"] == "unconfirmed", "confirm_note"]
    for reason, n_plans in reasons.value_counts().items():
        rows.append(("Not confirmed by HiGHS", f"{count(n_plans, 'plan')}: {reason}"))
    return rows


def _projects(results: Results) -> pd.DataFrame:
    """The project lists of all the plans shown, one after another."""
    network, problem, lists = results.network, results.network.problem, results.project_lists
    projects = np.concatenate([listed.projects for listed in lists])
    cells = results.cells.index.repeat([len(listed.projects) for listed in lists])
    ids = network.projects["barrier_id"].to_numpy()
    needs = [np.where(each.needs == NONE, "", ids[each.projects[each.needs]]) for each in lists]
    figures = {
        "dependent_habitat": np.concatenate([listed.dependent for listed in lists]),
        "needs": np.concatenate(needs),
    }
    for t, target in enumerate(network.targets):
        figures[f"passability_{target}"] = problem.passability[problem.project_barrier[projects], t]
        figures[f"post_passability_{target}"] = problem.post_passability[projects, t]
    keys = results.cells.loc[cells, ["weighting", "budget"]].reset_index(drop=True)
    return pd.concat([keys, describe(network, projects), pd.DataFrame(figures)], axis=1)
