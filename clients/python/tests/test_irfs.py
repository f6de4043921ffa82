import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle, SkyCoord
from astropy.table import Column
from gammapy.data import GTI, FixedPointingInfo, Observation
from gammapy.irf import load_irf_dict_from_file
from irfserve import Client, InvalidRequestError, IrfserveWarning, NotFoundError, OutsideGridError
from numpy.testing import assert_allclose, assert_array_equal
from support import DATA, hess_run, needs_data, prod5, serve, write_grid

from sky import CRAB, EVENING, SITE, zenith_at


def assert_same_irfs(ours, theirs):
    assert ours.keys() == theirs.keys()
    for name, irf in ours.items():
        assert type(irf) is type(theirs[name])
        assert irf.axes == theirs[name].axes
        assert irf.is_pointlike == theirs[name].is_pointlike
        assert (irf.unit, irf.fov_alignment) == (theirs[name].unit, theirs[name].fov_alignment)
        assert irf.meta == theirs[name].meta
        assert_array_equal(irf.data, theirs[name].data)


@pytest.mark.parametrize("grid", ["demo", "demo-point-like"])
def test_irfs_are_what_gammapy_reads_from_the_file(client, demo, tmp_path, grid):
    for zenith in [31.5, 47, 47]:  # later answers share the axes of the first, and nothing else
        irfs = client.irfs(grid, zenith=zenith)
        saved = demo.save(tmp_path / f"{zenith}.fits", f"{grid}/irfs", zenith=zenith)
        assert_same_irfs(irfs, load_irf_dict_from_file(saved))
        irfs["aeff"].data *= 2
    observation = Observation.create(FixedPointingInfo(fixed_icrs=CRAB), SITE, livetime=1 * u.h, irfs=irfs)
    assert set(observation.available_irfs) == set(irfs)


@needs_data
def test_real_grids(tmp_path):
    write_grid(tmp_path / "grids/cta", [prod5(20), prod5(40)])
    write_grid(tmp_path / "grids/hess", [hess_run(33787), hess_run(33794)])
    write_grid(tmp_path / "grids/fact", [DATA / "fact/fact_irf.fits"], [{"zenith": 30}])
    write_grid(tmp_path / "grids/lst", sorted(DATA.glob("lst1/irfs_zen_*.fits.gz")))
    with serve(tmp_path / "grids") as service, Client(service.url) as client:
        for at, (grid, zenith) in enumerate(
            [("cta", 30), ("cta", 35), ("hess", 30), ("hess", 35), *[("fact", 30)] * 2]
        ):
            saved = service.save(tmp_path / f"{at}.fits", f"{grid}/irfs", zenith=zenith)
            assert_same_irfs(client.irfs(grid, zenith=zenith), load_irf_dict_from_file(saved))
        cuts = client.irf("lst", "gh_cuts", zenith=30, gh_eff=55 * u.percent)
        values = service.json("lst/irfs/gh_cuts", zenith=30, gh_eff=0.55)["values"]
        assert_allclose(cuts["GH_CUTS"][0].T, values, rtol=1e-6)


def test_one_component_with_its_provenance(client, demo):
    edisp = client.irf("demo", "edisp", zenith=50, method="quantile")
    assert_allclose(edisp.data, demo.json("demo/irfs/edisp", zenith=50, method="quantile")["values"], rtol=1e-6)
    assert (edisp.meta["METHOD"], edisp.meta["GRIDREV"]) == ("quantile", client.grid("demo")["revision"])


@pytest.mark.parametrize("zenith", [np.pi / 6 * u.rad, Angle("30d"), 1800 * u.arcmin, np.float32(30), np.int64(30)])
def test_angles_in_any_unit(client, zenith):
    assert client.performance("demo", zenith=zenith).meta["point"] == {"zenith": pytest.approx(30)}


def test_a_target_and_its_time_in_any_frame_and_scale(client):
    for target, time in [(CRAB, EVENING), (CRAB.galactic, EVENING.tt), (CRAB.fk4, EVENING.datetime)]:
        point = client.performance("demo", target=target, time=time).meta["point"]
        assert point["zenith"] == pytest.approx(zenith_at(EVENING).deg, abs=0.01)


