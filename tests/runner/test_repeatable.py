"""The same inputs give the same bytes, whatever the row order, cores or batching."""

import json
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fpbrp
from fpbrp.datasets.synthetic import write_inventory
from tests.support import contents, snakemake_command


def tied_river(seed, size=60):
    """So few distinct values that many plans are equally good."""
    random = np.random.default_rng(seed)
    below = [None if i < size // 3 else f"b{random.integers(i)}" for i in range(size)]
    return pd.DataFrame(
        {
            "barrier_id": [f"b{i}" for i in range(size)],
            "downstream_id": below,
            "habitat": random.choice([0.1, 0.2], size),
            "passability_eel": random.choice([0, 0.5], size),
            "passability_pike": 0,
            "cost": random.choice([1, 2], size),
        }
    )


@pytest.mark.slow
def test_two_studies_side_by_side_in_one_folder_give_the_same_bytes(write):
    river, runs = tied_river(0), []
    for name, rows, cores, batch in (("a", river, 2, 50), ("b", river[::-1], 1, 1)):
        rows.to_csv(f"{name}.csv", index=False)
        config = {"inventory": {"barriers": f"{name}.csv"}, "budgets": [3, 11, "50%"]}
        write(f"{name}.yaml", json.dumps(config | {"solver": {"budgets_per_job": batch}}))
        command = snakemake_command("gather", "-c", str(cores), "--configfile", f"{name}.yaml")
        runs.append(subprocess.Popen(command, stderr=subprocess.PIPE))
    for process in runs:
        printed = process.communicate()[1]
        assert process.returncode == 0, printed.decode()
    assert len(list(Path("results/b/work/solved").glob("*auto*"))) == 3
    assert contents("results/a") == contents("results/b")


def assert_same(first, second):
    for name in ("summary", "selections", "habitat", "table3"):
        pd.testing.assert_frame_equal(first[name], second[name], check_exact=True)


@pytest.mark.parametrize("method", ["auto", "milp", "paper", "dp", "greedy", "rank"])
@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.slow
def test_each_method_breaks_ties_the_same_way(method, seed):
    weights = {"eel": 1, "pike": -0.5} if method in ("auto", "milp") else {"eel": 1}
    river, asked = tied_river(seed, 24), {"budgets": [2, 5, 9], "weightings": {"w": weights}}
    together = fpbrp.ask(river, solver={"method": method, "budgets_per_job": 9}, **asked)
    shuffled = river.sample(frac=1, random_state=seed)
    assert_same(
        together, fpbrp.ask(shuffled, solver={"method": method, "budgets_per_job": 1}, **asked)
    )


def test_the_order_of_river_lines_and_projects_changes_no_digit(tmp_path):
    write_inventory(tmp_path, 300, lines=True)
    lines = tmp_path / "synthetic_rivers.geojson"
    barriers = [tmp_path / f"synthetic_{name}.csv" for name in ("dams", "culverts", "natural")]
    projects = tmp_path / "synthetic_projects.csv"

    def answers(batch):
        inventory = fpbrp.read_inventory(barriers, projects, reaches=lines)
        return fpbrp.ask(inventory, budgets=["1%", "5%", "30%"], solver={"budgets_per_job": batch})

    first, layer = answers(9), json.loads(lines.read_text())
    np.random.default_rng(0).shuffle(layer["features"])
    lines.write_text(json.dumps(layer))
    for path in (*barriers, projects):
        pd.read_csv(path, dtype=str).sample(frac=1, random_state=0).to_csv(path, index=False)
    assert_same(first, answers(1))
