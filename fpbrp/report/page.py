"""report.html: one file that opens offline."""

import base64
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import jinja2
import pandas as pd

from fpbrp import __version__
from fpbrp.amounts import rounded, short
from fpbrp.errors import Finding
from fpbrp.report.table3 import MEANS

_MOST_ROWS = 60
_QUESTIONS = {
    "tradeoffs": "Trade-offs",
    "least_cost": "Least cost of each goal",
    "own_plans": "Your own plans",
    "phases": "Phases",
    "replacements": "Habitat lost if a project cannot be built",
    "alternatives": "Alternative plans",
    "uncertainty": "Uncertainty",
}


@dataclass(frozen=True)
class Labels:
    heading: str
    synthetic: bool
    units: Mapping[str, str]
    scaled: bool = False
    limits: Sequence[str] = ()  # in words

    @property
    def weighted(self) -> str:
        if self.scaled:
            return "Weighted habitat (% of attainable)"
        return self.with_unit("Weighted habitat", "habitat")

    def with_unit(self, label: str, kind: str) -> str:
        return f"{label} ({self.units[kind]})" if self.units.get(kind) else label


def render_page(
    labels: Labels, tables: Mapping[str, pd.DataFrame], warnings: Sequence[Finding], figure: bytes
) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("fpbrp.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"rounded": rounded, "short": short, "fixed": _fixed}
    summary = tables["summary"]
    targets = tables["habitat"]["target"].unique().tolist()
    methods = [c.removesuffix("_diff") for c in tables.get("table2", ()) if c.endswith("_diff")]
    sections = []
    for limits in tables["limits"].itertuples():
        own = {
            name: tables[name][tables[name]["weighting"] == limits.weighting]
            for name in ("summary", "habitat", "table3", "table2", "reliance", "overall")
            if name in tables
        }
        sections.append(
            {
                "limits": limits,
                "weights": dict(zip(targets, limits.weights, strict=True)),
                "cells": list(own["summary"].itertuples()),
                "accessible": own["habitat"]["accessible"].to_numpy().reshape(-1, len(targets)),
                "table2": own["table2"].to_dict("records") if methods else [],
                "reliance": list(own["reliance"].itertuples()),
                "overall": own["overall"].to_dict("records"),
                "table3": own["table3"].drop(columns="weighting").to_numpy().tolist(),
            }
        )
    return environment.get_template("report.html").render(
        labels=labels,
        sections=sections,
        targets=targets,
        methods=methods,
        answers=[
            (title, name, list(table), table.head(_MOST_ROWS).to_numpy(object).tolist(), len(table))
            for name, title in _QUESTIONS.items()
            if (table := tables.get(name)) is not None
        ],
        river=tables["river_length"].to_numpy().tolist() if "river_length" in tables else [],
        unproved=int(summary["status"].isin(["time_limit", "heuristic"]).sum()),
        changes=list(tables["changes"].itertuples()),
        n_plans=len(summary),
        means=MEANS,
        decimals=_decimals,
        row_units={"Cost": "cost", "Net USL": "habitat", "Total USL": "habitat"},
        warnings=warnings,
        sources=list(tables["sources"].itertuples()),
        figure=base64.b64encode(figure).decode(),
        version=__version__,
    )


def _fixed(number: float, decimals: int) -> str:
    return "-" if math.isnan(number) else f"{number:,.{decimals}f}"


def _decimals(typical: float) -> int:
    """One decimal as in the paper, but none for large figures and more for small ones."""
    if typical >= 1000:
        return 0
    return max(1, 1 - math.floor(math.log10(typical))) if typical > 0 else 1
