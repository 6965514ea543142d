"""No column of the user's clashes with one of ours, in any result."""

import shutil
from pathlib import Path

import duckdb
import pandas as pd
import pyogrio.raw
import pytest
import yaml

from fpbrp.cli import main
from fpbrp.config import columns
from fpbrp.results.catalogue import tables_of
from fpbrp.results.inventory_tables import INVENTORY_TABLES
from fpbrp.study.definition import load_study
from tests.support import ROOT, run

OTHERS = "fid geom geometry rowid index project barrier plan plan_order is_dearest needs"


@pytest.mark.slow
def test_an_inventory_with_every_name_of_ours_and_with_the_names_that_we_give_those(write):
    shutil.copytree(ROOT / "config" / "tutorial", "tutorial")
    config = yaml.safe_load((ROOT / "config" / "rivers.yaml").read_text())
    config |= {"phases": ["100k"], "alternatives": {"budgets": ["100k"], "count": 1}}
    path = write("c.yaml", yaml.safe_dump(config | {"solver": {"confirm": False}}))
    tables = [*tables_of(load_study(path).config), *INVENTORY_TABLES]
    ours = {column.name.split("<")[0] for table in tables for column in table.columns}
    ours |= {*OTHERS.split(), "plan_equal_100k", "access_now_salmon", "accessible_salmon"}
    barriers = pd.read_csv("tutorial/barriers.csv", dtype=str)
    names = [
        prefix + name
        for name in sorted(ours)
        for prefix in ("", "input_", "barrier_")
        if name[:1].isalpha() and not name.endswith("_")
        if columns.split(prefix + name)[0] not in (*columns.ALL_KNOWN, *barriers)
    ]
    names = list(dict.fromkeys(names))
    marks = {name: f"mark {number}" for number, name in enumerate(names)}
    marked = pd.concat([barriers, pd.DataFrame(marks, index=barriers.index)], axis=1)
    marked.to_csv("tutorial/barriers.csv", index=False)
    run(path, "--out", "out")

    def lost(values):
        found = set(map(str, values))
        return {name for name, mark in marks.items() if mark not in found}

    for file in (*Path("out").glob("*selections.csv"), "out/priorities.csv"):
        assert not lost(pd.read_csv(file).iloc[0]), file
    for layer in ("barriers", "priorities"):
        assert not lost(v[0] for v in pyogrio.raw.read("out/plans.gpkg", layer=layer)[3]), layer
    with duckdb.connect("out/study.duckdb", read_only=True) as db:
        for table in ("barriers", "selections", "priorities"):
            assert not lost(db.sql(f"FROM {table}").fetchall()[0]), table
    assert not lost(pd.read_excel("out/report.xlsx", "Priority list").iloc[0])
    assert main(["verify", "out"]) == 0
