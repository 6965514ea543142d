"""From a planner's list of projects to a plan."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from fpbrp.config.columns import IN_SCOPE, WORD
from fpbrp.config.study import Source
from fpbrp.inventory.prepare.forcing import FUNDED
from fpbrp.inventory.read.reader import read_tables
from fpbrp.model.problem import Ints
from fpbrp.util.errors import Finding, InputError, count
from fpbrp.util.spreadsheet import unguard
from fpbrp.util.text import fold

Choice = str | tuple[str, str]
_MOST_NAMED = 5


def find_plan(
    barriers: pd.DataFrame,
    projects: pd.DataFrame,
    choices: Iterable[Choice] | Mapping[str, str] | Path | pd.DataFrame,
) -> tuple[Ints, str]:
    """The plan, and a note on any of its barriers that are fixed already. `barriers` are as
    `barrier_columns` gives them, and `projects` are in the problem's order."""
    on_offer: dict[str, dict[str, int]] = {}
    for number, (barrier, project) in enumerate(projects[["barrier_id", "project_id"]].to_numpy()):
        on_offer.setdefault(barrier, {})[project] = number
    ids = barriers["barrier_id"]
    known, outside = set(ids.tolist()), set(ids[~barriers[IN_SCOPE]].tolist())
    done = set(ids[barriers[f"{WORD}force"] == FUNDED]) if f"{WORD}force" in barriers else set()
    plan: dict[str, int] = {}
    left_out = []
    findings = []
    for barrier, project in _pairs(choices):
        if barrier not in known and unguard(barrier) in known:  # copied from a CSV of ours
            barrier = unguard(barrier)
        if barrier not in known:
            findings.append(Finding(f"No barrier has the id '{barrier}'."))
            continue
        offered = on_offer.get(barrier, {})
        if project not in offered and unguard(project) in offered:
            project = unguard(project)
        if barrier in done:
            left_out.append(barrier)
        elif not offered:
            cause = "is outside the study area" if barrier in outside else "has no project"
            findings.append(Finding(f"Barrier '{barrier}' {cause}."))
        elif barrier in plan:
            findings.append(Finding(f"Barrier '{barrier}' is listed twice.", "Keep one project."))
        elif project in offered or (not project and len(offered) == 1):
            plan[barrier] = offered.get(project, min(offered.values()))
        else:
            problem = f"has no project '{project}'" if project else "has several projects"
            mend = f"Name one of {', '.join(offered)}."
            findings.append(Finding(f"Barrier '{barrier}' {problem}.", mend))
    if findings:
        raise InputError(findings)
    return np.array(sorted(plan.values()), dtype=np.int64), _note(left_out)


def _note(done: list[str]) -> str:
    if not done:
        return ""
    some = ", ".join([*done[:_MOST_NAMED], *(["..."] if done[_MOST_NAMED:] else [])])
    return (
        f"It is scored without {count(len(done), 'project')} built or funded already ({some}):"
        " that work is part of today's river."
    )


def _pairs(
    choices: Iterable[Choice] | Mapping[str, str] | Path | pd.DataFrame,
) -> list[tuple[str, str]]:
    if isinstance(choices, Path | pd.DataFrame):
        name = str(choices) if isinstance(choices, Path) else "the chosen projects"
        frames = {} if isinstance(choices, Path) else {name: choices}
        cells = read_tables([Source("projects", name, name, format="table")], frames)[
            0
        ].cells.rename(columns=fold)
        if "barrier_id" not in cells:
            mend = "List the chosen barriers in it."
            raise InputError([Finding("This column is missing.", mend, name, column="barrier_id")])
        choices = zip(cells["barrier_id"], cells.get("project_id", [""] * len(cells)), strict=True)
    listed = choices.items() if isinstance(choices, Mapping) else choices
    pairs = (choice if isinstance(choice, tuple | list) else (choice, "") for choice in listed)
    return [(str(barrier).strip(), str(project).strip()) for barrier, project in pairs]
