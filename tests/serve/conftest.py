import pytest

from tests.serve.support import serving, write_study


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    return write_study(tmp_path_factory.mktemp("planner"))


@pytest.fixture(scope="session")
def server(study):
    with serving(study, "--no-browser") as running:
        yield running
