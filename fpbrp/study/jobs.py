"""A study's solves and questions, split into jobs. Each is named for what it does."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TypeVar

from fpbrp.config.budgets import Budget
from fpbrp.config.study_config import StudyConfig
from fpbrp.questions.question import label
from fpbrp.questions.registry import asked
from fpbrp.questions.weighting import Weighting
from fpbrp.solvers.settings import SolverSettings

_QUICK_BATCH = 50
Named = TypeVar("Named")


@dataclass(frozen=True)
class SolveJob:
    weighting: Weighting
    cells: list[tuple[SolverSettings, Budget]]

    @property
    def has_study_plans(self) -> bool:
        """And not just those of a method that is compared with the study's own."""
        return self.cells[0][0] == self.weighting.solver


@dataclass(frozen=True)
class QuestionJob:
    weighting: Weighting
    question: str
    part: object
    # The question's input files. A part notices an edit to its own, so they are not in the stamp.
    files: list[str] = field(repr=False)


def solve_jobs(config: StudyConfig) -> dict[tuple[str, str], SolveJob]:
    """By the wildcards `weighting` and `cells`, as in (`salmon_only`, `auto_5M-600M`)."""
    batches = _file_names(_batches(config))
    return {
        (name, batch): SolveJob(weighting, cells)
        for name, weighting in _weightings(config).items()
        for batch, cells in batches.items()
    }


def question_jobs(config: StudyConfig) -> dict[tuple[str, str, str], QuestionJob]:
    """By the wildcards `weighting`, `question` and `part`."""
    jobs, weightings = {}, _weightings(config)
    unweighted = replace(next(iter(weightings.values())), name="the study", weights=None)
    for question, settings in asked(config):
        parts = _file_names(question.parts(settings, config))
        files = list(question.input_files(settings))
        for name, weighting in (
            weightings if question.per_weighting else {"study": unweighted}
        ).items():
            for part_name, part in parts.items():
                jobs[name, question.name, part_name] = QuestionJob(
                    weighting, question.name, part, files
                )
    return jobs


def _weightings(config: StudyConfig) -> dict[str, Weighting]:
    return _file_names((name, Weighting.of(config, name)) for name in config.weights)


def _batches(config: StudyConfig) -> Iterator[tuple[str, list[tuple[SolverSettings, Budget]]]]:
    solver, budgets = config.solver.settings, config.budgets
    methods = dict.fromkeys([solver.method, *config.compared_methods])
    # % Max needs the best plan with no budget limit, whichever method the study uses. That takes
    # less time than a job's start, so it joins the study's last batch.
    extras: list[tuple[SolverSettings, Budget]] = [
        (SolverSettings(time_limit=solver.time_limit), math.inf)
    ]
    for method in methods:
        quick = method in ("auto", "rank") and not (config.limits or config.funds)
        size = config.solver.budgets_per_job or (_QUICK_BATCH if quick else 1)
        for start in range(0, len(budgets), size):
            batch = budgets[start : start + size]
            cells = [(replace(solver, method=method), budget) for budget in batch]
            is_last = method == solver.method and start + size >= len(budgets)
            ends = dict.fromkeys([label(batch[0]), label(batch[-1])])
            yield f"{method}_{'-'.join(ends)}", cells + extras * is_last


def _file_names(items: Iterable[tuple[str, Named]]) -> dict[str, Named]:
    """Names that are safe in any path and shell, and distinct whatever their case."""
    named, taken = {}, set[str]()
    for text, item in items:
        name = stem = re.sub(r"[^A-Za-z0-9-]+", "_", text)[:40].strip("_-") or "unnamed"
        number = 1
        while name.casefold() in taken:
            name = f"{stem}_{(number := number + 1)}"
        taken.add(name.casefold())
        named[name] = item
    return named
