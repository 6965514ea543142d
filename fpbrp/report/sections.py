"""The sections of the page that each answer one question, all in one form."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import pandas as pd

from fpbrp.questions.presentation import Presentation, WeightingResults
from fpbrp.questions.registry import asked
from fpbrp.questions.study_data import StudyData
from fpbrp.report import study_sections
from fpbrp.report.contents import Results
from fpbrp.report.listings import MOST_ROWS, ShownListing, show_listing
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
    parts: list[WeightingPart]  # for each weighting


def question_sections(results: Results) -> list[QuestionSection]:
    data = StudyData.of(results.network)
    each = [_weighting_results(results, data, name) for name in results.weightings]
    return [
        QuestionSection(table.name, table.title, [_part(results, w, present(w)) for w in each])
        for table, present in _presenters(results)
    ]


def _presenters(results: Results) -> Iterator[tuple[Table, Presenter]]:
    """In the order of the page."""
    assert results.study
    if len(results.network.built):
        yield PROGRESS, study_sections.progress
    for question, settings in asked(results.study):
        yield question.table, partial(question.present, settings)
    if results.summary["budget"].nunique() > 1:
        yield IMPORTANCE, study_sections.most_often


def _weighting_results(results: Results, data: StudyData, weighting: str) -> WeightingResults:
    assert results.study
    labels = results.labels

    def real_objective(chosen: pd.DataFrame) -> float:
        offered, key = results.network.projects, ["barrier_id", "project_id"]
        plan = offered[key].reset_index().merge(chosen[key])["index"].to_numpy()
        return results.real_objective(weighting, plan)

    return WeightingResults(
        config=results.study,
        data=data,
        weighting=weighting,
        tables=results.tables,
        today=float(results.limits.loc[weighting, "today"]),
        budgets=results.cells_of(weighting)["budget"].tolist(),
        measure=results.measure(weighting),
        units={"cost": "", "habitat": "", **labels.units, "objective": labels.objective_unit},
        places=results.places,
        real_objective=real_objective if results.real_problem else None,
    )


def _part(results: Results, of: WeightingResults, presented: Presentation) -> WeightingPart:
    answers: dict[int | None, str]
    if isinstance(presented.answer, str):
        answers = {None: presented.answer}
    else:
        cells = results.cells_of(of.weighting)["budget"]
        answers = {cell: presented.answer[budget] for cell, budget in cells.items()}
    most = max(MOST_ROWS // len(results.weightings), _LEAST_ROWS)
    listings = [show_listing(each, of.units, most) for each in presented.listings if len(each.rows)]
    return WeightingPart(answers, presented.assumptions, listings)
