from fpbrp.cli import main
from tests.support import ROOT, SIX


def test_a_plan_is_set_beside_the_best_for_the_same_money(write, capsys):
    config = str(ROOT / "config" / "six_barriers.yaml")
    for plan in (["--fix", "C", "E=fix", "F"], [str(write("plan.csv", "barrier_id\nC\nE\nF\n"))]):
        assert main(["evaluate", config, *plan]) == 0
        first = capsys.readouterr().out.split("Weighting ")[1]
        assert "1.5200" in first and "3.3180" in first and "short by 1.7980" in first
        assert "adds: B (fix)" in first and "drops: E (fix), F (fix)" in first


def test_a_barrier_with_no_project_or_no_plan_at_all_is_exit_2():
    assert main(["evaluate", str(SIX), "--fix", "D"]) == main(["evaluate", str(SIX)]) == 2
