"""What the templates are given, for the report and for the live planner."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files

import pandas as pd

from fpbrp.config.weights import ordered_weights
from fpbrp.model.status import UNPROVED
from fpbrp.report import cautions
from fpbrp.report.contents import CONFIRMED, Results
from fpbrp.report.ranked_doubts import ranked_doubts
from fpbrp.report.river_map import RiverMap
from fpbrp.report.table3_layout import Layout, lay_out
from fpbrp.report.vega_bundle import vega_bundle
from fpbrp.results.decay_words import decay_words
from fpbrp.results.project_list import DESCRIPTIONS, linchpins
from fpbrp.util.errors import summarise_warnings

_MOST_ROWS, _MOST_WARNINGS = 200, 300


@dataclass(frozen=True, eq=False)
class _Section:
    """What the page shows of one weighting."""

    name: str
    limits: pd.Series
    weights: list[float]
    invasive: list[bool]
    cells: list[tuple[object, ...]]  # named tuples, from `Results.cells`
    habitat: list[list[list[float]]]  # cells × targets × (accessible, gain)
    effects: list[tuple[str, float, list[float]]]  # each one's label, weight and total by cell
    table3: Layout | None
    rows: dict[str, list[dict[str, object]]]  # by table


def plans_context(results: Results, drawn: RiverMap) -> dict[str, object]:
    """For the headline, the map, the list and the cautions."""
    tables = results.tables
    summary, warnings = tables["summary"], summarise_warnings(results.warnings)
    cells = results.cells_of(results.weightings[0])
    with_projects = cells[cells["n_projects"] > 0].index.tolist() or [0]
    return dict(
        results=results,
        labels=results.labels,
        tables=tables,
        targets=results.network.targets,
        resident=results.network.problem.resident.tolist(),
        sections=[_section(results, weighting) for weighting in results.weightings],
        first_cell=with_projects[(len(with_projects) - 1) // 2],
        decay=decay_words(results.network),
        described=any(name in results.network.barriers for name in DESCRIPTIONS),
        map_kind=drawn.kind,
        n_mapped=len(drawn.points),
        not_mapped=drawn.left_out,
        confirmed=CONFIRMED,
        faults=cautions.faults(results),
        unproved=summary[summary["status"].isin(UNPROVED)],
        unproved_answers=cautions.unproved_answers(results),
        linchpins=linchpins(results.network, results.cells, results.project_lists),
        doubts=ranked_doubts(results),
        warnings=warnings[:_MOST_WARNINGS],
        more_warnings=len(warnings) > _MOST_WARNINGS,
        thinned=cautions.thinned(results),
        most_rows=_MOST_ROWS,
    )


def scripts_context() -> dict[str, object]:
    templates = files("fpbrp.report") / "templates"
    return dict(
        map_chart=json.loads((templates / "map.vg.json").read_bytes()),
        licences=(templates / "licences.txt").read_text("utf-8"),
        vega=vega_bundle(),
    )


def _section(results: Results, weighting: str) -> _Section:
    tables, n_targets = results.tables, len(results.network.targets)
    habitat = results.shown("habitat", weighting)
    return _Section(
        name=weighting,
        limits=results.limits.loc[weighting],
        weights=results.weights(weighting).tolist(),
        invasive=results.invasive(weighting),
        cells=list(results.cells_of(weighting).itertuples()),
        habitat=habitat[["accessible", "gain"]].to_numpy().reshape(-1, n_targets, 2).tolist(),
        effects=list(_effects(results, weighting)),
        table3=lay_out(results, weighting) if "table3" in tables else None,
        rows={
            name: results.shown(name, weighting).to_dict("records") if name in tables else []
            for name in ("table2", "overall", "ranking", "reliance", "without_decay")
        },
    )


def _effects(results: Results, weighting: str) -> Iterator[tuple[str, float, list[float]]]:
    effects, plans = results.study.effects, results.cells_of(weighting)["plan"]
    weights = ordered_weights(results.study.weights[weighting] or {}, list(effects))
    for (name, effect), weight in zip(effects.items(), weights, strict=True):
        amounts = results.data.effects[name]
        yield effect.label(name), weight, [float(amounts[plan].sum()) for plan in plans]
