"""A real `fpbrp serve`, its page in Chromium, and a synthetic study for them."""

import http.client
import json
import re
import signal
import subprocess
import sys
import tempfile
from contextlib import closing, contextmanager
from dataclasses import dataclass
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
import pytest

import fpbrp
from tests.report.browser import Report, browsing, numbers

needs_posix = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")

CONFIG = """\
output: results
inventory:
  barriers: barriers.csv
  projects: projects.csv
budgets: [500k, 1M, 3M]
weightings: {native: {salmon: 1, trout: 1}, no_pike: {salmon: 2, pike: -1}}
least_cost: [50%]
units: {habitat: km, cost: USD}
"""
NATIVE = {"salmon": 1, "trout": 1}
SCENARIO = {"budget": "1M", "weights": [1, 1, 0], "force": [], "below": "fixed", "limits": []}
SCENARIO |= {"time_limit": 600}


def write_study(folder, config=CONFIG):
    """Forty synthetic barriers in four basins, with no two plans equally good. B0 and B1 have two
    projects, and B39 has none."""
    random, n = np.random.default_rng(17), 40
    below = [None] * 4 + [int(random.integers(max(j - 8, 0), j)) for j in range(4, n)]
    barriers = pd.DataFrame(
        {
            "barrier_id": [f"B{j}" for j in range(n)],
            "downstream_id": [None if j is None else f"B{j}" for j in below],
            "name": [f"Synthetic crossing {j}" for j in range(n)],
            "region": random.choice(["North", "South", "East"], n),
            "owner": random.choice(["county", "state", "private"], n),
            "longitude": -30 + np.arange(n) % 8 / 10,
            "latitude": 45 + np.arange(n) // 8 / 10,
            "cost": [*random.integers(40_000, 300_000, n - 1), None],
        }
    )
    for target in ("salmon", "trout", "pike"):
        barriers[f"habitat_{target}"] = random.uniform(1, 30, n).round(2)
        barriers[f"passability_{target}"] = random.uniform(0.05, 0.7, n).round(2)
    barriers["basin"] = random.choice(["Elk", "Mad"], n)  # which is also a column of fpbrp's
    barriers.to_csv(folder / "barriers.csv", index=False)
    (folder / "projects.csv").write_text(
        "barrier_id,project_id,cost,post_passability\nB0,ladder,30000,0.8\nB1,ladder,35000,0.75\n"
    )
    (folder / "study.yaml").write_text(config, encoding="utf-8")
    return folder / "study.yaml"


def weirs(n=300):
    """Synthetic weirs in a row. With pike held back, no budget is proved within minutes."""
    random, ids = np.random.default_rng(0), [f"w{j}" for j in range(n)]
    table = pd.DataFrame({"barrier_id": ids, "downstream_id": [None, *ids[:-1]]})
    for target in ("salmon", "pike"):
        table[f"habitat_{target}"] = random.lognormal(0, 1, n).round(2)
        table[f"passability_{target}"] = random.uniform(0.9, 1, n).round(3)
    return table.assign(cost=random.integers(50_000, 150_000, n))


@dataclass
class Server:
    process: subprocess.Popen
    address: str
    errors: object

    @property
    def port(self):
        return urlsplit(self.address).port

    @property
    def origin(self):
        return f"http://127.0.0.1:{self.port}"

    @property
    def query(self):
        return "?" + urlsplit(self.address).query

    def request(self, method, target, body=None, headers=None):
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)) as line:
            line.request(method, target, body, headers or {})
            response = line.getresponse()
            return response, response.read().decode()

    def post(self, route, body):
        """The messages of the answer."""
        text = self.request("POST", f"/{route}{self.query}", json.dumps(body))[1]
        return list(map(json.loads, text.splitlines()))

    def stderr(self):
        self.errors.seek(0)
        return self.errors.read().decode()


@contextmanager
def serving(*arguments, cwd=None, env=None, command="serve"):
    """In a process group of its own, as in a terminal. Fails if the server logs a traceback."""
    with tempfile.TemporaryFile() as errors:
        process = subprocess.Popen(
            [sys.executable, "-m", "fpbrp", command, *map(str, arguments)],
            cwd=cwd,
            env=env,
            stdout=subprocess.PIPE,
            stderr=errors,
            encoding="utf-8",
            start_new_session=True,
            preexec_fn=None if sys.platform == "win32" else _hear_ctrl_c,
        )
        with process:
            try:
                found = next(
                    filter(None, map(re.compile(r"http://\S+").search, process.stdout)), None
                )
                server = Server(process, found and found[0], errors)
                assert found, server.stderr()
                yield server
            finally:
                process.terminate()
        assert "Traceback" not in server.stderr(), server.stderr()


def _hear_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # which a shell ignores for background jobs


class PlannerPage(Report):
    def click(self, selector):
        self.page.click(selector)
        self.settle()

    def type(self, selector, text):
        self.page.fill(selector, text)
        self.page.press(selector, "Enter")
        self.settle()

    def open_barrier(self, barrier):
        self.page.fill("#map-search", barrier)
        self.page.press("#map-search", "Enter")
        return self.why(barrier)

    def why(self, barrier):
        ready = "#barrier[aria-busy=false]:not([hidden]) #why[aria-busy=false] p"
        self.page.wait_for_function(
            f"""id => document.getElementById("barrier-id").textContent === id
                && document.querySelector("{ready}")""",
            arg=barrier,
            timeout=120_000,
        )
        return self.text("#why")

    def decide(self, kind):
        self.click(f"[data-decision='{kind}']")


@contextmanager
def planner_page(server, width=1400, height=900, tiles=()):
    with browsing(server.address, [server.origin, *tiles], width, height) as page:
        yield PlannerPage(page)


def read(study, **settings):
    return fpbrp.read_inventory(
        study.with_name("barriers.csv"), study.with_name("projects.csv"), **settings
    )


def solved(study, budget="1M", weights=NATIVE, limits=None, **settings):
    return fpbrp.solve(read(study, **settings), budget, weights=weights, limits=limits)


def choices(selections):
    return set(zip(selections["barrier_id"], selections["project_id"], strict=True))


def assert_shows(planner, plan):
    """In the status, the headline, the list and the map."""
    assert plan.status == "optimal" and plan.n_projects
    status = planner.text("[data-part=status]")
    assert status.startswith("Proved optimal")
    assert numbers(status)[:3] == pytest.approx([plan.n_projects, plan.spent, plan.gain], abs=0.051)
    shown = numbers(planner.text(".figures dd"))[:2]
    assert shown == pytest.approx([plan.objective - plan.gain, plan.objective], abs=0.051)
    by_species = [numbers(row[3])[0] for row in planner.rows("#headline")]
    assert by_species == pytest.approx(list(plan.habitat["accessible"]), abs=0.051)
    planner.page.select_option("#page-length", "1000")
    assert {(row[0], row[2]) for row in planner.rows("#projects")} == choices(plan.selections)
    mapped = [mark["datum"]["id"] for mark in planner.marks("map", "chosenMarks")]
    assert sorted(mapped) == sorted(plan.selections["barrier_id"])
    assert not planner.page.locator(".stale").count()


def add_limit(planner, of, side, level, by=None, value=None):
    for name, label in {"of": of, "column": by, "value": value, "side": side}.items():
        if label:
            planner.page.select_option(f"#limit-{name}", label=label)
    planner.type("#limit-level", level)
