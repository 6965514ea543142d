"""The priority list as a curve, beside the study's plans."""

import numpy as np
import pandas as pd

from fpbrp.report.charts import COLOURS, TIP, Chart, money_axis, number_axis
from fpbrp.report.contents import Results
from fpbrp.report.labels import cost_text
from fpbrp.util.amounts import rounded, short

CAPTION = (
    "The line is what is reached by funding the list from the top. Each mark is the study's"
    " plan for a budget."
)
_MOST_POINTS = 200


def draw(results: Results, weighting: str, rows: pd.DataFrame) -> Chart:
    ends = rows.drop_duplicates("step", keep="last")
    today = float(results.limits.loc[weighting, "today"])
    line = [{"cost": 0.0, "habitat": today, "rank": 0}]
    line += (
        {"cost": row.total_cost, "habitat": row.objective, "rank": row.rank}
        for row in _thinned(rows).itertuples()
    )
    plans = [
        {"cost": cell.spent, "habitat": cell.objective}
        | {"tip": f"{short(cell.budget)}: {rounded(cell.objective)} for {cost_text(cell.spent)}"}
        for cell in results.cells_of(weighting).dropna(subset="objective").itertuples()
    ]
    steps = {"type": "line", "interpolate": "step-after", "color": COLOURS[0], "aria": False}
    marks = {"type": "point", "color": "black", "opacity": 1}
    proved = int(ends["proved_optimal"].sum())
    verdict = (
        ["Each step ends on the best plan for its cost."]
        if proved == len(ends)
        else [f"{proved:,} of {len(ends):,} steps are proved optimal.", "The others need not be."]
    )
    return {
        "title": {"text": verdict, "fontWeight": "normal"},
        "encoding": {
            "x": money_axis(results, "cost", "Total cost"),
            "y": number_axis("habitat", results.labels.of_weighting(weighting).weighted),
        },
        "layer": [
            {"data": {"values": line}, "mark": steps, "encoding": {"order": {"field": "rank"}}},
            {"data": {"values": plans}, "mark": marks, "encoding": TIP},
        ],
    }


def _thinned(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows on both sides of evenly spaced levels on each axis, which keeps every large jump."""
    kept = [np.array([0, len(rows) - 1])]
    for column in ("total_cost", "objective"):
        rising = rows[column].cummax().to_numpy()
        after = rising.searchsorted(np.linspace(rising[0], rising[-1], _MOST_POINTS))
        kept += [after, after - 1]
    return rows.iloc[np.unique(np.concatenate(kept).clip(0, len(rows) - 1))]
