import contextlib
import os

import pytest
from harness import ENV, Replica, Store
from s3_servers import SeaweedFS, open_server

os.environ.update({key: value for key, value in ENV.items() if key.startswith("AWS_")})
FIGURES = []


@pytest.fixture(scope="session")
def s3(tmp_path_factory):
    with contextlib.closing(open_server(tmp_path_factory.mktemp("s3"))) as server:
        yield server


@pytest.fixture
def seaweedfs(s3):
    if not isinstance(s3, SeaweedFS):
        pytest.skip("stops or configures the server, so it needs the tests' own")
    return s3


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "grids").mkdir()
    return Store(str(tmp_path / "grids"))


@pytest.fixture(params=["folder", "s3"])
def store(request):
    made = request.getfixturevalue(request.param)
    return made.new_store() if request.param == "s3" else made


@pytest.fixture
def start():
    """Starts replicas, and ends them after the test."""
    replicas = []

    def start(*arguments, **options):
        replicas.append(Replica(*arguments, **options))
        return replicas[-1]

    yield start
    for replica in replicas:
        replica.kill()


@pytest.fixture
def figure(request):
    """Reports a measured figure at the end of the run."""
    return lambda text: FIGURES.append(f"{request.node.name}: {text}")


def pytest_terminal_summary(terminalreporter):
    for line in FIGURES:
        terminalreporter.write_line(line)
