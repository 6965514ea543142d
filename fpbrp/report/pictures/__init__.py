"""The charts that stand above the questions' tables in the page: a module for each."""

from collections.abc import Iterator
from typing import Protocol

import pandas as pd

from fpbrp.report.charts import Chart
from fpbrp.report.contents import Results
from fpbrp.report.pictures import (
    frontier,
    funds,
    priorities,
    progress,
    rankings,
    schedule,
    surveys,
    value,
)


class Picture(Protocol):
    CAPTION: str

    def draw(self, results: Results, weighting: str, rows: pd.DataFrame) -> Chart | None:
        """`rows` are the weighting's rows of the table, at least one. None if nothing is to show.

        The chart is 300 pixels high unless it has a `height`. Its data may hold no NaN.
        """


# By the name of a table that has a title.
PICTURES: dict[str, Picture] = {
    "progress": progress,
    "funds": funds,
    "frontier": frontier,
    "priorities": priorities,
    "rankings": rankings,
    "schedule": schedule,
    "value": value,
    "surveys": surveys,
}


def pictures_of(results: Results, weighting: str | None) -> Iterator[tuple[str, Chart]]:
    """With no weighting, those of the tables that are the same for all."""
    for name, picture in PICTURES.items():
        if (rows := results.tables.get(name)) is None or ("weighting" in rows) == (
            weighting is None
        ):
            continue
        rows = rows if weighting is None else rows[rows["weighting"] == weighting]
        if len(rows) and (chart := picture.draw(results, weighting or "", rows)):
            yield name, chart
