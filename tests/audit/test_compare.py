import json
import shutil
from pathlib import Path

import pandas as pd

import fpbrp
from fpbrp.audit import compare
from fpbrp.cli import main
from tests.support import SIX


def save(folder, barriers, budgets, like):
    """Results with the manifest of `like`, as far as `compare` reads them."""
    tables = fpbrp.ask(barriers, budgets=budgets, weightings={"three_to_one": {"t1": 3, "t2": 1}})
    shutil.copytree(like, folder, ignore=shutil.ignore_patterns("work", ".*", "logs"))
    for name in ("summary", "selections", "habitat"):
        tables[name].to_parquet(f"{folder}/{name}.parquet")
    manifest = json.loads((like / "manifest.json").read_bytes())
    manifest["config"]["budgets"], manifest["total_cost"] = budgets, float(barriers["cost"].sum())
    manifest["inputs"][0]["sha256"] = folder
    Path(folder, "manifest.json").write_text(json.dumps(manifest))


def test_a_dearer_barrier_shows_in_the_projects_and_figures(write, six, capsys):
    save("dearer", pd.read_csv(SIX).replace({"cost": {120: 140}}), [0, 200, 400, 500], six)
    assert main(["compare", str(six), "dearer"]) == 0
    printed = capsys.readouterr().out
    _, at_200, at_400, last = printed.split("\n\n")
    assert "SHA-256 dearer in B" in printed and "Plans only in B: three_to_one at 500" in printed
    assert "only in A: C (fix)" in at_200 and "only in B: F (fix)" in at_200
    assert "habitat of t1: 3.318 in A, 2.204 in B (-1.114)" in at_200  # worked out from the map
    assert at_400.splitlines()[1:] == [
        "  spent: 370 in A, 390 in B (+20)",
        "  projects at another cost: B (fix) 120 to 140",
    ]
    assert "Plans that differ: 2 of the 3" in last


def test_shares_are_matched_as_shares_and_a_list_cut_short_says_so(write, six, capsys, monkeypatch):
    river = pd.read_csv(SIX)
    save("a", river, ["100%"], six)
    save("b", river.assign(cost=2 * river["cost"]), ["100%"], six)
    monkeypatch.setattr(compare, "_MOST_LISTED", 1)
    main(["compare", "a", "b"])
    printed = capsys.readouterr().out
    assert "three_to_one at 100%\n  budget: 590 in A, 1,180 in B" in printed and "4 more" in printed
    main(["compare", "a", "b", "--all"])
    assert "F (fix) 50 to 100" in capsys.readouterr().out
