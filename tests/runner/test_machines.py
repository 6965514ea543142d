"""A study runs on other people's machines: any folder, home and clock."""

import os
import sys
import threading
import time
from pathlib import Path

import pytest

from fpbrp.util import database
from tests.support import SIX, SIX_STUDY, command, contents, run, snakemake

# Windows looks for a bare name beside the base Python first, which has none of our libraries.
NOTE_PROGRAMS = """
import os, sys

def note(event, arguments):
    if event == "subprocess.Popen":
        with open(os.environ["PROGRAMS"], "a") as file:
            print(arguments[0], file=file)

sys.addaudithook(note)
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs a symbolic link")
def test_python_under_an_awkward_name_and_a_home_that_cannot_be_written(
    write, six, monkeypatch, tmp_path
):
    (tmp_path / "Jane Doe's").symlink_to(sys.prefix)
    python = tmp_path / "Jane Doe's" / Path(sys.executable).relative_to(sys.prefix)
    watcher = write("watch/sitecustomize.py", NOTE_PROGRAMS)
    monkeypatch.setenv("PYTHONPATH", str(watcher.parent.absolute()), prepend=os.pathsep)
    monkeypatch.setenv("PROGRAMS", str(tmp_path / "programs.txt"))
    monkeypatch.setenv("HOME", str(write("a_file", "").absolute() / "home"))
    for name in [name for name in os.environ if name.startswith("XDG_")]:
        monkeypatch.delenv(name)
    done = command("fpbrp", "run", write("c.yaml", SIX_STUDY), cwd=tmp_path, python=python)
    assert done.returncode == 0, done.stderr
    assert contents("results/c") == contents(six)
    programs = Path("programs.txt").read_text().splitlines()
    assert {name for name in programs if "python" in Path(name).name} == {str(python)}
    assert not {Path(name).name for name in programs} & {"sh", "bash"}


@pytest.mark.slow
def test_inputs_and_earlier_work_from_a_time_zone_further_east(write):
    def date_ahead(paths):
        for path in paths:
            os.utime(path, (time.time() + 7200,) * 2)

    date_ahead([write("b.csv", SIX.read_text())])
    study = "inventory: {barriers: b.csv}\nsolver: {confirm: false}\nbudgets: "
    done = snakemake("gather", "--configfile", write("c.yaml", study + "[100]"))
    assert done.returncode == 0, done.stderr
    date_ahead(Path("results").rglob("*"))
    run(write("c.yaml", study + "[200]"))
    assert ",200," in Path("results/c/summary.csv").read_text()


def test_stages_with_different_threads_read_one_database_together(tmp_path):
    def threads_of(db):
        return db.run("SELECT current_setting('threads')").fetchone()[0]

    def second_stage():
        with database.using_threads(3), database.reading(path) as db:
            found.append(threads_of(db))

    with database.writing(path := tmp_path / "study.duckdb"):
        pass
    with database.using_threads(1), database.reading(path) as db:
        found = [threads_of(db)]
        (thread := threading.Thread(target=second_stage)).start()
        thread.join()
    assert found == [1, 3]
