"""The sections of the page that each answer one question, all in one form."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import pandas as pd

from fpbrp.questions.presentation import Presentation, WeightingResults
from fpbrp.questions.registry import asked
from fpbrp.report import study_sections
from fpbrp.report.contents import Results
from fpbrp.report.listings import MOST_ROWS, ShownListing, show_listings
from fpbrp.results.catalogue import IMPORTANCE, PROGRESS
from fpbrp.util.table_spec import Table

Presenter = Callable[[WeightingResults], Presentation]
_LEAST_ROWS = 200


@dataclass(frozen=True, eq=False)
class WeightingPart:
    answers: Mapping[int | None, str]  # by the number of a cell, or under None for all
    assumptions: Sequence[str]
    listings: list[ShownListing]


@dataclass(frozen=True, eq=False)
class QuestionSection:
    name: str
    title: str
    parts: list[WeightingPart]  # for each weighting, or one for all
    per_weighting: bool


def question_sections(results: Results) -> list[QuestionSection]:
    each = [_weighting_results(results, name) for name in results.weightings]
    sections = []
    for table, present in _presenters(results):
        if per_weighting := bool(table.column("weighting")):
            most = max(MOST_ROWS // len(each), _LEAST_ROWS)
            parts = [_part(present, of, results.cells_of(of.weighting), most) for of in each]
        else:
            parts = [_part(present, each[0], results.cells, MOST_ROWS)]
        sections.append(QuestionSection(table.name, table.title, parts, per_weighting))
    return sections


def _presenters(results: Results) -> Iterator[tuple[Table, Presenter]]:
    """In the order of the page."""
    if len(results.network.built):
        yield PROGRESS, study_sections.progress
    for question, settings in asked(results.study):
        yield question.table, partial(question.present, settings)
    if results.summary["budget"].nunique() > 1:
        yield IMPORTANCE, study_sections.most_often


def _weighting_results(results: Results, weighting: str) -> WeightingResults:
    def real_objective(chosen: pd.DataFrame) -> float:
        offered, key = results.network.projects, ["barrier_id", "project_id"]
        plan = offered[key].reset_index().merge(chosen[key])["index"].to_numpy()
        return results.real_objective(weighting, plan)

    labels = results.labels.of_weighting(weighting)
    units = {"cost": "", "habitat": "", **labels.units, "objective": labels.objective_unit}
    return WeightingResults(
        config=results.study,
        data=results.data,
        weighting=weighting,
        tables=results.tables,
        today=float(results.limits.loc[weighting, "today"]),
        budgets=results.cells_of(weighting)["budget"].tolist(),
        measure=results.measure(weighting),
        units=units | {"weighted_habitat": labels.habitat_alone.objective_unit},
        places=results.places,
        real_objective=real_objective if results.real_problem else None,
    )


def _part(
    present: Presenter, of: WeightingResults, cells: pd.DataFrame, most_rows: int
) -> WeightingPart:
    presented = present(of)
    answers: dict[int | None, str]
    if isinstance(presented.answer, str):
        answers = {None: presented.answer}
    else:
        answers = {cell: presented.answer[budget] for cell, budget in cells["budget"].items()}
    listings = show_listings(presented.listings, of.units, most_rows)
    return WeightingPart(answers, presented.assumptions, listings)
