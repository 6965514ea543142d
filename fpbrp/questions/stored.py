"""A finished study, as `fpbrp verify` shows it to each question."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from fpbrp.model.evaluation import NO_PROJECTS
from fpbrp.model.problem import Ints
from fpbrp.questions.planner import Planner
from fpbrp.questions.study_data import StudyData
from fpbrp.util.amounts import short
from fpbrp.util.table_spec import Frame

NAMES = ["barrier_id", "project_id"]


@dataclass(frozen=True, eq=False)
class Stored:
    config: Mapping[str, Any]  # as the manifest has it
    data: StudyData
    planners: Mapping[str, Planner]  # by weighting
    read: Callable[[str], Frame]  # a result table

    def numbered(self, name: str, *columns: str) -> Frame:
        """A table of projects, with each one's `number` in the problem, or a blank."""
        numbers = self.data.projects[NAMES].reset_index(names="number")
        return self.read(name)[[*columns, *NAMES]].merge(numbers, "left", NAMES)

    def plans(self, name: str, *keys: str) -> Mapping[tuple[Any, ...], Ints]:
        """From a table of selections. A key that it lacks has the empty plan."""
        groups = self.numbered(name, *keys).dropna(subset="number").groupby(list(keys))["number"]
        plans = {key: np.sort(numbers.to_numpy(dtype=np.int64)) for key, numbers in groups}
        return defaultdict(lambda: NO_PROJECTS, plans)


def stored_setting(config: Mapping[str, Any], name: str, kind: Any) -> Any:
    return TypeAdapter(kind).validate_python(config.get(name, {}))


def named(*key: Any) -> str:
    return " ".join(part if isinstance(part, str) else short(part) for part in key)
