"""What each fund pays and has left, under the plan that is chosen."""

import pandas as pd

from fpbrp.report.charts import COLOURS, TIP, Chart, money_axis
from fpbrp.report.contents import Results
from fpbrp.report.labels import cost_text, printable

CAPTION = "What each fund pays and has left, for the budget that is chosen."
_PARTS, _ROW_HEIGHT = {"paid": "It pays", "left": "Left"}, 32


def draw(results: Results, weighting: str, rows: pd.DataFrame) -> Chart | None:
    cells = results.cells_of(weighting)["budget"].reset_index(name="budget")
    funds = rows.dropna(subset="paid").merge(cells).to_dict("records")
    bars = [
        {"fund": printable(row["fund"]), "part": label, "amount": row[part], "cell": row["index"]}
        | {
            "tip": printable(
                f"{row['fund']}. {label}: {results.labels.money(cost_text(row[part]))}"
            )
        }
        for row in funds
        for part, label in _PARTS.items()
    ]
    if not bars:
        return None
    names = list(map(printable, rows["fund"].unique()))
    colours = {"domain": list(_PARTS.values()), "range": [COLOURS[0], COLOURS[3]]}
    legend = {"title": None, "direction": "horizontal"}
    return {
        "data": {"values": bars},
        "transform": [{"filter": "datum.cell == chosen"}],
        "height": _ROW_HEIGHT * len(names),
        "mark": "bar",
        "encoding": {
            "x": money_axis(results, "amount", "Money")
            | {"scale": {"domain": [0, rows["amount"].max()]}},
            "y": {"field": "fund", "scale": {"domain": names}, "axis": {"title": None}},
            "color": {"field": "part", "scale": colours, "legend": legend},
            "order": {"field": "part"},
            **TIP,
        },
    }
