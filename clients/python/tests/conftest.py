import subprocess

import numpy as np
import pytest
from astropy.io import fits
from astropy.table import Table
from astropy.utils import data, iers
from irfserve import Client
from support import CLI, serve

iers.conf.auto_download = False
iers.conf.auto_max_age = None
data.conf.allow_internet = False


@pytest.fixture(autouse=True)
def plain_environment(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("IRFSERVE_READ_TOKEN", raising=False)


@pytest.fixture(scope="session")
def demo():
    with serve() as service:
        yield service


@pytest.fixture(scope="session")
def grids(tmp_path_factory):
    """The folder of the demo grids."""
    folder = tmp_path_factory.mktemp("demo") / "grids"
    subprocess.run([*CLI, "demo", folder], check=True, capture_output=True)
    return folder


@pytest.fixture
def client(demo):
    with Client(demo.url) as client:
        yield client


@pytest.fixture
def event_file(tmp_path):
    """Three events of a run on the Crab, on 2026-01-15 from 21:00 to 21:20 UTC."""
    clock = {"MJDREFI": 61055, "MJDREFF": 0.0, "TIMESYS": "UTC", "TIMEUNIT": "s", "TIMEREF": "LOCAL"}
    start, stop = 21 * 3600.0, 21 * 3600.0 + 1200
    run = {"OBS_ID": 7, "RA_PNT": 83.63, "DEC_PNT": 22.01, "TSTART": start, "TSTOP": stop, "OBS_MODE": "POINTING"}
    run |= {"ONTIME": 1200.0, "LIVETIME": 1140.0, "DEADC": 0.95, "GEOLAT": 28.7622, "GEOLON": -17.892, "ALTITUDE": 2200}
    events = Table(
        [[1, 2, 3], start + np.array([1.0, 2, 3]), [83.6] * 3, [22.0] * 3, [0.5, 1, 2]],
        names=["EVENT_ID", "TIME", "RA", "DEC", "ENERGY"],
        units=[None, "s", "deg", "deg", "TeV"],
        meta={"EXTNAME": "EVENTS", "HDUCLASS": "GADF", "HDUCLAS1": "EVENTS", **clock, **run},
    )
    gti = Table([[start], [stop]], names=["START", "STOP"], units=["s", "s"], meta={"EXTNAME": "GTI", **clock})
    path = tmp_path / "events.fits"
    fits.HDUList([fits.PrimaryHDU(), fits.table_to_hdu(events), fits.table_to_hdu(gti)]).writeto(path)
    return path
