"""The data behind the page's charts, map and list. The page's script only looks it up."""

import base64

import numpy as np

from fpbrp.model.problem import Floats
from fpbrp.report import charts
from fpbrp.report.contents import Results
from fpbrp.report.map_data import integer_rows, map_data
from fpbrp.report.pictures import pictures_of
from fpbrp.report.river_map import RiverMap
from fpbrp.report.stretches import mapped_stretches
from fpbrp.results.project_list import describe

_BLANK = 255  # as in map.js


def page_data(results: Results, drawn: RiverMap) -> dict[str, object]:
    def on_page(chart: charts.Chart) -> charts.Chart:
        return charts.finished({"height": 300} | chart, width="container", autosize="fit-x")

    weightings = [
        {
            "name": name,
            "target": int(results.weights(name).argmax()),
            "further_gain": on_page(charts.further_gain(results, name)),
            "species": on_page(charts.species(results, name)),
            "pictures": {table: on_page(chart) for table, chart in pictures_of(results, name)},
        }
        for name in results.weightings
    ]
    curves: dict[str, object] = {
        "figure5": on_page(charts.figure5(results)),
        "weightings": weightings,
    }
    curves["pictures"] = {table: on_page(chart) for table, chart in pictures_of(results, None)}
    return river_data(results, drawn) | plans_data(results, drawn) | curves


def river_data(results: Results, drawn: RiverMap) -> dict[str, object]:
    return {
        "targets": results.network.targets,
        "resident": results.network.problem.resident.tolist(),
        "synthetic": results.labels.synthetic,
        "stretches": list(mapped_stretches(results, drawn)),
        "map": map_data(results, drawn),
    }


def plans_data(results: Results, drawn: RiverMap) -> dict[str, object]:
    network, problem, lists = results.network, results.network.problem, results.project_lists
    listed = np.unique(np.concatenate([plan_list.projects for plan_list in lists]))
    at = problem.project_barrier[listed]
    degrees = results.places[["longitude", "latitude"]].dropna(axis=1, how="all").iloc[at]

    def encoded(by_place: Floats) -> list[str]:
        """For each target, the percentage at each place, as a byte."""
        percent = np.nan_to_num(100 * by_place, nan=_BLANK).round().astype(np.uint8)
        return [base64.b64encode(column.tobytes()).decode() for column in percent.T]

    return {
        "cells": [
            {
                "weighting": results.weightings.index(cell.weighting),
                "budget": cell.budget,
                "is_score": cell.weighting in results.labels.scored,
                "has_plan": bool(np.isfinite(cell.objective)),
                "whole": len(plan_list.projects) == cell.n_projects,
                "projects": listed.searchsorted(plan_list.projects).tolist(),
                "dependent": [float(f"{amount:.7g}") for amount in plan_list.dependent.tolist()],
                "needs": plan_list.needs.tolist(),
                "shares": encoded(drawn.shares(network, cell.plan)),
            }
            for cell, plan_list in zip(results.cells.itertuples(), lists, strict=True)
        ],
        "today": encoded(drawn.shares(network)),
        "projects": describe(network, listed).to_dict("list")
        | {
            "before": problem.passability[at].tolist(),
            "after": problem.post_passability[listed].tolist(),
            "place": integer_rows(drawn.places[at]),
        }
        | degrees.astype(object).where(degrees.notna(), None).to_dict("list"),
    }
