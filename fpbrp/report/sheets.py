"""sheets.html: a printed page for each project, for a grant application. Every list and text on
a sheet has a greatest length, at which the sheet still fits one page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from fpbrp import __version__
from fpbrp.config.columns import holds_numbers
from fpbrp.config.sheet_settings import SheetSettings
from fpbrp.model import evaluation, topology
from fpbrp.model.problem import Bools, Floats, Ints
from fpbrp.questions.attributes import Attributes
from fpbrp.questions.funds import funds_of
from fpbrp.questions.weighting import Weighting
from fpbrp.report.contents import Results
from fpbrp.report.river_map import draw_map
from fpbrp.report.sheet_map import LOCATOR, SIZE, SheetMap, SheetMaps
from fpbrp.report.templating import environment
from fpbrp.results.decay_words import decay_words
from fpbrp.results.thinning import fair_cap
from fpbrp.util.amounts import reading
from fpbrp.util.errors import InputError
from fpbrp.util.text import fold

MOST_SHEETS = 2000
_MOST_NEIGHBOURS, _MOST_TARGETS, _MOST_DOUBTS = 10, 6, 4
_LETTERS_OF_COLUMNS = 600  # in all of the user's own
_PAGE_LINES, _FIXED_LINES, _MAP_LINES, _LEAST_ZOOM = 60, 27, 17, 0.75


@dataclass(frozen=True)
class Neighbours:
    rows: list[tuple[str, str, float, float | None]]  # id, owner, passability, that with the plan
    n_more: int
    n_more_planned: int


@dataclass(frozen=True, eq=False)
class Sheet:
    cell: Any  # the plan's row of the summary
    in_plan: bool
    project: pd.Series  # its ids and cost
    name: str
    place: pd.Series
    owner: str
    species: str  # as the inventory lists them
    effects: str  # each with its total
    own_columns: list[tuple[str, str]]
    letters_each: int  # of those columns
    payments: list[tuple[str, float]]
    # Each target's label, passability before and after, and habitat opened alone and with the plan.
    targets: list[tuple[str, float, float, float, float]]
    n_more_targets: int
    main_target: str  # whose passability the neighbours show
    below: Neighbours
    above: Neighbours
    doubts: list[str]
    n_more_doubts: int
    map: SheetMap | None

    @property
    def zoom(self) -> float:
        """Below 1 for a sheet so full that it might not fit its page, by a rough count of lines."""
        facts = [*self.project[["barrier_id", "project_id"]], self.place["description"]]
        facts += [self.owner, self.species, self.effects]
        beside_map = (
            3 + sum(1 + len(text[:110]) // 32 for text in facts) + 2 * len(self.payments[:6])
        )
        own = sum(1 + (25 + len(text[: self.letters_each])) // 45 for _, text in self.own_columns)
        rows = (
            len(self.targets) + max(len(self.below.rows), len(self.above.rows)) + len(self.doubts)
        )
        lines = _FIXED_LINES + max(beside_map, _MAP_LINES) + own / 2 + rows
        return round(min(max(_PAGE_LINES / lines, _LEAST_ZOOM), 1), 2)


def study_sheets(results: Results) -> str:
    """For the config's `sheets`. Projects on which most habitat depends come first."""
    assert results.study.sheets
    maker = _SheetMaker(results, results.study.sheets)
    budgets = list(map(maker.data.money, results.study.sheets.budgets))
    every = results.summary.assign(plan=results.tables["plans"]["plan"])
    cells = list(every[every["budget"].isin(budgets)].itertuples())
    plans = [np.asarray([] if cell.plan is None else cell.plan, dtype=np.int64) for cell in cells]
    most = fair_cap(list(map(len, plans)), MOST_SHEETS, MOST_SHEETS)
    sheets: list[Sheet] = []
    for cell, plan in zip(cells, plans, strict=True):
        sheets += maker.sheets(cell, plan, results.listed(cell.weighting, plan, most).projects)
    empty = [cell for cell, plan in zip(cells, plans, strict=True) if not len(plan)]
    return maker.page(sheets, sum(map(len, plans)), empty)


