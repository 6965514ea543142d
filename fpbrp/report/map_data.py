"""What the page's map draws whatever the plan."""

import numpy as np

from fpbrp.model.problem import Floats, Ints
from fpbrp.report.contents import Results
from fpbrp.report.river_map import RiverMap


def map_data(results: Results, drawn: RiverMap) -> dict[str, object]:
    below, coloured = drawn.barrier_below, drawn.coloured
    return {
        "km_per_unit": drawn.km_per_unit,
        "tile_origin": "",
        "reach": np.nanmax(np.abs(drawn.all_places), axis=0).clip(1000).tolist(),
        "ids": results.network.barriers["barrier_id"].iloc[drawn.points].tolist(),
        "points": integer_rows(drawn.places[drawn.points], coloured.searchsorted(drawn.points)),
        "lines": integer_rows(
            drawn.lines.reshape(-1, 4), np.where(below < 0, below, coloured.searchsorted(below))
        ),
    }


def integer_rows(*columns: Floats | Ints) -> list[list[int] | None]:
    """The columns as rows of integers, with None for a row that has a blank."""
    rows = np.column_stack(columns)
    known = np.asarray(~np.isnan(rows).any(axis=1))
    whole = np.nan_to_num(rows).astype(np.int64).tolist()
    return [row if is_known else None for row, is_known in zip(whole, known, strict=True)]
