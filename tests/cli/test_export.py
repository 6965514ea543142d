import highspy
import pandas as pd
import pytest

from fpbrp.cli import main
from tests.support import HEADER, ROOT

CONFIG = str(ROOT / "config" / "six_barriers.yaml")


def solved(file):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(file)
    highs.run()
    return highs


@pytest.mark.parametrize("method", ["milp", "paper"])
@pytest.mark.parametrize("out", ["model.lp", "model.mps"])
def test_an_exported_model_gives_the_known_plan(write, method, out):
    arguments = ["export", CONFIG, "--budget", "400", "--out", out, "--method", method]
    assert main([*arguments, "--weighting", "three_to_one"]) == 0
    highs = solved(out)
    assert highs.getObjectiveValue() == pytest.approx(21.084)
    values = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
    key = pd.read_csv(f"{out}.csv")
    assert key["barrier_id"][key["variable"].map(values) > 0.5].tolist() == ["A", "B"]


def test_an_exported_model_honours_forced_projects(write):
    write("b.csv", HEADER.strip() + ",force\nA,,1,0,1,in\nB,,9,0,1,out\nC,,4,0,1,\nD,,2,0,1,\n")
    assert main(["export", "b.csv", "--budget", "2", "--out", "m.lp"]) == 0
    assert solved("m.lp").getObjectiveValue() == pytest.approx(5)


@pytest.mark.parametrize(
    ("out", "message"),
    [("m.txt", "must end in"), ("mine.lp", "there already"), ("m.lp", "first_only, three_to_one")],
)
def test_export_refuses(write, capsys, out, message):
    write("mine.lp", "mine")
    assert main(["export", CONFIG, "--budget", "400", "--out", out]) == 2
    assert message in capsys.readouterr().err
