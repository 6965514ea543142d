"""The charts as SVG and PNG, for print."""

from collections.abc import Callable

import vl_convert

from fpbrp.report import charts
from fpbrp.report.labels import printable
from fpbrp.report.results import UNPROVED, Results

_MOST_PANELS = 12
_PIXELS_PER_INCH = 300


def draw_figures(results: Results) -> dict[str, str]:
    """The SVG of each, by the name of its files."""

    def panels(chart: Callable[[Results, str], charts.Chart]) -> charts.Chart:
        own = [
            chart(results, name) | {"title": _title(name), "width": 500, "height": 220}
            for name in results.weightings[:_MOST_PANELS]
        ]
        apart = dict.fromkeys(("fill", "stroke", "shape"), "independent")
        return {"concat": own, "columns": 1 + (len(own) > 3), "resolve": {"scale": apart}}

    n_weightings = len(results.limits)
    some = f": the first {_MOST_PANELS} of {n_weightings} weightings" * (
        n_weightings > _MOST_PANELS
    )
    hollow = ". Hollow marks are not proved optimal" * bool(
        results.cells["status"].isin(UNPROVED).any()
    )
    figures = {
        "figure5": (
            charts.figure5(results) | {"width": 500, "height": 300},
            f"Accessible habitat against budget{hollow}",
        ),
        "further_gain": (panels(charts.further_gain), f"What further money gains{some}"),
        "species": (panels(charts.species), f"Accessible habitat by species{some}"),
    }
    # The title may be cut to fit, so the subtitle says it too.
    synthetic = "Synthetic data. " * results.labels.synthetic
    return {
        name: vl_convert.vegalite_to_svg(
            charts.finished(
                chart, title=_title(results.labels.heading, subtitle=synthetic + subtitle)
            ),
            allowed_base_urls=[],
        )
        for name, (chart, subtitle) in figures.items()
    }


def _title(text: str, **more: str) -> charts.Chart:
    return {"text": [printable(text)], **more}  # Vega trips on a bare `constructor`


def as_png(svg: str) -> bytes:
    return vl_convert.svg_to_png(svg, ppi=_PIXELS_PER_INCH)
