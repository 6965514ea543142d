"""The server's guards, its start and its end."""

import http.client
import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import closing

import psutil
import pytest

from fpbrp.cli import main
from tests.manual import commands
from tests.serve.support import SCENARIO, needs_posix, serving, weirs

BODY = json.dumps({"scenario": SCENARIO})
ROUTES = [("GET", f"/{name}") for name in ("", "report", "sheet")]
ROUTES += [("POST", f"/{name}") for name in ("plan", "why", "barrier", "save", "run")]


def test_it_listens_on_loopback_only(server):
    family = [process := psutil.Process(server.process.pid), *process.children(recursive=True)]
    connections = (each for member in family for each in member.net_connections())
    listening = [tuple(each.laddr) for each in connections if each.status == psutil.CONN_LISTEN]
    assert listening == [("127.0.0.1", server.port)]


def test_each_route_needs_the_token_the_host_and_the_origin(server):
    own = f"127.0.0.1:{server.port}"
    for method, route in [*ROUTES, ("GET", "/unknown")]:
        for query, headers, cause in [
            ("", {}, "token"),
            ("?token=", {}, "token"),
            ("?token=%C3%A9", {}, "token"),
            (server.query[:-1], {}, "token"),
            (server.query, {"Host": f"planner.example:{server.port}"}, "host name"),
            (server.query, {"Host": f"{own}.example"}, "host name"),
            (server.query, {"Origin": "http://planner.example"}, "another site"),
            (server.query, {"Origin": "http://127.0.0.1:1"}, "another site"),
            (server.query, {"Origin": "null"}, "another site"),
        ]:
            response, text = server.request(method, route + query, BODY, headers)
            assert response.status == 403 and cause in text, (route, query, headers)
    response, text = server.request(
        "POST", f"/plan{server.query}", BODY, {"Origin": f"http://{own}"}
    )
    assert response.status == 200 and "Proved optimal" in text
    assert len(server.query) > 30 and server.query[7:] not in server.stderr()


def test_the_page_is_not_framed_stored_or_named_to_other_sites(server):
    response, page = server.request("GET", f"/{server.query}")
    names = ("X-Frame-Options", "Cache-Control", "Referrer-Policy")
    assert list(map(response.getheader, names)) == ["DENY", "no-store", "strict-origin"]
    assert "default-src 'none'" in page and "connect-src 'self'" in page


def test_a_large_request_is_refused_whether_or_not_it_says_its_size(server):
    target = f"/plan{server.query}"
    assert server.request("POST", target, headers={"Content-Length": "2000001"})[0].status == 413
    with socket.create_connection(("127.0.0.1", server.port), timeout=60) as line:
        head = f"POST {target} HTTP/1.1\r\nHost: 127.0.0.1:{server.port}\r\n"
        line.sendall(f"{head}Transfer-Encoding: chunked\r\n\r\n{2_000_001:x}\r\n".encode())
        line.sendall(b" " * 2_000_001)
        assert b" 413 " in line.recv(100)
    assert server.request("POST", target, BODY.ljust(2_000_000))[0].status == 200


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("budget=1M", "not a JSON object"),
        ("[]", "not a JSON object"),
        ("[" * 100_000, "not a JSON object"),
        (BODY.replace("1M", "\\ud800"), "not a JSON object"),
        ("{}", "'scenario' is missing"),
        (BODY.replace("600", "NaN"), "'scenario.time_limit' is nan"),
        (BODY.replace('"1M"', '["1M"]'), "'scenario.budget'"),
        (BODY.replace("[1, 1, 0]", "[1]"), "a weight for each of salmon, trout, pike"),
        (BODY.replace("[1, 1, 0]", "[0, 0, 0]"), "no weight but 0"),
        (BODY.replace('"force": []', '"force": [{"kind": "in", "barrier": "Z"}]'), "no barrier"),
        (BODY.replace('"force"', '"region": {"column": "x", "values": ["y"]}, "force"'), "'x'"),
    ],
    ids=range(11),
)
def test_a_malformed_request_is_refused_with_its_cause(server, body, cause):
    message = json.loads(server.request("POST", f"/plan{server.query}", body)[1])
    assert message["kind"] == "refused" and cause in " ".join(message["problems"])


