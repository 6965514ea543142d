import re
import sys
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support import ROOT, command, needs_installs

# For each system in the manual: uv's names of its platforms, and the oldest macOS.
SYSTEMS = {
    "Linux with glibc 2.28 or later, x86-64 or ARM": (
        ["x86_64-manylinux_2_28", "aarch64-manylinux_2_28"],
        "",
    ),
    "Windows, x86-64": (["x86_64-pc-windows-msvc"], ""),
    "macOS 14 or later, Apple silicon": (["aarch64-apple-darwin"], "14.0"),
    "macOS 13, Apple silicon": (["aarch64-apple-darwin"], "13.0"),
    "macOS 13 or later, Intel": (["x86_64-apple-darwin"], "13.0"),
}
PROMISES = dict(
    re.findall(
        r"(?m)^\| (.*) \| (3\.\d.*) \|$", (ROOT / "docs" / "installing.md").read_text("utf-8")
    )
)


def promised(system):
    return PROMISES.get(system, "").split(", ")


def test_each_system_in_the_manual_is_checked_for_wheels():
    assert PROMISES.keys() == SYSTEMS.keys()


def pins(name):
    return [Requirement(line) for line in (ROOT / name).read_text().splitlines()]


def test_pip_conda_and_make_install_the_same_versions():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pinned = pins("requirements.txt")
    for needed in map(Requirement, project["dependencies"]):
        name = canonicalize_name(needed.name)
        versions = [next(iter(pin.specifier)).version for pin in pinned if pin.name == name]
        # One that holds on some machines needs a pin for them, and the wheels' test resolves it.
        suits = any if needed.marker else all
        assert versions and suits(version in needed.specifier for version in versions), needed
    # Markers may differ: a test tool can need everywhere what the product needs on some machines.
    developers = {(pin.name, pin.specifier) for pin in pins("requirements-dev.txt")}
    assert {(pin.name, pin.specifier) for pin in pinned} <= developers
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert conda[-1] == {"pip": ["-r requirements.txt", "-e ."]}
    assert conda[0] == re.sub(">=", "python=", project["requires-python"])


@pytest.fixture(scope="module")
def fetched():
    """The platforms for which this run has brought uv's cache up to date."""
    return set()


@pytest.mark.slow
@needs_installs
@pytest.mark.parametrize(
    ("system", "python"), [(system, python) for system in SYSTEMS for python in promised(system)]
)
def test_wheels_alone_resolve_wherever_the_manual_promises(
    system, python, fetched, monkeypatch, tmp_path
):
    platforms, macos = SYSTEMS[system]
    monkeypatch.setenv("MACOSX_DEPLOYMENT_TARGET", macos)
    # Snakemake's connection-pool has no wheel, but is plain Python and needs no compiler.
    wheels = ["--only-binary", ":all:", "--no-binary", "connection-pool"]
    # Given pyproject.toml itself, uv would build the package each time.
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    (tmp_path / "project.txt").write_text("\n".join(project["dependencies"]))
    files = [tmp_path / "project.txt", "requirements.txt", "requirements-dev.txt"]
    this_python = ["--python", sys.executable, "--no-python-downloads"]  # or uv fetches each one
    for platform in platforms:
        target = ["--python-version", python, "--python-platform", platform]
        resolve = ["uv", "pip", "compile", *this_python, *wheels, *target, *files]
        # Fetching the index's pages takes most of the time, and once for a platform is enough.
        if platform not in fetched or command(*resolve, "--offline", cwd=ROOT).returncode:
            done = command(*resolve, cwd=ROOT)
            assert done.returncode == 0, done.stderr
            fetched.add(platform)
