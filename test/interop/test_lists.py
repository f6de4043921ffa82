"""Observation lists as astropy writes them: its times and frames against its own conversions."""

import io
import json

import astropy.units as u
import pytest
from astropy.coordinates import FK4, FK5, ICRS, BarycentricMeanEcliptic, EarthLocation, Galactic, SkyCoord
from astropy.table import QTable
from astropy.time import Time, TimeDelta

FORMS = ["fits", "ascii.ecsv"]
TIME_FORMATS = "isot iso fits yday datetime ymdhms mjd jd unix unix_tai gps cxcsec decimalyear jyear byear plot_date"
START = Time(["2025-01-01T21:00:00"])
CRAB = SkyCoord([83.633], [22.014], unit="deg")
SKY = SkyCoord([0.1, 83.633, 200, 300, 359.9], [-89, 22.014, -45, 88, 0], unit="deg")


def runs_of(demo, columns, form, meta=None, **options):
    file = io.BytesIO() if form == "fits" else io.StringIO()
    QTable(columns, meta=meta).write(file, format=form, **options)
    body = file.getvalue()
    return json.loads(demo.request("demo/runs", body if form == "fits" else body.encode()))["runs"]


@pytest.mark.parametrize("scale", ["utc", "tt", "tai"])
@pytest.mark.parametrize(
    ("form", "options"), [("fits", {}), ("ascii.ecsv", {}), ("ascii.ecsv", {"serialize_method": "jd1_jd2"})]
)
def test_times(demo, form, options, scale):
    for time_format in TIME_FORMATS.split():
        start = getattr(START, scale).replicate(format=time_format)
        columns = {"coord": CRAB, "start": start, "duration": TimeDelta([20] * u.min)}
        [run] = runs_of(demo, columns, form, **options)
        assert (run.get("start"), run.get("ontime"), run.get("warnings")) == ("2025-01-01T21:00:00Z", 1200, []), run


def assert_sky(runs):
    found = SkyCoord([run["ra"] for run in runs], [run["dec"] for run in runs], unit="deg")
    assert found.separation(SKY).arcsec.max() < 2


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "frame", [ICRS(), FK5(), FK5(equinox="J1975"), FK5(equinox="J2025.5"), FK4(), FK4(equinox="B1900"), Galactic()]
)
def test_frames(demo, form, frame):
    assert_sky(runs_of(demo, {"field": SKY.transform_to(frame), "zenith": [20] * len(SKY)}, form))


@pytest.mark.parametrize("form", FORMS)
def test_a_frame_in_keywords(demo, form):
    old = SKY.transform_to(FK5(equinox="J1975"))
    columns = {"RA": old.ra, "DEC": old.dec, "zenith": [20] * len(SKY)}
    assert_sky(runs_of(demo, columns, form, {"RADESYS": "FK5", "EQUINOX": 1975.0}))


@pytest.mark.parametrize("form", FORMS)
def test_a_frame_that_is_not_read_is_never_taken_for_another(demo, form):
    columns = {"coord": CRAB.transform_to("gcrs"), "start": START, "ontime": [60]}
    assert "is in gcrs" in runs_of(demo, columns, form)[0]["error"]["detail"]
    columns["coord"] = CRAB.transform_to(BarycentricMeanEcliptic())
    assert "error" in runs_of(demo, columns, form)[0]


@pytest.mark.parametrize("form", FORMS)
def test_the_location_of_a_time_is_the_site(demo, form):
    start = Time(START, location=EarthLocation(lat=-23.2717, lon=16.5002, height=1835))
    [run] = runs_of(demo, {"coord": CRAB, "start": start, "ontime": [60]}, form)
    assert "latitude -23.2717, longitude 16.5002" in run["error"]["detail"]
