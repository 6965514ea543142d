"""A study that a release stored still opens, verifies, compares and reruns."""

import shutil
import struct
from pathlib import Path

import pandas as pd
import pytest

from fpbrp.cli import main
from fpbrp.util import database
from tests.compatibility import surface
from tests.support import run, stored_study


@pytest.mark.parametrize("commit", surface.RELEASES)
def test_its_database_opens_with_the_inventory_whole(commit, tmp_path):
    released = stored_study(commit, tmp_path)
    given = pd.read_csv(released / "barriers.csv", dtype=str)
    with database.reading(released / "results" / "study.duckdb") as db:
        raw, clean = db.read("raw_barriers_1"), db.read("barriers")
    assert raw[given.columns].fillna("").values.tolist() == given.fillna("").values.tolist()
    assert sorted(clean["barrier_id"]) == sorted(
        set(given["barrier_id"]) - {"stray"}
    )  # off the river


def test_it_verifies_and_a_change_to_a_further_question_is_found(released, capsys):
    out = released / "results"
    assert main(["verify", str(out)]) == 0
    assert "re-evaluated 18 plans: all agree" in capsys.readouterr().out
    (out / "manifest.json").unlink()
    assert main(["verify", str(out)]) == 1  # for want of a manifest alone
    assert "re-evaluated 18 plans: 1 problem" in capsys.readouterr().out
    phases = pd.read_parquet(out / "phases_selections.parquet")
    phases.iloc[1:].to_parquet(out / "phases_selections.parquet")
    main(["verify", str(out)])
    assert "phases, salmon_only 1 100k: spent is stored as" in capsys.readouterr().out


@pytest.mark.slow
def test_it_reruns_in_place_to_the_same_plans_files_and_columns(released, capsys):
    out = released / "results"
    old = shutil.copytree(out, Path("old"))
    assert "changed by hand" not in run(released / "config.yaml").stderr
    assert main(["verify", str(out)]) == 0
    found = list(surface.results(out))
    assert surface.broken(surface.released("38382da", "stored study"), found) == []
    assert surface.broken(surface.released("a2b38cf", "first study"), found) == []
    assert struct.unpack_from("<12xQ", (out / "study.duckdb").read_bytes()) == (64,)

    before, after = (pd.read_parquet(folder / "summary.parquet") for folder in (old, out))
    assert before["status"].tolist() == ["infeasible", "optimal", "optimal"]
    assert after["status"].tolist() == before["status"].tolist()
    assert after["objective"].tolist() == pytest.approx(before["objective"].tolist(), nan_ok=True)
    capsys.readouterr()
    assert main(["compare", str(old), str(out)]) == 0
    printed = capsys.readouterr().out
    assert "of the 3 in both studies" in printed and "Input " not in printed
    assert "at 250k" not in printed and "at 600k" not in printed and "only in A" not in printed


def test_a_programme_with_residents_verifies(tmp_path, capsys):
    assert main(["verify", str(stored_study("a2b38cf", tmp_path) / "results")]) == 0
    assert "re-evaluated 11 plans: all agree" in capsys.readouterr().out


@pytest.mark.slow
def test_that_programme_reruns_in_place_to_the_same_answers(tmp_path, capsys):
    out = stored_study("a2b38cf", tmp_path) / "results"
    old = shutil.copytree(out, tmp_path / "old")
    assert "changed by hand" not in run(tmp_path / "config.yaml").stderr
    assert main(["verify", str(out)]) == 0
    before = surface.released("a2b38cf", "stored study")
    assert surface.broken(before, list(surface.results(out))) == []
    for path in old.glob("*.parquet"):
        stored = pd.read_parquet(path)
        pd.testing.assert_frame_equal(pd.read_parquet(out / path.name)[list(stored)], stored)
    capsys.readouterr()
    assert main(["compare", str(old), str(out)]) == 0
    assert "of the 3 in both studies" in capsys.readouterr().out
