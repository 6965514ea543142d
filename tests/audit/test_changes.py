"""`fpbrp compare --out`: why each project enters or leaves a plan."""

import json
from pathlib import Path

import pandas as pd
import pytest

import fpbrp
from fpbrp.cli import main
from fpbrp.inventory.inventory_store import write_clean
from fpbrp.network.network_store import write_network
from fpbrp.util import database
from tests.manual import run_commands
from tests.report.browser import needs_chromium, opened
from tests.report.support import AWKWARD, words
from tests.support import ROOT

# A budget of 1 buys B, and would next buy D. `low` is below B, and `top` above it.
RIVER = pd.DataFrame(
    {
        "barrier_id": ["low", "B", "top", "D"],
        "downstream_id": [None, "low", "B", None],
        "habitat": [1.0, 10, 2, 8],
        "passability": [1.0, 0, 1, 0],
        "cost": [None, 1, None, 1],
    }
).set_index("barrier_id", drop=False)
PROMOTED = ("D", "enters", "promoted", "", "", "")


def save(folder, barriers, inventory=None, **config):
    """A results folder, as far as `compare` reads it, with no workflow."""
    read, config = fpbrp.read_inventory(barriers, **inventory or {}), {"budgets": [1]} | config
    Path(folder).mkdir()
    with database.writing(Path(folder, "study.duckdb")) as db:
        write_clean(db, read._clean)
        write_network(db, read._network)
    tables = fpbrp.ask(read, **config)
    for name, table in tables.items():
        table.to_parquet(f"{folder}/{name}.parquet")
    manifest = {"format_version": 1, "versions": {}, "inputs": [], "weights": {}, "total_cost": 2.0}
    manifest["config"] = config | {"inventory": inventory or {}}
    manifest["results"] = {f"{name}.parquet": "" for name in tables}
    Path(folder, "manifest.json").write_text(json.dumps(manifest))


def edited(barrier, **cells):
    river = RIVER.copy()
    for name, value in cells.items():
        river.loc[barrier, name] = value
    return river


def leaves(reason, what, before, after):
    return [("B", "leaves", reason, what, before, after), PROMOTED]


def changes(second, *settings, first=RIVER, **config):
    save("a", first)
    save("b", second, *settings, **config)
    assert main(["compare", "a", "b", "--out", "out/new"]) == 0
    table = pd.read_csv("out/new/plan_changes.csv", dtype=str, keep_default_na=False)
    assert list(table)[:6] == [
        "weighting",
        "budget",
        "barrier_id",
        "project_id",
        "change",
        "reason",
    ]
    shown = table[["barrier_id", "change", "reason", "what", "before", "after"]]
    return list(shown.itertuples(index=False, name=None))


