"""Programs and configs that were written for a release keep working."""

from pathlib import Path

import duckdb
import pytest

from fpbrp.results.inventory_tables import INVENTORY_TABLES
from tests.compatibility import surface
from tests.support import run


@pytest.mark.parametrize("commit", surface.RELEASES)
@pytest.mark.parametrize("part", ["python", "commands", "config"])
def test_nothing_public_is_removed_or_changed(commit, part):
    assert surface.broken(surface.released(commit, part), list(getattr(surface, part)())) == []


@pytest.mark.slow
def test_a_study_of_rivers_keeps_its_files_and_columns_as_the_manual_lists_them(write):
    run(Path(__file__).with_name("rivers.yaml"), "--out", "out")
    found = list(surface.results(Path("out")))
    for commit in surface.RELEASES:
        assert surface.broken(surface.released(commit, "rivers"), found) == []

    kinds = {"VARCHAR": str, "DOUBLE": float, "BIGINT": int, "BOOLEAN": bool, "BLOB": bytes}
    with duckdb.connect("out/study.duckdb", read_only=True) as db:
        for table in (table for table in INVENTORY_TABLES if not table.other_columns):
            stored = db.table(table.name)
            types = {n: kinds[str(t)] for n, t in zip(stored.columns, stored.types, strict=True)}
            assert types == {column.name: column.kind for column in table.columns}, table.name
            full = [column.name for column in table.columns if not column.blanks]
            assert stored.df()[full].notna().all(axis=None), table.name


@pytest.mark.parametrize(
    ("later", "compatible"),
    [
        (lambda a, b=1, c=2, *, d=3: None, True),
        (lambda a=0, b=1: None, True),
        (lambda a: None, False),
        (lambda a, b=2: None, False),
        (lambda a, c=2, b=1: None, False),
        (lambda a, *, b=1: None, False),
        (lambda a, b=1, *, c: None, False),
    ],
)
def test_additions_pass_and_changes_do_not(later, compatible):
    before, after = (["f", *surface.signature("f", f)] for f in (lambda a, b=1: None, later))
    assert (surface.broken(before, after) == []) == compatible


@pytest.mark.parametrize(("others", "compatible"), [([["path"]], True), ([], False)])
def test_a_new_form_may_require_new_keys_only_beside_the_old_form(others, compatible):
    def forms(*required):
        keys = dict.fromkeys(("path", "x"), False)
        return list(
            surface.config({"anyOf": [{"properties": keys, "required": r} for r in required]})
        )

    assert (surface.broken(forms(["path"]), forms(["x"], *others)) == []) == compatible
