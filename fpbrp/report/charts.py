"""The charts, in Vega-Lite. The page and the files for print are drawn from the same ones.

Users' text goes in as data, or as a plain title, and never into an expression.
"""

import math
from collections.abc import Sequence
from itertools import cycle, islice, pairwise
from typing import Any

import pandas as pd

from fpbrp.model.status import Status
from fpbrp.questions.rankings import DOWNSTREAM_FIRST, PRIORITIES, ranking_name
from fpbrp.report.contents import Results
from fpbrp.report.labels import printable
from fpbrp.util.amounts import rounded, short

Chart = dict[str, Any]  # Vega-Lite's JSON: a chart, a part of one, or a row of its data

# Okabe and Ito's colours, which colour-blind readers can tell apart. The last marks a cost.
COLOURS = ("#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
COST = "#D55E00"
_SHAPES = ("circle", "square", "triangle-up", "diamond", "triangle-down", "cross", "triangle-left")
_METHODS = {"rank": "Ranked one by one", "greedy": "Chosen greedily"}
_DASHES = ([5, 3], [1, 3], [10, 3, 2, 3], [16, 6], [2, 2, 2, 8])  # for rankings
_MOST_LABELLED_BARS = 14
_SHORT_MONEY = (
    "abs(datum.value) < 1000 ? datum.label : replace(format(datum.value, '~s'), 'G', 'B')"
)
TIP = {"tooltip": {"field": "tip"}, "description": {"field": "tip"}}
STYLE = {
    "font": "Liberation Sans, Arial, Helvetica, sans-serif",
    "view": {"stroke": None},
    "axis": {
        "labelFontSize": 12,
        "titleFontSize": 13,
        "titleFontWeight": "normal",
        "gridColor": "#e8e8e8",
        "labelSeparation": 6,
    },
    "legend": {"labelFontSize": 12, "labelLimit": 260, "orient": "bottom", "direction": "vertical"},
    "title": {"anchor": "start", "fontSize": 14, "subtitleFontSize": 12, "limit": 640, "offset": 8},
}


def figure5(results: Results) -> Chart:
    """Habitat against budget for each weighting, beside what ranking would give."""
    rows: list[Chart] = []
    chosen = _METHODS.get(results.method, "Optimised")
    for weighting in results.weightings:
        curves = {chosen: results.cells_of(weighting), **_rankings(results, weighting)}
        for method, cells in curves.items():
            for budget, objective, cell in _from_today(results, weighting, cells):
                is_plan = method == chosen and cell is not None
                tip = f"{weighting} at {short(budget)}. {method}: {rounded(objective)}"
                rows.append(
                    {"name": printable(weighting), "method": method, "tip": printable(tip)}
                    | {
                        "budget": budget,
                        "habitat": objective,
                        "cell": cell.Index if is_plan else -1,
                    }
                    | {"proved": not is_plan or cell.status == Status.OPTIMAL}
                )
    names = [printable(name) for name in results.weightings]
    dashes = {"domain": list(curves), "range": [[1, 0], *islice(cycle(_DASHES), len(curves) - 1)]}
    # A key must be long enough to show its dashes.
    legend = {"title": None, "symbolStrokeColor": "#444", "symbolSize": 1600, "clipHeight": 14}
    shown = legend if len(curves) > 1 else None
    dashed = {"strokeDash": {"field": "method", "scale": dashes, "legend": shown}}
    hollow = {"fillOpacity": {"condition": {"test": "datum.proved", "value": 1}, "value": 0}}
    layers = _curves(names, list(islice(cycle(COLOURS), len(names))), dashed, hollow)
    layers[-1]["transform"] = [{"filter": "datum.cell >= 0"}]
    return _against_budget(results, rows, results.labels.weighted, layers)


def _rankings(results: Results, weighting: str) -> dict[str, pd.DataFrame]:
    """`downstream_first` and the user's own, by their labels."""
    curves = {}
    if "ranking" in results.tables:
        curves["Ranked, downstream first"] = results.shown("ranking", weighting)
    if "rankings" in results.tables:
        for name, rows in results.shown("rankings", weighting).groupby("ranking", sort=False):
            if name not in (PRIORITIES, DOWNSTREAM_FIRST):
                curves[f"Ranked by “{printable(ranking_name(name))}”"] = rows
    return curves


def further_gain(results: Results, weighting: str) -> Chart:
    """The slope of Figure 5 between each budget and the one before."""
    cells = results.cells_of(weighting)
    points = _from_today(results, weighting, cells)
    per = 10.0 ** math.floor(math.log10(points[1][0])) if len(points) > 1 else 1
    title = f"Gain for each further {results.labels.money(short(per))}"
    rows = []
    for (low, before, _), (high, after, cell) in pairwise(points):
        step, gain = f"{short(low)} to {short(high)}", per * (after - before) / (high - low)
        tip = printable(f"{title}, from {step}: {rounded(gain)}")
        rows.append(
            {"step": step, "gain": gain, "text": rounded(gain), "tip": tip, "cell": cell.Index}
        )
    faded = {"condition": {"test": "chosen < 0 || datum.cell == chosen", "value": 1}, "value": 0.5}
    layers: list[Chart] = [
        {"mark": {"type": "bar", "color": COLOURS[0]}, "encoding": {"opacity": faded}}
    ]
    if len(rows) <= _MOST_LABELLED_BARS:
        room = {"expr": f"(width || 500) / {len(rows) or 1} > 34 ? 1 : 0"}
        mark = {"type": "text", "dy": -7, "fontSize": 11, "aria": False, "opacity": room}
        layers.append({"mark": mark, "encoding": {"text": {"field": "text"}}})
    steps = number_axis("step", results.labels.with_unit("Budget", "cost"), labelAngle=-45)
    steps["axis"]["labelOverlap"] = len(rows) > _MOST_LABELLED_BARS
    return {
        "data": {"values": rows},
        "encoding": {
            "x": steps | {"type": "ordinal", "sort": None},
            "y": number_axis(
                "gain", results.labels.of_weighting(weighting).with_unit(title, "objective")
            ),
            **TIP,
        },
        "layer": layers,
    }


def species(results: Results, weighting: str) -> Chart:
    """Each target's habitat against budget. An invasive one is drawn below the axis."""
    targets, costs = results.target_labels, results.invasive(weighting)
    names = [
        printable(target) + " (invasive: a cost)" * cost
        for target, cost in zip(targets, costs, strict=True)
    ]
    table = results.shown("habitat", weighting)
    numbers = results.cells_of(weighting).index
    rows: list[Chart] = []
    for t, (name, cost) in enumerate(zip(names, costs, strict=True)):
        of_target = table.iloc[t :: len(targets)].set_axis(numbers).dropna(subset="accessible")
        points = list(
            zip(of_target["budget"], of_target["accessible"], of_target.index, strict=True)
        )
        if not points or points[0][0] > 0:
            points.insert(0, (0.0, float(results.network.accessible_today[t]), -1))
        rows += (
            {"name": name, "budget": budget, "habitat": -amount if cost else amount, "cell": cell}
            | {"cost": cost, "tip": f"{name} at {short(budget)}: {rounded(amount)}"}
            for budget, amount, cell in points
        )
    wanted = cycle(COLOURS)
    colours = [COST if cost else next(wanted) for cost in costs]
    layers = _curves(names, colours, {}, {})
    if any(costs):
        shade = {"type": "area", "color": COST, "opacity": 0.12, "aria": False}
        apart = {"detail": {"field": "name"}, "y": {"field": "habitat", "stack": None}}
        layers.insert(
            0, {"transform": [{"filter": "datum.cost"}], "mark": shade, "encoding": apart}
        )
    title = results.labels.with_unit("Accessible habitat", "habitat")
    return _against_budget(results, rows, title, layers)


def finished(chart: Chart, **settings: object) -> Chart:
    """Adds the style, and the parameter `chosen`: the number of the cell to highlight."""
    return chart | {"params": [{"name": "chosen", "value": -2}], "config": STYLE} | settings


def _from_today(
    results: Results, weighting: str, cells: pd.DataFrame
) -> list[tuple[float, float, Any]]:
    points = [(c.budget, c.objective, c) for c in cells.dropna(subset="objective").itertuples()]
    if not points or points[0][0] > 0:
        points.insert(0, (0.0, results.limits.loc[weighting, "today"], None))
    return points


def number_axis(field: str, title: str, **axis: object) -> Chart:
    axis |= {"title": printable(title), "labelOverlap": True}
    return {"field": field, "type": "quantitative", "axis": axis}


def money_axis(results: Results, field: str, title: str) -> Chart:
    with_unit = results.labels.with_unit(title, "cost")
    return number_axis(field, with_unit, labelExpr=_SHORT_MONEY, tickCount=7)


def _curves(names: Sequence[str], colours: Sequence[str], line: Chart, point: Chart) -> list[Chart]:
    """Each curve has a shape as well as a colour, so that it can be printed in grey."""

    def by_name(values: Sequence[str]) -> Chart:
        scale = {"domain": names, "range": values}
        return {"field": "name", "scale": scale, "legend": {"title": None}}

    shapes = by_name(list(islice(cycle(_SHAPES), len(names))))
    outline = {"stroke": by_name(colours)}
    ring = {"opacity": {"condition": {"test": "datum.cell == chosen", "value": 1}, "value": 0}}
    return [
        {"mark": {"type": "line", "aria": False}, "encoding": outline | line},
        {"mark": {"type": "point", "size": 260, "color": "black", "aria": False}, "encoding": ring},
        {
            "mark": {"type": "point", "size": 36, "opacity": 1, "strokeWidth": 1.2},
            "encoding": outline | {"fill": by_name(colours), "shape": shapes} | point | TIP,
        },
    ]


def _against_budget(results: Results, rows: list[Chart], title: str, layers: list[Chart]) -> Chart:
    return {
        "data": {"values": rows},
        "encoding": {
            "x": money_axis(results, "budget", "Budget"),
            "y": number_axis("habitat", title),
        },
        "layer": layers,
    }
