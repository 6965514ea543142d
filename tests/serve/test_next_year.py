"""The planner on a study with built work, files of `force`, and barriers above its area."""

from fpbrp.serve.live_study import LiveStudy
from fpbrp.study.definition import load_study

BARRIERS = """barrier_id,downstream_id,owner,habitat,passability,cost,built
A,,us,1,0,1,2025
B,A,us,2,0,1,
C,B,them,4,0,1,
D,,us,8,0,1,
"""
STUDY = """budgets: [1]
inventory:
  barriers: b.csv
  force: {in: in.csv}
  scope: {where: {owner: us}, above: ignored}
"""


def test_the_first_scenario_is_the_configs_own(write):
    write("b.csv", BARRIERS)
    write("in.csv", "barrier_id\nB\n")
    live = LiveStudy(load_study(write("c.yaml", STUDY)))
    assert live.set_up(live.first).planner.best(1).objective == 1 + 2 + 4
    saved = live.config_keys(live.first)[1]
    assert saved["force"] == {"in": ["B"]} and saved["scope"]["above"] == "ignored"
