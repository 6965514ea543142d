import math

import pytest

from fpbrp.results.job_rows import as_arrow, read_rows, write_rows


def test_rows_come_back_with_infinite_and_blank_numbers(tmp_path):
    rows = [
        {"weighting": "a", "budget": math.inf, "bound": -math.inf, "gap": math.nan, "plan": [3]},
        {"weighting": "b", "budget": 5, "bound": 0.1 + 0.2, "gap": 0.0, "plan": []},
    ]
    write_rows(tmp_path / "rows.parquet", rows)
    first, second = read_rows(tmp_path / "rows.parquet")
    assert (first["budget"], first["bound"], first["plan"]) == (math.inf, -math.inf, [3])
    assert math.isnan(first["gap"])
    assert as_arrow(rows)["gap"].null_count == 1
    assert second == rows[1]


def test_a_column_that_the_first_row_lacks_is_not_lost_in_silence():
    with pytest.raises(ValueError, match="extra"):
        as_arrow([{"weighting": "a"}, {"weighting": "b", "extra": 1.0}])
