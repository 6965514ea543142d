"""The checksum that a result records is that of the bytes which were read."""

import hashlib
import os
from pathlib import Path

import pandas as pd
import pytest

from fpbrp import InputError
from fpbrp.cli import main
from fpbrp.inventory.read.source_files import checksums_of, unchanged
from tests.support import HEADER, run

# Edits a file as the stage with this log begins, in whichever process that is.
EDIT = """
import os, sys

def edit(event, arguments):
    if event == "open" and str(arguments[0]).endswith({log!r}) and arguments[1] == "w":
        with open({path!r}, "w") as file:
            file.write({text!r})

sys.addaudithook(edit)
"""
FILES = {
    "b.csv": (HEADER + "A,,5,0,100\nB,,3,0.5,50\n", HEADER + "A,,9,0,100\nB,,3,0.5,50\n"),
    "plan.csv": ("barrier_id\nA\n", "barrier_id\nB\n"),
    "town.geojson": tuple(f'{{"type": "Point", "coordinates": [{x}, 2]}}' for x in (1, 3)),
}
STUDY = """
inventory: {barriers: b.csv}
budgets: [100]
solver: {confirm: false}
own_plans: {mine: plan.csv}
report: {background: town.geojson}
"""


def test_a_file_that_stays_as_it_was_gives_its_checksum(write):
    path = str(write("a.csv", "one"))
    with unchanged([path], checksums_of([path])) as as_read:
        pass
    assert as_read == {path: hashlib.sha256(b"one").hexdigest()}


def test_an_edit_is_refused_even_if_it_is_undone_or_keeps_the_date(write):
    path = str(write("a.csv", "one"))
    os.utime(path, (0, 0))
    expected = checksums_of([path])
    with pytest.raises(InputError, match="changed while the study ran"), unchanged([path], {}):
        write(path, "two")
        write(path, "one")
    os.utime(write(path, "two"), (0, 0))
    with pytest.raises(InputError, match="changed while"), unchanged([path], expected):
        pass


@pytest.mark.slow
def test_an_input_that_is_edited_during_a_run_and_then_restored(write, monkeypatch):
    write("c.yaml", STUDY)
    for name, (text, _) in FILES.items():
        write(name, text)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    logs = ("ingest.log", "own_plans.equal.mine.log", "report.log")
    for (name, (text, edited)), log in zip(FILES.items(), logs, strict=True):
        hook = EDIT.format(log=log, path=str(Path(name).absolute()), text=edited)
        with monkeypatch.context() as patch:
            folder = write("edit/sitecustomize.py", hook).parent.absolute()
            patch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
            assert f"{name}: This file changed while" in run("c.yaml", expect=2).stderr
        write(name, text)
    run("c.yaml")
    mine = pd.read_csv("results/c/own_plans.csv").query("plan_is == 'own'")
    assert mine["objective"].tolist() == [5 + 3 * 0.5]
    assert main(["verify", "results/c"]) == 0
