import errno
import shutil
from pathlib import Path

import pytest

from fpbrp.drafts import whole
from fpbrp.folder.ledger import publish


@pytest.fixture
def give(write):
    def give(stale=(), **texts):
        files = {f"{name}.csv": write(f"work/{name}", text) for name, text in texts.items()}
        publish(Path(), files, [f"{name}.csv" for name in stale])

    return give


def present():
    return {path.stem: path.read_text() for path in Path().glob("*.csv")}


def test_only_what_fpbrp_wrote_is_ever_replaced_or_deleted(give, write):
    give(a="1", b="1", c="1", d="1")
    for name in ("b", "d", "theirs", "late", "b.edited-1"):
        write(f"{name}.csv", f"my {name}")
    give(a="2", b="2", late="2", stale=["c", "d", "theirs"])
    assert present() == {
        **dict.fromkeys(["a", "b", "late"], "2"),
        **{"theirs": "my theirs", "b.edited-1": "my b.edited-1", "b.edited-2": "my b"},
        **{"d.edited-1": "my d", "late.edited-1": "my late"},
    }


def fail_at(name, error, function):
    def failing(path, *arguments, **options):
        if Path(path).name == name:
            raise error
        return function(path, *arguments, **options)

    return failing


def test_no_result_changes_unless_all_can(give, monkeypatch):
    give(a="1", b="1")
    with monkeypatch.context() as patch, pytest.raises(OSError, match="full"):
        patch.setattr(
            shutil, "copyfile", fail_at("b", OSError(errno.ENOSPC, "full"), shutil.copyfile)
        )
        give(a="2", b="2")

    def open_in_excel(path, mode="r", *arguments, original=Path.open, **options):
        if (path.name, mode) == ("b.csv", "rb+"):
            raise PermissionError
        return original(path, mode, *arguments, **options)

    with monkeypatch.context() as patch, pytest.raises(PermissionError, match=r"b\.csv is open"):
        patch.setattr(Path, "open", open_in_excel)
        give(a="2", b="2")
    assert present() == {"a": "1", "b": "1"}


def test_a_publishing_cut_short_is_finished_with_nothing_taken_for_an_edit(give, monkeypatch):
    give(a="1", b="1")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "replace", fail_at("b.csv", KeyboardInterrupt, Path.replace))
        give(a="2", b="2")
    assert present() == {"a": "2", "b": "1"}
    give(a="3", b="3")
    assert present() == {"a": "3", "b": "3"}


def test_a_file_appears_whole_or_not_at_all(write):
    path = write("f", "old")
    with pytest.raises(KeyboardInterrupt), whole(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [(p.name, p.read_text()) for p in Path().iterdir()] == [("f", "old")]