def test_a_horizontal_target_gives_the_axes_that_the_grid_has(client):
    target = SkyCoord(alt=60 * u.deg, az=140 * u.deg, frame="altaz")
    assert client.performance("demo", target=target).meta["point"] == {"zenith": 30}
    assert client.performance("demo-2d", target=target).meta["point"] == {"zenith": 30, "azimuth": 140}


def test_good_time_intervals(client, demo):
    gti = GTI.create([0, 30] * u.min, [10, 40] * u.min, reference_time=EVENING)
    text = "2026-01-15T21:00:00Z/2026-01-15T21:10:00Z,2026-01-15T21:30:00Z/2026-01-15T21:40:00Z"
    expected = demo.json("demo/irfs/aeff", ra=83.63, dec=22.01, gti=text)["values"]
    for given in [gti, [(EVENING, EVENING + 10 * u.min), EVENING + [30, 40] * u.min]]:
        assert_allclose(client.irf("demo", "aeff", target=CRAB, gti=given).data, expected, rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize("energy", [[500, 1e4, 1e6] * u.GeV, Column([500, 1e4, 1e6], unit="GeV"), [0.5, 10, 1 * u.PeV]])
def test_performance_has_units_and_agrees_with_gammapy(client, energy):
    table = client.performance("demo", zenith=40, energy=energy, offset=45 * u.arcmin)
    area = client.irf("demo", "aeff", zenith=40).evaluate(energy_true=[0.5, 10] * u.TeV, offset=0.75 * u.deg)
    assert u.allclose(table["energy"], [0.5, 10, 1000] * u.TeV)
    assert u.allclose(table["aeff"][:2], area, rtol=1e-4)
    assert np.isnan(table["aeff"][2])
    assert (table["psf_r68"].unit, table["bkg_rate"].unit) == (u.deg, u.Unit("s-1 MeV-1 sr-1"))
    assert table.meta["offset"] == 0.75 * u.deg
    assert table.meta["energy_threshold"].unit == u.TeV


@pytest.mark.parametrize("call", [Client.irfs, Client.performance])
def test_extrapolation_is_refused_or_warned_of(client, call):
    with pytest.raises(OutsideGridError, match="covers zenith 0 to 65") as refused:
        call(client, "demo", zenith=70)
    assert (refused.value.status, refused.value.problem["coverage"]) == (422, {"zenith": [0, 65]})
    with pytest.warns(IrfserveWarning) as caught:
        call(client, "demo", zenith=70, extrapolation="nearest")
    assert [warning.filename for warning in caught if "extrapolated by nearest" in str(warning.message)] == [__file__]


@pytest.mark.parametrize(
    ("grid", "query", "error", "message"),
    [
        ("no/such?grid", {"zenith": 30}, NotFoundError, 'no grid "no/such\\?grid"; the grids are: demo'),
        ("demo", {"zenit": 30}, InvalidRequestError, "zenit"),
        ("demo", {"zenit": 30 * u.deg}, InvalidRequestError, r"nor an axis \(zenith\)"),
        ("demo", {"zenith": 30 * u.m}, InvalidRequestError, "zenith is in deg, and 30.0 m cannot"),
        ("demo", {"zenith": [30, 40]}, InvalidRequestError, "zenith"),
        ("demo", {"zenith": np.nan}, InvalidRequestError, "zenith"),
        ("demo", {"target": "Crab", "time": EVENING}, InvalidRequestError, "one SkyCoord"),
        ("demo", {"target": CRAB, "ra": 1, "time": EVENING}, InvalidRequestError, "either target or ra"),
        ("demo", {"target": CRAB, "time": EVENING + 12 * u.h}, OutsideGridError, "horizon"),
    ],
)
def test_refusals_say_what_is_wrong(client, grid, query, error, message):
    with pytest.raises(error, match=message):
        client.irfs(grid, **query)
