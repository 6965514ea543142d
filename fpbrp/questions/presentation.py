"""A question's section of the report: its answer, what it assumes, and its tables."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fpbrp.config.study_config import StudyConfig
from fpbrp.model.status import Status
from fpbrp.questions.study_data import StudyData
from fpbrp.util.amounts import about, reading, short
from fpbrp.util.errors import count
from fpbrp.util.table_spec import Frame
from fpbrp.util.text import fold

# The first four give the heading the study's unit. A `budget` is written as `25M`.
Kind = Literal["budget", "cost", "habitat", "objective", "percent", "degrees", "barrier", "plain"]
SCORE = "score"  # what an objective with effects in it is called
_MOST_BUDGETS, _MOST_NAMED = 3, 3  # in an answer


@dataclass(frozen=True)
class Heading:
    """A column is left out if the rows lack it, or if every cell is blank or `usual`."""

    column: str
    label: str
    kind: Kind = "plain"
    usual: object = None


@dataclass(frozen=True, eq=False)
class Listing:
    """A table. A long one gets a search, pages and a download."""

    title: str
    rows: Frame
    headings: Sequence[Heading]
    file: str  # the result that holds it all
    note: str = ""
    group: str = ""  # a column: a run of rows with one value in it is set apart
    for_chart: bool = False  # whether a click on the section's chart shows one of those groups


@dataclass(frozen=True, eq=False)
class Presentation:
    answer: str | Mapping[float, str]  # or one for each budget that the reader can choose
    assumptions: Sequence[str] = ()
    listings: Sequence[Listing] = ()


BUDGET = Heading("budget", "Budget", "budget")
SIZE = (Heading("spent", "Cost", "cost"), Heading("n_projects", "Projects"))
PROOF = (Heading("proof", "Proved best", usual="yes"), Heading("note", "Note"))
BARRIER = Heading("barrier_id", "Barrier", "barrier")
PROJECT = (Heading("project_id", "Project", usual="fix"), Heading("cost", "Cost", "cost"))
PLACE = (
    Heading("description", "Description"),
    Heading("latitude", "Latitude", "degrees"),
    Heading("longitude", "Longitude", "degrees"),
)


@dataclass(frozen=True, eq=False)
class WeightingResults:
    """What a section is made from."""

    config: StudyConfig
    data: StudyData
    weighting: str
    tables: Mapping[str, Frame]  # of all weightings
    today: float  # the objective
    budgets: Sequence[float]  # those that the reader can choose
    measure: str  # what the objective is called, such as `habitat`
    units: Mapping[str, str]  # of `cost`, `habitat`, `weighted_habitat` and `objective`, or blank
    places: Frame  # the columns of `PLACE`, by barrier
    # Where the scope ignores barriers: the objective of some selections, with those as they are.
    real_objective: Callable[[Frame], float] | None = None

    def rows(self, name: str) -> Frame:
        """This weighting's. A table of barriers also gets the columns of `PLACE`, and one of
        plans `gain`, the objective less today's, and `proof`, the status in words."""
        rows = self.tables[name]
        rows = rows[rows["weighting"] == self.weighting] if "weighting" in rows else rows
        if "barrier_id" in rows:
            rows = self.placed(rows)
        if name.endswith("_selections"):  # whose other columns are the user's
            return rows
        if "objective" in rows:
            rows = rows.assign(gain=rows["objective"] - self.today)
        if "status" in rows:
            gaps = rows.get("gap", np.full(len(rows), np.nan))
            rows = rows.assign(proof=list(map(_proof, rows["status"], gaps)))
        return rows

    def placed(self, rows: Frame) -> Frame:
        places = self.places.loc[rows["barrier_id"]]
        return rows.assign(**{column: places[column].array for column in places})

    def money(self, amount: float) -> str:
        """To three digits."""
        return f"{about(amount)} {self.units['cost']}".strip()

    def budget(self, amount: float) -> str:
        return f"{short(amount)} {self.units['cost']}".strip()

    def amount(self, objective: float) -> str:
        """As in `12.5 km of habitat`, or `40 points`."""
        amount = f"{reading(objective)} {self.units['objective'] or 'units'}"
        return amount if self.measure == SCORE else f"{amount} of {self.measure}"

    @property
    def habitat_alone(self) -> "WeightingResults":
        """For figures that leave out the weighting's effects."""
        if self.measure != SCORE:
            return self
        units = {**self.units, "objective": self.units["weighted_habitat"]}
        return replace(self, measure="weighted habitat", units=units)

    def adds(self, gain: float) -> str:
        return f"adds {self.amount(gain)}" if gain >= 0 else f"loses {self.amount(-gain)}"

    def plan(self, row: Frame) -> str:
        """As in `3 projects for 1.2M USD`."""
        return f"{count(int(row.n_projects), 'project')} for {self.money(row.spent)}"

    def heading(self, column: str, label: str) -> Heading:
        """For an amount of the objective. `{}` in the label stands for its name."""
        text = label.format(self.measure)
        return Heading(column, text[0].upper() + text[1:], "objective")

    @property
    def gain(self) -> Heading:
        return self.heading("gain", "{} gained")

    @property
    def by_target(self) -> list[Heading]:
        """The parts of the objective, where there are several: the targets, then the effects."""
        targets, effects = self.data.targets, self.config.effects
        targets = targets if len(targets) > 1 or effects else ()
        return [
            *(Heading(f"accessible_{t}", f"In reach of {t}", "habitat") for t in targets),
            *(Heading(f"effect_{name}", effect.label(name)) for name, effect in effects.items()),
        ]

    def one_unit(self, name: str) -> str:
        """Of a target or an effect, as in `km of habitat that salmon can reach`."""
        for known, effect in self.config.effects.items():
            if fold(known) == fold(name):
                return f"{effect.unit or 'unit'} of {known}"
        return f"{self.units['habitat'] or 'unit'} of habitat that {name} can reach"

    def projects(self, title: str, name: str, *first: Heading, rows: Frame = None) -> Listing:
        """A table of selections, or these `rows` of it, in groups by the last of `first`."""
        rows = self.rows(name) if rows is None else rows
        headings = [*first, BARRIER, *PROJECT, *PLACE]
        return Listing(
            title, rows, headings, f"{name}.csv", group=first[-1].column if first else ""
        )

    def by_budget(self, rows: Frame, sentence: Callable[[Frame], str]) -> str | dict[float, str]:
        """An answer from each budget's rows. Budgets of the question's own are told together."""
        groups = rows.groupby("budget")
        if set(self.budgets) <= set(budgets := sorted(groups.groups)):
            budgets = list(self.budgets)
            return {b: self._for_budget(b, sentence(groups.get_group(b))) for b in budgets}
        told = [self._for_budget(b, sentence(groups.get_group(b))) for b in budgets[:_MOST_BUDGETS]]
        return " ".join([*told, *(["The table has the rest."] if budgets[_MOST_BUDGETS:] else [])])

    def _for_budget(self, budget: float, sentence: str) -> str:
        return f"With {self.budget(budget)}, {sentence}"


def listed(words: Iterable[str], joiner: str = "and") -> str:
    """As in `a, b and c`."""
    *others, last = words
    return f"{', '.join(others)} {joiner} {last}" if others else last


def first_few(names: Iterable[str]) -> str:
    every = list(names)
    more = len(every) - _MOST_NAMED
    return listed([*every[:_MOST_NAMED], f"{more:,} more"] if more > 0 else every)


def percent(share: float) -> str:
    return f"{reading(100 * share)}%"


def no_plan(rows: Frame) -> str:
    """The end of an answer, for rows that have none."""
    return f"there is no plan. {rows['note'].iloc[0]}".strip()


def _proof(status: object, gap: float) -> str:
    if status in (Status.TIME_LIMIT, Status.HEURISTIC):
        return f"no: within {100 * gap:.2g}%" if gap < 1 else "no"
    if status in (Status.INFEASIBLE, Status.REFUSED):
        return "no plan"
    return "yes" if status == Status.OPTIMAL else ""
