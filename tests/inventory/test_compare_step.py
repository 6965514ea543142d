"""The step that words each disagreement between two sources."""

import numpy as np
import pandas as pd
import pytest

from fpbrp.config.study import Source
from fpbrp.inventory.compare.step import Disagreement, Statement, compare_sources
from fpbrp.inventory.prepare.change_log import ChangeLog
from fpbrp.inventory.prepare.sheet import Sheet
from fpbrp.inventory.read.typed import read_frame


def compared(rows, **settings):
    """Two files of four rows each, in a sheet that has been sorted backwards."""
    tables = [
        read_frame(Source("reaches", name, "", {"length": "KM"}), pd.DataFrame({"KM": values}))
        for name, values in {"a.csv": [1, 2, 3, 4], "b.csv": [5, 6, 7, 8]}.items()
    ]
    sheet = Sheet(tables, [], ChangeLog())
    sheet.keep(np.arange(8)[::-1])
    table = Statement("the table", lambda row: f"{sheet.cells['length'][row]} km")
    line = Statement("the line", lambda row: "9 km")
    where = sheet.cells["length"].isin(list(rows)).to_numpy()
    found = Disagreement(sheet, where, "length", "length", table, line, "Set it.", **settings)
    compare_sources(sheet, [lambda _: [found]])
    return [list(map(str, kind)) for kind in (sheet.change_log.warnings, sheet.change_log.errors)]


def test_each_file_gets_one_line_with_its_first_rows_both_values_and_the_setting():
    opening = "column KM: The length from the table differs from that from the line in"
    ending = "That from the table is used. Set it."
    assert compared("12347") == [
        [
            f"a.csv, {opening} 4 rows (row 2: 1 km against 9 km; row 3: 2 km against 9 km;"
            f" row 4: 3 km against 9 km; ...). {ending}",
            f"b.csv, {opening} 1 row (row 4: 7 km against 9 km). {ending}",
        ],
        [],
    ]


def test_sources_that_agree_say_nothing():
    assert compared("") == [[], []]


@pytest.mark.parametrize(
    ("whole", "shown"),
    [(False, "in 1 row (row 2: 1 km against 9 km)"), (True, "(1 km against 9 km)")],
)
def test_an_error_uses_neither_source(whole, shown):
    said = compared("1", is_error=True, summary="It is short", of_whole_file=whole)
    assert said == [[], [f"a.csv, column KM: It is short {shown}. Set it."]]
