"""The schedule and the surveys in a whole run: files, workbook, pictures and `verify`."""

import shutil

import pandas as pd
import pytest

from fpbrp.audit.verify import verify
from tests.report.browser import needs_chromium, opened

pytestmark = pytest.mark.slow

BARRIERS = """barrier_id,downstream_id,habitat,passes,cost
<b>dam,,100,0,20
=c1,,10,Unknown,10
c2,,8,50%,10
"""
STUDY = """inventory:
  barriers: {barriers}
  columns: {{passability: passes}}
  values: {{passability: {{Unknown: 0.5}}}}
budgets: [10]
solver: {{confirm: false}}
schedule: {{years: 4, per_year: 10}}
surveys: {{where: {{passes: Unknown}}, could_be: [0, 1]}}
"""


@pytest.fixture
def out(finished, tmp_path_factory):
    barriers = tmp_path_factory.mktemp("programme") / "barriers.csv"
    barriers.write_text(BARRIERS)
    return finished("programme", STUDY.format(barriers=barriers))


def test_the_workbook_has_their_sheets(out):
    sheets = pd.read_excel(out / "report.xlsx", sheet_name=None)
    assert sheets["Schedule"]["objective"].tolist() == [9, 109, 114, 118]
    assert sheets["schedule_selections"]["year"].tolist() == [2, 3, 4]
    assert sheets["What to survey"][["barrier_id", "expected_gain"]].to_numpy().tolist() == [
        ["=c1", 2]
    ]


def test_verify_counts_what_earlier_years_built(out, tmp_path):
    assert verify(out).problems == []
    copy = shutil.copytree(out, tmp_path / "out", ignore=shutil.ignore_patterns("work", ".*"))
    path = copy / "schedule_selections.parquet"
    pd.read_parquet(path).assign(year=[1, 3, 4]).to_parquet(path)
    assert (
        "schedule, equal 1: the plan costs 20, which is over the budget." in verify(copy).problems
    )


@needs_chromium
def test_the_page_draws_them(out):
    with opened(out / "report.html") as report:
        built = [mark["datum"] for mark in report.marks("schedule-0", "symbol")]
        bars = [mark["datum"] for mark in report.marks("surveys-0", "rect")]
    years = [("<b>dam", 2), ("=c1", 3), ("c2", 4)]
    assert [(own["row"], own["year"]) for own in built] == years
    assert [(own["barrier"], own["gain"]) for own in bars] == [("=c1", 2)]
