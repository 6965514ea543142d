"""The barriers that are most worth a survey, as bars."""

import pandas as pd

from fpbrp.report.charts import COLOURS, TIP, Chart, number_axis
from fpbrp.report.contents import Results
from fpbrp.report.labels import printable
from fpbrp.results.thinning import spread
from fpbrp.util.amounts import rounded, short

CAPTION = "The barriers that are most worth a survey, at up to four of the budgets."
_MOST_BARRIERS, _MOST_BUDGETS = 15, 4


def draw(results: Results, weighting: str, rows: pd.DataFrame) -> Chart | None:
    rows = rows[rows["expected_gain"] > 0]
    if rows.empty:
        return None
    budgets = spread(rows.drop_duplicates("budget"), _MOST_BUDGETS)["budget"].tolist()
    rows = rows[rows["budget"].isin(budgets)]
    barriers = rows.groupby("barrier_id")["expected_gain"].max().nlargest(_MOST_BARRIERS).index
    bars = [
        {"barrier": printable(row.barrier_id), "budget": short(row.budget)}
        | {
            "gain": row.expected_gain,
            "tip": printable(
                f"{row.barrier_id} at {short(row.budget)}: {rounded(row.expected_gain)}"
            ),
        }
        for row in rows[rows["barrier_id"].isin(barriers)].itertuples()
    ]
    names, labels = list(map(short, budgets)), results.labels.of_weighting(weighting)
    legend = {"title": printable(labels.with_unit("Budget", "cost")), "direction": "horizontal"}
    return {
        "data": {"values": bars},
        "height": len(barriers) * (14 + 7 * len(budgets)),
        "mark": "bar",
        "encoding": {
            "x": number_axis("gain", labels.with_unit("Expected gain", "objective")),
            "y": {
                "field": "barrier",
                "scale": {"domain": list(map(printable, barriers))},
                "axis": {"title": None, "labelLimit": 160},
            },
            "yOffset": {"field": "budget", "scale": {"domain": names}},
            "color": {
                "field": "budget",
                "scale": {"domain": names, "range": COLOURS[: len(names)]},
                "legend": legend,
            },
            **TIP,
        },
    }
