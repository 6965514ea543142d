"""Every DuckDB file opens in DuckDB 1.x, which R and desktop tools come with."""

import json
import os
import struct
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from fpbrp.util import database
from tests.support import command, needs_installs

DUMP = """
import duckdb, json, sys
found = {}
for path in sys.argv[1:]:
    with duckdb.connect(path, read_only=True) as db:
        db.sql("SET enable_progress_bar = false")  # which a slow query would print
        for (table,) in db.sql("SHOW TABLES").fetchall():
            found[f"{path} {table}"] = repr(db.sql(f"FROM {table}").fetchall())
print(json.dumps([duckdb.__version__, found]))
"""


def test_each_file_of_a_study_has_the_storage_version_of_duckdb_1_0(six):
    # A file starts with a checksum, the letters DUCK and the version.
    versions = {p.name: struct.unpack_from("<12xQ", p.read_bytes()) for p in six.rglob("*.duckdb")}
    assert "study.duckdb" in versions and set(versions.values()) == {(64,)}


@pytest.mark.slow
@needs_installs
@pytest.mark.parametrize("version", ["1.1.3", "1.5.6"])
def test_an_old_duckdb_reads_every_row(version, six, tmp_path):
    # Long enough for DuckDB to compress each column, which has new ways in later versions.
    n, rng = 130_000, np.random.default_rng(0)
    long = pd.DataFrame({"id": [f"Río {i}" for i in range(n)], "cost": rng.random(n).round(2)})
    long = long.assign(kind="dam", low=long["cost"] < 0.1, some=long["cost"].where(long.index < 9))
    with database.writing(tmp_path / "long.duckdb", start_from=six / "study.duckdb") as db:
        db.write("long", long.assign(note=["a long note " * 999, *[None] * (n - 1)]))
    options = ["--python", sys.executable, "--target", "old", "--only-binary", ":all:"]
    done = command("uv", "pip", "install", *options, f"duckdb=={version}", cwd=tmp_path)
    assert done.returncode == 0, done.stderr

    def dump(**environment):
        files = [tmp_path / "long.duckdb", *six.rglob("*.duckdb")]
        words = [sys.executable, "-c", DUMP, *files]
        return json.loads(subprocess.check_output(words, env=os.environ | environment))

    (old_version, old), (_, new) = dump(PYTHONPATH=str(tmp_path / "old")), dump()
    assert old_version == version and old.keys() == new.keys() and len(new) > 10
    assert [table for table in new if old[table] != new[table]] == []