def barrier_sheet(
    results: Results,
    barrier_id: str,
    project_id: str | None = None,
    settings: SheetSettings | None = None,
) -> str:
    """One sheet, beside the first plan of `results`, which need not hold the project. That is by
    default the plan's own at this barrier, or else the cheapest."""
    projects, cell = results.network.projects, next(results.cells.itertuples())
    offered = projects[projects["barrier_id"] == barrier_id]
    if project_id is not None:
        offered = offered[offered["project_id"] == project_id]
    if offered.empty:
        named = f" '{project_id}'" if project_id else ""
        raise InputError(f"Barrier '{barrier_id}' has no project{named} on offer, and so no sheet.")
    project = next(iter(np.intersect1d(offered.index, cell.plan)), offered.index[0])
    maker = _SheetMaker(results, settings or SheetSettings.model_construct(budgets=[]))
    return maker.page(list(maker.sheets(cell, cell.plan, np.array([project]))), 1, [])


class _SheetMaker:
    def __init__(self, results: Results, settings: SheetSettings) -> None:
        self.results, self.settings, self.network = results, settings, results.network
        self.data = results.data
        self.maps = SheetMaps(self.network, draw_map(results))
        self.ids = self.network.barriers["barrier_id"].tolist()

    def page(self, sheets: Sequence[Sheet], n_projects: int, empty: Sequence[object]) -> str:
        """`empty` are the plans that have no project."""
        sources = self.results.tables.get("sources", pd.DataFrame())
        template = environment().get_template("sheets.html")
        return template.render(
            labels=self.results.labels,
            sheets=sheets,
            n_projects=n_projects,
            most_sheets=MOST_SHEETS,
            empty_plans=empty,
            several_weightings=len(self.results.limits) > 1,
            has_residents=bool(self.network.resident),
            ignores_barriers=self.results.real_problem is not None,
            decay=decay_words(self.network),
            owner_column=self._owner_column,
            maps=self.maps,
            map_size=SIZE,
            locator_size=LOCATOR,
            sources=list(sources.itertuples()),
            version=__version__,
        )

    def sheets(self, cell: Any, plan: Ints, projects: Ints) -> Iterator[Sheet]:
        """For some projects of a plan, or for one that is not in it."""
        problem, at = self.network.problem, self.network.problem.project_barrier
        weights, in_plan = self.results.weights(cell.weighting), np.isin(projects, plan)
        payments, effects = self._payments(cell, plan), self.results.study.effects
        plan = np.union1d(plan[~np.isin(at[plan], at[projects])], projects)
        with_plan = evaluation.dependent(problem, plan)[plan.searchsorted(projects)]
        after = evaluation.passability_after(problem, plan)
        planned = np.isin(np.arange(problem.n_barriers), at[plan])
        n_closed = topology.path_sums(problem.downstream, np.where(after.any(axis=1), 0.0, 1.0))
        for project, is_chosen, dependent in zip(projects, in_plan, with_plan, strict=True):
            barrier, names = int(at[project]), self.network.projects.iloc[project]
            figures = [
                problem.passability[barrier],
                after[barrier],
                self._alone[project],
                dependent,
            ]
            order = np.lexsort((-abs(dependent), -(dependent * weights)))
            main, doubts = int(order[0]), self._doubts.get(self.ids[barrier], [])
            own = [(name, cells[project]) for name, cells in self._own_columns.items()]
            above = np.flatnonzero(self.maps.above(barrier))[1:]
            sides = (
                topology.path_below(problem.downstream, barrier),
                above[np.argsort(~planned[above], kind="stable")],
            )
            below, higher = (self._neighbours(side, planned, after, main) for side in sides)
            yield Sheet(
                cell=cell,
                in_plan=bool(is_chosen),
                project=names,
                name=self._names[barrier],
                place=self.results.places.iloc[barrier],
                owner=self._owners[barrier],
                species=self._species[barrier],
                effects=", ".join(
                    f"{effect.label(name)}: {reading(self.data.effects[name][project])}"
                    for name, effect in effects.items()
                ),
                own_columns=own,
                letters_each=fair_cap([len(text) for _, text in own], _LETTERS_OF_COLUMNS, 600),
                payments=payments.get(project, []),
                targets=[
                    (self.results.target_labels[t], *(each[t] for each in figures))
                    for t in sorted(order[:_MOST_TARGETS])
                ],
                n_more_targets=len(order[_MOST_TARGETS:]),
                main_target=self.network.targets[main],
                below=below,
                above=higher,
                doubts=doubts[:_MOST_DOUBTS],
                n_more_doubts=len(doubts[_MOST_DOUBTS:]),
                map=self.maps.draw(barrier, planned, n_closed),
            )

    def _neighbours(self, barriers: Ints, planned: Bools, after: Floats, target: int) -> Neighbours:
        today, rest = self.network.problem.passability, barriers[_MOST_NEIGHBOURS:]
        rows = [
            (
                self.ids[j],
                self._owners[j],
                today[j, target],
                after[j, target] if planned[j] else None,
            )
            for j in barriers[:_MOST_NEIGHBOURS]
        ]
        return Neighbours(rows, len(rest), int(planned[rest].sum()))

    def _payments(self, cell: Any, plan: Ints) -> dict[int, list[tuple[str, float]]]:
        """By project: each fund with what it pays, the most first, as in the table `payments`."""
        study = self.results.study
        if not (study.funds and len(plan)):
            return {}
        planner = Weighting.of(study, cell.weighting).planner(self.data)
        paid = funds_of(planner.under(cell.budget)).payments(plan).T.tolist()
        pairs = (zip(study.funds, amounts, strict=True) for amounts in paid)
        return {
            project: sorted((pair for pair in each if pair[1] > 0), key=lambda pair: -pair[1])
            for project, each in zip(plan.tolist(), pairs, strict=True)
        }

    @cached_property
    def _alone(self) -> Floats:
        """What each project opens if no other is built; projects × targets."""
        return evaluation.changes(self.network.problem, evaluation.NO_PROJECTS)

    @cached_property
    def _doubts(self) -> dict[str, list[str]]:
        """By barrier: the warnings about it, then the values that were filled or changed."""
        doubts, changes = self.network.doubts.explode("ids"), self.network.changes
        texts = pd.concat(
            [
                doubts["summary"].set_axis(doubts["ids"]),
                (changes["column"] + ": " + changes["how"]).set_axis(changes["barrier_id"]),
            ]
        )
        found: dict[str, list[str]] = {}
        for barrier, text in dict.fromkeys(texts.items()):
            found.setdefault(barrier, []).append(text)
        return found

    @cached_property
    def _owner_column(self) -> str | None:
        return self.settings.owner or self._column_like("owner")

    @cached_property
    def _owners(self) -> list[str]:
        return self._texts(self.data.barriers, self._owner_column)

    @cached_property
    def _species(self) -> list[str]:
        return self._texts(self.data.barriers, self._column_like("species"))

    @cached_property
    def _names(self) -> list[str]:
        return self._texts(self.data.barriers, "name" if "name" in self.network.barriers else None)

    @cached_property
    def _own_columns(self) -> dict[str, list[str]]:
        return {name: self._texts(self.data.coded_projects, name) for name in self.settings.columns}

    def _column_like(self, word: str) -> str | None:
        names = [
            name for name in self.network.barriers if word in fold(name) and not holds_numbers(name)
        ]
        return min(names, key=lambda name: fold(name) != word, default=None)

    def _texts(self, table: pd.DataFrame, column: str | None) -> list[str]:
        if column is None:
            return [""] * len(table)
        cells = Attributes(table, "'sheets'").column(column)
        is_degrees = fold(column) in ("longitude", "latitude")
        if pd.api.types.is_float_dtype(cells) and not is_degrees:
            cells = cells.map(reading, na_action="ignore")
        return list(cells.astype("str").fillna(""))
