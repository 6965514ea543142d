import gc
import logging
import os
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

from fpbrp.runner.snakemake_process import GC_THRESHOLD
from fpbrp.solvers import effort
from tests.support import SIX_STUDY, run, stored_study

settings.register_profile(
    "quick",
    max_examples=25,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile("full", settings.get_profile("quick"), max_examples=100)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=4000)
settings.load_profile("quick")
gc.set_threshold(GC_THRESHOLD)


@pytest.hookimpl(tryfirst=True)  # before `-m` leaves any out
def pytest_collection_modifyitems(items):
    """Files with many slow tests go first, so that no worker is left alone with one at the end."""
    slow = Counter(item.path for item in items if item.get_closest_marker("slow"))
    items.sort(key=lambda item: -slow[item.path])


@pytest.fixture(autouse=True)
def own_logger():
    """A job sets up logging for its whole process, which here also runs the later tests."""
    log = logging.getLogger("fpbrp")
    level, propagate, handlers = log.level, log.propagate, log.handlers.copy()
    yield
    log.setLevel(level)
    log.propagate, log.handlers = propagate, handlers


@pytest.fixture(scope="session")
def reference():
    folder = os.environ.get("FPBRP_REFERENCE_DATA")
    if not folder:
        pytest.skip("needs the reference data: set FPBRP_REFERENCE_DATA")
    return Path(folder).resolve()


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file into a scratch folder, which is also the working folder."""
    monkeypatch.chdir(tmp_path)

    def write_file(name, text, encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode(encoding))
        return Path(name)

    return write_file


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """Gives the results of a study, which runs once for all tests. They must not change it."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def results_of(name, config):
        with FileLock(base / f"{name}.lock"):
            if not (base / name / "manifest.json").exists():
                (base / f"{name}.yaml").write_text(config, encoding="utf-8")
                run(base / f"{name}.yaml", "--out", base / name)
        return base / name

    return results_of


@pytest.fixture
def six(finished):
    return finished("six", SIX_STUDY)


@pytest.fixture
def released(write, tmp_path):
    return stored_study("38382da", tmp_path / "released")


@pytest.fixture
def tune(monkeypatch):
    """Changes the solvers' constants, for solves that a test does not start itself."""

    def change(**constants):
        monkeypatch.setattr(effort, "DEFAULT_TUNING", replace(effort.DEFAULT_TUNING, **constants))

    return change
