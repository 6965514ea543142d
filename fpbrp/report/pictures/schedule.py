"""The schedule as a timeline: a row for each of the dearest projects, and one for the rest."""

import pandas as pd

from fpbrp.inventory.clean import OWN_PROJECT
from fpbrp.report.charts import COLOURS, TIP, Chart
from fpbrp.report.contents import Results
from fpbrp.report.labels import printable
from fpbrp.util.amounts import about, rounded
from fpbrp.util.errors import count

CAPTION = (
    "When each project is built. A larger circle is more money, at that year's prices, and a line"
    " runs over the years in which the project stands. Where there are many, the dearest have rows"
    " of their own. The list below has them all."
)
_MOST_ROWS, _ROW_HEIGHT, _MOST_LABELLED_YEARS = 13, 30, 12


def draw(results: Results, weighting: str, rows: pd.DataFrame) -> Chart | None:
    chosen = results.tables["schedule_selections"]
    chosen = chosen[chosen["weighting"] == weighting]
    if chosen.empty:
        return None
    if "price_level" in rows:  # what is paid, as in the table of years
        prices = chosen["year"].map(rows.set_index("year")["price_level"])
        chosen = chosen.assign(cost=chosen["cost"] * prices)
    named = chosen if len(chosen) <= _MOST_ROWS else chosen.nlargest(_MOST_ROWS - 1, "cost")
    others, last = chosen.drop(named.index), len(rows)
    labels = results.labels.of_weighting(weighting)
    habitat = dict(zip(rows["year"], rows["objective"], strict=True))

    def mark(row: str, year: int, cost: float, what: str) -> Chart:
        money = about(cost)
        tip = f"Year {year}: {what}, {labels.money(money)}."
        tip += f" {labels.weighted} that year: {rounded(habitat[year])}"
        texts = {"row": printable(row), "text": money, "tip": printable(tip)}
        return texts | {"year": int(year), "cost": float(cost), "end": last + 0.5}

    marks = []
    for own in named.sort_values(["year", "cost"], ascending=[True, False]).to_dict("records"):
        is_plain = own["project_id"] == OWN_PROJECT
        name = own["barrier_id"] if is_plain else f"{own['barrier_id']}: {own['project_id']}"
        marks.append(mark(name, own["year"], own["cost"], name))
    rest = f"{len(others):,} other projects"
    for year, costs in others.groupby("year")["cost"]:
        marks.append(mark(rest, year, costs.sum(), count(len(costs), "other project")))

    years = {"values": list(range(1, last + 1)), "format": "d", "labelOverlap": True}
    x = {"field": "year", "type": "quantitative", "axis": years | {"title": "Year"}}
    order = list(dict.fromkeys(own["row"] for own in marks))
    y = {"field": "row", "type": "nominal", "axis": {"title": None, "labelLimit": 160}}
    dearest = max(own["cost"] for own in marks) or 1
    size = {"field": "cost", "type": "quantitative", "legend": None}
    layers: list[Chart] = [
        {
            "mark": {"type": "rule", "color": COLOURS[4], "strokeWidth": 2, "aria": False},
            "encoding": {"x2": {"field": "end"}},
        },
        {
            "mark": {"type": "circle", "color": COLOURS[0], "opacity": 1},
            "encoding": {"size": size | {"scale": {"domain": [0, dearest], "range": [16, 400]}}}
            | TIP,
        },
    ]
    if last <= _MOST_LABELLED_YEARS:
        room = {"expr": f"(width || 500) / {last} > 58 ? 1 : 0"}
        text = {"type": "text", "align": "left", "dx": 12, "dy": -8, "fontSize": 11}
        layers.append(
            {
                "mark": text | {"aria": False, "opacity": room},
                "encoding": {"text": {"field": "text"}},
            }
        )
    return {
        "data": {"values": marks},
        "height": _ROW_HEIGHT * len(order),
        "encoding": {
            "x": x | {"scale": {"domain": [0.5, last + 0.5], "nice": False, "zero": False}},
            "y": y | {"scale": {"domain": order}},
        },
        "layer": layers,
    }
