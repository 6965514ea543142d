import os
import re
import sys
import tomllib
import venv

import pandas as pd
import pytest
import yaml
from packaging.requirements import Requirement

from tests.support import ROOT, command, on_slurm


def pins(name):
    return [Requirement(line) for line in (ROOT / name).read_text().splitlines()]


def test_pip_conda_and_make_install_the_same_versions():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pinned = pins("requirements.txt")
    for needed in map(Requirement, project["dependencies"]):
        versions = [next(iter(pin.specifier)).version for pin in pinned if pin.name == needed.name]
        assert versions and all(version in needed.specifier for version in versions), needed
    # Markers may differ: a test tool can need everywhere what the product needs on some machines.
    developers = {(pin.name, pin.specifier) for pin in pins("requirements-dev.txt")}
    assert {(pin.name, pin.specifier) for pin in pinned} <= developers
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert conda[-1] == {"pip": ["-r requirements.txt", "-e ."]}
    assert conda[0] == re.sub(">=", "python=", project["requires-python"])


@pytest.mark.skipif(
    not os.environ.get("FPBRP_TEST_INSTALLS"),
    reason="installs from the package index: set FPBRP_TEST_INSTALLS=1",
)
@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_package_runs_a_study_in_an_empty_folder(route, tmp_path):
    def succeed(*arguments, **options):
        done = command(*arguments, cwd=work, **options)
        assert done.returncode == 0, done.stderr

    work, home = tmp_path / "empty", tmp_path / "Jane Doe's python"
    work.mkdir()
    venv.create(home, symlinks=sys.platform != "win32")
    python = home / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    package = f"git+{ROOT.as_uri()}"
    if route == "wheel":
        succeed("uv", "build", ROOT, "--out-dir", tmp_path / "dist")
        (package,) = (tmp_path / "dist").glob("*.whl")
    pinned = ["--compile-bytecode", "-c", ROOT / "requirements.txt"]
    succeed("uv", "pip", "install", "--python", python, *pinned, package)

    succeed("fpbrp", "init", "study", python=python)
    if route == "wheel" and os.environ.get("FPBRP_WITH_SLURM"):
        command_line = [python, "-m", "fpbrp", "run", "study/config.yaml", "--profile", "slurm"]
        assert "queued as Slurm job" in on_slurm(*command_line, cwd=work)
    else:
        succeed("fpbrp", "run", "study/config.yaml", python=python)
    summary = pd.read_csv(work / "study" / "results" / "summary.csv")
    assert summary["status"].tolist() == ["optimal"] * 10
    assert summary["objective"].max() == pytest.approx(12.5 + 6 + 9.4 + 0.6 * (7.8 + 15.2) + 3.1)
