import math
import re
import shutil
import subprocess
from functools import cache
from pathlib import Path

import highspy
import pandas as pd
import pytest

from fpbrp.cli import main
from fpbrp.questions.weighting import Weighting
from fpbrp.solvers.export import model_lines
from fpbrp.study.definition import config_without_inventory
from tests.questions.studies import draw_studies
from tests.questions.test_combinations import study_data
from tests.support import HEADER, ROOT, SIX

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
    assert highs.getObjectiveValue() == pytest.approx(21.084 if out.endswith("lp") else -21.084)
    values = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
    key = pd.read_csv(f"{out}.csv")
    assert key["barrier_id"][key["variable"].map(values) > 0.5].tolist() == ["A", "B"]


@pytest.mark.parametrize("resident", [[], ["--resident", "t1"]])
def test_export_says_how_to_run_cbc_on_resident_targets(write, capsys, resident):
    arguments = ["export", CONFIG, "--budget", "400", "--out", "m.lp", "--weighting", "first_only"]
    assert main([*arguments, *resident]) == 0
    assert ("preprocess off" in capsys.readouterr().out) == bool(resident)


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


def in_cbc(file):
    """As `fpbrp export` says to run it. The variables of resident targets start with r."""
    options = ["preprocess", "off"] if re.search(r" r\d+_0", Path(file).read_text()) else []
    command = ["cbc", file, *options, "solve", "solution", "answer"]
    subprocess.run(command, capture_output=True, check=True)
    found = re.match(r"Optimal - objective value +(\S+)|.*nfeasible", Path("answer").read_text())
    return float(found[1] or "nan")


def in_glpk(file):
    kind = "--lp" if file.endswith("lp") else "--freemps"
    subprocess.run(["glpsol", kind, file, "-o", "answer"], capture_output=True, check=True)
    pattern = r"INTEGER OPTIMAL\s+Objective: .*= (\S+)|INTEGER EMPTY"
    return float(re.search(pattern, Path("answer").read_text())[1] or "nan")


@pytest.fixture(params=[("cbc", in_cbc), ("glpsol", in_glpk)], ids=["cbc", "glpk"])
def optimum(request, write):
    """The habitat that the real program finds; NaN if it finds that there is no plan."""
    program, solve = request.param
    if not shutil.which(program):
        pytest.skip(f"needs {program}: Debian's packages coinor-cbc and glpk-utils have both")
    return lambda file: solve(file) * (1 if file.endswith("lp") else -1)


@pytest.mark.parametrize("out", ["model.lp", "model.mps"])
@pytest.mark.parametrize(
    ("method", "limits", "objective"),
    [
        ("milp", "{}", 5.285),
        ("paper", "{}", 5.285),
        ("milp", "{l: {of: cost, at_most: 50%}}", 3.318),
    ],
)
def test_other_solvers_find_the_known_optimum(write, optimum, out, method, limits, objective):
    study = f"inventory: {{barriers: '{SIX}'}}\nbudgets: 1\nweightings: {{w: {{t1: 1}}}}\n"
    write("c.yaml", study + f"limits: {limits}" * (limits != "{}"))
    assert main(["export", "c.yaml", "--budget", "400", "--out", out, "--method", method]) == 0
    assert optimum(out) == pytest.approx(objective)


@cache
def exported(seed):
    """Each model's name and text, with its best objective and its config, for both programs."""
    studies, models = draw_studies(seed, 15), []
    for study, data in zip(studies, study_data(studies), strict=True):
        planner = Weighting.of(config_without_inventory(study.config), "w").planner(data)
        task = planner.under(budget := study.config["budgets"][0])
        if not (task.problem.n_projects and task.weighted.habitat.size):
            continue
        best = max(map(study.objective, study.meeting(study.river.plans, budget)), default=math.nan)
        for file in ("model.lp", "model.mps"):
            lines = model_lines(Path(file).suffix[1:], task, "milp")
            models.append((file, "".join(lines), best, study.config))
    return models


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_other_solvers_agree_with_enumeration(optimum, seed):
    for file, text, best, config in exported(seed):
        Path(file).write_text(text)
        assert optimum(file) == pytest.approx(best, rel=1e-6, abs=1e-6, nan_ok=True), config
