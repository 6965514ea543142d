"""From a config to a `Study`, with every problem in it reported at once."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import create_model

from fpbrp.config import sources
from fpbrp.config.parse import read_config
from fpbrp.config.preparation import make_preparation
from fpbrp.config.section import key
from fpbrp.config.study import Preparation, Source
from fpbrp.config.study_config import StudyConfig
from fpbrp.config.validation import Origin, validate
from fpbrp.questions.registry import QUESTIONS, asked
from fpbrp.questions.solve_count import check_solves
from fpbrp.util.errors import InputError
from fpbrp.util.paths import full_path

_QUESTION_KEYS: Any = {q.name: (q.setting, key(q.description)) for q in QUESTIONS if q.setting}
Config = create_model("Config", __base__=StudyConfig, __module__=__name__, **_QUESTION_KEYS)


@dataclass(frozen=True)
class Study:
    config: StudyConfig
    given: Mapping[str, object]  # the config as it was written
    path: Path  # the config's own: it names the study, and anchors its relative paths
    output: Path

    @cached_property
    def sources(self) -> list[Source]:
        return list(sources.list_sources(self.config.inventory, self.path.parent))

    @cached_property
    def background(self) -> list[tuple[str, Source]]:
        """The map's own layers: each one's name in the legend, and its file."""
        return list(self.config.report.layers(self.path.parent))

    @cached_property
    def preparation(self) -> Preparation:
        config = self.config
        return make_preparation(config.inventory, config.targets, config.units.habitat)

    @property
    def made_files(self) -> list[str]:
        """The example's tables, which the workflow writes in the results folder."""
        return [source.path for source in self.sources if source.made]

    @property
    def question_files(self) -> list[str]:
        return [f for question, given in asked(self.config) for f in question.input_files(given)]

    @property
    def input_files(self) -> list[str]:
        """All of the user's files that the study reads."""
        sources = (*self.sources, *(source for _, source in self.background))
        return [*(source.path for source in sources if not source.made), *self.question_files]

    @property
    def washington_folder(self) -> Path | None:
        """Where that example's source files are, if they are not to be downloaded."""
        example = self.config.inventory.washington
        return (
            sources.resolve(example.folder, self.path.parent)
            if example and example.folder
            else None
        )

    @property
    def has_reaches(self) -> bool:
        return any(source.table == "reaches" for source in self.sources)

    @property
    def is_synthetic(self) -> bool:
        return self.config.inventory.synthetic is not None

    @property
    def title(self) -> str:
        return self.path.stem if self.config.title is None else str(self.config.title)

    @property
    def heading(self) -> str:
        """The title, which always says so if the data is synthetic."""
        unmarked = self.is_synthetic and "synthetic" not in self.title.casefold()
        return f"{self.title} (synthetic data)" if unmarked else self.title


def load_study(path: Path, out: Path | None = None) -> Study:
    return make_study(read_config(path), path, out)


def make_study(given: Mapping[str, object], path: Path, out: Path | None = None) -> Study:
    path = path.absolute()
    config = _checked(given, Origin(path.name, path.parent))
    if out is None and config.output:
        out = sources.resolve(config.output, path.parent)
    study = Study(config, given, path, full_path(out or Path("results", path.stem)))
    # Now, since a path may depend on the environment and the working folder.
    study.sources, study.background  # noqa: B018
    return study


def config_without_inventory(given: Mapping[str, object]) -> StudyConfig:
    """For an inventory that is read already."""
    stand_in: dict[str, object] = {"inventory": {"synthetic": {}}}
    if not given.get("funds"):
        stand_in["budgets"] = [0]
    return _checked({**stand_in, **given}, Origin("", Path.cwd()))


def _checked(given: Mapping[str, object], origin: Origin) -> StudyConfig:
    config: StudyConfig = validate(Config, given, origin)
    problems = [p for question, its in asked(config) for p in question.config_problems(its, config)]
    try:
        list(check_solves(config))  # its warning comes with those about the inventory
    except InputError as error:
        problems += error.findings
    if problems:
        raise InputError(replace(problem, file=origin.file) for problem in problems)
    return config
