"""What each ranking loses at each budget."""

import pandas as pd

from fpbrp.questions.rankings import ranking_name
from fpbrp.report.charts import COLOURS, TIP, Chart, number_axis
from fpbrp.report.contents import Results
from fpbrp.report.labels import printable
from fpbrp.util.amounts import rounded, short

CAPTION = "What each ranking loses against the study's plan for the same budget. Shorter is better."
_MOST_BUDGETS = 15


def draw(results: Results, weighting: str, rows: pd.DataFrame) -> Chart | None:
    rows = rows.assign(ranking=rows["ranking"].map(ranking_name)).dropna(subset="loss")
    budgets = rows["budget"].unique()[::-1]
    rows = rows[rows["budget"].isin(budgets[:: 1 + (len(budgets) - 1) // _MOST_BUDGETS or 1])]
    bars = [
        {
            "budget": short(row.budget),
            "name": printable(row.ranking),
            "loss": row.loss,
        }
        | {"tip": printable(f"{row.ranking} at {short(row.budget)} loses {rounded(row.loss)}")}
        for row in rows.itertuples()
    ]
    if not bars:
        return None
    labels = results.labels.of_weighting(weighting)
    by_name = {"field": "name", "sort": None}
    across = number_axis("budget", results.labels.with_unit("Budget", "cost"), labelAngle=0)
    return {
        "data": {"values": bars},
        "mark": "bar",
        "encoding": {
            "x": across | {"type": "ordinal", "sort": None},
            "xOffset": by_name,
            "y": number_axis(
                "loss", labels.with_unit(f"{labels.objective_name} lost", "objective")
            ),
            "color": by_name | {"scale": {"range": COLOURS}, "legend": {"title": None}},
            **TIP,
        },
    }
