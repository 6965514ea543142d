"""The paper's Figure 5: accessible habitat against budget."""

from itertools import cycle

import matplotlib
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from fpbrp.amounts import short

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "os^DvP"


def save_figure5(
    path: str, summary: pd.DataFrame, title: str, budget_label: str, habitat_label: str
) -> None:
    with matplotlib.rc_context({"text.parse_math": False}):  # $ in a name is just a $
        figure = Figure(figsize=(8, 4.6), layout="constrained")
        axes = figure.subplots()
        handles, labels = [], []
        styles = zip(cycle(_COLOURS), cycle(_MARKERS))
        for weighting, rows in summary.dropna(subset="objective").groupby("weighting", sort=False):
            colour, marker = next(styles)
            points = list(zip(rows["budget"], rows["objective"], strict=True))
            if points[0][0] > 0:  # start from today
                points.insert(0, (0.0, points[0][1] - rows["gain"].iloc[0]))
            axes.plot(*zip(*points, strict=True), color=colour, linewidth=1.5)
            proved = rows["status"] == "optimal"
            for shown, face in ((rows[~proved], "white"), (rows[proved], colour)):
                (line,) = axes.plot(
                    shown["budget"], shown["objective"], marker, color=colour, mfc=face, ms=5
                )
            handles.append(line)
            labels.append(str(weighting))
        if summary["status"].isin(["time_limit", "heuristic"]).any():
            handles += axes.plot([], [], "o", color="grey", mfc="white", ms=5)
            labels.append("not proved optimal")
        if handles:
            axes.legend(handles, labels, frameon=False)
        axes.set(title=title, xlabel=budget_label, ylabel=habitat_label)
        axes.set_ylim(bottom=min(0, axes.get_ylim()[0]))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: short(round(x, 9))))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"{y:,.10g}"))
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#e6e6e6")
        figure.savefig(path, dpi=200, metadata={"Software": None})
