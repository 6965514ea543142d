"""The frontier: two criteria on the axes, any third by colour, and a series for each budget."""

import pandas as pd

from fpbrp.questions.frontier import Frontier
from fpbrp.questions.presentation import Heading
from fpbrp.report.charts import COLOURS, TIP, Chart, money_axis, number_axis
from fpbrp.report.contents import Results
from fpbrp.report.labels import printable
from fpbrp.util.amounts import reading, short

CAPTION = "Each mark is a plan. Choose one to list its projects below."
_MOST_NUMBERED = 25


def draw(results: Results, weighting: str, rows: pd.DataFrame) -> Chart | None:
    settings = Frontier().settings(results.study)
    assert settings
    headings, labels = settings.headings(results.study), results.labels
    titles = [labels.with_unit(heading.label, heading.kind) for heading in headings]
    points = []
    for row in rows.dropna(subset="spent").to_dict("records"):
        amounts = [row[heading.column] for heading in headings]
        told = (f"{title}: {reading(n)}" for title, n in zip(titles, amounts, strict=True))
        tip = printable(". ".join([f"Plan {row['point']}", *told]))
        names = {"choice": row["point"], "budget": short(row["budget"]), "tip": tip}
        points.append(names | dict(zip("yxz", amounts, strict=False)))
    if not points:
        return None

    def axis(field: str, heading: Heading, title: str) -> Chart:
        is_cost = heading.kind == "cost"
        made = money_axis(results, field, heading.label) if is_cost else number_axis(field, title)
        return made | {"scale": {"zero": False, "padding": 16}}

    budgets = list(dict.fromkeys(point["budget"] for point in points))
    legend = {"title": printable(labels.with_unit("Budget", "cost"))} if budgets[1:] else None
    series = {"field": "budget", "sort": budgets, "legend": legend}
    colour = series | {"scale": {"range": COLOURS}}
    layers: list[Chart] = []
    if len(titles) == 2:
        line = {"type": "line", "strokeDash": [2, 3], "aria": False}
        layers.append({"mark": line, "encoding": {"color": colour}})
    else:
        of_third = {"title": printable(titles[2]), "direction": "horizontal"}
        colour = {"field": "z", "type": "quantitative", "legend": of_third}
        colour["scale"] = {"scheme": "viridis"}
    ring = {"opacity": {"condition": {"test": "datum.choice == chosen", "value": 1}, "value": 0}}
    marks = {"type": "point", "filled": True, "size": 120, "opacity": 1, "cursor": "pointer"}
    layers += [
        {"mark": {"type": "point", "size": 400, "color": "black", "aria": False}, "encoding": ring},
        {"mark": marks, "encoding": {"color": colour, "shape": series, **TIP}},
    ]
    if len(points) <= _MOST_NUMBERED:
        text = {"type": "text", "dx": 11, "dy": -11, "fontSize": 11, "aria": False}
        layers.append({"mark": text, "encoding": {"text": {"field": "choice"}}})
    axes = {field: axis(field, headings[n], titles[n]) for n, field in enumerate("yx")}
    return {"data": {"values": points}, "encoding": axes, "layer": layers}
