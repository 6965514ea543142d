"""What a further question provides. docs/contributing.md walks through adding one."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import ClassVar, Generic, TypeVar, cast

from fpbrp.config.budgets import Budget
from fpbrp.config.study_config import StudyConfig
from fpbrp.model.problem import Ints
from fpbrp.questions.plan_rows import PROJECT, TO_PROJECTS, Row
from fpbrp.questions.planner import Planner
from fpbrp.questions.presentation import Presentation, WeightingResults
from fpbrp.questions.stored import Stored
from fpbrp.questions.study_data import StudyData
from fpbrp.util.amounts import short
from fpbrp.util.errors import Finding
from fpbrp.util.table_spec import Frame, Table

Settings = TypeVar("Settings")  # the value of its config key
Part = TypeVar("Part")  # all that one job needs; a job is redone when its `repr` changes


class Question(ABC, Generic[Settings, Part]):
    table: ClassVar[Table]  # whose name is the question's, and its config key's
    setting: ClassVar[object] = None  # the Pydantic type of that key, if there is one
    description: ClassVar[str] = ""  # of that key
    plan_key: ClassVar[Sequence[str]] = ()  # where rows are plans: the columns that name one
    cumulative: ClassVar[bool] = False  # whether a row's plan adds to that of the row before
    per_weighting: ClassVar[bool] = True  # or else it is answered once, with no column `weighting`

    @property
    def name(self) -> str:
        return self.table.name

    @property
    def plan_names(self) -> list[str]:
        """All the columns that name a plan."""
        return [*(["weighting"] if self.per_weighting else []), *self.plan_key]

    @property
    def tables(self) -> list[Table]:
        if not self.plan_key:
            return [self.table]
        key = [column for column in self.table.columns if column.name in self.plan_names]
        selections = Table(
            f"{self.name}_selections",
            f"The projects that each row of `{self.name}` adds."
            if self.cumulative
            else f"The projects of each plan in `{self.name}`.",
            [*key, *PROJECT],
            other_columns="The same attributes as in `selections`.",
            references=TO_PROJECTS,
        )
        return [self.table, selections]

    def settings(self, config: StudyConfig) -> Settings | None:
        """None if the config does not ask this question."""
        return cast(Settings | None, getattr(config, self.name) or None)

    def config_problems(self, settings: Settings, config: StudyConfig) -> Iterable[Finding]:
        """With the config's other keys."""
        return ()

    def shares_of_no_budget(self, config: StudyConfig) -> Iterator[Finding]:
        """The `config_problems` of a question that solves with no budget."""
        for name, limit in config.limits.items():
            if limit.of and any(isinstance(level, str) for level in limit.fixed.values()):
                problem = f"The limit '{name}' is a share of the budget, which {self.name} lacks."
                yield Finding(problem, "Give it as a sum.")
        for name, fund in config.funds.items():
            if isinstance(fund.amount, str):
                problem = f"The fund '{name}' is a share of the budget, which {self.name} lacks."
                yield Finding(problem, "Give it as a sum.")

    def count_solves(self, settings: Settings, config: StudyConfig, data: StudyData | None) -> int:
        """For one weighting: by default, one for each part. `data` is None until it is read."""
        return sum(1 for _ in self.parts(settings, config))

    def input_files(self, settings: Settings) -> Iterable[str]:
        return ()

    def check(self, settings: Settings, data: StudyData) -> Iterable[Finding]:
        """Before anything is solved. Gives warnings, or raises an `InputError`."""
        return ()

    @abstractmethod
    def parts(self, settings: Settings, config: StudyConfig) -> Iterable[tuple[str, Part]]:
        """A job for each, under each weighting, with a label for its files."""

    @abstractmethod
    def answer(self, part: Part, data: StudyData, planner: Planner) -> Iterable[Row]: ...

    @abstractmethod
    def present(self, settings: Settings, results: WeightingResults) -> Presentation:
        """Its section of the report, for one weighting."""

    def tabulate(
        self,
        settings: Settings,
        rows: Frame,
        data: StudyData,
        planner: Planner,
        plans: Mapping[float, Ints],
    ) -> Iterator[tuple[str, Frame]]:
        """One weighting's tables, from the rows of all its jobs and the study's own plans."""
        yield self.name, rows

    def figures(self, row: Row, plan: Ints, data: StudyData, planner: Planner) -> dict[str, float]:
        """For `fpbrp verify`: the question's own columns of a row, worked out from its plan."""
        return {}

    def faults(self, stored: Stored) -> Iterable[str]:
        """For `fpbrp verify`: whatever else is wrong in its stored tables."""
        return ()


def label(budget: Budget) -> str:
    return budget.replace("%", "pct") if isinstance(budget, str) else short(budget).replace(",", "")
