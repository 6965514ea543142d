"""What the page's map draws whatever the plan."""

import numpy as np

from fpbrp.model.problem import Floats, Ints
from fpbrp.report.backdrop_data import backdrop_data
from fpbrp.report.contents import Results
from fpbrp.report.plane import SPAN
from fpbrp.report.river_map import RiverMap


def map_data(results: Results, drawn: RiverMap) -> dict[str, object]:
    plane = drawn.plane
    barriers = results.network.barriers.iloc[drawn.points]
    return backdrop_data(results, plane) | {
        "mercator": plane and {"centre": plane.centre.tolist(), "world": plane.world},
        "reach": np.nanmax(np.abs(drawn.all_places), axis=0).clip(SPAN / 10).tolist(),
        "ids": barriers["barrier_id"].tolist(),
        "names": barriers["name"].astype("str").fillna("").tolist() if "name" in barriers else [],
        "points": integer_rows(drawn.places[drawn.points], drawn.point_colours),
        "lines": integer_rows(drawn.lines.reshape(-1, 4), drawn.line_colours),
    }


def integer_rows(*columns: Floats | Ints) -> list[list[int] | None]:
    """The columns as rows of integers, with None for a row that has a blank."""
    rows = np.column_stack(columns)
    known = np.asarray(~np.isnan(rows).any(axis=1))
    whole = np.nan_to_num(rows).astype(np.int64).tolist()
    return [row if is_known else None for row, is_known in zip(whole, known, strict=True)]
