import matplotlib
import pytest
from astropy.utils import data, iers
from support import serve

iers.conf.auto_download = False
iers.conf.auto_max_age = None
data.conf.allow_internet = False
matplotlib.use("agg")


def pytest_addoption(parser):
    parser.addoption("--renew", action="store_true", help="write the examples' output and pictures into the pages")


@pytest.fixture(scope="session")
def demo():
    with serve() as service:
        yield service
