"""The whole workflow at three sizes, and the report of a large study in a browser."""

import json
import re
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from datetime import datetime
from functools import partial
from itertools import pairwise
from pathlib import Path

import pandas as pd
import psutil

from fpbrp.datasets.synthetic import write_inventory
from tests.benchmarks.rivers import fresh
from tests.report.browser import opened

MAINE = 6989
MILLIONS = [5, 10, 15, 20, 25, 50, 100, 150, 300, 450, 600]  # Table 2's, for Maine's size
WEIGHTINGS = {
    "salmon_only": {"salmon": 1},
    "equal": {"salmon": 1, "alewife": 1, "pike": 1},
    "hold_back_pike": {"salmon": 1, "alewife": 1, "pike": -1},
}


def run_study(folder, size, weightings, lines=False):
    config = write_study(folder, size, weightings, lines)
    return measured_run(sys.executable, config, folder / "out")


def write_study(folder, size, weightings, lines=False, millions=MILLIONS, confirm=False):
    fresh(write_inventory, folder, size, 2014, lines)
    inventory = {
        "barriers": [f"synthetic_{name}.csv" for name in ("dams", "culverts", "natural")],
        "projects": "synthetic_projects.csv",
    } | ({"reaches": "synthetic_rivers.geojson"} if lines else {})
    config = {
        "title": f"{size:,} synthetic barriers",
        "inventory": inventory,
        "budgets": [f"{round(amount * size / MAINE)}M" for amount in millions],
        "weightings": {name: WEIGHTINGS[name] for name in weightings},
        "units": {"habitat": "km", "cost": "USD"},
        "solver": {"confirm": confirm},
    }
    (folder / "c.yaml").write_text(json.dumps(config))
    return folder / "c.yaml"


def measured_run(python, config, out):
    """Seconds, and the peak in GB of all the run's processes together, from raw files on."""
    start, peak = time.perf_counter(), 0
    command = [python, "-P", "-m", "fpbrp", "run", config, "--out", out]
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.1)
    assert process.returncode == 0, (out / "logs/snakemake.log").read_text()
    return time.perf_counter() - start, peak / 1e9


def stages(log):
    """The seconds of each rule's longest job."""
    started, longest = {}, {}
    start, end = r"localrule \w+:\n(?:.*\n)*? +jobid: (\d+)", r"Finished jobid: (\d+) \(Rule: (\w+)"
    pattern = rf"^\[(.*)\]\n(?:{start}|{end})"
    for stamp, began, ended, rule in re.findall(pattern, log.read_text(), re.MULTILINE):
        moment = datetime.strptime(stamp, "%a %b %d %H:%M:%S %Y")
        if began:
            started[began] = moment
        else:
            longest[rule] = max(longest.get(rule, 0), (moment - started[ended]).seconds)
    return ", ".join(f"{rule} {seconds}" for rule, seconds in longest.items() if seconds)


def tenfold_steps(weighting):
    times = []
    for size in (10_000, 100_000, 1_000_000):
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            seconds, peak = run_study(folder, size, [weighting])
            proved = (pd.read_csv(folder / "out/summary.csv")["status"] == "optimal").sum()
            times.append(seconds)
            yield (
                proved == len(MILLIONS) and peak < 8,
                f"{size:,} barriers: {seconds:.0f} s, {peak:.1f} GB (under 8), {proved} of 11"
                f" proved; {stages(folder / 'out/logs/snakemake.log')}",
            )
    steps = [large / small for small, large in pairwise(times)]
    yield max(steps) <= 12, "steps of {:.1f}× and {:.1f}×, at most 12×".format(*steps)


def large_report():
    for size, lines, most in ((MAINE, True, 10), (250_000, False, 25), (250_000, True, 25)):
        with tempfile.TemporaryDirectory() as scratch:
            run_study(Path(scratch), size, WEIGHTINGS, lines)
            path = Path(scratch, "out", "report.html")
            with opened(path) as report:
                loaded, start = (
                    report.page.evaluate("performance.now()") / 1000,
                    time.perf_counter(),
                )
                report.choose(budget=f"{round(MILLIONS[-1] * size / MAINE)}M")
                changed, said = time.perf_counter() - start, report.text("#thinned + ul")
            megabytes = path.stat().st_size / 1e6
            yield (
                megabytes < most and (size == MAINE or "projects are listed" in said),
                f"{size:,} barriers{' on lines' * lines}, 33 plans: {megabytes:.1f} MB (under"
                f" {most}); opens in {loaded:.1f} s, and shows the largest plan in {changed:.1f} s."
                f" It says: {said}",
            )


CASES = {
    "scale": partial(tenfold_steps, "equal"),
    "scale_invasive": partial(tenfold_steps, "hold_back_pike"),
    "report": large_report,
}