NEW = pd.concat([RIVER, RIVER.loc[["D"]].assign(barrier_id="N", habitat=99)])
CASES = {
    "same": (RIVER[::-1], []),
    "built": (edited("B", built="2025", habitat=3), leaves("built", "built", "no", "fix in 2025")),
    "new": (
        NEW,
        [
            ("B", "leaves", "displaced", "", "", ""),
            ("N", "enters", "new", "project", "absent", "present"),
        ],
    ),
    "removed": (RIVER.loc[["low", "D"]], leaves("removed", "project", "present", "absent")),
    "no cost": (edited("B", cost=None), leaves("removed", "project", "present", "absent")),
    "own": (edited("B", cost=2, habitat=9), leaves("own_data", "cost; habitat", "1; 10", "2; 9")),
    "below": (
        edited("low", passability=0.5),
        leaves("river", "low below: passability", "1", "0.5"),
    ),
    "link": (
        edited("B", downstream_id="D"),
        [
            ("B", "leaves", "river", "barrier below", "low", "D"),
            ("D", "enters", "river", "B above: barrier below", "low", "D"),
        ],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_the_reason_is_the_first_that_holds(write, case):
    river, expected = CASES[case]
    assert changes(river) == expected


def test_a_barrier_above_that_has_gone_is_a_change_in_the_river(write):
    first = edited("B", habitat=7)
    assert changes(first.drop("top"), first=first) == leaves(
        "river", "top above: barrier", "present", "absent"
    )


@pytest.mark.parametrize("kind", ["out", "funded"])
def test_a_projects_own_force_is_a_setting_and_no_change_of_data(write, kind):
    assert changes(RIVER, {"force": {kind: ["B"]}}) == leaves("settings", "force", "free", kind)


def test_another_study_area_removes_no_project(write):
    found = changes(RIVER, {"scope": {"where": {"barrier_id": "D"}}})
    assert [row[:4] for row in found] == [
        ("B", "leaves", "settings", "scope"),
        ("D", "enters", "settings", "scope"),
    ]
    assert "from new data and settings" in Path("out/new/changes.html").read_text("utf-8")


def test_a_projects_effects_and_added_habitat_are_its_own_data(write):
    config = {
        "effects": {"safety": {"column": "risk"}},
        "weightings": {"w": {"fish": 1, "safety": 1}},
    }
    save("a", RIVER.assign(risk=0), **config)
    save("b", RIVER.assign(risk=[0, 0, 0, 3], added_habitat=[None, None, None, 2]), **config)
    assert main(["compare", "a", "b", "--out", "out"]) == 0
    row = pd.read_csv("out/plan_changes.csv").iloc[1]
    assert [*row["reason":"after"]] == ["own_data", "added habitat; effect safety", "0; 0", "2; 3"]
    assert "Gain now (points)" in Path("out/changes.html").read_text("utf-8")


def test_a_new_limit_is_a_setting(write):
    found = changes(RIVER, limits={"cap": {"target": "fish", "at_most": 10}})
    assert found[0][:5] == ("B", "leaves", "settings", "limits", "none")


def test_a_study_of_an_earlier_release_can_be_compared(released):
    results = str(released / "results")
    assert main(["compare", results, results, "--out", "out"]) == 0
    said = words(Path("out/changes.html").read_text("utf-8"))
    assert "Every plan has the same projects as before" in said and "changed by 0" in said


def test_a_folder_that_cannot_be_written_or_a_missing_database_is_named(write, capsys):
    save("a", RIVER)
    assert main(["compare", "a", "a", "--out", str(write("file", ""))]) == 2
    Path("a/study.duckdb").unlink()
    assert main(["compare", "a", "a", "--out", "out"]) == 2
    said = capsys.readouterr().err
    assert "file: Cannot write here" in said and "study.duckdb: This file is missing" in said


@needs_chromium
def test_the_page_says_how_a_long_priority_list_moved_and_shows_ids_as_text(write, capsys):
    ids = [*AWKWARD, *(f"b{n}" for n in range(31))]
    river = pd.DataFrame({"barrier_id": ids, "habitat": range(40, 0, -1), "built": None})
    river = river.assign(downstream_id=None, passability=0, cost=1)
    save("a", river, priorities=True)
    river.loc[0, "built"], river.loc[39, "habitat"] = "2025", 50
    save("b", river, priorities=True)
    main(["compare", "a", "b", "--out", "out"])
    moved = (
        "1 project left the priority list, and 0 joined it. Among the 39 in both, 39 moved, by a"
        " median of 1 place. b30 moved most: up 38 places among them, to rank 1. Of the first 25,"
        " 24 are still among the first 25."
    )
    assert moved in capsys.readouterr().out
    with opened(Path("out/changes.html").absolute(), width=390) as page:
        assert moved in page.text(".answer")
        rows = page.rows("#table-2-0")
        assert rows[0] == ["1", "b30", "40", "38"] and [r[1] for r in rows[1:9]] == AWKWARD[1:]
        assert page.page.evaluate("[window.ran, document.documentElement.scrollWidth]") == [
            None,
            390,
        ]


@pytest.mark.slow
def test_the_tutorial_of_two_years(write):
    Path("config").symlink_to(ROOT / "config")
    run_commands("docs/next_year.md")
    manual = (ROOT / "docs" / "next_year.md").read_text("utf-8")

    def rows(file, *columns):
        table = pd.read_csv(f"results/{file}.csv", dtype=str)[list(columns)]
        return [f"| {' | '.join(row)} |" for row in table.to_numpy()]

    assert sorted(rows("2025/selections", "barrier_id")) == ["| farm |", "| forest |", "| mill |"]
    assert Path("results/2025/sheets.html").read_text("utf-8").count("</article>") == 3
    years = rows("2026/progress", "year", "n_built", "cost", "opened", "total_opened")
    assert len(years) == 2 and "\n".join(years) in manual
    reasons = rows(
        "changes/plan_changes", "barrier_id", "change", "reason", "what", "before", "after"
    )
    assert sum(row in manual for row in reasons) == 3
    report = words(Path("results/2026/report.html").read_text("utf-8"))
    assert "The goal of 90% of blocked habitat needs 29.35 km of habitat more" in report
    assert "scored without 2 projects built" in report
    said = words(Path("results/changes/changes.html").read_text("utf-8"))
    assert "changed by +24.5 km: +26 from building, and -1.5 from new data" in said
    assert main(["verify", "results/2026"]) == 0
