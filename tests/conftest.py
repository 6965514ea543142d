import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    max_examples=150,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=4000)
settings.load_profile("quick")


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
