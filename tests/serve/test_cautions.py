"""The planner ranks the doubts anew for each scenario."""

import re

from fpbrp.serve.differences import DescribedPlan
from fpbrp.serve.live_study import LiveStudy
from fpbrp.serve.views import Views
from fpbrp.study.definition import load_study
from tests.support import HEADER


def test_the_sites_to_check_follow_the_budget(write):
    write(
        "b.csv",
        HEADER + "big,,600,0,2\nnext,,200,0,1\n" + "".join(f"{n},,1,0,1\n" for n in range(9)),
    )
    live = LiveStudy(
        load_study(write("s.yaml", "inventory: {barriers: b.csv}\nbudgets: [1]\n").resolve())
    )
    views = Views(live)

    def sites(budget):
        setup = live.set_up(live.first.model_copy(update={"budget": budget}))
        best, most = setup.planner.best(setup.budget), setup.planner.best(float("inf"))
        message = views.plan(setup, DescribedPlan.of(setup, best), most, None, True)
        shown = message["parts"]["cautions"].split("Sites to check first")[1].split("</table>")[0]
        assert " hidden" not in message["parts"]["cautions"]
        return re.findall(r'"row">(\w+)</th><td>([\d.]+)', shown)

    assert sites("1") == [("next", "100.0")]
    assert sites("3") == [("big", "75.0"), ("next", "25.0")]
