"""What astropy, numpy and gammapy objects state is honoured or refused."""

from datetime import UTC, timedelta

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import FK4, AltAz, SkyCoord, get_body
from astropy.table import QTable
from astropy.time import Time
from astropy.utils.masked import Masked
from gammapy.maps import MapAxis
from gammapy.modeling.models import ExpCutoffPowerLawSpectralModel, GaussianSpectralModel, PowerLawSpectralModel
from irfserve import InvalidRequestError, IrfserveWarning

from sky import CRAB, EVENING, SITE, zenith_at

B1950 = CRAB.transform_to(FK4())
POSITION = {"ra": [83.63], "dec": [22.01]}
CRABS = SkyCoord([CRAB])
ELSEWHERE = SkyCoord([CRAB.directional_offset_by(0 * u.deg, 3 * u.deg)])
NOW = Time([EVENING])
ZENITH = zenith_at(EVENING)

LISTS = {
    "a zone in meta": QTable(POSITION | {"time": ["2026-01-15 22:00"]}, meta={"TIMEZONE": "CET"}),
    "a frame in meta": QTable({"ra": [B1950.ra], "dec": [B1950.dec], "time": NOW}, meta={"RADESYS": "FK4"}),
    "a source beside the pointing": QTable(POSITION | {"source": ELSEWHERE, "time": NOW}),
    "two coordinates": QTable({"source": ELSEWHERE, "pointing": CRABS.galactic, "time": NOW}),
    "a source alone": QTable({"source": CRABS, "time": NOW}),
    "a horizontal column": QTable({"pointing": SkyCoord(alt=[90 * u.deg - ZENITH], az=[0] * u.deg, frame="altaz")}),
    "a time that prints as a date": QTable(POSITION | {"time": Time(NOW, out_subfmt="date")}),
    "a scale in the name": QTable(POSITION | {"time_tt": NOW.tt}),
    "datetime": QTable(POSITION | {"time": [EVENING.to_datetime(UTC)]}),
    "a table's rows": list(QTable({"pointing": CRABS, "time": NOW})),
    "a row with a source": [{"ra": 83.63, "dec": 22.01, "source": ELSEWHERE[0], "time": EVENING}],
    "a row with a duration": [{"target": CRAB, "start": EVENING - 1 * u.s, "duration": (2 * u.s).to("min")}],
    "a galactic row": [{"glon": CRAB.galactic.l.to("rad"), "glat": CRAB.galactic.b, "time": EVENING}],
}


@pytest.mark.parametrize("name", LISTS)
def test_a_list(client, name):
    runs = client.runs("demo", LISTS[name])
    assert u.isclose(runs["zenith"][0], ZENITH, atol=0.01 * u.deg), runs["error"][0]


@pytest.mark.parametrize(
    "query",
    [
        {"time": Time(EVENING, out_subfmt="date")},
        {"time": np.datetime64("2026-01-15T21:00", "ns")},
        {"target": SkyCoord(CRAB.cartesian, frame="icrs", representation_type="cartesian")},
    ],
)
def test_a_moment(client, query):
    point = client.performance("demo", **{"target": CRAB, "time": EVENING} | query).meta["point"]
    assert point["zenith"] == pytest.approx(ZENITH.deg, abs=0.01)


def test_a_planet_is_where_the_site_sees_it(client):
    jupiter = get_body("jupiter", EVENING, SITE)
    point = client.performance("demo", target=jupiter, time=EVENING).meta["point"]
    assert point["zenith"] == pytest.approx(
        jupiter.transform_to(AltAz(obstime=EVENING, location=SITE)).zen.deg, abs=0.01
    )


@pytest.mark.parametrize("livetime", [np.timedelta64(600 * 10**9, "ns"), timedelta(minutes=10)])
def test_durations(client, livetime):
    assert client.counts("demo", zenith=30, flux_crab=1, livetime=livetime).meta["livetime"] == 600 * u.s


def test_what_is_masked_is_missing(client):
    hidden = Masked(40 * u.deg, mask=True)
    assert client.runs("demo", [{"zenith": hidden}, {"zenith": 30}])["error"][0]
    with pytest.raises(InvalidRequestError, match="masked"):
        client.performance("demo", zenith=hidden)


@pytest.mark.parametrize("column", ["livetime", "dwell"])
def test_bins_in_another_unit_than_their_column(client, column):
    table = QTable({"zenith": [20, 20, 20], column: [10, 20, 30] * u.min})
    for runs in table, list(table):
        assert list(client.groups("demo", runs, bins={column: [0, 0.25, 1] * u.h})["group_id"]) == [0, 1, 1]


def test_a_runs_warning_is_raised(client):
    with pytest.warns(IrfserveWarning) as caught:
        client.runs("demo", [{"ra": 250, "dec": 30, "time": "2026-07-15 23:00 CET"}])
    assert any("1 of 1 runs: CET" in str(warning.message) for warning in caught)


def test_an_axis_gives_its_edges_or_its_centres(client):
    axis = MapAxis.from_energy_edges([100, 1000, 10_000] * u.GeV)
    assert u.allclose(client.performance("demo", zenith=30, energy=axis)["energy"], axis.center)
    counts = client.counts("demo", zenith=30, flux_crab=1, livetime=1, energy_edges=axis)
    assert u.allclose(counts["energy_max"], axis.edges[1:])


def test_a_narrow_line_counts_as_a_wider_one_of_its_flux(client):
    def signal(mean, width):
        line = GaussianSpectralModel(amplitude="1e-11 cm-2 s-1", mean=mean * u.TeV, sigma=width * mean * u.TeV)
        return client.counts("demo", zenith=30, livetime=1 * u.h, spectrum=line).meta["total"]["signal"]

    assert [signal(1.5, 0.003), signal(1.517, 0.001)] == pytest.approx([signal(1.5, 0.05)] * 2, rel=0.01)


def test_steep_spectra(client):
    cut_off = ExpCutoffPowerLawSpectralModel(amplitude="1e-11 cm-2 s-1 TeV-1", index=2, lambda_="1 TeV-1")
    common = {"zenith": 30, "livetime": 50 * u.h, "on_radius": 0.1, "energy_min": 1, "energy_max": 50}
    by_name = client.sensitivity("demo", flux_amplitude=1e-11, spectral_index=2, cutoff_energy=1, **common)
    assert u.allclose(client.sensitivity("demo", spectrum=cut_off, **common)["e2dnde"], by_name["e2dnde"], rtol=0.02)
    assert client.counts("demo", spectrum=PowerLawSpectralModel(index=15), **common).meta["total"]["signal"] > 0
