"""What jobs ask of a cluster, and a run on a real Slurm."""

import os
import re
import shlex
import sys
from pathlib import Path

import pytest

from fpbrp.runner.needs import Needs
from fpbrp.study.definition import load_study
from fpbrp.study.jobs import solve_jobs
from tests.support import AWKWARD_PATH, ROOT, SIX, SIX_STUDY, contents, needs_slurm, on_slurm


def test_needs_grow_with_the_problem_and_with_each_attempt(write):
    small = load_study(write("c.yaml", SIX_STUDY))
    large = load_study(write("c.yaml", "inventory: {synthetic: {size: 1000000}}\nbudgets: [1]"))
    few, many = Needs.of(small), Needs.of(large)
    assert (few.light, few.threads) == (True, 1) and not many.light and many.threads > 1
    for kind in ("prepare", "solve", "write"):
        assert few.memory(kind)(None, 1) < 2000 and many.memory(kind)(None, 1) > 5000
        assert many.minutes(kind)(None, 1) > few.minutes(kind)(None, 1)
        assert many.memory(kind)(None, 3) == 4 * many.memory(kind)(None, 1)
    jobs = solve_jobs(small.config)
    minutes, job = few.minutes("solve", jobs.get), next(iter(jobs))
    assert 4 * 10 < minutes(job, 1) < minutes(job, 2)  # four solves, each of up to ten minutes


@pytest.mark.slow
@needs_slurm
def test_slurm_gives_the_local_results_and_a_retry_gets_more(write, six):
    write("c.yaml", SIX_STUDY)
    run = [sys.executable, "-m", "fpbrp", "run", "c.yaml", "--profile", "slurm", "--out"]
    # Snakemake's quoting fails for an apostrophe together with these marks, so that is refused.
    out = AWKWARD_PATH.replace("'", "")
    script = f"""
        {shlex.join([*run, AWKWARD_PATH])}
        [ $? = 2 ] || exit 1
        {shlex.join([*run, out])} & run=$!
        until first=$(squeue -h -t R -o %i | head -n 1); [ -n "$first" ]; do
            kill -0 $run || exit 1; sleep 0.2
        done
        scancel --signal=KILL --full $first
        wait $run && scontrol --oneliner show jobs > jobs.txt
    """
    assert "its name has an apostrophe" in on_slurm("bash", "-c", script)
    assert contents(out) == contents(six) and not list(Path().rglob("ran"))
    pattern = r"JobState=(\w+).* TimeLimit=(\S+).* MinMemoryNode=(\d+)M.* Comment=(\S+)"
    failed, *others = sorted(
        re.findall(pattern, Path("jobs.txt").read_text()), key=lambda job: job[0] == "COMPLETED"
    )
    assert sorted(name.split("_")[1] for *_, name in others) == ["confirm", "solve"]
    (retry,) = (job for job in others if job[3] == failed[3])
    assert retry[0] == "COMPLETED" and retry[1] > failed[1] and int(retry[2]) == 2 * int(failed[2])


@pytest.mark.slow
@needs_slurm
def test_plain_snakemake_can_send_every_stage_to_slurm(write, six, monkeypatch):
    write(f"{AWKWARD_PATH}/b.csv", SIX.read_text())
    config = write(f"{AWKWARD_PATH}/c.yaml", SIX_STUDY.replace(str(SIX), "b.csv"))
    # As a large inventory would, since its stages are not light.
    write("large/sitecustomize.py", "from fpbrp.runner import needs\nneeds._LIGHT_MB = 0")
    command = [sys.executable, "-m", "snakemake", "gather", "-s", ROOT / "Snakefile"]
    command += ["--profile", ROOT / "workflow/profiles/slurm", "--configfile", config]
    monkeypatch.setenv("PYTHONPATH", os.path.abspath("large"), prepend=os.pathsep)
    printed = on_slurm(*command)
    # Those from ingest to check_study, then solve, confirm, write_tables and the database's two.
    assert printed.count("has been submitted") == 9 and contents("results/c") == contents(six)
    assert not list(Path().rglob("ran"))
