"""The habitat that built work has opened, year by year, beside any goals."""

import pandas as pd

from fpbrp.report.charts import COLOURS, COST, TIP, Chart, number_axis
from fpbrp.report.contents import Results
from fpbrp.report.labels import printable
from fpbrp.util.amounts import about, rounded
from fpbrp.util.errors import count

CAPTION = (
    "Each bar is all that had been opened by the end of that year, under the number of projects"
    " built in the year and their cost. A dashed line is a goal."
)
_MOST_LABELLED_YEARS = 12


def draw(results: Results, weighting: str, rows: pd.DataFrame) -> Chart:
    bars = []
    for row in rows.itertuples():
        built = [count(int(row.n_built), "project"), results.labels.money(about(row.cost))]
        tip = f"{row.year}: {' for '.join(built)} opened {rounded(row.opened)}"
        texts = {"text": list(map(printable, built)), "tip": printable(tip)}
        bars.append({"year": str(row.year), "opened": row.total_opened} | texts)
    title = results.labels.habitat_alone.with_unit("Habitat opened so far", "objective")
    year = {"field": "year", "type": "ordinal", "axis": {"title": None, "labelAngle": 0}}
    at = {"x": year, "y": number_axis("opened", title)}
    bar = {"type": "bar", "color": COLOURS[0], "width": {"band": 0.6}}
    layers: list[Chart] = [{"mark": bar, "encoding": at | TIP}]
    if len(bars) <= _MOST_LABELLED_YEARS:
        room = {"expr": f"(width || 500) / {len(bars)} > 64 ? 1 : 0"}
        text = {"type": "text", "dy": -22, "fontSize": 11, "aria": False, "opacity": room}
        layers.append({"mark": text, "encoding": at | {"text": {"field": "text"}}})
    if "least_cost" in results.tables and weighting not in results.labels.scored:
        goals = results.tables["least_cost"].query("weighting == @weighting")["goal"].dropna()
        baseline = rows["objective"].iloc[-1] - rows["total_opened"].iloc[-1]
        lines = [{"opened": g - baseline, "tip": f"Goal: {rounded(g - baseline)}"} for g in goals]
        rule = {"type": "rule", "color": COST, "strokeDash": [6, 4], "strokeWidth": 2}
        layers.append({"data": {"values": lines}, "mark": rule, "encoding": {"y": at["y"], **TIP}})
    return {"data": {"values": bars}, "layer": layers}
