"""The sections of the page that each answer one question, all in one form."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from fpbrp.questions import presentation as shown
from fpbrp.questions.presentation import Heading, Listing, Presentation, WeightingResults
from fpbrp.questions.registry import asked
from fpbrp.questions.study_data import StudyData
from fpbrp.report.contents import Results
from fpbrp.report.listings import ShownListing, show_listing
from fpbrp.results.catalogue import IMPORTANCE
from fpbrp.util.errors import count
from fpbrp.util.table_spec import Table

Presenter = Callable[[WeightingResults], Presentation]
_MOST_ROWS, _LEAST_ROWS, _MOST_OFTEN = 30_000, 200, 15  # of a table, over all weightings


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
    for question, settings in asked(results.study):
        yield question.table, partial(question.present, settings)
    if results.summary["budget"].nunique() > 1:
        yield IMPORTANCE, _most_often


def _weighting_results(results: Results, data: StudyData, weighting: str) -> WeightingResults:
    assert results.study
    labels = results.labels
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
    )


def _part(results: Results, of: WeightingResults, presented: Presentation) -> WeightingPart:
    answers: dict[int | None, str]
    if isinstance(presented.answer, str):
        answers = {None: presented.answer}
    else:
        cells = results.cells_of(of.weighting)["budget"]
        answers = {cell: presented.answer[budget] for cell, budget in cells.items()}
    most = max(_MOST_ROWS // len(results.weightings), _LEAST_ROWS)
    listings = [show_listing(each, of.units, most) for each in presented.listings if len(each.rows)]
    return WeightingPart(answers, presented.assumptions, listings)


def _most_often(results: WeightingResults) -> Presentation:
    rows = results.rows(IMPORTANCE.name).query("times_chosen > 0")
    if rows.empty:
        return Presentation("No plan has a project.")
    most = rows["times_chosen"].max()
    often = rows["barrier_id"][rows["times_chosen"] == most]
    headings = [
        shown.BARRIER,
        Heading("times_chosen", "Plans that hold it"),
        Heading("first_budget", "Least budget that holds it", "budget"),
        *shown.PROJECT,
        *shown.PLACE,
    ]
    title = f"The first {min(len(rows), _MOST_OFTEN)} of the {len(rows):,} that some plan holds"
    return Presentation(
        f"The safest choice while the budget is unsettled is {shown.first_few(often)}, in"
        f" {most:,} of the {count(len(results.rows('summary')), 'plan')}.",
        ["Each of the study's budgets counts once."],
        [Listing(title, rows.head(_MOST_OFTEN), headings, "importance.csv")],
    )
