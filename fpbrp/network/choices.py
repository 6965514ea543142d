"""From a planner's list of projects to a plan."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from fpbrp.config.study import Source
from fpbrp.errors import Finding, InputError
from fpbrp.inventory.read import read_tables
from fpbrp.network.build import Network
from fpbrp.problem import Ints
from fpbrp.text import fold

Choice = str | tuple[str, str]


def find_plan(
    network: Network, choices: Iterable[Choice] | Mapping[str, str] | Path | pd.DataFrame
) -> Ints:
    position = {barrier: j for j, barrier in enumerate(network.barriers["barrier_id"])}
    project_ids, first = network.projects["project_id"].tolist(), network.problem.first_project
    plan: dict[str, int] = {}
    findings = []
    for barrier, project in _pairs(choices):
        if barrier not in position:
            findings.append(Finding(f"No barrier has the id '{barrier}'."))
            continue
        j = position[barrier]
        offered = {project_ids[i]: i for i in range(first[j], first[j + 1])}
        if not offered:
            findings.append(Finding(f"Barrier '{barrier}' has no project."))
        elif barrier in plan:
            findings.append(Finding(f"Barrier '{barrier}' is listed twice.", "Keep one project."))
        elif project in offered or (not project and len(offered) == 1):
            plan[barrier] = offered.get(project, first[j])
        else:
            problem = f"has no project '{project}'" if project else "has several projects"
            mend = f"Name one of {', '.join(offered)}."
            findings.append(Finding(f"Barrier '{barrier}' {problem}.", mend))
    if findings:
        raise InputError(findings)
    return np.array(sorted(plan.values()), dtype=np.int64)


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