def test_no_request_names_a_path(server, study, tmp_path):
    before = set(study.parent.iterdir())
    for route in ("/barriers.csv", "/../study.yaml", "/%2e%2e/study.yaml", f"/{study}"):
        assert server.request("GET", route + server.query)[0].status == 404
    for key in ("path", "output", "title", "inventory", "own_plans"):
        extra = {key: str(tmp_path / "named.yaml")}
        for body in ({"scenario": SCENARIO} | extra, {"scenario": SCENARIO | extra}):
            (message,) = server.post("save", body)
            assert "Unknown key" in message["problems"][0]
    for route in ("save", "run"):
        (message,) = server.post(route, {"scenario": SCENARIO | {"budget": "123k"}})
        assert "not solved yet" in message["problems"][0]
    assert "no such report" in server.request("GET", f"/report{server.query}&report=study.yaml")[1]
    assert set(study.parent.iterdir()) == before and not list(tmp_path.iterdir())


def test_a_port_in_use_and_a_bad_config_are_refused(server, study, capsys):
    assert main(["serve", str(study), "--port", str(server.port), "--no-browser"]) == 2
    assert f"Cannot listen on port {server.port}" in capsys.readouterr().err
    assert main(["serve", str(study.with_name("none.yaml"))]) == 2
    assert "Cannot read" in capsys.readouterr().err


@pytest.mark.slow
@needs_posix
def test_the_readmes_command_opens_the_browser_and_a_killed_server_leaves_nothing(write, tmp_path):
    assert main(["init", "my_study"]) == 0
    os.mkfifo("opened")
    write("browser", '#!/bin/sh\necho "$1" > opened\n').chmod(0o755)
    (arguments,) = commands("README.md", "fpbrp serve")
    with serving(*arguments[1:], env=os.environ | {"BROWSER": str(tmp_path / "browser")}) as server:
        assert (tmp_path / "opened").read_text().strip() == server.address
        children = psutil.Process(server.process.pid).children()
        server.process.kill()
        assert children and not still_running(children)


def still_running(processes):
    """An orphan stays a zombie where nothing reaps it, as in some containers."""
    for _ in range(300):
        processes = [p for p in psutil.wait_procs(processes, 0.1)[1] if p.status() != "zombie"]
        if not processes:
            break
    return processes


@needs_posix
def test_ctrl_c_does_not_reach_a_solver_process_that_is_still_starting():
    script = """if True:
        import multiprocessing, os, signal, time
        from fpbrp.serve.processes import SolverProcesses

        signal.signal(signal.SIGINT, signal.default_int_handler)
        solvers = SolverProcesses()
        for _ in range(50):
            for child in multiprocessing.active_children():
                os.kill(child.pid, signal.SIGINT)
            time.sleep(0.01)
        print(len(multiprocessing.active_children()))
        solvers.close()"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("2\n", "")


@pytest.mark.slow
@needs_posix
def test_a_newer_request_cancels_a_solve_and_ctrl_c_ends_one_cleanly(tmp_path):
    weirs().to_csv(tmp_path / "weirs.csv", index=False)
    (tmp_path / "c.yaml").write_text("inventory: {barriers: weirs.csv}\nbudgets: [0]")

    def start_solving(budget):
        line = http.client.HTTPConnection("127.0.0.1", server.port, timeout=120)
        body = {"scenario": SCENARIO | {"weights": [1, -1], "budget": budget}}
        line.request("POST", f"/plan{server.query}", json.dumps(body))
        kinds = (json.loads(text)["kind"] for text in line.getresponse())
        assert "progress" in kinds
        return closing(line), kinds

    with serving(tmp_path / "c.yaml", "--no-browser") as server:
        first, first_kinds = start_solving("10M")
        second, second_kinds = start_solving("11M")
        with first, second:
            assert list(first_kinds)[-1] == "cancelled"
            children = psutil.Process(server.process.pid).children()
            assert len(children) <= 3  # one solves, one is spare, and one tracks resources
            os.killpg(server.process.pid, signal.SIGINT)
            assert list(second_kinds)[-1] == "cancelled"
        assert server.process.wait(60) == 0
        assert server.process.stdout.read().endswith("Stopped.\n") and not server.stderr()
        assert not still_running(children)
