"""Can this inventory answer what the config asks? Checked before anything is solved."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from fpbrp.config.columns import FILE, ROW
from fpbrp.config.study_config import StudyConfig
from fpbrp.config.weights import Weights, ordered_weights, weight_findings
from fpbrp.model.commitments import Commitments
from fpbrp.questions.attributes import Attributes
from fpbrp.questions.effects import with_effects
from fpbrp.questions.index_inputs import check_indices
from fpbrp.questions.limit_warnings import limit_warnings
from fpbrp.questions.registry import asked
from fpbrp.questions.solve_count import check_solves
from fpbrp.questions.study_data import StudyData
from fpbrp.solvers.solve import refusal
from fpbrp.util.errors import Finding, InputError

_OTHER_METHODS = "Use the method auto or milp."


def check_study(data: StudyData, config: StudyConfig, file: str = "") -> list[Finding]:
    """Gives the warnings, or raises an `InputError` with every problem. `file` is the config's."""
    try:
        data = with_effects(data, config.effects)
    except InputError as error:  # on which the other checks depend
        raise InputError(
            replace(found, file=found.file or file) for found in error.findings
        ) from None
    checks: list[Callable[[], Iterable[Finding]]] = [
        *(partial(limit_warnings, data, name, limit) for name, limit in config.limits.items()),
        *(partial(question.check, settings, data) for question, settings in asked(config)),
        partial(check_solves, config, data),
        partial(_check_sheets, config, data),
    ]
    if indices := config.index_settings:
        n_plans = len(config.budgets) * len(config.weights)
        checks.append(partial(check_indices, indices, data, n_plans))
    errors = list(weight_errors(data, config.weights, config.solver.method))
    warnings = list(data.warnings)
    for check in checks:
        try:
            warnings += list(check())
        except InputError as error:
            errors += error.findings
    if errors:
        raise InputError(replace(error, file=error.file or file) for error in dict.fromkeys(errors))
    return list(dict.fromkeys(warnings))


def _check_sheets(config: StudyConfig, data: StudyData) -> list[Finding]:
    """Raises an `InputError` for a column that is not there."""
    if sheets := config.sheets:
        for name in sheets.columns:
            Attributes(data.coded_projects, "'sheets.columns'").column(name)
        if sheets.owner:
            Attributes(data.barriers, "'sheets.owner'").column(sheets.owner)
    return []


def weight_errors(
    data: StudyData, weightings: Mapping[str, Weights], method: str | None
) -> Iterator[Finding]:
    lowers = np.zeros(data.problem.n_projects, dtype=bool)
    for name, weights in weightings.items():
        yield from weight_findings(name, weights, data.targets, data.effects)
        ordered = np.array(ordered_weights(weights, data.targets))
        weighted = data.problem.with_targets(ordered != 0)
        if method and (why := refusal(weighted, method)):
            yield Finding(why)
        elif method == "paper" and data.effect_values(weights, False).any():
            yield Finding("The method paper cannot express effects.", _OTHER_METHODS)
        elif method == "paper" and weighted.added_habitat is not None:
            yield Finding("The method paper cannot express added_habitat.", _OTHER_METHODS)
        elif method == "paper":
            free = (forced := Commitments(data.problem.weighted(ordered))).free
            falls = np.any(free.post_passability < free.passability[free.project_barrier], axis=1)
            lowers[forced.offered[falls]] = True
    for project in data.projects[lowers].to_dict("records") if lowers.any() else ():
        yield Finding(
            f"The project '{project['project_id']}' at '{project['barrier_id']}' lowers"
            " passability, which the method paper cannot express.",
            _OTHER_METHODS,
            project[FILE],
            project[ROW],
        )
