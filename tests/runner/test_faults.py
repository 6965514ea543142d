"""After a fault the last results stand, and the same command carries on to the same results."""

import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from fpbrp.cli import main
from fpbrp.results.files import REPORTS
from tests.support import SIX_STUDY, contents, run, snakemake

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
RUN = [sys.executable, "-m", "fpbrp", "run", "c.yaml", "--cores", "1", "--out"]


def files(folder):
    return contents(folder, [path.name for path in folder.iterdir() if path.is_file()])


@pytest.fixture
def start_and_hold():
    """Starts a run, and stops all its processes once a stage has begun its work."""
    started = []
    yield lambda out, stage: hold_at(stage, out, started)
    for process in started:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.stderr.close()
        process.wait()


def hold_at(stage, out, started):
    logs = f"{stage}/*.log" if stage in ("solve", "confirm") else f"{stage}.log"
    for log in (out / "logs").glob(logs):
        log.unlink()
    process = subprocess.Popen(
        [*RUN, out],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A shell's background job ignores Ctrl-C, and so would all that it starts.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    started.append(process)
    while not any((out / "logs").glob(logs)):
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.005)
    os.killpg(process.pid, signal.SIGSTOP)
    return process, psutil.Process(process.pid).children(recursive=True)


def alive(processes):
    found = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                found.append(process)
    return found


@pytest.mark.parametrize("kill", [os.killpg, os.kill])
@pytest.mark.slow
def test_sigterm_ends_every_process_and_frees_the_folder(write, start_and_hold, kill):
    write("c.yaml", SIX_STUDY)
    process, others = start_and_hold(Path("out"), "solve")
    kill(process.pid, signal.SIGTERM)
    os.killpg(process.pid, signal.SIGCONT)
    printed = process.communicate(timeout=60)[1]
    assert process.returncode == 1 and "Stopped." in printed and "Traceback" not in printed
    assert others and not alive(others)
    assert "host" not in Path("out/work/run.json").read_text()  # so another machine may run next


def test_snakemake_and_its_jobs_do_not_outlive_a_killed_launcher(write, start_and_hold):
    write("c.yaml", SIX_STUDY)
    process, others = start_and_hold(Path("out"), "solve")
    process.kill()
    process.wait()
    os.kill(others[0].pid, signal.SIGCONT)  # Snakemake alone, so its job would never finish
    deadline = time.monotonic() + 30
    while alive(others) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert len(others) > 1 and not alive(others)


@pytest.mark.slow
def test_ctrl_c_and_kill_9_in_every_stage(write, released, six, start_and_hold, capsys):
    write("c.yaml", SIX_STUDY)
    out = released / "results"
    before = files(out)

    process, others = start_and_hold(out, "ingest")
    assert main(["run", "c.yaml", "--out", str(out)]) == 1
    busy = f"Another run is using {out}: process {process.pid}"
    assert busy in capsys.readouterr().err
    second = snakemake("--directory", out, "--configfile", "c.yaml")
    assert second.returncode == 1 and busy in second.stderr
    os.killpg(process.pid, signal.SIGINT)
    os.killpg(process.pid, signal.SIGCONT)
    printed = process.communicate()[1]
    assert process.returncode == 1 and "Stopped." in printed and "Traceback" not in printed
    assert not alive(others) and files(out) == before

    orphans = []
    for stage, victims in (
        ("ingest", "all"),
        ("check", "launcher"),
        ("network", "snakemake"),
        ("solve", "job"),
        ("confirm", "all"),
        ("gather", "all"),
        ("report", "all"),
        ("database", "all"),
        ("publish", "all"),
    ):
        process, others = start_and_hold(out, stage)
        assert not alive(orphans)  # this run has ended those of the last
        if victims == "all":
            os.killpg(process.pid, signal.SIGKILL)
        elif victims == "launcher":
            process.kill()  # the others stay stopped, and so cannot end themselves
        else:
            {"snakemake": others[0], "job": others[-1]}[victims].kill()
            os.killpg(process.pid, signal.SIGCONT)
        assert process.wait() != 0
        if victims in ("snakemake", "job"):
            printed = process.stderr.read()
            assert "killed, perhaps for lack of memory" in printed and "Exception" not in printed
        orphans = others
        assert stage == "publish" or files(out) == before

    assert "read 6 rows" not in run("c.yaml", "--out", out).stderr
    assert contents(out) == contents(six) and main(["verify", str(out)]) == 0
    assert not list(out.rglob("fpbrp-draft-*")) and not (out / "phases.csv").exists()
    assert all((out / name).exists() for name in REPORTS)


def can_mount():
    probe = ["unshare", "--map-root-user", "--mount", "mount", "-t", "tmpfs", "none", "/tmp"]
    return shutil.which("unshare") and subprocess.run(probe, capture_output=True).returncode == 0


@pytest.mark.slow
@pytest.mark.skipif(not can_mount(), reason="needs `unshare` to mount a small disk")
def test_a_full_disk(write, released, six):
    write("c.yaml", SIX_STUDY)
    before = files(released / "results")
    kilobytes = sum(len(data) // 4096 * 4 + 4 for data in before.values())
    rooms = [kilobytes + spare for spare in (100, 4_000, 12_000, 99_000)]
    script = f"""
        mkdir disk && mount -t tmpfs none disk && cp -r released/results disk/out
        for room in {" ".join(map(str, rooms))}; do
            mount -o remount,size=${{room}}k disk
            {shlex.join(RUN)} disk/out 2> $room.txt
            echo "status $?" >> $room.txt
            cp -r disk/out $room
        done
    """
    subprocess.run(["unshare", "--map-root-user", "--mount", "sh", "-c", script], check=True)
    for room in map(str, rooms[:-1]):
        printed = Path(f"{room}.txt").read_text()
        assert "status 1" in printed and "No space left" in printed and "Traceback" not in printed
        assert files(Path(room)) == before
    assert contents(str(rooms[-1])) == contents(six) and main(["verify", str(rooms[-1])]) == 0
