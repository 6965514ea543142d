"""Installs with none of our pins, outside the checkout, run whole studies."""

import os
import shutil
import sys
import venv

import pandas as pd
import pytest

from tests.support import ROOT, command, needs_installs, on_slurm, optima

pytestmark = [pytest.mark.slow, needs_installs]


def succeed(*arguments, cwd, **options):
    done = command(*arguments, cwd=cwd, **options)
    assert done.returncode == 0, done.stderr


@pytest.fixture(scope="module", params=["git, newest", "wheel, oldest"])
def python(request, tmp_path_factory):
    """With the newest or the oldest libraries that pyproject.toml allows."""
    folder = tmp_path_factory.mktemp("install")
    venv.create(home := folder / "Jane Doe's python", symlinks=sys.platform != "win32")
    python = home / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    wanted = ["--upgrade", f"git+{ROOT.as_uri()}"]
    if request.param == "wheel, oldest":
        succeed("uv", "build", ROOT, "--out-dir", folder, cwd=folder)
        # Listed, since uv lowers only the libraries that it is asked for by name.
        wanted = [
            *folder.glob("*.whl"),
            "--resolution=lowest-direct",
            "-r",
            ROOT / "pyproject.toml",
        ]
    succeed("uv", "pip", "install", "--python", python, *wanted, cwd=folder)
    return python


@pytest.fixture(autouse=True)
def keep_bytecode(monkeypatch):
    """Compiling only what is imported, and only once, is far quicker than compiling it all."""
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)


def test_the_default_study(python, tmp_path):
    succeed("fpbrp", "run", python=python, cwd=tmp_path)
    succeed("fpbrp", "verify", "results/default", python=python, cwd=tmp_path)
    summary = pd.read_csv(tmp_path / "results" / "default" / "summary.csv")
    assert summary["status"].tolist() == ["optimal"] * 33
    assert "Total USL" in (tmp_path / "results" / "default" / "report.html").read_text("utf-8")


def test_washington(python, reference, tmp_path, monkeypatch):
    monkeypatch.setenv("FPBRP_REFERENCE_DATA", str(reference))
    config = shutil.copy(ROOT / "config" / "washington.yaml", tmp_path)
    succeed("fpbrp", "run", config, "--out", "out", python=python, cwd=tmp_path)
    expected = [objective for _, _, objective, _ in optima(reference, "washington/culverts.csv")]
    summary = pd.read_csv(tmp_path / "out" / "summary.csv")
    assert summary["objective"].tolist() == pytest.approx(expected, rel=1e-6)
    assert (tmp_path / "out" / "report.html").exists()


@pytest.mark.parametrize("python", ["wheel, oldest"], indirect=True)
def test_the_starter_study_on_a_cluster_if_there_is_one(python, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    succeed("fpbrp", "init", "study", python=python, cwd=tmp_path)
    if os.environ.get("FPBRP_TEST_SLURM"):
        command_line = [python, "-m", "fpbrp", "run", "study/config.yaml", "--profile", "slurm"]
        assert "queued as Slurm job" in on_slurm(*command_line, cwd=tmp_path)
    else:
        succeed("fpbrp", "run", "study/config.yaml", python=python, cwd=tmp_path)
    summary = pd.read_csv(tmp_path / "study" / "results" / "summary.csv")
    assert summary["status"].tolist() == ["optimal"] * 10
    assert summary["objective"].max() == pytest.approx(12.5 + 6 + 9.4 + 0.6 * (7.8 + 15.2) + 3.1)
